"""planar_code: binary. Each graph is its vertex count, then each vertex's neighbours from 1, ended by 0.

Numbers are bytes; a count of 0 announces 16-bit numbers for that graph, and a second 0 announces 32-bit ones.
They are big-endian unless the header says `le`.
"""

import os
import warnings
from collections.abc import Iterator
from typing import Any

import numpy as np

from cgm.bsp import Comm
from cgm.errors import InputError, InputWarning
from cgm.graph.labels import Labels, RangeLabels
from cgm.graph.types import Adjacency, EdgeList
from cgm.io.codes import read_only_graph
from cgm.io.source import Source
from cgm.kernels.graph_codes import Reader

MAGIC = b">>planar_code"
HEADER = MAGIC + b"<<"
LITTLE_ENDIAN = MAGIC + b" le<<"
BIG_ENDIAN = MAGIC + b" be<<"


def header(source: Source) -> bytes:
    """The header with which the input starts, if any."""
    for mark in (HEADER, LITTLE_ENDIAN, BIG_ENDIAN):
        if source.head.startswith(mark):
            return mark
    if source.head.startswith(MAGIC):
        raise source.error("the header must be >>planar_code<<, >>planar_code le<< or >>planar_code be<<")
    return b""


def chunks(source: Source) -> Iterator[bytes]:
    """On rank 0, once: the input past its header, in runs of whole graphs. The last run may be cut short."""
    mark = header(source)
    stream = source.stream()
    stream.read(len(mark))
    held = b""
    while block := stream.read(max(len(held), 2**19)):  # doubling keeps a huge graph's rescans linear
        held += block
        if cut := Reader(held, True, mark == LITTLE_ENDIAN).whole_rotations():
            yield held[:cut]
            held = held[cut:]
    if held:
        yield held


def read(comm: Comm, source: Source) -> EdgeList:
    """The file's only graph. Its rotations are not used."""
    little_endian = header(source) == LITTLE_ENDIAN
    return read_only_graph(comm, source, chunks(source), base=1, binary=True, little_endian=little_endian)


def write_embedding(comm: Comm, path: Any, labels: Labels, adjacency: Adjacency) -> None:
    """Write an embedding, with the vertices numbered from 1. Collective; each rank writes its own rows."""
    from cgm.io.output import write_parts

    path = os.fsdecode(path)
    vertices = comm.max(adjacency.first + adjacency.rows if adjacency.rows else 0)
    if vertices >= 2**32:
        raise InputError(f"cannot write {path}: planar_code holds fewer than 2^32 vertices; use .npz")
    if comm.rank == 0 and vertices and not isinstance(labels, RangeLabels):
        order = "in the order in which a text embedding lists them"
        message = f"{path}: planar_code holds no names, so the vertices are numbered from 1, {order}"
        warnings.warn(message, InputWarning, stacklevel=2)
    width = 1 if 0 < vertices < 2**8 else 2 if 0 < vertices < 2**16 else 4
    opening = (HEADER if width == 1 else BIG_ENDIAN) + bytes(width - 1) + vertices.to_bytes(width, "big")
    row_ends = adjacency.offsets[1 : adjacency.rows + 1 - adjacency.continues]
    numbers = np.insert((adjacency.heads + 1).astype(f">u{width}"), row_ends, 0)
    write_parts(comm, path, [numbers.view(np.uint8)], opening)
