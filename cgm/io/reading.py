"""Read a graph from a file of any format."""

import importlib
import os

from cgm.bsp import Comm
from cgm.graph.types import EdgeList
from cgm.io.options import ReadOptions
from cgm.io.registry import FORMATS
from cgm.io.source import open_source


def read_edges(comm: Comm, path: "str | os.PathLike[str]", options: ReadOptions | None = None) -> EdgeList:
    """The edges of a file, or of standard input for `-`, in even shares and in the file's order.

    Collective. Ranks read their own parts of a plain file in O(1) supersteps; any other input is streamed
    by rank 0, in two supersteps per block. A bad input raises the same InputError on all ranks.
    """
    with open_source(comm, path, options or ReadOptions()) as source:
        module = importlib.import_module(f"cgm.io.formats.{FORMATS[source.format].module}")
        edges: EdgeList = module.read(comm, source)
        if not source.divisible and edges.declared is not None:
            source.check_vertices(len(edges.declared), comm.max(source.delivered))
        return edges
