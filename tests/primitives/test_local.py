"""The one-rank helpers against NumPy, on both sides of the sizes at which they change method."""

import numpy as np
import pytest

from cgm.primitives.local import combine, distinct, match, put, sorted_distinct, stable_order, take


@pytest.mark.parametrize("span", [1, 100, 2**20, 2**63])
@pytest.mark.parametrize("count", [0, 100, 5000])
def test_ordering_and_numbering(count, span):
    rng = np.random.default_rng(count)
    keys = rng.choice(rng.integers(-span, span, 700), (count, 3))
    assert np.array_equal(stable_order(*keys.T), np.lexsort(keys.T[::-1]))
    known, others = keys[:, 0], keys[:, 1] + 1
    assert all(map(np.array_equal, sorted_distinct(known), np.unique(known, return_inverse=True)))
    values, places = distinct(known)
    assert len(values) == len(set(known)) and np.array_equal(values[places], known)
    firsts = {key: row for row, key in reversed(list(enumerate(known)))}
    assert match(known, others).tolist() == [firsts.get(key, -1) for key in others]


@pytest.mark.parametrize("width", [1, 2, 4, 8, 12, 16, 20])
def test_put_undoes_take(width):
    rng = np.random.default_rng(width)
    table, order = (
        rng.integers(256, size=(3000, width), dtype=np.uint8),
        rng.permutation(3000).astype(np.int32),
    )
    taken, restored = take(table, order), np.zeros_like(table)
    put(restored, order, taken)
    assert np.array_equal(taken, table[order]) and np.array_equal(restored, table)


def test_indices_outside_a_table_are_refused():
    table, index = np.zeros(3000, np.int32), np.full(3000, 3000, np.int32)
    for call in (
        lambda: take(table, index),
        lambda: put(table, index, index),
        lambda: combine(9, index, index, "sum"),
    ):
        with pytest.raises(IndexError, match="outside"):
            call()
