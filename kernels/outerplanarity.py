"""The outerplanarity test on one rank.

Nakayama and Masuyama show that an st-numbering from a side of an outerplanar block is its outer cycle. If
(s, t) is a diagonal instead, a depth-first search gives t two children, one for each side of it. Putting
the second one after t, mirrored, gives the outer cycle again, so one search serves all blocks.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.cgm.kernels.arrays import Bytes, InInts, InLongs, Ints, Longs, i32, i64


def book_places(vertex: InInts, parent: InInts, low: InInts) -> Any:
    """Each vertex's place in an order without crossings if the graph is outerplanar, and the order.

    A subtree fills an interval. The children of its own block take theirs from the two ends, and the blocks
    that hang from its root follow the root directly.
    """
    n: i32 = parent.shape[0]
    places, vertices = np.empty(n, np.int32), np.empty(n, np.int32)
    place: Ints = places
    order: Ints = vertices
    first: Ints = np.empty(n, np.int32)
    last: Ints = np.ones(n, np.int32)  # the size of the subtree, until the sweep gets there
    hanging: Ints = np.zeros(n, np.int32)  # the size of the blocks below that are not placed yet
    after: Bytes = np.empty(n, np.uint8)  # whether the child on the current path comes after this vertex
    ahead: Ints = np.zeros(n, np.int32)  # the size of the children that come before this vertex
    minus: Bytes = np.zeros(n, np.uint8)
    i: i32
    for i in range(n - 1, -1, -1):
        if parent[i] >= 0:
            last[parent[i]] += last[i]
    for i in range(n):
        above = parent[i]
        if above < 0:
            continue
        if low[i] < above:
            if low[above] >= parent[above] and ahead[above]:
                after[low[i]] = False  # the second child of t sees s on its other side
            minus[i] = after[low[i]]
        after[above] = not minus[i]
        if minus[i]:
            ahead[above] += last[i]
    for i in range(n):
        above, size = parent[i], last[i]
        if above < 0:
            first[i] = i
        elif low[i] >= above:
            first[i] = hanging[above]
            hanging[above] += size
        elif minus[i]:
            first[i] = first[above]
            first[above] += size
        else:
            last[above] -= size
            first[i] = last[above] + 1
        last[i] = first[i] + size - 1
        hanging[i] = first[i] + ahead[i] + 1
        place[vertex[i]] = first[i] + ahead[i]
        order[first[i] + ahead[i]] = vertex[i]
    return places, vertices


def find_crossing(offsets: InInts, heads: InInts, place: InInts) -> Any:
    """The two places of an edge that crosses another when the vertices stand on a line, or None.

    Two crossing edges still cross if each is stretched to the farthest neighbour of its inner end.
    """
    n: i32 = place.shape[0]
    reach: Ints = np.empty(2 * n, np.int32)  # the first and the last place next to each place
    v: i32
    dart: i32
    for v in range(n):
        here: cython.Py_ssize_t = place[v]
        lowest = highest = place[v]
        for dart in range(offsets[v], offsets[v + 1]):
            lowest = min(lowest, place[heads[dart]])
            highest = max(highest, place[heads[dart]])
        reach[2 * here] = lowest
        reach[2 * here + 1] = highest
    stack: Ints = np.empty(n, np.int32)  # its top is the last place with an edge that passes over `here`
    top: i32 = 0
    for here in range(n):
        while top and reach[2 * cython.cast(cython.Py_ssize_t, stack[top - 1]) + 1] <= here:
            top -= 1
        if top and reach[2 * here] < stack[top - 1]:
            return reach[2 * here], here
        stack[top] = here
        top += 1
    return None


def leave_slice(pointer: Longs, first: i64, upward: bool) -> None:
    """Replace each pointer of a slice by the first one on its path that leaves the slice, or is -1."""
    n: i64 = pointer.shape[0]
    backwards: cython.bint = upward
    k: i64
    for k in range(n):
        i = n - 1 - k if backwards else k
        if first <= pointer[i] < first + n:
            pointer[i] = pointer[pointer[i] - first]


def follow_path(pointer: InLongs, first: i64, start: i64) -> Any:
    """The pointers of a slice that lie on the path from `start`, and -1 in place of all others."""
    result = np.full(pointer.shape[0], -1, np.int64)
    kept: Longs = result
    while first <= start < first + pointer.shape[0]:
        kept[start - first] = pointer[start - first]
        start = pointer[start - first]
    return result
