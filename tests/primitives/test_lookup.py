"""Lookups and combining against NumPy, under skewed demand."""

import numpy as np
import pytest

from cgm.primitives.local import identity
from cgm.primitives.lookup import Plan, combine_by_key, lookup, lookup_keys, scatter
from cgm.primitives.scan import FOLD
from tests.support.primitives import KEYS, layout_of, measure, part_of, skewed_keys

SMALL = [(1, 50, 0), (5, 3, 0), (7, 500, 0), (7, 50, None)]  # ranks, rows, rank_edges


def combined(count, indices, values, op):
    table = np.full((count, *values.shape[1:]), identity(op, values.dtype))
    FOLD[op].at(table, indices, values)
    return table


@pytest.mark.parametrize("direct", [False, True])
@pytest.mark.parametrize(("ranks", "n", "rank_edges"), SMALL)
def test_lookup_keeps_shapes_and_types(ranks, n, rank_edges, direct):
    rng = np.random.default_rng(n)
    indices, table = rng.integers(n, size=(40, 2)), [rng.random(n) < 0.5, rng.integers(9, size=(n, 3))]

    def program(comm):
        columns = (part_of(comm, column, True) for column in table)
        return lookup(comm, layout_of(comm, n, True), part_of(comm, indices), *columns, direct=direct)

    for found, column in zip(measure(ranks, n, program, rank_edges).columns, table, strict=True):
        assert found.dtype == column.dtype and np.array_equal(found, column[indices])


@pytest.mark.parametrize("direct", [False, True])
@pytest.mark.parametrize(("ranks", "n", "rank_edges"), SMALL)
def test_scatter_with_each_operation(ranks, n, rank_edges, direct):
    rng = np.random.default_rng(n)
    indices, values = rng.integers(n, size=2 * n), rng.integers(-3, 3, (2 * n, 2))
    rows = [values[indices == i].tolist() for i in range(n)]
    least = [min(row, default=[identity("least", values.dtype)] * 2) for row in rows]

    def program(comm):
        mine = layout_of(comm, n, True), part_of(comm, indices), part_of(comm, values)
        return [scatter(comm, *mine, op, direct) for op in (*FOLD, "least")]

    expected = [*(combined(n, indices, values, op) for op in FOLD), least]
    assert np.array_equal(measure(ranks, n, program, rank_edges).columns, expected)


@pytest.mark.parametrize("name", KEYS)
def test_costs(name):
    n, ranks = 32_000, 32
    indices, values = skewed_keys(name, 3 * n, n), np.random.default_rng(0).integers(100, size=3 * n)
    table, sums = values[:n], combined(n, indices, values, "sum")
    keys, known = indices << 40, np.arange(0, n, 2) << 40
    programs = [
        (lambda c: lookup(c, layout_of(c, n), part_of(c, indices), part_of(c, table)), [table[indices]]),
        (lambda c: [scatter(c, layout_of(c, n), part_of(c, indices), part_of(c, values), "sum")], [sums]),
        (lambda c: [combine_by_key(c, part_of(c, keys), part_of(c, values), "sum")], [sums[indices]]),
        (
            lambda c: lookup_keys(c, part_of(c, known), part_of(c, keys), part_of(c, table[::2])),
            [indices % 2 == 0, table[indices] * (indices % 2 == 0)],
        ),
    ]
    for program, expected in programs:
        run = measure(ranks, 4 * n, program)
        assert np.array_equal(run.columns, expected)
        assert run.supersteps <= (2 if name == "uniform" else 3)
        assert run.load <= 16


@pytest.mark.parametrize(("demand", "supersteps"), [("even", 4), ("next rank", 5), ("one rank", 7)])
def test_a_plan_remembers_its_route(demand, supersteps):
    n, ranks = 16_000, 16
    rows = np.arange(n)
    indices = {"even": rows * 7919, "next rank": rows + 1000, "one rank": rows % 1000}[demand] % n

    def program(comm):
        plan, mine = Plan(comm, layout_of(comm, n), part_of(comm, indices)), part_of(comm, rows)
        return *plan.fetch(mine), plan.scatter(mine, "sum"), *plan.fetch(-mine)

    run = measure(ranks, n, program)
    assert np.array_equal(run.columns, [indices, combined(n, indices, rows, "sum"), -indices])
    assert run.supersteps == supersteps
    assert run.load <= 16


@pytest.mark.parametrize("ranks", [1, 3])
@pytest.mark.parametrize("index", [-1, 9])
def test_an_index_outside_the_table_is_refused(ranks, index):
    with pytest.raises(IndexError, match="outside"):
        measure(ranks, 9, lambda c: lookup(c, layout_of(c, 9), np.array([index]), layout_of(c, 9).ids()))
