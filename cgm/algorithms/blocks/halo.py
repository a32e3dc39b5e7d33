"""A rank's slice of a distributed table, extended by copies of the other rows that its edges name."""

import numpy as np

from cgm.arrays import Array
from cgm.bsp import Comm, in_order
from cgm.kernels import branches
from cgm.primitives.layout import Layout
from cgm.primitives.local import combine, sorted_distinct, take
from cgm.primitives.lookup import Plan


class Halo:
    """Turns global indices into `rows` of the extended table, so that kernels can work as if on one rank.

    Making one takes two supersteps. A use takes one, or two where the demand is so skewed that it must go
    through a `Plan`.
    """

    def __init__(self, comm: Comm, layout: Layout, indices: Array) -> None:
        self._comm, self._count = comm, layout.count
        self.rows = np.empty(len(indices), np.int32)
        foreign = branches.localise(indices, layout.first, layout.count, self.rows)
        copies, places = sorted_distinct(take(indices, foreign))
        self.rows[foreign] = places + np.int32(layout.count)
        self.size = layout.count + len(copies)  #: of the extended table

        self._counts = np.diff(np.searchsorted(copies, layout.starts.astype(copies.dtype)))
        largest, all_indices = comm.allgather(self._counts.max(), len(indices)).sum(axis=0)
        self._plan = None
        if largest * comm.size > 2 * (all_indices + layout.total):  # some owner may get over two shares
            self._plan = Plan(comm, layout, copies)
        else:
            (self._asked,) = comm.exchange(in_order(self._counts, copies))
            self._served = (self._asked[0] - layout.first).astype(np.int32, copy=False)

    def extend(self, column: Array) -> Array:
        """The extended table, from this rank's slice."""
        if self._plan is not None:
            return np.concatenate([column, *self._plan.fetch(column)])
        return np.concatenate([column, *self._comm.reply(self._asked, take(column, self._served))])

    def minima(self, table: Array) -> Array:
        """This rank's slice of the least value that any rank's extended table has for each row."""
        own, copies = table[: self._count], table[self._count :]
        if self._plan is not None:
            return np.minimum(own, self._plan.scatter(copies, "min"))
        ((values,),) = self._comm.exchange(in_order(self._counts, copies))
        return np.minimum(own, combine(self._count, self._served, values, "min"))
