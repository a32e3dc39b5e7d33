"""GraphML, streamed through the standard XML parser. Nothing outside the file is ever loaded."""

import codecs
import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any
from xml.parsers import expat

import numpy as np

from cgm.arrays import Array
from cgm.bsp import Comm, in_order
from cgm.errors import InputError
from cgm.graph.text_labels import pack
from cgm.graph.types import EdgeList
from cgm.io.batches import Batch, assemble, deal
from cgm.io.formats.documents import STAGE, check_node_count, text_blocks
from cgm.io.source import Source, from_root

_DECLARATION = re.compile(rb"\s*<\?xml\s[^>]*\?>")
_ENCODING = re.compile(rb"""\s*<\?xml\s[^>]*encoding\s*=\s*["']([-\w.]+)["']""")
_REFERENCE = re.compile(r"&([^#&;\s][^&;\s]*);")
#: With an unread DTD, expat would otherwise drop unknown entities from ids without a word.
_STANDALONE = b'<?xml version="1.0" standalone="yes"?>'
#: The elements that matter, by their parent. The content of any other is skipped.
_CHILDREN = {
    "": ("graphml", "graph"),
    "graphml": ("graph",),
    "graph": ("node", "edge", "hyperedge", "locator"),
    "node": ("graph",),
    "edge": ("graph",),
}
_SKIPPED = "skipped"


class _Parser:
    """Rank 0's pass over the file. `nodes` and `arcs` are complete once `batches` is exhausted."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.nodes = self.graphs = 0
        self.arcs = bytearray()  # whether each edge is directed
        self.directed = False  # the default of the outermost graph
        self._shift = 0  # of the columns in line 1, whose declaration is replaced
        self._ends: list[str] = []
        self._vertices: list[str] = []
        self._open, self._defaults = [""], [False]
        self._entities = dict.fromkeys(("amp", "lt", "gt", "apos", "quot"), 1)  # their expanded lengths
        self._xml = expat.ParserCreate("utf-8")
        self._xml.specified_attributes = True
        self._xml.StartElementHandler, self._xml.EndElementHandler = self._start, self._end
        self._xml.EntityDeclHandler = self._entity

    def batches(self) -> Iterator[Batch]:
        held: list[bytes] = []
        fed = waiting = 0
        limit = self.source.options.max_line_bytes
        for block in self._blocks():
            held.append(block)
            # expat scans an unfinished tag again with each call, so the calls double in length.
            if (length := sum(map(len, held))) >= waiting or waiting + length > limit:
                yield self._feed(b"".join(held), last=False)
                held, fed = [], fed + length
                if (waiting := fed - max(self._xml.CurrentByteIndex, 0)) > limit:
                    cause = f"a tag is longer than the limit of {limit:,} bytes"
                    raise self._error(f"{cause} (raise it with --max-line-bytes)")
        yield self._feed(b"".join(held), last=True)
        if not self.graphs:
            raise self.source.error("it has no <graph> element")
        if self.graphs > 1:
            self.source.warn(f"it holds {self.graphs:,} graphs; only the first was read")

    def _blocks(self) -> Iterator[bytes]:
        """The text as UTF-8. A mark or --encoding overrules the declaration, which editors leave stale."""
        source = self.source
        if source.options.encoding is None and (declared := _ENCODING.match(source.head)):
            try:
                if "<?xml".encode(name := declared[1].decode()) == b"<?xml" and "ascii" not in name.lower():
                    source.encoding = codecs.lookup(name).name
            except (LookupError, ValueError):
                raise source.error(f"unknown encoding {name!r}; name another with --encoding", 1) from None
        blocks, first = text_blocks(source), b""
        for block in blocks:
            if len(first := first + block) >= 1024:
                break
        start = match.end() if (match := _DECLARATION.match(first)) else 0
        self._shift = start - len(_STANDALONE)
        yield _STANDALONE + re.sub(rb"[^\r\n]", b"", first[:start]) + first[start:]
        yield from blocks

    def _error(self, cause: str) -> InputError:
        return self.source.error(cause, self._xml.CurrentLineNumber)

    def _feed(self, data: bytes, last: bool) -> Batch:
        try:
            self._xml.Parse(data, last)
        except expat.ExpatError as error:
            cause = str(error).rpartition(": line")[0]
            if cause in ("no element found", "unclosed token", "partial character", "unclosed CDATA section"):
                cause = "the file is truncated: the XML ends before its elements are closed"
            else:
                column = error.offset + 1 + self._shift * (error.lineno == 1)
                cause = f"malformed XML in column {column}: {cause}"
            raise self.source.error(cause, error.lineno) from None
        batch = Batch(pack(self._ends), pack(self._vertices))
        self._ends, self._vertices = [], []
        return batch

    def _entity(self, name: str, parameter: bool, value: str | None, *_: Any) -> None:
        """Bounding each entity by a multiple of a reference to it bounds the whole document."""
        if value is None or parameter:
            raise self._error(f"the entity {name!r} is external or a parameter, and such are never read")
        most = self.source.options.max_expansion
        try:
            length = len(value) + sum(self._entities[inner] for inner in _REFERENCE.findall(value))
        except KeyError as inner:
            raise self._error(f"the entity {name!r} uses {inner} before that is declared") from None
        if length > most * (len(name) + 2):
            cause = f"the entity {name[:60]!r} expands to more than the limit of {most} times its name"
            raise self._error(f"{cause} (raise it with --max-expansion)")
        self._entities.setdefault(name, length)

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        name, parent = tag.rpartition(":")[2], self._open[-1]
        try:
            if name not in _CHILDREN.get(parent, ()):
                name = self._skip(name, parent)
            elif name == "edge":
                self._ends += attributes["source"], attributes["target"]
                own = attributes.get("directed")
                self.arcs.append(self._defaults[-1] if own is None else own.strip().lower() in ("true", "1"))
            elif name == "node":
                self._vertices.append(attributes["id"])
                self.nodes += 1
            elif name == "graph":
                name = self._graph(parent in ("", "graphml"), attributes.get("edgedefault"))
            elif name != "graphml":
                raise self._error(f"<{name}> is not supported: only <node> and <edge> give a graph")
        except KeyError as missing:
            raise self._error(f"the <{name}> has no {missing.args[0]} attribute") from None
        self._open.append(name)

    def _skip(self, name: str, parent: str) -> str:
        if not parent:
            raise self._error(f"this is not GraphML: its root is <{name[:60]}>")
        if parent != _SKIPPED and name.lower() in ("node", "edge", "nodes", "edges"):
            raise self._error(f"<{name}> cannot stand in a <{parent}>")
        return _SKIPPED

    def _graph(self, outermost: bool, default: str | None) -> str:
        self.graphs += outermost
        if self.graphs > 1:
            return _SKIPPED
        self._defaults.append(
            self._defaults[-1] if default is None else default.strip().lower() == "directed"
        )
        self.directed = self._defaults[1]
        return "graph"

    def _end(self, tag: str) -> None:
        if self._open.pop() == "graph":
            self._defaults.pop()


def _both_ways(comm: Comm, ends: Array, arcs: bytearray) -> Array:
    """The rows of a mixed graph as arcs. Rank 0 knows which of all rows are arcs already."""
    counts = comm.allgather(len(ends))[:, 0] * (comm.rank == 0)
    ((mine,),) = comm.exchange(in_order(counts, np.frombuffer(arcs, np.uint8)))
    return np.concatenate([ends, ends[mine == 0, ::-1]])


def read(comm: Comm, source: Source, as_listed: bool = False) -> EdgeList:
    """Among arcs, an undirected edge gets a row each way, unless the rows are wanted `as_listed`."""
    comm.ran(STAGE)
    parser = _Parser(source)
    edges = assemble(comm, deal(comm, parser.batches()))
    nodes, rows, arcs, default = from_root(
        comm, lambda: (parser.nodes, len(parser.arcs), parser.arcs.count(1), parser.directed)
    )
    check_node_count(comm, source, edges, nodes)
    ends = _both_ways(comm, edges.ends, parser.arcs) if 0 < arcs < rows and not as_listed else edges.ends
    return replace(edges, ends=ends, directed=arcs > 0 if rows else default)
