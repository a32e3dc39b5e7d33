"""Owners, and moving rows to them."""

import numpy as np
import pytest

from cgm.primitives.layout import place, rebalance
from tests.support.primitives import layout_of, measure, part_of


@pytest.mark.parametrize(("ranks", "n"), [(1, 9), (9, 2), (9, 5000)])
def test_each_index_has_the_address_of_its_row(ranks, n):
    def program(comm):
        layout = layout_of(comm, n, True)
        return np.full(layout.count, comm.rank), np.arange(layout.count), *layout.address(layout.ids())

    columns = measure(ranks, n, program).columns
    assert np.array_equal(columns[:2], columns[2:])


@pytest.mark.parametrize(("ranks", "n"), [(1, 9000), (4, 0), (7, 5), (3, 9000)])
def test_place_fills_the_gaps(ranks, n):
    indices = np.random.default_rng(n).permutation(n).astype(np.int32)[: n // 2]
    columns = [indices, indices % 3 == 0, np.stack([indices] * 3, axis=1), indices.astype(np.int16)]
    run = measure(
        ranks, n, lambda c: place(c, layout_of(c, n, True), *(part_of(c, x) for x in [indices, *columns]))
    )
    for found, column in zip(run.columns, columns, strict=True):
        assert np.array_equal(found[indices], column)
        assert (np.delete(found, indices, axis=0) == (column.dtype != bool) * -1).all()
    assert run.supersteps == (ranks > 1)


def test_rebalance_evens_out_the_rows_of_one_rank():
    run = measure(8, 803, lambda comm: rebalance(comm, np.arange(803 * (comm.rank == 5)))[1])
    assert np.array_equal(run.columns[0], np.arange(803))
    assert {len(part[0]) for part in run.parts} == {100, 101}
    assert run.supersteps == 2
