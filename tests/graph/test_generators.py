import networkx as nx
import numpy as np
import pytest

from cgm.bsp import Comm
from cgm.bsp.threads import run_threads
from cgm.errors import InputError
from cgm.graph.generators import FAMILIES, generate
from cgm.graph.permutation import permuted

EDGES_AT_36 = {
    "grid": 60, "apollonian": 102, "prism": 54, "bipyramid": 102, "outerplanar": 69, "series-parallel": 69,
    "wheel": 70, "k2n": 68, "nested-triangles": 69, "fan": 69, "strip": 69, "cycle": 36, "path": 35,
    "star": 35, "tree": 35, "torus": 72, "moebius": 54,
}  # fmt: skip


def graph_of(*arguments, **options):
    edges = generate(Comm(), *arguments, **options)
    graph = nx.empty_graph(edges.declared)
    graph.add_edges_from(edges.ends.tolist())
    assert graph.size() == len(edges.ends) and len(graph) == len(edges.declared)
    assert not nx.number_of_selfloops(graph) and nx.is_connected(graph)
    return graph


@pytest.mark.parametrize("family", FAMILIES)
def test_members_are_simple_connected_and_as_planar_as_promised(family):
    least = FAMILIES[family].least
    for seed, n in enumerate([*range(least, least + 8), 101]):
        graph = graph_of(family, n, seed, shuffle=seed % 2 == 1)
        assert n - n**0.5 < len(graph) <= n
        assert nx.is_planar(graph) == FAMILIES[family].planar
    with pytest.raises(InputError, match=f"{family} takes {least} to"):
        generate(Comm(), family, least - 1)


@pytest.mark.parametrize(("family", "edges"), EDGES_AT_36.items())
def test_edge_counts(family, edges):
    assert graph_of(family, 36).size() == edges


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("shuffle", [False, True])
def test_any_number_of_ranks_gives_the_same_rows(family, shuffle):
    whole = generate(Comm(), family, 500, 3, shuffle).ends
    shares = run_threads(5, lambda comm: generate(comm, family, 500, 3, shuffle).ends)
    assert np.array_equal(np.concatenate(shares), whole)
    assert max(map(len, shares)) < 1.3 * len(whole) / 5


@pytest.mark.parametrize("family", ["grid", "prism", "delaunay"])
def test_shuffling_keeps_the_graph_and_destroys_locality(family):
    local, shuffled = (generate(Comm(), family, 10_000, 1, shuffle).ends for shuffle in (False, True))
    assert np.median(np.ptp(local, axis=1)) < 300 and np.median(np.ptp(shuffled, axis=1)) > 2500
    assert abs(np.corrcoef(shuffled[1:, 0], shuffled[:-1, 0])[0, 1]) < 0.05
    assert nx.is_isomorphic(graph_of(family, 30, 1), graph_of(family, 30, 1, shuffle=True))


def test_a_formula_does_not_communicate():
    assert (
        run_threads(4, lambda comm: (generate(comm, "grid", 999, 0, True), comm.cost())[1].supersteps)[0] == 0
    )


def test_one_edge_makes_the_crossed_triangulation_non_planar():
    crossed, plain = graph_of("crossed-delaunay", 300), graph_of("delaunay", 300)
    assert len(crossed.edges - plain.edges) == 1 and crossed.size() < 3 * 300 - 6


def test_outerplanar_families_stay_planar_under_an_apex():
    for family in ("outerplanar", "fan", "strip"):
        graph = graph_of(family, 80)
        graph.add_edges_from([("apex", v) for v in graph])
        assert nx.is_planar(graph)


@pytest.mark.parametrize("count", [1, 2, 3, 64, 65, 1000])
def test_the_computed_permutation_is_a_bijection(count):
    assert sorted(permuted(np.arange(count), count, 7)) == list(range(count))
