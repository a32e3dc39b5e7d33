"""Reachability, strong components and directed ears, against scipy."""

from collections import Counter

import numpy as np
import pytest

from cgm import arrays
from cgm.algorithms.digraph import contraction
from tests.support import digraphs
from tests.support.digraph_runs import EXPECTED, check, check_union, public_edges, random_parts
from tests.support.shared import FOLDER, needs_graphs


@pytest.fixture(scope="module")
def parts():
    return [(n, arcs) for n in range(1, 6) for arcs in digraphs.orientations(n, ways=(1, 2))]


@pytest.mark.parametrize("ranks", range(1, 9))
def test_all_orientations_up_to_5_vertices(ranks, parts):
    used = check_union(ranks, parts, np.random.default_rng(ranks), ranks % 2, source_sets=5, ears=ranks < 3)
    assert ranks == 1 or used["route rules"]


def test_random_planar_digraphs_use_each_rule_and_the_summaries():
    rng, used = np.random.default_rng(0), Counter()
    for batch in range(3, 12):
        used += check_union(batch % 8 + 1, random_parts(rng, 25, 60), rng, batch >= 8, ears=batch % 6 == 4)
    assert not EXPECTED - set(used)
    assert not used["not planar"]


@pytest.mark.parametrize("name", digraphs.FAMILIES)
def test_long_paths_need_no_propagation(name):
    n, arcs, sources = digraphs.family(name, 4000)
    used = check(5, n, arcs, [sources], ears=name == "spiral")
    assert used["route merges"] and not used["route propagation"]


@pytest.mark.parametrize("ranks", [1, 3])
@pytest.mark.parametrize("rank_edges", [0, None])
@pytest.mark.parametrize(
    "n, arcs", [(1, []), (3, []), (2, [(0, 0), (1, 1)]), (3, [(0, 1), (0, 1), (1, 0), (1, 1)])], ids=str
)
def test_tiny_digraphs(n, arcs, ranks, rank_edges):
    check(ranks, n, np.array(arcs, np.int64), [np.array([0, 0]), np.empty(0, int)], rank_edges=rank_edges)


def test_a_digraph_that_is_far_from_planar_ends_in_propagation():
    rng = np.random.default_rng(0)
    arcs = rng.integers(4000, size=(20_000, 2))
    forward = np.sort(arcs, axis=1)  # few cycles, so that little contracts
    used = check(7, 4000, np.concatenate([forward, arcs[:300]]), [np.arange(0, 4000, 200)])
    assert used["not planar"] and used["route propagation"]


@pytest.mark.parametrize("ranks", [2, 5])
def test_propagation_is_right_on_many_small_components(ranks, monkeypatch):
    monkeypatch.setattr(contraction, "pair_up", lambda sizes, room: np.arange(len(sizes)))
    rng = np.random.default_rng(ranks)
    assert check_union(ranks, random_parts(rng, 60), rng, cut=True)["route propagation"]


def test_merged_regions_with_more_pins_than_a_matrix_may_have_are_summarised_too():
    n, arcs, sources = digraphs.family("spiral", 20_000)
    used = check(24, n, arcs, [sources], ears=False)
    assert used["merges"] >= 20 and not used["route propagation"]


def test_hubs_are_boundary():
    rng, rim = np.random.default_rng(0), np.arange(2, 3000)
    spokes = [np.stack([np.full_like(rim, hub), rim], axis=1) for hub in (0, 1)]
    edges = np.concatenate([*spokes, np.stack([rim[:-1], rim[1:]], axis=1), [(0, 1)]])
    ids = rng.permutation(3000)
    used = check(6, 3000, ids[digraphs.orient(edges, rng, 0.01)], [ids[:1], ids[7:9]])
    assert not used["route propagation"]


def _crossbar(side, rng):
    """A hilly acyclic triangulation on rank 0. Rank 1 leads from pins on its right to pins on its left."""
    points = np.stack(np.divmod(np.arange(side * side), side), axis=1) + 0.01 * rng.random((side * side, 2))
    edges = digraphs.triangulation(points)
    edges = edges[np.abs(points[edges[:, 0]] - points[edges[:, 1]]).max(axis=1) < 1.5]
    height = points[:, 0] + 2 * rng.random(len(points))
    arcs = np.where((height[edges[:, 0]] < height[edges[:, 1]])[:, None], edges, edges[:, ::-1])
    left, new = np.arange(side), side * side + np.arange(side)
    right = left + side * (side - 1)
    inside = np.concatenate([arcs, np.stack([new, left], axis=1), np.stack([right, new + side], axis=1)])
    outside = np.stack(
        [new + side, new + 2 * side, new + 2 * side, new + 3 * side, new, new + 4 * side], axis=1
    )
    outside = np.concatenate([outside.reshape(-1, 2), [(new[-1] + 3 * side, new[side // 2])]])
    return (
        side * (side + 5),
        np.concatenate([inside, outside]),
        np.repeat([0, 1], [len(inside), len(outside)]),
    )


@pytest.mark.parametrize("ranks, rank_edges", [(2, 0), (3, 0), (3, 300)])
def test_dense_paths_between_pins_on_one_face_get_a_substitute(ranks, rank_edges):
    n, arcs, owners = _crossbar(50, np.random.default_rng(0))
    used = check(ranks, n, arcs, [np.array([2500]), np.array([2549, 7])], owners, rank_edges=rank_edges)
    assert used["substitutes"]


def test_dense_paths_travel_as_a_bit_matrix():
    rng = np.random.default_rng(0)
    dense = np.argwhere(rng.random((60, 60)) < 0.5) + (0, 60)
    back = np.argwhere(rng.random((60, 60)) < 0.04) + (60, 120)
    arcs = np.concatenate([dense, dense[::2] + (120, 0), back[back[:, 0] > 110]])
    owners = rng.integers(3, size=len(arcs))
    used = check(3, 180, arcs, [np.array([0]), np.array([130])], owners)
    assert used["bit matrices"] and not used["route propagation"]


def test_wide_ids(monkeypatch):
    monkeypatch.setattr(arrays, "NARROW_IDS", 8)
    rng = np.random.default_rng(0)
    for ranks, cut in [(1, False), (3, False), (4, True)]:
        check_union(ranks, random_parts(rng, 20), rng, cut)


def test_the_checks_of_ears_can_fail():
    arcs = np.array([(0, 1), (1, 2), (2, 0), (0, 2)])
    digraphs.check_ears(3, arcs, [(0, [0, 1, 2, 0]), (0, [0, 2])])
    for wrong in ([(0, [0, 1, 2, 0])], [(0, [0, 2]), (0, [0, 1, 2, 0])], [(0, [0, 2, 0]), (0, [2, 1, 0])]):
        with pytest.raises((AssertionError, KeyError)):
            digraphs.check_ears(3, arcs, wrong)


@needs_graphs
@pytest.mark.parametrize(
    "name, ranks",
    [("ply/spot.ply", 8), ("off/hemisphere.off", 3), ("obj/torus.obj", 5), ("dimacs-sp/rome99.gr", 4)],
)
def test_random_orientations_of_public_graphs(name, ranks):
    rng = np.random.default_rng(ranks)
    n, edges = public_edges(FOLDER / name)
    assert check(ranks, n, digraphs.orient(edges, rng, 0.2), [rng.integers(n, size=3)], ears=ranks < 5)[
        "route rules"
    ]
