"""Tests and embeds a distributed graph."""

from dataclasses import replace

import numpy as np

from cgm.bsp import Comm, in_order
from cgm.graph.build import gather_adjacency
from cgm.graph.types import Adjacency, Graph


METHODS = ("auto", "pq", "ears")


def embed(comm: Comm, graph: Graph, method: str = "auto") -> Adjacency | None:
    """The graph's rows in clockwise order, or None if it is not planar. May reorder the graph's own rows."""
    from cgm.kernels import planarity as kernel

    comm.ran("sequential")
    sizes = comm.allgather(len(graph.adjacency.heads))[:, 0]
    offsets, heads = gather_adjacency(comm, graph.adjacency, graph.vertices)
    if comm.any(not kernel.embed(offsets, heads)):
        return None
    ((heads,),) = comm.exchange(in_order(sizes if comm.rank == 0 else np.zeros_like(sizes), heads))
    return replace(graph.adjacency, heads=heads.astype(graph.adjacency.heads.dtype, copy=False))
