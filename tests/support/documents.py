"""Small files of the formats that one rank parses, and a way to read them."""

from typing import NamedTuple

import numpy as np
import pytest

from cgm import InputError
from cgm.bsp.threads import run_threads
from cgm.io.options import ReadOptions
from cgm.io.reading import read_edges

_FACET = "facet normal 0 0 1\n outer loop\n  vertex {}\n  vertex {}\n  vertex {}\n endloop\nendfacet\n"

#: The text, the vertices and the rows of each.
SAMPLES = {
    "graphml": (
        '<?xml version="1.0" encoding="UTF-8"?>\n<graphml>\n<graph edgedefault="undirected">\n'
        '<node id="Köln"/>\n<node id="a &amp; b"/>\n<node id="7"/>\n'
        '<edge source="Köln" target="a &amp; b"/>\n</graph>\n</graphml>\n',
        ["Köln", "a & b", "7"],
        [("Köln", "a & b")],
    ),
    "gml": (
        'Creator "Köln"\ngraph [\n node [ id 9 label "a ]" ]\n node [\n id 4\n ]\n node [ id 70 ]\n'
        " edge [ source 9 target 4 ]\n]\n",
        [4, 9, 70],
        [(9, 4)],
    ),
    "dot": (
        '/* towns */\ngraph g {\n node [shape=box]\n Köln -- "a b" [label=<<b>x</b>>]\n 7\n}\n',
        ["Köln", "a b", "7"],
        [("Köln", "a b")],
    ),
    "ply": (
        "ply\nformat ascii 1.0\ncomment Köln\nelement vertex 5\nproperty float x\nelement face 1\n"
        "property list uchar int vertex_indices\nend_header\n0\n0\n1.5\n1\n2\n4 0 1 3 2\n",
        [0, 1, 2, 3, 4],
        [(0, 1), (1, 3), (3, 2), (2, 0)],
    ),
    "stl": (
        "solid Köln\n"
        + _FACET.format("1 0 0", "0 0 0", "0 1e-9 0")
        + _FACET.format("-0 0.0 0", "1.0e+0 0 0", "5 5 5")
        + "endsolid Köln\n",
        [0, 1, 2, 3],
        [(0, 1), (1, 2), (2, 0), (1, 0), (0, 3), (3, 1)],
    ),
}


class Read(NamedTuple):
    vertices: list
    edges: list
    directed: bool


def read(path, contents, ranks=1, **options):
    """Save the contents and read them: all vertices and all rows, by name."""
    path.write_bytes(contents.encode() if isinstance(contents, str) else contents)

    def program(comm):
        edges = read_edges(comm, path, ReadOptions(**options))
        vertices, ends = np.array(edges.declared or (), np.int64), edges.ends
        if edges.labels is not None:
            vertices, ends = edges.labels.names(comm, vertices), edges.labels.names(comm, ends)
        return Read(vertices.tolist(), list(map(tuple, ends.tolist())), edges.directed)

    shares = run_threads(ranks, program)
    return shares[0]._replace(edges=[edge for share in shares for edge in share.edges])


def refusal(path, contents, ranks=1, **options):
    """What the message says after the file's name."""
    with pytest.raises(InputError) as caught:
        read(path, contents, ranks, **options)
    assert str(caught.value).startswith(str(path))
    return str(caught.value).removeprefix(str(path))
