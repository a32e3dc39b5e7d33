"""Edge lists and CSV or TSV tables: an arc on each line, its endpoints named by numbers or by text."""

import dataclasses

import numpy as np

from cgm.bsp import Comm
from cgm.graph.types import EdgeList
from cgm.io.batches import Batch, assemble, narrowed
from cgm.io.dialect import Dialect, sniff
from cgm.io.lines import BadLine, LineParser, Lines, line_at, parse_lines, shown
from cgm.io.source import Source, from_root
from cgm.kernels import parsing


class _Rows(LineParser):
    """Tries the kernel for plain integers on each chunk, and else the general one. They agree."""

    unfinished = "a quoted field is never closed"
    rows = wordy_rows = 0
    respelled = fractions = False
    odd_word = odd_comment = odd_width = 0  # the line of the first such row
    example = b""  # the row at `odd_word`

    def __init__(self, dialect: Dialect, verbatim: bool) -> None:
        self.dialect, self.verbatim = dialect, verbatim
        self.separator = ord(dialect.separator or "\0")

    def parse(self, chunk: bytes) -> Batch:
        self.held = 0
        if self.dialect.columns == [0, 1] and not self.verbatim:
            ends, stop, spelling = parsing.pairs(chunk, b"#%", separator=self.separator, padded=False)
            if stop < 0:
                self.rows += len(ends)
                self.respelled |= bool(spelling)
                return Batch(narrowed(ends))
        return self._parse_names(chunk)

    def _parse_names(self, chunk: bytes) -> Batch:
        from cgm.graph.text_labels import pack
        from cgm.kernels import fields, names

        dialect = self.dialect
        width = dialect.width if dialect.width and self.separator else 2**62
        found = fields.Endpoints(
            chunk,
            self.separator,
            ord(dialect.quote),
            dialect.columns,
            width,
            pack(dialect.header),
            self.verbatim,
        )
        if found.fault == "open":
            self.held = len(chunk) - found.stop
        elif found.fault:
            raise BadLine(found.stop, self._explain(found.fault, line_at(chunk, found.stop)))
        self.rows += found.packed.count(b"\xff") // 2
        self.wordy_rows += found.wordy_rows
        self.respelled |= found.respelled
        self.fractions |= found.fractions
        for oddity in ("odd_word", "odd_comment", "odd_width"):
            if not getattr(self, oddity) and (offset := getattr(found, oddity)) >= 0:
                setattr(self, oddity, self.line_of(chunk, offset))
        if not self.example and found.odd_word >= 0:
            self.example = line_at(chunk, found.odd_word)
        integers = None if self.verbatim else names.to_integers(found.packed)
        return Batch(found.packed if integers is None else narrowed(integers).reshape(-1, 2))

    def _explain(self, fault: str, line: bytes) -> str:
        if fault == "quote":
            return self.unfinished
        if fault == "empty":
            return f"an endpoint is empty in {shown(line)}"
        between = repr(self.dialect.separator) if self.separator else "blanks"
        count = max(max(self.dialect.columns) + 1, 2)
        return f"expected {count} fields separated by {between}, found {shown(line)}"


def _check_stray_words(comm: Comm, source: Source, parser: _Rows, rows: int, wordy: int) -> None:
    """A few words among numbers are a footer, a typo or a missing value more often than they are names."""
    if wordy and wordy * 2 <= rows and (wordy <= 2 or wordy * 100 < rows):
        with comm.agreed():
            if parser.odd_word:
                cause = f"expected two integers as on the other lines, found {shown(parser.example)}"
                advice = "if that names vertices, pass --text-labels"
                raise source.error(f"{cause}; {advice}", parser.first_line + parser.odd_word)


def _check_first_names(comm: Comm, source: Source, dialect: Dialect, edges: EdgeList, rows: int) -> None:
    """Two words that occur in the first row alone, where other names recur, may well be a header."""
    assert edges.declared is not None
    if comm.sum(np.count_nonzero(edges.ends < 2)) == 2 and len(edges.declared) < 2 * rows and rows > 2:
        first, second = (shown(name.encode()) for name in dialect.doubtful)
        cause = f"{first} and {second} occur nowhere else: is this a header or an edge?"
        raise source.error(f"{cause} Pass --header or --no-header", dialect.line)


def _without_counts(comm: Comm, source: Source, dialect: Dialect, edges: EdgeList, rows: int) -> EdgeList:
    """Drop a first row `n m` that counts the vertices and the other rows, if it cannot be meant as an edge."""
    firsts = comm.allgather(len(edges.ends), *(edges.ends[0] if len(edges.ends) else (0, 0)))
    holder = int(np.argmax(firsts[:, 0] > 0))
    n, m = firsts[holder, 1:].tolist()
    if m != rows - 1 or m < 3:
        return edges
    rest = edges.ends[int(comm.rank == holder) :]
    largest = comm.max(rest.max(initial=0))
    if n - largest not in (0, 1) or m < n:
        return edges
    if m > largest and m > n:
        cause = f"took '{n} {m}' as the counts of vertices and edges; --no-header makes it an edge"
        source.warn_once(comm, cause, dialect.line)
        return dataclasses.replace(edges, ends=rest)
    source.warn_once(
        comm, f"took '{n} {m}' as an edge; if it counts vertices and edges, pass --header", dialect.line
    )
    return edges


def _read_as_text(comm: Comm, source: Source) -> EdgeList:
    """Beside names such as 1.5, the name 1.0 is not the integer 1."""
    if source.size is None:
        raise source.error("some names are like 1.0 and some like 1.5; pass --text-labels to keep them apart")
    from cgm.io.reading import read_edges

    options = dataclasses.replace(source.options, text_labels=True, format=source.format)
    return read_edges(comm, source.path, options)


def read(comm: Comm, source: Source) -> EdgeList:
    """The vertices are the names that occur. If any is not a 64-bit integer, all are text."""
    lines = Lines(source)
    dialect = Dialect(*from_root(comm, lambda: sniff(lines)))
    parser = _Rows(dialect, source.options.text_labels)
    batches = parse_lines(comm, lines, parser)
    tallies = parser.rows, parser.wordy_rows, parser.respelled, parser.fractions, lines.repaired
    rows, wordy, respelled, fractions, repaired = comm.allgather(*tallies).sum(axis=0).tolist()
    if not parser.verbatim:
        _check_stray_words(comm, source, parser, rows, wordy)
        if respelled and fractions:
            batches.clear()
            return _read_as_text(comm, source)
    edges = assemble(comm, batches, directed=True)
    if edges.labels is None:
        unasked = source.options.header is None and not dialect.width
        return _without_counts(comm, source, dialect, edges, rows) if unasked else edges

    if dialect.doubtful:
        _check_first_names(comm, source, dialect, edges, rows)
    if repaired:
        source.warn_once(comm, "it is not UTF-8 and was read as Latin-1; --encoding names another code page")
    if line := parser.earliest(comm, parser.odd_comment):
        source.warn_once(comm, "skipped as a comment; quote a name that starts with # or %", line)
    if line := parser.earliest(comm, parser.odd_width):
        source.warn_once(
            comm, f"more fields than the header; quote a name that holds {dialect.separator!r}", line
        )
    return edges
