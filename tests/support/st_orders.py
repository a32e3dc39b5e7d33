"""Checks of blocks, st-numberings, ears and one-page orders, and the graphs that strain them."""

import networkx as nx
import numpy as np

from tests.support.graphs import edges_of, family


def assert_st_numbering(graph, order):
    """The order lists the graph's vertices, and each inner one has an earlier and a later neighbour."""
    number = {v: i for i, v in enumerate(order)}
    assert len(order) == len(number) and number.keys() == set(graph)
    for v in order[1:-1]:
        numbers = [number[w] for w in graph[v]]
        assert min(numbers) < number[v] < max(numbers)


def assert_blocks(graph, orders):
    """The orders are st-numberings of the graph's blocks, each from an edge."""
    blocks = list(map(frozenset, nx.biconnected_components(graph)))
    assert len(orders) == len(blocks) and set(map(frozenset, orders)) == set(blocks)
    for order in orders:
        assert graph.has_edge(order[0], order[-1])
        assert_st_numbering(graph.subgraph(order), order)


def assert_open_ears(graph, ears, blocks):
    """The ears, with the block of each, cover each edge once, and are open ear decompositions."""
    pairs = [frozenset(pair) for ear in ears for pair in zip(ear, ear[1:], strict=False)]
    assert len(pairs) == graph.size() and set(pairs) == set(map(frozenset, graph.edges()))
    assert list(blocks) == sorted(blocks)
    covered = {}
    for ear, block in zip(ears, blocks, strict=True):
        assert len(set(ear)) == len(ear) >= 2
        if block in covered:
            assert covered[block].intersection(ear) == {ear[0], ear[-1]}
        else:
            assert len(ear) == 2
        covered.setdefault(block, set()).update(ear)
    assert list(covered) == list(range(len(covered)))
    assert sorted(map(sorted, covered.values())) == sorted(map(sorted, nx.biconnected_components(graph)))


def assert_one_page(edges, order, vertices):
    """The order is a permutation of 0 to vertices - 1 in which no two edges cross."""
    assert np.array_equal(np.sort(order), np.arange(vertices))
    spans = np.sort(np.argsort(order)[np.asarray(edges, np.int64).reshape(-1, 2)], axis=1)
    ends = []
    for x, y in spans[np.lexsort((-spans[:, 1], spans[:, 0]))].tolist():
        while ends and ends[-1] <= x:
            ends.pop()
        assert not ends or y <= ends[-1]
        ends.append(y)


def is_outerplanar(graph):
    """By networkx: a graph is outerplanar if it stays planar with a vertex next to all others."""
    return nx.is_planar(nx.Graph([*graph.edges(), *(("apex", v) for v in graph)]))


def sparse_random(rng, vertices):
    """Edges of a random graph near the density at which blocks merge."""
    count = int(vertices * rng.choice([0.6, 1.0, 1.3, 1.8, 3.0]))
    return edges_of(nx.gnm_random_graph(vertices, count, seed=int(rng.integers(1 << 30))))


def skewed(name, n):
    """Edges of a graph with about n vertices whose shape would overload a naive program."""
    i = np.arange(n // 3)
    if name == "triangles":  # many components
        return np.concatenate([np.stack([3 * i + j, 3 * i + (j + 1) % 3], 1) for j in range(3)])
    if name == "windmill":  # many blocks at one cut vertex
        i = np.arange(n // 2)
        return np.concatenate([np.stack([2 * i + 1, 2 * i + 2], 1), family("star", 2 * len(i) + 1)])
    if name == "caterpillar":  # many hubs with consecutive ids
        hubs, legs = int(n**0.5), np.arange(n)
        pairs = [np.stack([(legs + j) % hubs, hubs + legs], 1) for j in range(2)]
        return np.concatenate([family("path", hubs), *pairs])
    if name == "lollipop":  # most edges among a few vertices
        size = int((6 * n) ** 0.5)
        return np.concatenate([np.stack(np.triu_indices(size, 1), 1), family("path", n) + size - 1])
    return family(name, n)
