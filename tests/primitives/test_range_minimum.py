"""Range minima against NumPy."""

import numpy as np
import pytest

from cgm.primitives.range_minimum import range_minimum
from tests.support.primitives import KEYS, layout_of, measure, part_of, skewed_keys


def check(ranks, values, starts, stops, gaps=False, rank_edges=0):
    def program(comm):
        columns = (part_of(comm, column, gaps) for column in (values, starts, stops))
        return (range_minimum(comm, layout_of(comm, len(values), gaps), *columns),)

    run = measure(ranks, len(values) + len(starts), program, rank_edges)
    greatest = np.iinfo(values.dtype).max
    expected = np.minimum.reduceat(np.append(values, greatest), np.stack([starts, stops], axis=1).ravel())[
        ::2
    ]
    assert run.columns[0].dtype == values.dtype
    assert np.array_equal(run.columns[0], np.where(starts < stops, expected, greatest))
    return run


@pytest.mark.parametrize("dtype", [np.int32, np.int64])
@pytest.mark.parametrize(("ranks", "n"), [(1, 0), (1, 16), (1, 130), (3, 0), (5, 3), (2, 64), (9, 130)])
def test_all_ranges(ranks, n, dtype):
    values = np.random.default_rng(n).integers(np.iinfo(dtype).min, np.iinfo(dtype).max, n, dtype)
    starts, stops = np.indices((n + 1, n + 1), dtype).reshape(2, -1)
    check(ranks, values, starts, stops, gaps=True)


def test_a_tiny_array_takes_one_superstep():
    starts, stops = np.indices((21, 21)).reshape(2, -1)
    assert check(5, np.random.default_rng(0).permutation(20), starts, stops, True, None).supersteps == 1


@pytest.mark.parametrize("reach", [40, 5000])
@pytest.mark.parametrize("name", KEYS)
def test_costs(name, reach):
    n, rng = 30_000, np.random.default_rng(reach)
    starts = skewed_keys(name, n, n)
    run = check(32, rng.integers(2**40, size=n), starts, np.minimum(starts + rng.integers(reach, size=n), n))
    assert run.supersteps <= 5
    assert run.load <= 24
