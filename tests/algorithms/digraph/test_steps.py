"""The steps that need no embedding, in one process and by brute force."""

from collections import Counter

import numpy as np
import pytest

from cgm.algorithms.digraph.region import Region, Stage
from cgm.algorithms.digraph.rounds import contract_across
from cgm.algorithms.digraph.rules import Acyclic, sweep
from cgm.algorithms.digraph.summaries import among_pins, pair_up
from cgm.bsp import Comm
from tests.support import digraphs
from tests.support.digraph_runs import random_parts


def _assert_same_paths(n, before, after, among):
    among = np.ix_(among, among)
    assert np.array_equal(digraphs.closure(n, before)[among], digraphs.closure(n, after)[among])


@pytest.fixture(scope="module")
def parts():
    return random_parts(np.random.default_rng(0), 60)


def test_cycles_the_sweep_and_a_summary_keep_the_paths_between_pins(parts):
    rng = np.random.default_rng(0)
    for n, arcs in parts:
        region = Region.of(arcs)
        pinned = rng.random(len(region.vertices)) < 0.3
        acyclic = Acyclic.of(Stage(region, pinned))
        for result in (acyclic, sweep(acyclic), among_pins(acyclic, 100, 100)):
            _assert_same_paths(n, arcs, result.arcs(), region.vertices[pinned])
        assert result.pinned.all()


def test_a_round_keeps_the_paths_between_the_vertices_that_stay(parts):
    uses = Counter()
    for draw, (n, arcs) in enumerate(parts):
        stage, left = contract_across(Comm(), arcs, draw, uses)
        removed = stage.region.vertices[~stage.pinned]
        assert not np.isin(left, removed).any() and not np.isin(arcs, removed).all(axis=1).any()
        _assert_same_paths(n, arcs, left, np.setdiff1d(np.arange(n), removed))
    assert len(+uses) == 4


def test_a_summary_of_many_pins_is_their_transitive_reduction_unless_that_is_too_large():
    path = np.stack([np.arange(1299), np.arange(1, 1300)], axis=1)
    region = Region.of(np.concatenate([path, path[:-600] + (0, 600)]))
    acyclic = Acyclic.of(Stage(region, np.ones(1300, bool)))
    assert sorted(among_pins(acyclic, 10**5, 100).arcs().tolist()) == path.tolist()
    assert among_pins(acyclic, 10**4, 100) is None and among_pins(acyclic, 10**5, 50) is None


def test_only_neighbours_that_fit_together_merge():
    assert pair_up(np.array([4, 0, 5, 9, 3, 3, 1]), 10).tolist() == [0, 1, 0, 3, 4, 4, 6]
