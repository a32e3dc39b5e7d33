"""A forest laid out in preorder, where subtrees are intervals."""

from dataclasses import dataclass

import numpy as np

from cgm.arrays import Array
from cgm.bsp import Comm, to_all
from cgm.primitives.layout import Layout
from cgm.primitives.local import take
from cgm.primitives.lookup import scatter
from cgm.primitives.sort import sample_rows


@dataclass(frozen=True, eq=False)
class Preorder:
    """Row i of the layout is the vertex with preorder i. All columns have one type."""

    layout: Layout
    parent: Array  #: as a preorder, or -1
    end: Array  #: the preorder after the subtree
    vertex: Array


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
