"""Random families. Each returns all edges as rows (u, v) with u < v, in the order of u."""

from itertools import combinations
from math import isqrt
from typing import Any

import numpy as np

from cgm.arrays import Array


def _listed(u: Array, v: Array) -> Array:
    keys = np.minimum(u, v).astype(np.int64) << 32 | np.maximum(u, v)
    keys.sort()
    return np.column_stack([keys >> 32, keys & 0xFFFFFFFF])


def _triangulate(n: int, random: "np.random.Generator") -> Any:
    """Random points of the unit square, numbered along strips about two points wide."""
    from scipy.spatial import Delaunay

    points = random.random((n, 2))
    strips = (points[:, 0] * max(isqrt(n) // 2, 1)).astype(np.int64)
    return Delaunay(points[np.argsort(strips + points[:, 1])])


def _sides(mesh: Any) -> tuple[Array, Array]:
    """Each side once: from the later of its two triangles, or from its only one."""
    triangles, corners = np.nonzero(mesh.neighbors < np.arange(len(mesh.simplices))[:, None])
    return mesh.simplices[triangles, (corners + 1) % 3], mesh.simplices[triangles, (corners + 2) % 3]


def delaunay(n: int, random: "np.random.Generator") -> Array:
    return _listed(*_sides(_triangulate(n, random)))


def crossed_delaunay(n: int, random: "np.random.Generator") -> Array:
    """The second diagonal (c, d) of the two triangles on a side (a, b), near the centre.

    With a and c inside the hull, d reaches the wheel around c at four vertices that share no face.
    A hull of five or more keeps the edges below 3n - 6. Only tiny samples are drawn again.
    """
    while True:
        mesh = _triangulate(n, random)
        u, v = _sides(mesh)
        inner = np.ones(n, bool)
        inner[mesh.convex_hull] = False
        candidates = np.flatnonzero(inner[mesh.simplices[:, :2]].all(axis=1))
        distance = np.abs(mesh.points[mesh.simplices[candidates, 0]] - 0.5).sum(axis=1)
        for triangle in candidates[np.argsort(distance)[:20]] if len(mesh.convex_hull) >= 5 else ():
            c = mesh.simplices[triangle, 0]
            (d,) = np.setdiff1d(mesh.simplices[mesh.neighbors[triangle, 0]], mesh.simplices[triangle])
            if not ((u == c) & (v == d) | (u == d) & (v == c)).any():
                return _listed(np.append(u, c), np.append(v, d))


def _stacked(n: int, k: int, random: "np.random.Generator") -> Array:
    """From a k-clique, join each new vertex to a uniformly chosen open k-clique, which leaves three open.

    The process is a Polya urn, so the numbers of vertices that end up under the three are
    Dirichlet-multinomial. That builds it level by level. Ids are in order of arrival.
    """
    tails, heads = ([np.array(side)] for side in zip(*combinations(range(k), 2), strict=True))
    cliques, sizes, times = np.arange(k)[None], np.array([n - k]), np.zeros(1)
    arrivals, count = [np.arange(-k, 0.0)], k
    while (live := np.flatnonzero(sizes)).size:
        cliques, sizes = cliques[live], sizes[live]
        times = times[live] + random.exponential(1 / sizes)  # the first of `sizes` arrivals
        new = np.arange(count, count := count + len(live))
        arrivals.append(times)
        tails.append(cliques.ravel())
        heads.append(np.repeat(new, k))
        cliques = np.repeat(cliques[:, None], 3, axis=1)
        cliques[:, range(k), range(k)] = new[:, None]  # of two corners, the old edge stays open
        sizes = random.multinomial(sizes - 1, random.dirichlet([0.5] * 3, len(live))).ravel()
        cliques, times = cliques.reshape(-1, k), np.repeat(times, 3)
    ids = np.empty(n, np.int64)
    ids[np.argsort(np.concatenate(arrivals), kind="stable")] = np.arange(n)
    return _listed(ids[np.concatenate(tails)], ids[np.concatenate(heads)])


def apollonian(n: int, random: "np.random.Generator") -> Array:
    return _stacked(n, 3, random)


def series_parallel(n: int, random: "np.random.Generator") -> Array:
    return _stacked(n, 2, random)


def outerplanar(n: int, random: "np.random.Generator") -> Array:
    """The polygon 0 to n - 1. Each chord gets a triangle with a random apex, level by level."""
    lows, highs = [np.array([0])], [np.array([n - 1])]
    while (wide := highs[-1] - lows[-1] > 1).any():
        low, high = lows[-1][wide], highs[-1][wide]
        apex = random.integers(low + 1, high)
        lows.append(np.concatenate([low, apex]))
        highs.append(np.concatenate([apex, high]))
    return _listed(np.concatenate(lows), np.concatenate(highs))
