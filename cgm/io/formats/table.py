"""Edge lists and CSV or TSV tables: an arc on each line, its endpoints named by numbers or by text."""

from dataclasses import replace

import numpy as np

from cgm.bsp import Comm
from cgm.graph.types import EdgeList
from cgm.io.batches import assemble
from cgm.io.lines import Lines, parse_lines
from cgm.io.source import Source, from_root
from cgm.io.tables import doubts
from cgm.io.tables.dialect import Dialect, sniff
from cgm.io.tables.rows import RowParser


def _read_as_text(comm: Comm, source: Source) -> EdgeList:
    """Beside names such as 1.5, the name 1.0 is not the integer 1."""
    if source.size is None:
        raise source.error("some names are like 1.0 and some like 1.5; pass --text-labels to keep them apart")
    from cgm.io.reading import read_edges

    return read_edges(comm, source.path, replace(source.options, text_labels=True, format=source.format))


def _warn_of_lines(comm: Comm, source: Source, parser: RowParser, oddities: list[str]) -> None:
    causes = {
        "odd_comment": "skipped as a comment; quote a name that starts with # or %",
        "odd_width": f"more fields than the header; quote a name that holds {parser.dialect.separator!r}",
        "odd_tail": "more words than on other lines; quote a name that holds a blank, or pass --columns 1 2",
        "odd_rounding": "an id like 1.23457E+11 has lost digits, so distinct vertices may have been merged",
    }
    lines = parser.earliest(comm, *(getattr(parser, oddity) for oddity in oddities))
    for oddity, line in zip(oddities, lines, strict=True):
        if line:
            source.warn_once(comm, causes[oddity], line)


def _one_way(comm: Comm, edges: EdgeList) -> EdgeList:
    """Each row was followed by its reverse. Keep the rows alone, as edges."""
    before = int(comm.allgather(len(edges.ends))[: comm.rank].sum())
    return replace(edges, ends=np.ascontiguousarray(edges.ends[before % 2 :: 2]), directed=False)


def read(comm: Comm, source: Source) -> EdgeList:
    """The vertices are the names that occur. If any is not a 64-bit integer, all are text."""
    lines, options = Lines(source), source.options
    dialect = Dialect(*from_root(comm, lambda: sniff(lines)))
    parser = RowParser(dialect, options.text_labels)
    batches = parse_lines(comm, lines, parser)
    counts = parser.rows, parser.wordy_rows, parser.tailed_rows, parser.undirected_rows
    totals = comm.allgather(*counts, parser.respelled, parser.fractions, lines.repaired).sum(axis=0)
    rows, wordy, tailed, undirected, respelled, fractions, repaired = totals.tolist()
    if not options.text_labels:
        doubts.check_stray_words(comm, source, parser, rows, wordy)
        if respelled and fractions:
            batches.clear()
            return _read_as_text(comm, source)
    edges = assemble(comm, batches, directed=dialect.directed)
    if 0 < undirected == rows:
        edges = _one_way(comm, edges)

    oddities = ["odd_rounding"]
    if edges.labels is not None or not rows:
        oddities += ["odd_comment", "odd_width"] + ["odd_tail"] * (tailed < wordy and not options.columns)
    if edges.labels is not None:
        if dialect.doubtful:
            doubts.check_first_names(comm, source, dialect, edges, rows)
        if repaired:
            source.warn_once(
                comm, "it is not UTF-8 and was read as Latin-1; --encoding names another code page"
            )
        if not options.text_labels:
            doubts.check_names(comm, source, edges)
    elif options.header is None and not dialect.width:
        edges = doubts.without_counts(comm, source, dialect, edges, rows)
    _warn_of_lines(comm, source, parser, oddities)
    return edges
