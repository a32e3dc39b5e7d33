"""Supersteps and bytes on shuffled ids. The benchmark measures the same for a million vertices."""

import pytest

import cgm
from tests.support import digraphs
from tests.support.digraph_runs import ask


@pytest.mark.parametrize("name", digraphs.FAMILIES)
def test_supersteps_hardly_grow_and_bytes_fall_with_the_ranks(name):
    def run(vertices, ranks):
        n, arcs, sources = digraphs.family(name, vertices)
        question = "reach" if list(digraphs.FAMILIES).index(name) % 2 else "scc"
        result = ask(
            question, n, arcs, sources, ranks, rank_edges=2 * len(arcs) // ranks
        )  # without the floor
        assert "rules" in result.route and "propagation" not in result.route
        return result.cost

    assert run(100_000, 8).supersteps <= 1.3 * run(10_000, 8).supersteps
    assert run(100_000, 4).max_superstep_bytes >= 2.5 * run(100_000, 16).max_superstep_bytes


def test_the_supersteps_of_directed_ears_hardly_grow_either():
    def supersteps(vertices):
        arcs = digraphs.family("snake", vertices)[1]
        options = {"ranks": 4, "backend": "threads", "rank_edges": len(arcs) // 2}
        return cgm.ear_decomposition(arcs, directed=True, **options).cost.supersteps

    assert supersteps(50_000) <= 1.3 * supersteps(5_000)
