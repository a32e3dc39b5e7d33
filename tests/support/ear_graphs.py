"""Seeded random graphs that strain the ear method: parallel ears, separation pairs, hubs, near misses.

Each maker takes a `random.Random` and a number of vertices, and returns distinct edges on about that many.
"""

import random
from itertools import combinations

import numpy as np


def _thinned(rnd, edges, fractions=(0, 0, 0.05, 0.15, 0.3, 0.45)):
    drop = rnd.choice(fractions)
    return [edge for edge in sorted(edges) if rnd.random() >= drop]


def _edges_of(triangles):
    return {edge for triangle in triangles for edge in combinations(sorted(triangle), 2)}


def sparse(rnd, n):
    """A Delaunay triangulation with edges missing."""
    from scipy.spatial import Delaunay

    points = np.random.default_rng(rnd.getrandbits(32)).random((n, 2))
    return _thinned(rnd, _edges_of(Delaunay(points).simplices.tolist()))


def series_parallel(rnd, n):
    edges, doubling = [(0, 1)], rnd.random()
    for v in range(2, n):
        i = rnd.randrange(len(edges))
        a, b = edges[i]
        if rnd.random() < doubling:
            edges.append((a, v))
        else:
            edges[i] = (a, v)
        edges.append((b, v))
    return edges


def hubs(rnd, n):
    """A stacked triangulation in which most new vertices join the same two or three."""
    faces, favoured = [(0, 1, 2), (0, 1, 2)], rnd.choice([1, 2, 3])
    for v in range(3, n):
        tries = (rnd.randrange(len(faces)) for _ in range(8))
        i = rnd.choice([0, max(tries, key=lambda i: sum(w < favoured for w in faces[i]))])
        a, b, c = faces[i]
        faces[i] = (a, b, v)
        faces += [(a, c, v), (b, c, v)]
    return _thinned(rnd, _edges_of(faces))


def spindle(rnd, n):
    """Two poles and a rim, with gaps in the rim and the spokes: long tufts of parallel ears."""
    rim = [(v, v + 1) for v in range(2, n - 1)] + [(2, n - 1)] * (n > 4)
    return _thinned(rnd, rim) + _thinned(rnd, [(pole, v) for pole in (0, 1) for v in range(2, n)])


def separation_pairs(rnd, n):
    """Small planar graphs glued along edges, many along the same one."""
    edges, count, site = [(0, 1)], 2, (0, 1)
    gone = set()
    while count < n:
        size = rnd.randint(4, 12)
        if not (part := rnd.choice([hubs, spindle, series_parallel])(rnd, size)):
            continue
        site = site if rnd.random() < 0.4 else rnd.choice(edges)
        seam = rnd.choice(part)
        name = dict(zip(sorted(set(range(size)) - set(seam)), range(count, count + size), strict=False))
        name.update(zip(seam, rnd.sample(site, 2), strict=False))
        edges += [(name[a], name[b]) for a, b in part if (a, b) != seam]
        count += size - 2
        if rnd.random() < 0.5:
            gone.add(site)
    return [edge for edge in edges if edge not in gone]


PLANAR = (sparse, series_parallel, hubs, spindle, separation_pairs)


def one_edge_away(rnd, n):
    """A planar graph and one more edge, between the ends of a short walk or of a long one."""
    edges, around = rnd.choice(PLANAR)(rnd, n), {}
    for a, b in edges:
        around.setdefault(a, []).append(b)
        around.setdefault(b, []).append(a)
    for _ in range(20 * bool(edges)):
        a = b = rnd.choice(rnd.choice(edges))
        for _ in range(rnd.choice([2, 3, 4, 30])):
            b = rnd.choice(around[b])
        if a != b and b not in around[a]:
            return [*edges, (a, b)]
    return edges


FAMILIES = (*PLANAR, one_edge_away)

#: Half of all draws are one edge away from planar, since only those can go either way.
_DRAWS = [family for planar in PLANAR for family in (planar, one_edge_away)]


def draw(seed, most):
    """The family's name and the (m, 2) array of a graph with up to `most` vertices, evenly on a log scale."""
    rnd, family = random.Random(seed), _DRAWS[seed % len(_DRAWS)]
    while True:
        edges = np.array(family(rnd, round(6 * (most / 6) ** rnd.random())), np.int64)
        if len(edges) and edges.max() < most:
            return family.__name__, edges
