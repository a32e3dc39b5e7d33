import gzip
import struct

import numpy as np
import pytest

import cgm
from cgm.io.formats import stl
from tests.support.documents import SAMPLES, read, refusal

TEXT, VERTICES, EDGES = SAMPLES["stl"]
OCTAHEDRON = [np.diag([x, y, z]) for x in (1, -1) for y in (1, -1) for z in (1, -1)]


def binary(triangles, title=b"", count=None):
    facets = (struct.pack("<12fH", 0, 0, 0, *corners.ravel(), 0) for corners in triangles)
    return title.ljust(80) + struct.pack("<I", count or len(triangles)) + b"".join(facets)


@pytest.mark.parametrize("scale", [1, 1e-20])
@pytest.mark.parametrize(("name", "title"), [("g", b""), ("g", b"solid but binary"), ("g.stl.gz", b"solid")])
def test_corners_at_one_position_are_one_vertex(tmp_path, scale, name, title):
    data = binary(scale * np.array(OCTAHEDRON), title)
    (tmp_path / name).write_bytes(gzip.compress(data) if name.endswith("gz") else data)
    result = cgm.planarity(tmp_path / name, ranks=3, backend="threads")
    assert (result.vertices, result.edges, result.planar) == (6, 12, True)


def test_capitals_decimal_commas_and_several_solids(tmp_path, monkeypatch):
    monkeypatch.setattr(stl, "CHUNK_BYTES", 150)
    graph = read(tmp_path / "g.stl", TEXT.upper() + 2 * TEXT.replace(".", ","))
    assert graph == (VERTICES, 3 * EDGES, False)


def test_every_truncation_of_a_binary_file_is_refused(tmp_path):
    data = binary(OCTAHEDRON[:2])
    for length in range(1, len(data)):
        assert "the file is truncated" in refusal(tmp_path / "g.stl", data[:length])


@pytest.mark.parametrize(
    ("contents", "message"),
    [
        (binary(OCTAHEDRON, count=7), ": there is more data than the 7 facets"),
        (binary(OCTAHEDRON, count=2**32 - 1), ": the file is truncated: it holds 8 of the 4,294,967,295"),
        (binary([np.full((3, 3), np.inf)]), ": facet 1 has a corner that is not finite"),
        (TEXT.replace("5 5 5", "5 nan 5"), ", line 13: expected a finite number, but found 'nan'"),
        (TEXT.replace("5 5 5", "5 5 5\nvertex 1 1 1"), ", line 14: expected `endloop`, but found 'vertex'"),
        ("a mesh\n", ", line 1: this is not STL"),
    ],
    ids=["long", "short", "infinite", "nan", "quadrangle", "prose"],
)
def test_faults(tmp_path, contents, message):
    assert refusal(tmp_path / "g.stl", contents, 2).startswith(message)
