"""Checks a one-page book order: with the vertices on a line and the edges above it, no two cross."""

import numpy as np

from cgm.algorithms.verification.verdict import Verdict, identify, least, reject, require_each_once
from cgm.arrays import Array
from cgm.bsp import Comm
from cgm.graph.types import Graph
from cgm.primitives.layout import Layout, place
from cgm.primitives.lookup import lookup, scatter
from cgm.primitives.range_minimum import range_minimum


def check_order(comm: Comm, graph: Graph, names: Array) -> Verdict:
    """O(1) supersteps.

    If the edges (a, b) and (c, d) have a < c < b < d, then so do the longest edge back from b and the longest
    one onward from c. So each position asks once: does an edge from under its longest one reach back past it?
    """
    with comm.phase("vertices"):
        order = identify(comm, graph, names)
        require_each_once(comm, graph, order, "the order")
        line, vertices = Layout.of(comm, len(order)), Layout.even(comm, graph.vertices)
        here = line.ids()
        (positions,) = place(comm, vertices, order, here)
    with comm.phase("crossings"):
        ((u, v),) = lookup(comm, vertices, np.stack(graph.adjacency.edges()), positions)
        left, right = np.minimum(u, v), np.maximum(u, v)
        back, onward = scatter(comm, line, right, left, "min"), scatter(comm, line, left, right, "max")
        spanning = np.flatnonzero(onward > here + 1)
        starts, stops = here[spanning], onward[spanning]
        reached = range_minimum(comm, line, back, starts + 1, stops)
        crossed = reached < starts
        if fault := least(comm, starts[crossed], stops[crossed], reached[crossed]):
            c, d, a = fault
            (b,) = least(comm, here[(back == a) & (here > c)])
            (ends,) = lookup(comm, line, np.array([a, b, c, d]), order)
            reject(comm, graph, "the edges ({}, {}) and ({}, {}) cross", *ends.tolist())
    return Verdict("outerplanar", "the order lists each vertex once, and no two edges cross")
