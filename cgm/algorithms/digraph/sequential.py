"""Answers both questions for a region that stands alone, with scipy."""

from typing import Any

import numpy as np

from cgm.algorithms.digraph.region import Region
from cgm.arrays import Array
from cgm.kernels import digraph as kernel


def load_scipy(rank: int) -> None:
    """Import scipy on rank 0, the only one that needs it. Call this ahead of the solve."""
    if rank == 0:
        import scipy.sparse.csgraph  # noqa: F401


def _matrix(offsets: Array, heads: Array) -> Any:
    from scipy.sparse import csr_array

    return csr_array((np.broadcast_to(1.0, len(heads)), heads, offsets), shape=(len(offsets) - 1,) * 2)


def reached_from(region: Region, seeds: Array) -> Array:
    """Whether each local vertex can be reached from one of the seeds."""
    count = len(region.vertices)
    reached = np.zeros(count + 1, bool)
    if len(seeds):
        from scipy.sparse.csgraph import breadth_first_order

        offsets, heads, start = region.offsets, region.heads, seeds[0]
        if len(seeds) > 1:  # one more vertex leads to them all
            heads = np.concatenate([heads, seeds], dtype=np.int32)
            offsets, start = np.append(offsets, np.int32(len(heads))), count
        reached.put(breadth_first_order(_matrix(offsets, heads), start, return_predecessors=False), True)
    return reached[:count]


def components_of(region: Region) -> tuple[Array, int]:
    """The strong component of each local vertex, numbered in the order of their first ones, and their count."""
    if not len(region.vertices):
        return np.empty(0, np.int32), 0
    from scipy.sparse.csgraph import connected_components

    count, component = connected_components(_matrix(region.offsets, region.heads), connection="strong")
    kernel.number_by_first(component, count)
    return component, int(count)
