"""Graphs as the sequential kernels take them, and checks of their certificates that use no product code."""

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components


def csr(edges, n, random=None):
    """The offsets and heads of the simple graph of `edges`; with `random`, each row is shuffled."""
    edges = np.asarray(edges, np.int64).reshape(-1, 2)
    u, v = edges[edges[:, 0] != edges[:, 1]].T
    tails, heads = np.divmod(np.unique(np.concatenate([u * n + v, v * n + u])), max(n, 1))
    if random is not None:
        heads = heads[np.lexsort((random.random(len(heads)), tails))]
    return np.searchsorted(tails, np.arange(n + 1)).astype(np.int32), heads.astype(np.int32)


def dart_keys(offsets, heads):
    n = len(offsets) - 1
    return np.repeat(np.arange(n, dtype=np.int64), np.diff(offsets)) * n + heads


def _components(u, v, n):
    return connected_components(coo_array((np.ones(len(u), bool), (u, v)), shape=(n, n)), directed=False)[0]


def check_rotations(offsets, heads, rotations):
    """Assert that `rotations` reorders each row of `heads`, and meets Euler's formula in each component."""
    n = len(offsets) - 1
    keys = dart_keys(offsets, rotations)
    order = np.argsort(keys)
    assert np.array_equal(keys[order], np.sort(dart_keys(offsets, heads)))
    if len(keys) == 0:
        return
    tails = keys // n
    following = order[np.searchsorted(keys[order], rotations.astype(np.int64) * n + tails)] + 1
    following = np.where(following == offsets[rotations + 1], offsets[rotations], following)
    faces = _components(np.arange(len(keys)), following, len(keys))
    isolated = np.count_nonzero(np.diff(offsets) == 0)
    assert n - len(keys) // 2 + faces + isolated == 2 * _components(tails, rotations, n)


def check_kuratowski(offsets, heads, witness):
    """Assert that `witness` is a subdivision of K5 or K3,3 in the graph, and say which."""
    assert np.isin(
        witness[:, 0].astype(np.int64) * (len(offsets) - 1) + witness[:, 1], dart_keys(offsets, heads)
    ).all()
    neighbours = {}
    for u, v in witness.tolist():
        neighbours.setdefault(u, []).append(v)
        neighbours.setdefault(v, []).append(u)
    joined = {v: set() for v, row in neighbours.items() if len(row) != 2}
    steps = 0
    for start, ends in joined.items():
        for vertex in neighbours[start]:
            previous = start
            steps += 1
            while vertex not in joined:
                previous, vertex = vertex, sum(neighbours[vertex]) - previous
                steps += 1
            assert vertex not in ends
            ends.add(vertex)
    assert steps == 2 * len(witness)
    if len(joined) == 5:
        assert all(ends == joined.keys() - {v} for v, ends in joined.items())
        return "K5"
    assert len(joined) == 6
    side = next(iter(joined.values()))
    assert len(side) == 3
    assert all(ends == (joined.keys() - side if v in side else side) for v, ends in joined.items())
    return "K3,3"


def from_graph6(line):
    """The vertex count and edges of a graph6 line with at most 62 vertices."""
    n = line[0] - 63
    bits = np.unpackbits(np.frombuffer(line, np.uint8)[1:, None] - 63, axis=1)[:, 2:].ravel()
    present = np.flatnonzero(bits[: n * (n - 1) // 2])
    v = ((1 + np.sqrt(1 + 8 * present)) // 2).astype(np.int64)
    return n, np.column_stack([present - v * (v - 1) // 2, v])
