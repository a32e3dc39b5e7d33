"""Reading and combining rows of a distributed table, however skewed the demand.

A rank sends each distinct index once, so no row is asked for more than p times. That alone would swamp the
owner of many popular rows. So questions and table rows meet on a third rank, to which `routing.spread`
deals each index.
"""

import numpy as np

from cgm.arrays import Array
from cgm.bsp import Comm, in_order, to_all, to_ranks
from cgm.kernels import routing
from cgm.primitives.contraction import tiny
from cgm.primitives.layout import Layout
from cgm.primitives.local import Operation, combine, distinct, integers, match, take
from cgm.primitives.steps import Steps, collective, run


class Plan:
    """Where this rank's indices into a table go. Making one does not communicate; it can be used many times.

    `direct` promises that no owner gets much more than a share even if each index goes straight to it, as
    when all ranks together name each index O(1) times. It must be the same on all ranks.
    """

    def __init__(self, comm: Comm, layout: Layout, indices: Array, direct: bool = False) -> None:
        self._comm, self._layout, self._shape, self._direct = comm, layout, np.shape(indices), direct
        indices = integers(indices).reshape(-1)
        if len(indices) and not 0 <= indices.min() <= indices.max() < layout.total:
            raise IndexError(f"an index is outside a distributed array of {layout.total} rows")
        self._whole = comm.size == 1 or layout.total <= tiny(comm)  # whether each rank may hold the table
        if self._whole:
            self._rows = indices
        elif direct:
            self._ranks, self._rows = layout.address(indices)
        else:
            indices, self._inverse = distinct(indices)
            self._ranks, self._rows = routing.spread(indices, comm.size)
            self._dealt = routing.spread(layout.ids(), comm.size)[0]  # where this rank's table rows go
            # A rank serves its own rows first and then those that it was dealt.
            self._rows += np.diff(layout.starts).astype(np.int32).take(self._ranks)
            own = np.flatnonzero((indices >= layout.first) & (indices < layout.stop))
            self._ranks[own], self._rows[own] = comm.rank, indices[own] - layout.first

    def fetch(self, *columns: Array) -> tuple[Array, ...]:
        """The table's row at each index, given this rank's part of its columns. Two supersteps."""
        return run(self._comm, self.fetch_steps(*columns))

    def scatter(self, values: Array, op: Operation) -> Array:
        """This rank's part of the table that combines the values by index. Two supersteps; one if direct."""
        return run(self._comm, self.scatter_steps(values, op))

    def fetch_steps(self, *columns: Array) -> Steps[tuple[Array, ...]]:
        if any(len(column) != self._layout.count for column in columns):
            raise ValueError("a column does not have the rows of its layout")
        if self._whole:
            (table,) = yield [to_all(*columns)]
            answers = [take(column, self._rows) for column in table]
        elif self._direct:
            (asked,) = yield [to_ranks(self._ranks, self._rows)]
            answers = list((yield [asked.reply(*(take(column, asked[0]) for column in columns))])[0])
        else:
            asked, dealt = yield [to_ranks(self._ranks, self._rows), to_ranks(self._dealt, *columns)]
            served = map(np.concatenate, zip(columns, dealt, strict=True))
            (inbox,) = yield [asked.reply(*(take(column, asked[0]) for column in served))]
            answers = [take(column, self._inverse) for column in inbox]
        return tuple(column.reshape(self._shape + column.shape[1:]) for column in answers)

    def scatter_steps(self, values: Array, op: Operation) -> Steps[Array]:
        comm, layout = self._comm, self._layout
        if len(self._shape) > 1:
            values = values.reshape(int(np.prod(self._shape)), *values.shape[len(self._shape) :])
        if comm.size == 1:
            return combine(layout.count, self._rows, values, op)
        if self._whole:
            table = combine(layout.total, self._rows, values, op)
            ((values,),) = yield [in_order(layout.starts[1:] - layout.starts[:-1], table)]
            return combine(layout.count, np.arange(len(values)) % max(layout.count, 1), values, op)
        if self._direct:
            ((rows, values),) = yield [to_ranks(self._ranks, self._rows, values)]
            return combine(layout.count, rows, values, op)
        values = combine(len(self._rows), self._inverse, values, op)
        (rows, values), dealt = yield [
            to_ranks(self._ranks, self._rows, values),
            to_ranks(self._dealt, np.zeros(layout.count, bool)),  # only to be replied to
        ]
        served = combine(layout.count + len(dealt[0]), rows, values, op)
        ((others,),) = yield [dealt.reply(served[layout.count :])]
        rows = np.tile(np.arange(layout.count, dtype=np.int32), 2)
        return combine(layout.count, rows, np.concatenate([served[: layout.count], others]), op)


@collective
def lookup(
    comm: Comm, layout: Layout, indices: Array, *columns: Array, direct: bool = False
) -> Steps[tuple[Array, ...]]:
    """The table's row at each index, given this rank's part of its columns. Two supersteps; see `Plan`."""
    return Plan(comm, layout, indices, direct).fetch_steps(*columns)


@collective
def scatter(
    comm: Comm, layout: Layout, indices: Array, values: Array, op: Operation, direct: bool = False
) -> Steps[Array]:
    """This rank's part of a table whose row i combines all values with index i. Two supersteps; see `Plan`.

    Values may have several columns, which "least" compares as whole rows and the other operations combine one
    by one. A row that gets no value holds the operation's `identity`.
    """
    return Plan(comm, layout, indices, direct).scatter_steps(values, op)


@collective
def lookup_keys(comm: Comm, known: Array, keys: Array, *columns: Array) -> Steps[tuple[Array, ...]]:
    """Whether each key is among the `known` ones of any rank, then its row of their columns. Two supersteps.

    Keys are any integers. A key that is known twice gets its first row, and an unknown one zeros.
    """
    shape, keys, known = keys.shape, integers(keys).reshape(-1), integers(known)
    if comm.size > 1:
        keys, inverse = distinct(keys)
        known, places = distinct(known)
        if len(known) < len(places) or columns:
            rows = combine(len(known), places, np.arange(len(places), dtype=np.int32), "min")
            columns = tuple(take(column, rows) for column in columns)
        asked, table = yield [
            to_ranks(routing.hashed(keys, comm.size), keys),
            to_ranks(routing.hashed(known, comm.size), known, *columns),
        ]
        keys, known, columns = asked[0], table[0], table.columns[1:]
    rows = match(known, keys) + 1
    padded = (np.concatenate([np.zeros((1, *column.shape[1:]), column.dtype), column]) for column in columns)
    answers = [rows > 0, *(take(column, rows) for column in padded)]
    if comm.size > 1:
        (inbox,) = yield [asked.reply(*answers)]
        answers = [take(column, inverse) for column in inbox]
    return tuple(column.reshape(shape + column.shape[1:]) for column in answers)


@collective
def combine_by_key(comm: Comm, keys: Array, values: Array, op: Operation) -> Steps[Array]:
    """For each row, the values of all rows with its key combined. Keys are any integers. Two supersteps."""
    keys, inverse = distinct(integers(keys))
    totals = combine(len(keys), inverse, values, op)
    if comm.size > 1:
        (inbox,) = yield [to_ranks(routing.hashed(keys, comm.size), keys, totals)]
        keys, places = distinct(inbox[0])
        ((totals,),) = yield [inbox.reply(take(combine(len(keys), places, inbox[1], op), places))]
    return take(totals, inverse)
