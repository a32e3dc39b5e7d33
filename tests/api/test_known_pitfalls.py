"""Faults that the users of other planarity testers have reported."""

import copy
import pickle

import networkx as nx
import numpy as np
import pytest

import cgm
from tests.support.api import K33, assert_embeds, runs
from tests.support.graphs import family


@pytest.mark.parametrize("name", ["path", "cycle", "star"])
def test_a_million_vertices_need_no_recursion(name):
    result = cgm.planarity(family(name, 1_000_000))
    assert len(result.embedding.faces()) == 2 - result.vertices + result.edges


def test_a_prism_does_not_take_quadratic_time():
    """At this size, that would be hours: far past the suite's timeout."""
    assert len(cgm.planarity(family("prism", 2_000_000)).embedding.faces()) == 1_000_002


@runs
def test_an_edge_listed_in_both_directions_is_one_edge(options):
    edges = family("grid", 30)
    result = cgm.planarity(np.vstack([edges, edges[:, ::-1]]), **options)
    assert result.edges == len(edges)
    assert_embeds(result, edges)


@runs
def test_loops_and_parallel_edges_do_not_change_the_answer(options):
    for edges, planar in ((family("apollonian", 40), True), (K33, False)):
        noisy = np.vstack([edges, edges[:, ::-1], edges, edges[:, [0, 0]]])
        assert cgm.planarity(noisy, **options).planar == planar


def test_an_embedding_cannot_be_corrupted():
    edges = family("delaunay", 50)
    before = edges.copy()
    result = cgm.planarity(edges)
    assert np.array_equal(edges, before) and edges.flags.writeable
    edges[:] = 0
    result.embedding.to_networkx().clear()
    for embedding in (
        result.embedding,
        copy.deepcopy(result.embedding),
        pickle.loads(pickle.dumps(result.embedding)),
    ):
        for array in (embedding.offsets, embedding.neighbors, embedding.labels):
            with pytest.raises(ValueError):
                array.flags.writeable = True
        with pytest.raises(AttributeError):
            embedding.offsets = None
    assert_embeds(result, before)


@runs
@pytest.mark.parametrize("make", [nx.icosahedral_graph, nx.petersen_graph])
def test_the_input_graph_is_not_changed(make, options):
    graph = nx.MultiGraph(make())
    graph.add_edges_from([(0, 0), (0, 1)], weight=2)
    before = copy.deepcopy(graph)
    cgm.planarity(graph, witness=True, **options)
    assert nx.utils.graphs_equal(graph, before) and list(graph.edges) == list(before.edges)
