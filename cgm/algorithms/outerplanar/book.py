"""The one-page order of a graph, from the outer cycles of its blocks."""

import numpy as np

from cgm.algorithms.blocks import StOrder
from cgm.algorithms.blocks.listing import block_counts
from cgm.arrays import Array
from cgm.bsp import Comm
from cgm.primitives.layout import place
from cgm.primitives.list_ranking import rank_lists
from cgm.primitives.lookup import lookup
from cgm.primitives.scan import following, run_starts, scan
from cgm.primitives.sort import sort
from cgm.primitives.steps import together


def one_page(comm: Comm, n: int, blocks: StOrder, cycles: StOrder) -> Array:
    """This rank's part of an order of all n vertices in which no two edges cross.

    `cycles` is what `outer_cycles` made of `blocks`. Splicing the cycles at each cut vertex gives the walk
    around each component, in which any one visit of each vertex may stay. O(log p) supersteps.
    """
    with comm.phase("one-page"):
        comm.ran("one-page")
        (vertex,) = lookup(comm, blocks.layout, cycles.vertex, blocks.vertex, direct=True)
        if blocks.blocks == blocks.components == 1 and blocks.positions == n:
            return vertex
        position = cycles.layout.ids()
        onward = _rotated(comm, position, run_starts(comm, cycles.position_block))
        vertex, position, onward = sort(comm, [vertex], position, onward)
        opens = run_starts(comm, vertex)
        onward, kept, vertex = place(
            comm, cycles.layout, position, _rotated(comm, onward, opens), opens, vertex
        )
        walks = rank_lists(comm, cycles.layout, onward)

        vertices, counts = block_counts(comm, blocks, n)
        isolated = vertices[counts == 0]
        keys = [
            np.concatenate([column[kept], np.full(len(isolated), -1)])
            for column in (walks.head, walks.before)
        ]
        return sort(comm, keys, np.concatenate([vertex[kept], isolated]))[2]


def _rotated(comm: Comm, values: Array, opens: Array) -> Array:
    """The value of the next row within each segment, whose last row is followed by its first."""
    after, closes, first = together(
        comm,
        following.steps(comm, values, 0),
        following.steps(comm, opens, True),
        scan.steps(comm, values, "first", opens),
    )
    return np.where(closes, first, after)
