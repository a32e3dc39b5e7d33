"""Exact checks of straight-line drawings. They share no code with the product."""

import numpy as np

from tests.support.graphs import assert_embedding


def _turn(a, b, c):
    return np.sign((b - a)[:, 0] * (c - a)[:, 1] - (b - a)[:, 1] * (c - a)[:, 0]).astype(int)


def _overlapping(low, high):
    """The pairs of boxes that meet."""
    order = np.argsort(low[:, 0], kind="stable")
    counts = low[order, 0].searchsorted(high[order, 0], "right") - np.arange(len(order)) - 1
    first = np.arange(len(order)).repeat(counts)
    i, j = order[first], order[first + 1 + np.arange(len(first)) - (counts.cumsum() - counts)[first]]
    meet = (low[i, 1] <= high[j, 1]) & (low[j, 1] <= high[i, 1])
    return i[meet], j[meet]


def contacts(points, edges):
    """How many pairs of edges or vertices touch where they should not. Quadratic time at worst."""
    points, edges = np.asarray(points), np.asarray(edges).reshape(-1, 2)
    assert points.dtype.kind == "i"
    shapes = np.concatenate([edges, np.arange(len(points)).repeat(2).reshape(-1, 2)])  # a vertex is a stub
    i, j = _overlapping(points[shapes].min(axis=1), points[shapes].max(axis=1))
    apart = (shapes[i, :, None] != shapes[j, None, :]).all(axis=(1, 2))  # an overlap shows at an end vertex
    exact = points.astype(object if np.abs(points).max(initial=0) >= 2**30 else np.int64)
    a, b, c, d = exact[np.hstack([shapes[i[apart]], shapes[j[apart]]]).T]
    return np.count_nonzero((_turn(a, b, c) * _turn(a, b, d) <= 0) & (_turn(c, d, a) * _turn(c, d, b) <= 0))


def rotations(points, edges):
    """(offsets, heads) with each vertex's neighbours as they lie clockwise round it."""
    tails, heads = np.concatenate([edges, edges[:, ::-1]]).T
    x, y = (points[heads] - points[tails]).astype(np.longdouble).T
    offsets = np.append(0, np.bincount(tails, minlength=len(points)).cumsum())
    return offsets, heads[np.lexsort([-np.arctan2(y, x), tails])]


def assert_plane_triangulation(points, edges):
    """In near-linear time: the rotations are planar, and every triangle but one turns the same way."""
    offsets, heads = rotations(points, edges)
    assert len(edges) == 3 * len(points) - 6
    assert_embedding(edges, offsets, heads)
    following = np.roll(heads, -1)
    following[offsets[1:] - 1] = heads[offsets[:-1]]
    turns = _turn(points.repeat(np.diff(offsets), axis=0), points[heads], points[following])
    assert np.count_nonzero(turns >= 0) == 3
