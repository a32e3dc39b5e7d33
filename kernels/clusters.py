"""Grows clusters from random seeds, one step per superstep, and orders a small graph by bisection.

`labels` holds the cluster of each row, or FREE, or APART for a row that takes no part.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.cgm.kernels.arrays import Ids, InInts, InLongs, Ints, Longs, i32, i64, mix, u64
from cython.cimports.cgm.kernels.search import last_at_most

FREE = -1
APART = -2


def sow(labels: Ids, chance: cython.double, salt: u64, label: i64, frontier: Ints, count: i64) -> i64:
    """Let each free row start a cluster with this chance, numbered from `label`, and join the frontier."""
    bar = cython.cast(u64, chance * 4294967296.0)
    for row in range(labels.shape[0]):
        if (labels[row] == -1) & (mix(salt + row) >> 32 < bar):
            labels[row] = label
            label += 1
            frontier[count] = row
            count += 1
    return count


def offer(
    offsets: InInts, heads: Ids, labels: Ids, frontier: InInts, starts: InLongs, ranks: Ints, offers: Ids
) -> i64:
    """List (head, the tail's cluster) for each dart of the frontier, with the rank of the head."""
    count: i64 = 0
    for i in range(frontier.shape[0]):
        row = frontier[i]
        for d in range(offsets[row], offsets[row + 1]):
            ranks[count] = last_at_most(cython.address(starts[0]), starts.shape[0], heads[d])
            offers[2 * count] = heads[d]
            offers[2 * count + 1] = labels[row]
            count += 1
    return count


def accept(offers: Ids, first: i64, labels: Ids, frontier: Ints, links: Ids) -> Any:
    """Free rows take their first offer and form the new frontier; other offers link two clusters.

    Each edge carries an offer both ways, so half of the links suffice. Returns both counts. The outputs
    have a spare entry, which lets the loop run without branches on these coin flips.
    """
    grown: i64 = 0
    linked: i64 = 0
    for i in range(0, offers.shape[0], 2):
        row: i64 = offers[i] - first
        old, new = labels[row], offers[i + 1]
        free: i64 = old == -1
        labels[row] = old + free * (new + 1)
        frontier[grown] = row
        grown += free
        links[2 * linked], links[2 * linked + 1] = old, new
        linked += old > new
    return grown, linked


@cython.cfunc
@cython.exceptval(check=False)
def _search(
    offsets: InInts, heads: InInts, members: Ints, source: i32, marks: Ints, mark: i32, queue: Ints
) -> i32:
    """Queue the members, which bear `mark`, breadth first from `source`, and raise their marks by one.

    Returns the last vertex of the largest component that it met.
    """
    done: i32 = 0
    count: i32 = 0
    largest: i32 = 0
    far = source
    for i in range(-1, members.shape[0]):
        root = members[i] if i >= 0 else source
        if marks[root] != mark:
            continue
        opened = count
        marks[root] = mark + 1
        queue[count] = root
        count += 1
        while done < count:
            v = queue[done]
            done += 1
            for d in range(offsets[v], offsets[v + 1]):
                w = heads[d]
                fresh: i32 = marks[w] == mark
                marks[w] += fresh
                queue[count] = w
                count += fresh
        if count - opened > largest:
            largest, far = count - opened, queue[count - 1]
    return far


def bisect(offsets: InInts, heads: InInts, weights: InLongs, parts: i64) -> Any:
    """The weight before each vertex in an order whose `parts` equal stretches have short borders.

    A stretch is ordered breadth first from a far vertex, and cut where the merges will join it again.
    """
    count: i64 = weights.shape[0]
    order: Ints = np.arange(count, dtype=np.int32)
    queue: Ints = np.empty(count + 1, np.int32)
    marks: Ints = np.zeros(count, np.int32)
    result = np.zeros(count, np.int64)
    before: Longs = result
    share: cython.double = np.sum(weights) / parts
    mark: i32 = 0
    todo = [(0, count, 0, parts, 0)]
    start: i64
    stop: i64
    low: i64
    high: i64
    weight: i64
    while todo:
        start, stop, low, high, weight = todo.pop()
        if start == stop or high - low == 1:
            continue
        members: Ints = order[start:stop]
        mark += 3
        for i in range(members.shape[0]):
            marks[members[i]] = mark
        far = _search(offsets, heads, members, members[0], marks, mark, queue)
        _search(offsets, heads, members, far, marks, mark + 1, queue)
        middle: i64 = low + 1
        while 2 * middle - low < high:
            middle = 2 * middle - low
        cut, opening, left = start, weight, weight
        for i in range(members.shape[0]):
            members[i] = queue[i]
            before[queue[i]] = weight
            weight += weights[queue[i]]
            if weight - weights[queue[i]] // 2 <= middle * share:
                cut, left = start + i + 1, weight
        todo += [(start, cut, low, middle, opening), (cut, stop, middle, high, left)]
    return result
