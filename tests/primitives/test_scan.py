"""Scans against a loop, with segments that span ranks and ranks that are empty."""

from itertools import product

import numpy as np
import pytest

from cgm.primitives.local import identity
from cgm.primitives.scan import FOLD, following, prefix_sums, previous, run_starts, scan, segment_totals
from cgm.primitives.steps import together
from tests.support.primitives import measure, part_of

SIZES = [(1, 30), (3, 0), (9, 3), (9, 60)]


def scanned(values, starts, op, inclusive, reverse):
    way, parts = slice(None, None, -1 if reverse else 1), []
    for part in np.split(values, np.flatnonzero(starts)):
        upto = np.repeat(part[way][:1], len(part)) if op == "first" else FOLD[op].accumulate(part[way])
        parts.append((upto if inclusive else np.append(identity(op, values.dtype), upto)[:-1])[way])
    return np.concatenate(parts)


@pytest.mark.parametrize("density", [0, 0.05, 0.5, 1])
@pytest.mark.parametrize("gaps", [False, True])
@pytest.mark.parametrize(("ranks", "n"), SIZES)
def test_all_kinds_of_scan_share_one_superstep(ranks, n, gaps, density):
    rng = np.random.default_rng(n)
    values, starts = rng.integers(-99, 99, n), rng.random(n) < density
    kinds = list(product([*FOLD, "first"], [False, True], [False, True]))

    def program(comm):
        mine, flags = part_of(comm, values, gaps), part_of(comm, starts, gaps)
        scans = (scan.steps(comm, mine, op, flags if density else None, *how) for op, *how in kinds)
        return together(comm, *scans, segment_totals.steps(comm, mine, flags))

    run, segments = measure(ranks, n, program), np.cumsum(starts)
    assert np.array_equal(run.columns[:-1], [scanned(values, starts, *kind) for kind in kinds])
    assert np.array_equal(run.columns[-1], np.bincount(segments, values)[segments])
    assert run.supersteps == (ranks > 1)


@pytest.mark.parametrize(("ranks", "n"), SIZES)
def test_neighbours_and_prefix_sums(ranks, n):
    values = np.random.default_rng(n).integers(2, size=n)

    def program(comm):
        mine = part_of(comm, values, True)
        sums, total = prefix_sums(comm, mine)
        assert total == values.sum()
        return sums, previous(comm, mine, 7), following(comm, mine, 7), run_starts(comm, mine)

    before, after = np.append(7, values)[:-1], np.append(values, 7)[1:]
    expected = [np.cumsum(values) - values, before, after, before != values]
    assert np.array_equal(measure(ranks, n, program).columns, expected)


def test_traffic_does_not_grow_with_the_array():
    def largest(n):
        return measure(8, 8, lambda comm: [scan(comm, np.ones(n, np.int64))]).load

    assert largest(10_000) == largest(1) <= 32 * 8
