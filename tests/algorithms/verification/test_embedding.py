"""Embeddings: sound ones pass, and each kind of damage is named."""

import itertools

import networkx as nx
import numpy as np
import pytest

import cgm
import cgm.arrays
from tests.support.graphs import edges_of, family
from tests.support.verification import fault, rotations_of, verified

WHEEL = nx.wheel_graph(7)


@pytest.mark.parametrize(
    "name", ["delaunay", "apollonian", "bipyramid", "k2n", "star", "path", "cycle", "tree"]
)
def test_our_embeddings_pass(name):
    edges = family(name, 400, shuffle=True)
    assert verified(edges, (1, 2, 7), embedding=cgm.planarity(edges).embedding).proves == "planar"


@pytest.mark.parametrize("graph", [nx.empty_graph(0), nx.empty_graph(3), nx.path_graph(2)])
def test_more_ranks_than_darts(graph):
    assert verified(graph, (1, 5), embedding=rotations_of(graph))


def test_rows_may_come_in_any_order_and_mirrored():
    graph = nx.disjoint_union_all([WHEEL, nx.empty_graph(2), nx.grid_2d_graph(3, 4)])
    assert verified(graph, embedding={v: row[::-1] for v, row in reversed(rotations_of(graph).items())})


def test_loops_and_repeats_of_the_input_are_not_embedded():
    assert verified([(1, 1), (1, 2), (2, 1), (5, 5)], embedding={1: [2], 2: [1], 5: []})


@pytest.mark.parametrize(
    ("graph", "planar"),
    [
        (nx.complete_graph(4), 2),
        (nx.complete_bipartite_graph(3, 3), 0),
        (nx.complete_bipartite_graph(2, 4), 6),
    ],
)
def test_all_rotation_systems(graph, planar):
    choices = [[[a, *rest] for rest in itertools.permutations(b)] for a, *b in map(graph.neighbors, graph)]
    systems = [dict(zip(graph, rows, strict=True)) for rows in itertools.product(*choices)]
    assert sum(verified(graph, [1 + i % 2], embedding=rows).valid for i, rows in enumerate(systems)) == planar


@pytest.mark.parametrize("seed", range(12))
def test_a_swap_is_judged_as_networkx_judges_it(seed):
    rng = np.random.default_rng(seed)
    edges = family("delaunay", 120, seed=seed, shuffle=True)
    graph = nx.Graph(edges[rng.random(len(edges)) < 0.4].tolist())
    rows = rotations_of(graph)
    row = rows[rng.choice([v for v in graph if graph.degree[v] > 2])]
    row[0], row[1] = row[1], row[0]
    oracle = nx.PlanarEmbedding()
    oracle.set_data(rows)
    result = verified(edges_of(graph), (1, 2 + seed % 5), embedding=rows)
    if result.valid:
        oracle.check_structure()
    else:
        pytest.raises(nx.NetworkXException, oracle.check_structure)


@pytest.mark.parametrize(
    ("changed", "reason"),
    [
        ({3: None}, "the embedding does not list vertex 3"),
        ({9: []}, "the graph has no vertex 9"),
        ({3: [0, 2, -4]}, "the graph has no vertex -4"),
        ({3: [0, 2, "x{}"]}, "the graph has no vertex 'x{}'"),
        ({3: [0, 2]}, "vertex 3 does not list its neighbour 4"),
        ({3: [0, 2], 4: [0, 5]}, "vertex 4 does not list its neighbour 3"),
        ({3: [0, 2, 4, 6]}, "vertex 3 lists 6, but the graph has no such edge"),
        ({3: [0, 2, 4, 6], 6: [0, 5, 3, 1]}, "vertex 3 lists 6, but the graph has no such edge"),
        ({3: [0, 2, 4, 2]}, "vertex 3 lists 2 twice"),
        ({0: [1, 2, 3, 4, 5, 6, 1], 1: [0, 0, 2, 6]}, "vertex 0 lists 1 twice"),
        ({3: [0, 2, 4, 3, 3]}, "vertex 3 lists itself"),
        ({3: rotations_of(WHEEL)[3][::-1]}, "7 vertices, 12 edges and 5 faces: Euler's formula needs 7"),
    ],
)
def test_damage(changed, reason):
    rows = {v: row for v, row in (rotations_of(WHEEL) | changed).items() if row is not None}
    assert reason in fault(edges_of(WHEEL), (1, 2, 8), embedding=rows)


def test_other_components_do_not_make_up_for_a_torus():
    """V - E + F is 2 here, as for one planar component."""
    graph = nx.disjoint_union(nx.cycle_graph(3), nx.complete_graph(4))
    reason = fault(graph, embedding={v: sorted(graph[v]) for v in graph})
    assert "component of vertex 3 has 4 vertices" in reason and "genus 1" in reason


def test_wide_ids(monkeypatch):
    monkeypatch.setattr(cgm.arrays, "NARROW_IDS", 10)
    for graph in (WHEEL, nx.wheel_graph(30)):
        assert verified(graph, embedding=rotations_of(graph))
        assert "genus" in fault(graph, embedding={v: sorted(graph[v]) for v in graph})
