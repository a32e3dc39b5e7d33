"""One-page orders, against comparing all pairs of edges."""

import itertools
import re

import networkx as nx
import numpy as np
import pytest

import cgm
from tests.support.graphs import family
from tests.support.verification import fault, verified


def crossings(edges, order):
    spans = [sorted(map(order.index, edge)) for edge in edges]
    pairs = itertools.permutations(spans, 2)
    return [[order[i] for i in (a, b, c, d)] for (a, b), (c, d) in pairs if a < c < b < d]


@pytest.mark.parametrize("ranks", [2, 5])
def test_random_orders(ranks):
    rng, valid = np.random.default_rng(ranks), 0
    for seed in range(30):
        graph, order = nx.gnm_random_graph(9, 6, seed=seed), rng.permutation(9).tolist()
        result, expected = verified(graph, (1, ranks), order=order), crossings(graph.edges(), order)
        assert result.valid == (not expected)
        assert result.valid or list(map(int, re.findall(r"\d+", result.reason))) in expected
        valid += result.valid
    assert 2 < valid < 28


@pytest.mark.parametrize("name", ["outerplanar", "fan", "strip"])
def test_a_triangulated_polygon_allows_no_swap(name):
    edges = family(name, 500, shuffle=True)
    order = np.roll(cgm.outerplanarity(edges).order, 77)
    assert verified(edges, (1, 6), order=order).proves == "outerplanar"
    order[[249, 250]] = order[[250, 249]]
    assert "cross" in fault(edges, (1, 6), order=order)


@pytest.mark.parametrize(
    ("order", "reason"),
    [
        ([], "the order does not list vertex 0"),
        ([0, 1, 2], "the order does not list vertex 3"),
        ([0, 1, 1, 3], "the order lists vertex 1 twice"),
        ([0, 1, 2, 3, 4], "the graph has no vertex 4"),
    ],
)
def test_damage(order, reason):
    assert fault(nx.cycle_graph(4), order=order) == reason


def test_no_vertices():
    assert verified([], order=[])
