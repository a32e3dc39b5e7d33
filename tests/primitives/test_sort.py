"""Sorting and numbering against NumPy, on skewed keys."""

import numpy as np
import pytest

from cgm.primitives.sort import number_keys, sort
from tests.support.primitives import KEYS, measure, part_of, skewed_keys


def check_sort(ranks, keys, gaps=False):
    origin = np.arange(len(keys[0]))
    run = measure(
        ranks, len(origin), lambda c: sort(c, [part_of(c, k, gaps) for k in keys], part_of(c, origin, gaps))
    )
    order = np.lexsort(keys[::-1])
    for found, column in zip(run.columns, [*keys, origin], strict=True):
        assert found.dtype == column.dtype and np.array_equal(found, column[order])
    return run


@pytest.mark.parametrize(("ranks", "n"), [(1, 0), (1, 3000), (4, 0), (6, 2), (5, 3000)])
@pytest.mark.parametrize("dtype", [np.int8, np.int32, np.int64, np.uint64])
def test_sort_is_stable_over_the_whole_range_of_a_type(ranks, n, dtype):
    rng, bounds = np.random.default_rng(n), np.iinfo(dtype)
    pool = np.append(
        rng.integers(bounds.min, bounds.max, 20, dtype), np.array([bounds.min, bounds.max], dtype)
    )
    check_sort(ranks, [rng.choice(pool, n), rng.random(n) < 0.5, rng.choice(pool, n)], gaps=True)


@pytest.mark.parametrize("gaps", [False, True])
@pytest.mark.parametrize("name", KEYS)
def test_sort_leaves_each_rank_about_a_share(name, gaps):
    n, ranks = 64_000, 32
    run = check_sort(ranks, [skewed_keys(name, n, n)], gaps)
    assert run.supersteps == 2
    assert max(len(part[0]) for part in run.parts) <= 1.7 * n / ranks
    assert run.load <= 48


@pytest.mark.parametrize(("ranks", "n"), [(1, 500), (3, 0), (32, 64_000)])
@pytest.mark.parametrize("name", KEYS)
def test_number_keys(name, ranks, n):
    keys = skewed_keys(name, n, n) * 3**20 - 2**40
    run = measure(ranks, n, lambda comm: number_keys(comm, part_of(comm, keys))[:2])
    assert all(map(np.array_equal, run.columns, np.unique(keys, return_inverse=True)[::-1]))
    assert run.supersteps == 3 * (ranks > 1)
    assert run.load <= 32 or not n


def test_number_rows_of_keys():
    keys = np.random.default_rng(0).integers(30, size=(2000, 2))
    numbers, rows = measure(5, 2000, lambda comm: number_keys(comm, part_of(comm, keys, True))[:2]).columns
    assert np.array_equal(rows, np.unique(keys, axis=0)) and np.array_equal(rows[numbers], keys)
