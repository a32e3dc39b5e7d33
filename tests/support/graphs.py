"""Graphs to test with, and checks of certificates that share no code with the product."""

import functools
import itertools
import shutil
import subprocess

import networkx as nx
import numpy as np
import scipy.sparse
from scipy.sparse.csgraph import connected_components

from cgm.bsp import Comm

GRAPHS = {1: 1, 2: 2, 3: 4, 4: 11, 5: 34, 6: 156, 7: 1044, 8: 12346, 9: 274668, 10: 12005168}
PLANAR = {1: 1, 2: 2, 3: 4, 4: 11, 5: 33, 6: 142, 7: 822, 8: 6966, 9: 79853, 10: 1140916}
OUTERPLANAR = {1: 1, 2: 2, 3: 4, 4: 10, 5: 25, 6: 80, 7: 277, 8: 1150, 9: 5291, 10: 26918}


def edges_of(graph):
    """The (m, 2) array of a networkx graph with integer nodes."""
    return np.array(list(graph.edges()), np.int64).reshape(-1, 2)


def family(name, vertices, seed=0, shuffle=False):
    """The (m, 2) array of a generated graph."""
    from cgm.graph.generators import generate

    return generate(Comm(), name, vertices, seed=seed, shuffle=shuffle).ends


@functools.cache
def all_graphs(n):
    """The edges of each graph with n vertices: from networkx's atlas up to 7, else from nauty."""
    if n <= 7:
        return [edges_of(graph) for graph in nx.graph_atlas_g() if len(graph) == n]
    lines = subprocess.check_output([shutil.which("nauty-geng") or "geng", "-q", str(n)])
    codes = np.frombuffer(lines, np.uint8).reshape(lines.count(b"\n"), -1)[:, 1:-1] - 63
    bits = np.unpackbits(codes[:, :, None], axis=2)[:, :, 2:].reshape(len(codes), -1).astype(bool)
    pairs = np.array([(u, v) for v in range(n) for u in range(v)])
    return [pairs[row[: len(pairs)]] for row in bits]


def shuffled(edges, rng):
    """The same graph with its ids and its edges in random order."""
    return rng.permutation(edges.max(initial=0) + 1)[edges][rng.permutation(len(edges))]


def disjoint_union(graphs):
    """The edges of all graphs side by side, and the first id of each."""
    firsts = np.cumsum([0, *(edges.max(initial=-1) + 1 for edges in graphs)])
    return np.concatenate([edges + first for edges, first in zip(graphs, firsts, strict=False)]), firsts


def nearly_planar(rng, vertices):
    """A thinned triangulation with local ids and, half of the time, one more edge between close vertices.

    It has at most 3n - 6 edges, so no density check can reject it.
    """
    edges = family("delaunay", vertices, seed=int(rng.integers(1 << 30)))
    edges = edges[rng.random(len(edges)) >= rng.choice([0, 0.1, 0.25, 0.4, 0.55])][1:]
    if len(edges) and rng.random() < 0.5:
        u = edges[rng.integers(len(edges)), 0]
        distances = nx.single_source_shortest_path_length(nx.Graph(edges.tolist()), u, 3)
        if far := [v for v, distance in distances.items() if distance > 1]:
            edges = np.vstack([edges, [u, rng.choice(far)]])
    return edges


def _simple(edges):
    edges = np.asarray(edges, np.int64).reshape(-1, 2)
    return np.unique(np.sort(edges[edges[:, 0] != edges[:, 1]], axis=1), axis=0)


def _components(count, a, b):
    return connected_components(scipy.sparse.coo_array((np.ones(len(a)), (a, b)), (count, count)), False)[0]


def assert_embedding(edges, offsets, neighbors, labels=None):
    """The rows hold each of the edges in both directions, and satisfy Euler's formula."""
    n, heads = len(offsets) - 1, np.asarray(neighbors, np.int64)
    tails = np.repeat(np.arange(n), np.diff(offsets))
    darts = np.stack([tails, heads], axis=1)
    simple = _simple(edges)
    assert len(darts) == 2 * len(simple)
    assert np.array_equal(_simple(darts if labels is None else np.asarray(labels)[darts]), simple)
    if len(darts):
        forward, backward = np.argsort(tails * n + heads), np.argsort(heads * n + tails)
        assert np.array_equal(darts[forward], darts[backward, ::-1])
        twin = np.empty(len(darts), np.int64)
        twin[forward] = backward
        following = np.where(twin + 1 == offsets[heads + 1], offsets[heads], twin + 1)
        faces = _components(len(darts), np.arange(len(darts)), following)
        isolated = np.count_nonzero(np.diff(offsets) == 0)
        assert n - len(simple) + faces + isolated == 2 * _components(n, tails, heads)


def witness_kind(edges, witness):
    """Which of K5, K3,3, K4 and K2,3 the witness, a subgraph of the edges, subdivides."""
    witness = np.asarray(witness).tolist()
    graph = nx.MultiGraph(witness)
    assert len(_simple(witness)) == len(witness) and nx.is_connected(graph)
    assert len(_simple(np.vstack([edges, witness]))) == len(_simple(edges))
    direct = {frozenset(edge) for edge in witness}
    for vertex in [v for v, degree in graph.degree if degree == 2]:
        graph.add_edge(*(w for _, w in graph.edges(vertex)))
        graph.remove_node(vertex)
    if (
        len(graph) == 2
        and graph.size() == 3 == graph.number_of_edges(*graph)
        and frozenset(graph) not in direct
    ):
        return "K2,3"
    shapes = {
        "K5": itertools.combinations(range(5), 2),
        "K4": itertools.combinations(range(4), 2),
        "K3,3": itertools.product(range(3), range(3, 6)),
    }
    (kind,) = (name for name, shape in shapes.items() if nx.is_isomorphic(graph, nx.MultiGraph(list(shape))))
    return kind
