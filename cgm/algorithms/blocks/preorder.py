"""A forest laid out in preorder, where subtrees are intervals.

The subtrees that are still open at the end of a rank's slice are nested. So if each rank names each of their
ends once, no rank is asked for more than its slice and p, and these functions can address owners directly.
"""

from dataclasses import dataclass

import numpy as np

from cgm.arrays import Array
from cgm.bsp import Comm, to_all
from cgm.kernels import ear_sweeps
from cgm.primitives.layout import Layout
from cgm.primitives.local import combine, differs, take
from cgm.primitives.lookup import lookup, scatter
from cgm.primitives.scan import scan
from cgm.primitives.sort import sample_rows
from cgm.primitives.steps import carry, together


@dataclass(frozen=True, eq=False)
class Preorder:
    """Row i of the layout is the vertex with preorder i. All columns have one type."""

    layout: Layout
    parent: Array  #: as a preorder, or -1
    end: Array  #: the preorder after the subtree
    vertex: Array

    def open_subtrees(self) -> tuple[Array, Array, Array]:
        """The rows whose subtree goes beyond the slice, their distinct ends, and the place of each end."""
        rows = np.flatnonzero(self.end > self.layout.stop)
        ends = self.end[rows]
        new = differs(ends)
        return rows, ends[new], np.cumsum(new, dtype=np.int32) - 1


def balanced_layout(comm: Comm, n: int, lower_ends: Array) -> Layout:
    """Slices of the preorder such that the edges within any one are O(share). One superstep.

    An even layout does that for a planar graph. Where samples show a dense stretch, a vertex weighs as much
    as the edges whose lower end it is. A heavy vertex ends its slice, so its edges are not within one.
    """
    rows, weights = sample_rows(comm, len(lower_ends))
    ((samples, weights),) = comm.exchange(to_all(lower_ends[rows], weights))
    even, total = Layout.even(comm, n), n + int(weights.sum(dtype=np.int64))
    if np.bincount(even.owners(samples), weights).max(initial=0) * comm.size <= 2 * total:
        return even
    order = np.argsort(samples)
    after = np.append(samples[order].astype(np.int64) + 1, n)
    before = np.append(0, np.cumsum(weights[order], dtype=np.int64))
    targets = np.arange(comm.size + 1, dtype=np.int64) * total // comm.size
    reached = np.searchsorted(after[:-1] + before[1:], targets)
    return Layout.from_starts(comm, np.minimum(targets - before[reached], after[reached]))


def previous_siblings(comm: Comm, tree: Preorder) -> Array:
    """The sibling before each vertex, or the greatest integer. One superstep."""
    layout = tree.layout
    above = tree.parent - tree.parent.dtype.type(layout.first)
    followed = np.flatnonzero((above < 0) | (tree.end != take(tree.end, above.clip(0))))
    followed = followed[tree.end[followed] < layout.total]
    siblings = (followed + layout.first).astype(tree.end.dtype)
    return scatter(comm, layout, tree.end[followed], siblings, "min", direct=True)


def subtree_minima(comm: Comm, tree: Preorder, values: Array) -> Array:
    """The least value in each subtree. The values are overwritten. Two supersteps."""
    layout, greatest = tree.layout, np.iinfo(values.dtype).max
    rows, ends, places = tree.open_subtrees()
    upto = np.minimum.accumulate(values)
    (last_parts,), (ranks,) = together(
        comm,
        lookup.steps(comm, layout, ends - 1, upto, direct=True),
        carry(to_all(upto[-1:] if len(upto) else np.array([greatest], values.dtype))),
    )
    ranks[: comm.rank + 1] = greatest
    beyond = np.minimum(last_parts, np.minimum.accumulate(ranks)[layout.owners(ends - 1) - 1])
    ear_sweeps.fold_subtrees(tree.parent, layout.first, values)
    values[rows] = np.minimum(values[rows], beyond[places])
    return values


def path_sums(comm: Comm, tree: Preorder, values: Array) -> Array:
    """The sum of the values from the root to each vertex. Two supersteps."""
    layout = tree.layout
    rows, ends, places = tree.open_subtrees()
    ends = np.append(ends, layout.stop)
    closing = (np.minimum(tree.end, layout.stop) - layout.first).astype(np.int32)
    closing[rows] = layout.count + 1 + places
    closed = combine(
        layout.count + len(ends), closing, values, "sum"
    )  # within the slice, at its stop, beyond
    later, inside = np.roll(closed[layout.count :], -1), ends < layout.total
    arrived = scatter(comm, layout, ends[inside], later[inside], "sum", direct=True)
    return scan(comm, values - closed[: layout.count] - arrived)
