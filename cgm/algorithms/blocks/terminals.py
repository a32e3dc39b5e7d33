"""The st-numbering of a whole graph between two given vertices."""

import numpy as np

from cgm.algorithms.blocks.listing import block_counts
from cgm.algorithms.blocks.order import edge_share, order_edges
from cgm.algorithms.blocks.types import StOrder
from cgm.arrays import Array
from cgm.bsp import Comm, to_all
from cgm.errors import InputError
from cgm.graph.types import Graph
from cgm.primitives.scan import run_starts


class NotBiconnectedError(InputError):
    """The graph has no st-numbering, because of the `vertex` with this name. It is the same on all ranks."""

    def __init__(self, vertex: object, cuts: bool) -> None:
        super().__init__(obstacle(vertex, cuts))
        self.vertex, self.cuts = vertex, cuts


def obstacle(vertex: object, cuts: bool) -> str:
    """The message for a cut vertex, or else for a vertex that the source cannot reach."""
    cause = "is a cut vertex" if cuts else "is not connected to the source"
    return f"there is no st-numbering: with the edge from source to sink, vertex {vertex!r} {cause}"


def order_between(comm: Comm, graph: Graph, names: Array) -> StOrder:
    """The order of the graph plus an edge between the two named vertices, from the first to the second.

    Raises InputError unless that is one block with all vertices. It costs what `st_order` does.
    """
    source, sink = terminals = graph.labels.vertices(comm, names).tolist()
    if -1 in terminals:
        raise InputError(f"the graph has no vertex {names.tolist()[terminals.index(-1)]!r}")
    if source == sink:
        raise InputError("the source and the sink must be two different vertices")
    u, v = edge_share(graph.adjacency)
    added = int(comm.rank == 0)  # it does no harm if the edge is there already
    u, v = (np.append(ends, np.full(added, end, ends.dtype)) for ends, end in ((u, source), (v, sink)))
    first = np.arange(len(u)) >= len(u) - added
    order = order_edges(comm, graph.vertices, u, v, first=first, edges=graph.edges + 1)
    if order.blocks > 1 or order.components > 1:
        vertex, cuts = _culprit(comm, order, graph.vertices, source)
        raise NotBiconnectedError(graph.labels.names(comm, np.array([vertex])).tolist()[0], cuts)
    return order


def _culprit(comm: Comm, order: StOrder, n: int, source: int) -> tuple[int, bool]:
    """The least cut vertex if there is one, or else a vertex in another component than the source."""
    vertices, counts = block_counts(comm, order, n)
    # Without a cut vertex each block is a component, and the source is the s of its own.
    roots = order.vertex[run_starts(comm, order.position_block)]
    apart = np.concatenate([roots[roots != source][:1], vertices[counts == 0][:1]])
    (cuts,), (apart,) = comm.exchange(to_all(vertices[counts > 1][:1]), to_all(apart))
    return (int(cuts[0]), True) if len(cuts) else (int(apart.min()), False)
