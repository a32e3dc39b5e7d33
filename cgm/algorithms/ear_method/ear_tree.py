"""Section 3: the tree of the ears, and the fundamental cycle of each ear in it.

This is the tree that step 1 of Algorithm 4.1 gets by collapsing each ear. An *attachment* is one end of an
ear, seen from the ear that *hosts* it: 2e is the start of ear e, and 2e + 1 is its landing.
"""

from dataclasses import dataclass

import numpy as np

from cgm.algorithms.ear_method.local_replacement import Ears
from cgm.algorithms.ear_method.pairs import pair, second_of
from cgm.arrays import Array
from cgm.bsp import Comm
from cgm.primitives.layout import Layout, place
from cgm.primitives.local import take
from cgm.primitives.lookup import lookup, scatter
from cgm.primitives.range_minimum import range_minimum
from cgm.primitives.steps import together
from cgm.primitives.tree import root_parents


@dataclass(frozen=True)
class EarTree(Ears):
    """The ears renumbered in preorder, in even slices.

    A trunk hosts both its own ends, at the position -1. That closes it to a cycle, which keeps s and t on
    the outer face.
    """

    stop: Array  #: the ears that descend from ear e are e + 1 to `stop - 1`
    name: Array  #: its number in the st-graph

    def trunks(self) -> Array:
        """The rows of the trunks."""
        return np.flatnonzero(self.first < 0)

    def attachments(self) -> Layout:
        """Each ear's owner has its two attachments."""
        return Layout(2 * self.layout.starts, 2 * self.layout.first, 2 * self.layout.stop)


def ear_tree(comm: Comm, ears: Ears) -> EarTree:
    """Number the ears in preorder. One Euler tour and three more supersteps."""
    forest = root_parents(comm, ears.layout, ears.parent)
    names, last, hosts = ears.layout.ids(), ears.last.copy(), np.stack([ears.parent, ears.target])
    trunks = np.flatnonzero(ears.parent < 0)
    last[trunks], hosts[:, trunks] = -1, names[trunks]
    ((parent, target),) = lookup(comm, ears.layout, hosts, forest.preorder)
    layout = Layout.even(comm, ears.layout.total)
    columns = (ears.first, last, ears.fork, parent, target, forest.preorder + forest.size, names)
    return EarTree(layout, *place(comm, layout, forest.preorder, *columns))


def chords(comm: Comm, tree: EarTree) -> Array:
    """Shape (k, 2): the two attachments at which each ear's cycle leaves the base ear that it passes.

    The first leads to the ear's start, and the second to its landing. O(1) supersteps.
    """
    layout, ids = tree.layout, tree.layout.ids()
    rows = np.flatnonzero(tree.parent != tree.target).astype(np.int32)
    ear, target = take(ids, rows), take(tree.target, rows)
    low, high = np.minimum(ear, target) + 1, np.maximum(ear, target) + 1

    # Of the ears between the two in preorder, those with the lowest parent are children of the base ear. The
    # last of them leads to the later ear, and the elder sibling of the first one to the earlier ear. Without
    # an elder sibling, the earlier ear is the base ear; it is then the target, which ends higher.
    inner = np.flatnonzero(tree.stop < layout.total).astype(np.int32)
    elder = scatter(comm, layout, take(tree.stop, inner), take(ids, inner), "min")
    elder[elder > ids] = -1
    later, earlier = together(
        comm,
        range_minimum.steps(comm, layout, pair(tree.parent, layout.total - ids), low, high),
        range_minimum.steps(comm, layout, pair(tree.parent, elder + 1), low, high),
    )
    later, earlier = 2 * (layout.total - second_of(later)), 2 * (second_of(earlier) - 1)
    ends = tree.attachments().ids().reshape(-1, 2)
    forwards = ear < target
    ends[rows, 0] = np.where(forwards, earlier, later)
    ends[rows, 1] = np.where(forwards, later, np.where(earlier < 0, ends[rows, 1], earlier))
    return ends
