"""Witnesses: the four shapes pass, and nothing else does."""

import warnings

import networkx as nx
import numpy as np
import pytest

import cgm
from tests.support.graphs import all_graphs, edges_of, shuffled
from tests.support.verification import fault, verified

SHAPES = {
    "K5": nx.complete_graph(5),
    "K3,3": nx.complete_bipartite_graph(3, 3),
    "K4": nx.complete_graph(4),
    "K2,3": nx.complete_bipartite_graph(2, 3),
}
K33 = edges_of(SHAPES["K3,3"]).tolist()
EVERYTHING = edges_of(nx.complete_graph(12))


def subdivided(graph, rng):
    edges, fresh = [], len(graph)
    for u, v in graph.edges():
        inner = range(fresh, fresh := fresh + int(rng.choice([0, 1, 2, 40])))
        edges += nx.utils.pairwise([u, *inner, v])
    return shuffled(np.array(edges), rng)


def oracle_kind(edges):
    """Smooths the vertices of degree 2 while the graph stays simple, and compares what is left."""
    graph = nx.Graph(edges.tolist())
    stages = [graph.copy()]
    for v in list(graph):
        if graph.degree[v] == 2 and not graph.has_edge(*graph[v]):
            graph.add_edge(*graph[v])
            graph.remove_node(v)
            stages.append(graph.copy())
    branches = [v for v in stages[0] if stages[0].degree[v] != 2]
    if len(branches) == 2 and nx.is_biconnected(graph) and {graph.degree[v] for v in branches} == {3}:
        return None if stages[0].has_edge(*branches) else "K2,3"
    return next((kind for kind, shape in SHAPES.items() if nx.is_isomorphic(graph, shape)), None)


@pytest.mark.parametrize("kind", SHAPES)
@pytest.mark.parametrize("seed", range(3))
def test_subdivisions_pass(kind, seed):
    rng = np.random.default_rng(seed)
    witness = subdivided(SHAPES[kind], rng)
    graph = np.vstack([witness, rng.integers(witness.max() + 9, size=(50, 2))])
    result = verified(graph, (1, 3 + seed), witness=witness, against="outerplanarity")
    assert (result.kind, result.proves == "not planar") == (kind, kind in ("K5", "K3,3"))
    assert list(result.branch_vertices) == np.flatnonzero(np.bincount(witness.ravel()) > 2).tolist()


def test_every_graph_with_seven_vertices_and_no_leaf_as_a_witness():
    kinds = set()
    for i, edges in enumerate(edges for edges in all_graphs(7) if 1 not in np.bincount(edges.ravel())):
        ranks = (1, 2) if i % 8 == 0 else (1,)
        kinds.add(kind := verified(EVERYTHING, ranks, witness=edges, against="outerplanarity").kind)
        assert kind == oracle_kind(edges)
    assert kinds == {None, *SHAPES}


@pytest.mark.parametrize(
    ("witness", "reason"),
    [
        ([], "has no edges"),
        ([*K33, (0, 99)], "the graph has no vertex 99"),
        ([*K33, (3, 0)], "lists the edge (0, 3) twice"),
        ([*K33, (7, 7)], "a loop at vertex 7"),
        ([*K33[1:], (0, 7), (3, 8)], "vertex 7 has degree 1"),
        (nx.complete_graph(6).edges(), "vertex 0 has degree 5"),
        ([*K33, (7, 8), (8, 9), (9, 7)], "vertex 7 lies on a cycle apart"),
        (nx.cycle_graph(5).edges(), "0 vertices of degree 3 and 0 of degree 4"),
        (nx.octahedral_graph().edges(), "0 vertices of degree 3 and 6 of degree 4"),
        (nx.circular_ladder_graph(3).edges(), "a prism"),
        (nx.diamond_graph().edges(), "is a single edge"),
        (nx.barbell_graph(3, 1).edges(), "from the branch vertex 2 back to it"),
        (
            [*nx.cycle_graph(5).edges(), *((v + d, v + 5) for v in range(4) for d in (0, 1)), (4, 9), (0, 9)],
            "2 paths",
        ),
        (nx.disjoint_union(SHAPES["K4"], SHAPES["K2,3"]).edges(), "3 paths"),
    ],
)
def test_damage(witness, reason):
    assert reason in fault(EVERYTHING, (1, 2, 5), witness=list(witness))


def test_an_edge_that_the_graph_lacks():
    assert fault(K33[1:], witness=K33) == "the witness has the edge (0, 3), but the graph does not"


def test_a_k4_does_not_pass_for_a_kuratowski_subgraph():
    """K3,3 less an edge is a subdivided K4."""
    with pytest.warns(cgm.InputWarning, match="but not planarity"):
        assert verified(K33, witness=K33[1:]).proves == "not outerplanar"
    assert "rules out only outerplanarity" in fault(K33, witness=K33[1:], against="planarity")
    damaged = cgm.Witness("K3,3", np.array(K33[1:]), np.arange(6))
    assert "says that it subdivides K3,3, but it subdivides K4" in fault(K33, witness=damaged)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert verified(K33, witness=cgm.outerplanarity(K33, witness=True).witness)
