"""Section 7.1: the tufts, which order the ears that have the same two ends.

Two parallel ears are *linked* if a third ear's cycle passes both starts. In a planar graph the links form
paths, the tufts, and only a tuft's two outer ears lie on cycles that leave the class: such a cycle turns
up along the parent (*near*), or does not (*far*). So the class can be ordered from far to near before any
side is known. The paper orders the tufts last; doing it first leaves one free choice per ear.
"""

from dataclasses import replace

import numpy as np

from cgm.algorithms.ear_method.bunches import Bunches
from cgm.algorithms.ear_method.ear_tree import EarTree
from cgm.algorithms.ear_method.hooks import inner_hooks
from cgm.arrays import Array
from cgm.bsp import Comm
from cgm.primitives.layout import Layout, place
from cgm.primitives.list_ranking import rank_lists
from cgm.primitives.local import take
from cgm.primitives.lookup import Plan, lookup
from cgm.primitives.scan import run_starts, scan
from cgm.primitives.sort import sort
from cgm.primitives.steps import together


def order_parallel_ears(comm: Comm, tree: EarTree, bunches: Bunches, chords: Array) -> Bunches:
    """Give each parallel ear places of its own. One list ranking and O(1) more supersteps."""
    rows = np.flatnonzero(bunches.parallel).astype(np.int32)
    members = Layout.of(comm, len(rows))
    if not members.total:
        return bunches
    numbers = np.full((tree.layout.count, 2), -1, bunches.places.dtype)
    numbers[rows, 0] = members.ids()
    spans, passed = lookup(comm, tree.attachments(), chords, bunches.places.reshape(-1), numbers.reshape(-1))
    passed[chords[:, 0] == tree.attachments().ids()[::2], 0] = -1  # an ear's own cycle tells nothing

    classes = take(bunches.places, rows)[:, 0]
    far = inner_hooks(comm, tree, spans, rows) < classes
    near, neighbours = _links(comm, members, spans, passed)
    del numbers, spans, passed
    from_far, from_near = _ranks(comm, members, classes, _walk(comm, members, neighbours, 1 + near - far))

    # The innermost cycle lands first, and an anchored ear has the inside of its cycle on its far side.
    places = bunches.places.copy()
    places[rows, 0] += from_far
    places[rows, 1] += np.where(take(tree.anchored(), rows), from_far, from_near)
    return replace(bunches, places=places)


def _links(comm: Comm, members: Layout, spans: Array, passed: Array) -> tuple[Array, Array]:
    """Whether a cycle leaves each member on its near side, and up to two linked members (or -1).

    `passed` has the member at each end of each chord, or -1.
    """
    linked = passed[spans[:, 0] == spans[:, 1]].astype(np.int64)
    lower = np.where(spans[:, 0] < spans[:, 1], passed[:, 0], passed[:, 1])
    lower = lower[(lower >= 0) & (spans[:, 0] != spans[:, 1])]
    others = linked[:, ::-1].reshape(-1)
    near, extremes = together(
        comm,
        Plan(comm, members, lower).scatter_steps(np.ones(len(lower), np.int32), "max"),
        Plan(comm, members, linked.reshape(-1)).scatter_steps(
            np.stack([others, members.total - others], axis=1).astype(spans.dtype), "max"
        ),
    )
    neighbours = np.full_like(extremes, -1)
    rows = np.flatnonzero(extremes[:, 0] >= 0)
    highest, lowest = extremes[rows, 0], members.total - extremes[rows, 1]
    neighbours[rows, 0], neighbours[rows, 1] = highest, np.where(lowest < highest, lowest, -1)
    return near > 0, neighbours


def _walk(comm: Comm, members: Layout, neighbours: Array, pull: Array) -> list[Array]:
    """Keys that order the members of a class: the pull on its tuft, the tuft, and the index in the tuft.

    `pull` is 0 for far, 2 for near, and 1 for both or neither. Each tuft is walked both ways, with a list
    item for each member and each of its two neighbours. The walk from the end with the lesser pull counts.
    """
    items = Layout(2 * members.starts, 2 * members.first, 2 * members.stop)
    onward = neighbours.reshape(-1)
    linked = np.flatnonzero(onward >= 0)
    (theirs,) = lookup(comm, members, onward[linked], neighbours)
    # A link that only one end has kept is dropped, so that a non-planar graph also gives paths and cycles.
    back = theirs == (members.first + linked // 2)[:, None]
    successor = np.full_like(items.ids(), -1)
    successor[linked] = np.where(back[:, 0] | back[:, 1], 2 * onward[linked] + back[:, 0], -1)
    keys = np.repeat(pull.astype(np.int64), 2) * items.total + items.ids()
    walks = rank_lists(comm, items, successor, keys=keys)
    heads, before = walks.head.reshape(-1, 2), walks.before.reshape(-1, 2)
    pulls = (heads[:, 0] // items.total + heads[:, 1] // items.total).astype(np.int8)
    forwards = heads[:, 0] < heads[:, 1]
    tuft = (np.where(forwards, heads[:, 0], heads[:, 1]) % items.total).astype(successor.dtype)
    return [pulls, tuft, np.where(forwards, before[:, 0], before[:, 1])]


def _ranks(comm: Comm, members: Layout, classes: Array, keys: list[Array]) -> tuple[Array, ...]:
    """How many members of its class come before each member, and how many after it."""
    classes, *_, sorted_members = sort(comm, [classes, *keys], members.ids())
    starts, ones = run_starts(comm, classes), np.ones_like(classes)
    counts = together(
        comm, *(scan.steps(comm, ones, "sum", starts, inclusive=False, reverse=way) for way in (False, True))
    )
    return place(comm, members, sorted_members, *counts)
