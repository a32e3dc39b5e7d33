"""Picks the algorithm for a bound."""

from dataclasses import dataclass

import numpy as np

from cgm.algorithms.orientation.sequential import orient_edges, orient_rows
from cgm.algorithms.orientation.types import Arcs, Obstacle, Unorientable
from cgm.arrays import Array
from cgm.bsp import Comm
from cgm.graph.build import check_size, gather_adjacency
from cgm.graph.types import Graph
from cgm.primitives.layout import Layout, rebalance
from cgm.primitives.lookup import scatter


@dataclass(frozen=True)
class Orientation:
    """Each edge once, as an arc, in about even shares."""

    arcs: Arcs
    max_out_degree: int
    gathered: int  #: how many edges one rank had to take although they did not fit it


def orient(
    comm: Comm, graph: Graph, bound: int, acyclic: bool = False, face: Array | None = None
) -> Orientation:
    """Orient the edges with out-degrees up to `bound`, or raise Unorientable if nothing can.

    On the graphs and bounds of the paper's parallel theorems: O(log p) supersteps, O(N/p) memory per rank.
    Otherwise what peeling leaves is gathered. A `face` to start from, given on rank 0, gathers all.
    """
    bound, gathered = min(bound, graph.vertices), 0
    fits = comm.fits(max(graph.edges, graph.vertices // 2))
    with comm.phase("orientation"):
        result: Arcs | Obstacle | None
        if not acyclic and graph.edges > bound * graph.vertices:
            result = Obstacle(graph.vertices, graph.edges, -(-graph.edges // graph.vertices))
        elif fits or face is not None:
            if comm.size > 1:
                comm.ran("gather-rest" if fits else "gather")
            result, gathered = _whole(comm, graph, bound, acyclic, face), 0 if fits else graph.edges
        elif (result := _by_structure(comm, graph, bound, acyclic)) is None:
            result, gathered = _by_peeling(comm, graph, bound, acyclic)
        if isinstance(result, Obstacle):
            names = graph.labels.names(comm, np.array(result.examples, graph.adjacency.heads.dtype))
            raise Unorientable(result.reason(bound, acyclic), names.tolist())
        ones = np.ones(len(result), graph.adjacency.heads.dtype)
        out_degree = scatter(comm, Layout.even(comm, graph.vertices), result.tails, ones, "sum")
        return Orientation(result, comm.max(out_degree.max(initial=0)), gathered)


def _whole(comm: Comm, graph: Graph, bound: int, acyclic: bool, face: Array | None) -> Arcs | Obstacle:
    check_size(1, graph.vertices, 2 * graph.edges)
    offsets, heads = gather_adjacency(comm, graph.adjacency, graph.vertices)
    result = orient_rows(comm, offsets, heads, bound, acyclic, face)
    return result if isinstance(result, Obstacle) else Arcs(*rebalance(comm, result.tails, result.heads)[1])


def _by_structure(comm: Comm, graph: Graph, bound: int, acyclic: bool) -> Arcs | None:
    """The parallel algorithms for bounds at which peeling is slow or stops. None if none applies."""
    n, m = graph.vertices, graph.edges
    if 2 <= bound <= 5 and not acyclic:
        from cgm.algorithms.orientation.reduction import reduce_and_extend

        if (arcs := reduce_and_extend(comm, *graph.adjacency.edges(), n, m, bound)) is not None:
            return arcs
    if (bound == 1 and 0 < m < n) or (bound in (2, 3) and 0 < m <= 2 * n - 3):
        from cgm.algorithms.orientation.series_parallel import orient_series_parallel

        return orient_series_parallel(comm, graph, bound)
    return None


def _by_peeling(comm: Comm, graph: Graph, bound: int, acyclic: bool) -> tuple[Arcs | Obstacle, int]:
    """Peel in parallel, and orient the rest on one rank. Also returns its size if it did not fit."""
    from cgm.algorithms.orientation.peeling import peel_rounds

    peeled = peel_rounds(comm, *graph.adjacency.edges(), graph.edges, bound)
    if peeled.edges == 0:
        return peeled.arcs, 0
    fits = comm.fits(peeled.edges)
    check_size(1, min(graph.vertices, 2 * peeled.edges), 2 * peeled.edges)
    comm.ran("gather-rest" if fits else "gather")
    with comm.phase("rest"):
        forward = orient_edges(comm, peeled.u, peeled.v, bound, acyclic)
    if isinstance(forward, Obstacle):
        return forward, 0
    return Arcs.join([peeled.arcs, Arcs.of(peeled.u, peeled.v, forward)]), 0 if fits else peeled.edges
