"""Between networkx graphs and flat arrays.

Both directions work on networkx's dictionaries in bulk, since its methods take microseconds an edge.
"""

import gc
from collections.abc import Hashable, Iterator, Sequence
from contextlib import contextmanager
from itertools import chain, islice, repeat
from typing import Any

import numpy as np

from cgm.arrays import Array


def from_networkx(graph: Any) -> tuple[Array, list[Hashable], bool]:
    """The edges as int32 rows of indices into the list of nodes, that list, and whether rows are arcs.

    Loops and parallel edges are kept. The graph is not changed.
    """
    nodes = list(graph)
    index = dict(zip(nodes, range(len(nodes)), strict=True))
    rows = list(map(graph._adj.__getitem__, nodes))
    degrees = np.fromiter(map(len, rows), np.int64, len(rows))
    tails = np.repeat(np.arange(len(nodes), dtype=np.int32), degrees)
    heads = np.fromiter(map(index.__getitem__, chain.from_iterable(rows)), np.int32, len(tails))
    ends = np.column_stack([tails, heads])
    if graph.is_multigraph():
        keys = chain.from_iterable(row.values() for row in rows)
        ends = np.repeat(ends, np.fromiter(map(len, keys), np.int64, len(ends)), axis=0)
    directed = bool(graph.is_directed())
    return ends if directed else ends.compress(ends[:, 0] <= ends[:, 1], axis=0), nodes, directed


@contextmanager
def _no_collection() -> Iterator[None]:
    """The cycle collector would scan the new dictionaries again and again, and find nothing."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()


def _rows(keys: Array, values: list[Any], degrees: list[int]) -> Iterator[dict[Any, Any]]:
    return map(dict, map(islice, repeat(zip(keys.tolist(), values, strict=True)), degrees))


def to_planar_embedding(nodes: Sequence[Hashable], offsets: Array, neighbors: Array) -> Any:
    """A new `networkx.PlanarEmbedding` in which node i has `neighbors[offsets[i]:offsets[i + 1]]`, clockwise.

    The neighbours are indices into `nodes`.
    """
    import networkx as nx

    names = np.fromiter(nodes, object, len(nodes))
    degrees = np.diff(offsets)
    firsts, lasts = offsets[:-1][degrees > 0], offsets[1:][degrees > 0] - 1
    after, before = np.arange(1, len(neighbors) + 1), np.arange(-1, len(neighbors) - 1)
    after[lasts], before[firsts] = firsts, lasts
    # networkx starts a rotation at the last key of a row, so each row is stored from its second dart.
    stored = neighbors[after]
    heads, inward = names[stored], np.argsort(stored, kind="stable")
    embedding, sizes = nx.PlanarEmbedding(), degrees.tolist()
    with _no_collection():
        sides = zip(heads[after].tolist(), heads[before].tolist(), strict=True)
        data = [{"cw": cw, "ccw": ccw} for cw, ccw in sides]
        shared = np.fromiter(data, object, len(data))[inward].tolist()
        embedding._node.update({node: {} for node in nodes})
        embedding._succ.update(zip(nodes, _rows(heads, data, sizes), strict=True))
        embedding._pred.update(zip(nodes, _rows(names.repeat(degrees)[inward], shared, sizes), strict=True))
    return embedding
