"""Shows why DOT, PLY and STL have readers of our own: what pydot, trimesh and meshio make of small files.

Needs `pip install pydot trimesh meshio`. Fails if our reader is wrong, or if a library gets all of a
format's files right, since that library should then take the reader's place.
"""

import contextlib
import io
import sys
import tempfile
import time
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

import meshio
import pydot
import trimesh

import cgm

Counts = tuple[int, int] | str
REFUSED = "refused"
_PLY = (
    "ply\nformat ascii 1.0\nelement vertex 4\nproperty float x\nproperty float y\nproperty float z\n"
    "element face 1\nproperty list uchar int vertex_indices\n{}end_header\n0 0 0\n1 0 0\n1 1 0\n0 1 0\n{}\n"
)
_STL = (
    "solid s\nfacet normal 0 0 1\nouter loop\nvertex 0 0 0\nvertex 1 0 0\nvertex 0 1 0\nendloop\nendfacet\n"
)

#: The text of each file, and its vertices and edges.
CASES: dict[str, tuple[str, Counts]] = {
    "negative-id.dot": ("graph { -1 -- 2 }", (2, 1)),
    "node-list.dot": ("graph { a, b -- c }", (3, 2)),
    "8-braces.dot": ("graph { a -- b " + "{" * 8 + "}" * 9, (2, 1)),
    "10-braces.dot": ("graph { a -- b " + "{" * 10 + "}" * 11, (2, 1)),
    "quadrangle.ply": (_PLY.format("", "4 0 1 2 3"), (4, 4)),
    "second-list.ply": (_PLY.format("property list uchar float texcoord\n", "3 0 1 2 6 0 0 1 0 1 1"), (4, 3)),
    "plain.stl": (_STL + "endsolid s\n", (3, 3)),
    "truncated.stl": (_STL, REFUSED),
}


def _of_faces(vertices: int, faces: list[list[int]]) -> Counts:
    return vertices, len({frozenset((face[i - 1], v)) for face in faces for i, v in enumerate(face)})


def _cgm(path: Path) -> Counts:
    result = cgm.planarity(path)
    return result.vertices, result.edges


def _pydot(path: Path) -> Counts:
    graphs: Any = pydot.graph_from_dot_file(path)
    edges = [(edge.get_source(), edge.get_destination()) for edge in graphs[0].get_edges()]
    return len({v for edge in edges for v in edge}), len(edges)


def _trimesh(path: Path) -> Counts:
    mesh = trimesh.load_mesh(path, process=path.suffix == ".stl", fix_texture=False)
    return _of_faces(len(mesh.vertices), mesh.faces.tolist())


def _meshio(path: Path) -> Counts:
    mesh = meshio.read(path)
    return _of_faces(len(mesh.points), [face for cells in mesh.cells for face in cells.data.tolist()])


def _attempt(read: Callable[[Path], Counts], path: Path) -> Counts:
    try:
        with contextlib.redirect_stdout(io.StringIO()), warnings.catch_warnings():
            warnings.simplefilter("ignore")
            return read(path)
    except (Exception, SystemExit):
        return REFUSED


def main() -> int:
    right: dict[tuple[str, str], bool] = {}
    with tempfile.TemporaryDirectory() as folder:
        for name, (text, expected) in CASES.items():
            (path := Path(folder, name)).write_text(text)
            for read in (_cgm, _pydot) if path.suffix == ".dot" else (_cgm, _trimesh, _meshio):
                start, reader = time.process_time(), read.__name__[1:]
                counts = _attempt(read, path)
                verdict = "" if counts == expected else f", not {expected}"
                print(f"{name:<18}{reader:<9}{time.process_time() - start:5.2f} s  {counts}{verdict}")
                right[reader, path.suffix] = right.get((reader, path.suffix), True) and counts == expected
    return any(correct != (reader == "cgm") for (reader, _), correct in right.items())


if __name__ == "__main__":
    sys.exit(main())
