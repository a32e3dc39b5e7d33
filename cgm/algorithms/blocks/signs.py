"""The side of its parent on which each vertex lies, and the in-order walk that follows from that."""

import numpy as np

from cgm.algorithms.blocks.cycles import Cycles
from cgm.algorithms.blocks.preorder import Preorder, path_sums, subtree_minima
from cgm.algorithms.blocks.siblings import Slots
from cgm.arrays import Array
from cgm.bsp import Comm, to_all
from cgm.kernels import ear_sweeps
from cgm.primitives.layout import place
from cgm.primitives.local import distinct, take
from cgm.primitives.lookup import lookup
from cgm.primitives.scan import scan, segment_totals
from cgm.primitives.steps import carry, together


def ear_signs(comm: Comm, tree: Preorder, cycles: Cycles, slots: Slots, slot: Array) -> tuple[Array, Array]:
    """For each slot, its block (-1 for a root) and whether it comes before its parent.

    A t comes after its parent. Any other vertex lies on the side of its master's lead, or on the opposite one
    if the master ends under the lead itself. Following leads ends at the block's t. `slot` is the extended
    table of the cycles' halo. At most 2 log2(p) + 6 supersteps.
    """
    least = np.full(len(slot), np.iinfo(slot.dtype).max, slot.dtype)
    ear_sweeps.least_labels(cycles.end_rows, cycles.branch_rows, slot, least)
    masters = subtree_minima(comm, tree, cycles.halo.minima(least))
    (labels,) = place(comm, slots.layout, slots.slot, masters)

    # A final label is the complement of 2 * (block + 1) + minus.
    labels[slots.sink] = ~(2 * (slots.first_block + 1 + np.arange(np.count_nonzero(slots.sink))))
    labels[slots.parent < 0] = ~1
    ear_sweeps.follow_labels(labels, slots.layout.first)
    for _ in range((comm.size - 1).bit_length()):  # each lead is now on an earlier rank than its follower
        waiting = np.flatnonzero(labels >= 0)
        leads, places = distinct(labels[waiting] >> 1)
        (jumped,), (counts,) = together(
            comm, lookup.steps(comm, slots.layout, leads, labels), carry(to_all(np.int64(len(waiting))))
        )
        if not counts.any():
            break
        labels[waiting] = take(jumped, places) ^ (labels[waiting] & 1)
    return (~labels >> 1) - 1, (labels & 1) == 0


def in_order(comm: Comm, tree: Preorder, slots: Slots, block: Array, minus: Array) -> tuple[Array, Array]:
    """The block of each vertex, and its number in the in-order walk of the whole forest. Four supersteps.

    Of two siblings on one side, the one of lower rank is farther from the parent.
    """
    before = slots.size * minus
    ahead, earlier, later = together(
        comm,
        segment_totals.steps(comm, before, slots.eldest),
        scan.steps(comm, before, "sum", slots.eldest, inclusive=False),
        scan.steps(comm, slots.size - before, "sum", slots.eldest, inclusive=False, reverse=True),
    )
    offset = np.where(minus, earlier, ahead + 1 + later)  # of a subtree within that of its parent
    eldest = np.flatnonzero(slots.eldest & (slots.parent >= 0))
    (offset, block), (ahead,) = together(
        comm,
        place.steps(comm, tree.layout, slots.preorder, offset, block),
        place.steps(comm, tree.layout, slots.parent[eldest], ahead[eldest], fill=0),
    )
    return block, path_sums(comm, tree, offset) + ahead
