"""graph6 and sparse6: one graph on a line, with vertices from 0. The two can be told apart line by line."""

from collections.abc import Iterator

from cgm.bsp import Comm
from cgm.graph.types import EdgeList
from cgm.io.codes import read_only_graph
from cgm.io.lines import BadLine, Lines, count_lines
from cgm.io.source import Source


def header(source: Source) -> bytes:
    """The header with which the input starts, if any."""
    start = source.head[:256].decode(source.encoding, "replace").lstrip("\ufeff \t\r\n")
    return next((mark.encode() for mark in (">>graph6<<", ">>sparse6<<") if start.startswith(mark)), b"")


def chunks(source: Source) -> Iterator[bytes]:
    """On rank 0, once: the input in runs of whole lines."""
    lines = 0
    try:
        for chunk in Lines(source).rest():
            yield chunk
            lines += count_lines(chunk)
    except BadLine as bad:
        raise source.error(bad.cause, lines + 1) from None


def read(comm: Comm, source: Source) -> EdgeList:
    """The file's only graph."""
    return read_only_graph(comm, source, chunks(source), base=0)
