"""Witnesses as GraphML, for Gephi, yEd, Cytoscape and networkx. A node's id and label are its name."""

import re
from typing import Any

import numpy as np

from cgm.arrays import Array
from cgm.bsp import Comm
from cgm.errors import InputError
from cgm.graph.labels import Labels
from cgm.graph.permutation import hashed
from cgm.io import xml_text
from cgm.io.output import write_sections
from cgm.io.source import Source

_HEADER = """\
<?xml version="1.0" encoding="UTF-8"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
  <key id="kind" for="graph" attr.name="kind" attr.type="string"/>
  <key id="label" for="node" attr.name="label" attr.type="string"/>
  <key id="branch" for="node" attr.name="branch" attr.type="boolean"/>
  <graph id="witness" edgedefault="undirected">
    <data key="kind">{}</data>
"""
_NODE = '    <node id="{0}"><data key="label">{0}</data><data key="branch">{1}</data></node>\n'
_EDGE = '    <edge source="{}" target="{}"/>\n'
_FOOTER = "  </graph>\n</graphml>\n"


def write(comm: Comm, path: Any, labels: Labels, edges: Array, kind: str) -> None:
    """Write all ranks' (k, 2) edges, a subdivision of `kind`. Collective; O(1) supersteps."""
    ends = edges.reshape(-1).astype(np.int64)
    vertices, degrees = np.unique(comm.send(hashed(ends, 0) % comm.size, ends)[0], return_counts=True)
    names = list(map(str, labels.names(comm, np.concatenate([vertices, ends])).tolist()))
    with comm.agreed():
        if (bad := next(filter(xml_text.FORBIDDEN.search, names), None)) is not None:
            raise InputError(f"cannot write {path}: XML cannot hold the label {bad!r}; choose a text file")
    names = xml_text.escaped(names)
    nodes = map(_NODE.format, names, np.where(degrees > 2, "true", "false").tolist())
    links = map(_EDGE.format, names[len(vertices) :: 2], names[len(vertices) + 1 :: 2])
    header, footer = (_HEADER.format(kind), _FOOTER) if comm.rank == 0 else ("", "")
    write_sections(comm, path, [["".join(part).encode()] for part in ([header], nodes, links, [footer])])


def matches(source: Source) -> bool:
    """Whether a certificate is XML. In a text one, a name that starts with `<` is quoted."""
    return bool(re.match(r"\ufeff?\s*<[?!\w]", source.head[:1024].decode(source.encoding, "replace")))


def read(comm: Comm, source: Source) -> Array:
    """This rank's share of the edges, as a (k, 2) array of `str` names. Collective."""
    from cgm.io.formats import graphml

    edges = graphml.read(comm, source, as_listed=True)
    return edges.ends if edges.labels is None else edges.labels.names(comm, edges.ends)
