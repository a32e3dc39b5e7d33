import struct

import pytest

from tests.support.documents import SAMPLES, read, refusal

HEADER = """ply
format {} 1.0
element vertex 5
property double x
element face 2
property list uchar float texcoord
property list ushort int vertex_index
property char flag
element edge 1
property uint vertex1
property float vertex2
end_header
"""
RECORDS = [*[("d", 0.0)] * 5, ("BffHiiiib", 2, 0.5, 1, 4, 0, 1, 2, 3, -1), ("BHiiib", 0, 3, 0, 3, 4, 10)]
RECORDS.append(("If", 2, 4.0))
EDGES = [(0, 1), (1, 2), (2, 3), (3, 0), (0, 3), (3, 4), (4, 0), (2, 4)]


def mesh(form):
    if form == "ascii":
        return HEADER.format(form) + "".join(" ".join(map(str, values)) + "\n" for _, *values in RECORDS)
    order = "<" if "little" in form else ">"
    return HEADER.format(form).encode() + b"".join(
        struct.pack(order + code, *rest) for code, *rest in RECORDS
    )


@pytest.mark.parametrize("ranks", [1, 3])
@pytest.mark.parametrize("form", ["ascii", "binary_little_endian", "binary_big_endian"])
def test_faces_keep_their_sides_and_vertices_are_not_merged(tmp_path, form, ranks):
    assert read(tmp_path / "g", mesh(form), ranks) == ([0, 1, 2, 3, 4], EDGES, False)


def test_every_truncation_of_binary_data_is_refused(tmp_path):
    data = mesh("binary_big_endian")
    for length in range(data.index(b"element"), len(data)):
        assert "the file is truncated" in refusal(tmp_path / "g.ply", data[:length])


def test_triangle_strips(tmp_path):
    text = SAMPLES["ply"][0].replace("face", "tristrips").replace("4 0 1 3 2", "8 0 1 2 3 -1 3 3 4")
    assert set(map(frozenset, read(tmp_path / "g", text).edges)) == {
        frozenset(edge) for edge in [(0, 1), (0, 2), (1, 2), (1, 3), (2, 3)]
    }


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("3 2\n", "3 5\n", ", line 14: face 1 of 1 names vertex 5, but the vertices are 0 to 4"),
        ("3 2\n", "3 2.5\n", ", line 14: face 1 of 1 has a length or an index that is not an integer"),
        ("3 2\n", "3\n2\n", ", line 14: face 1 of 1 has fewer values"),
        ("4 0 1", "-4 0 1", ", line 14: face 1 of 1 has a list of length -4"),
        ("3 2\n", "3 2\n3 0 1 2\n", ", line 15: there is more data than the header declares"),
        ("vertex_indices", "corners", ", line 6: the element `face` needs a list `vertex_indices`"),
        ("float x", "real x", ", line 5: 'property real x' is not a valid line"),
        ("vertex 5", f"vertex {10**12}", ", line 4: the header declares 1,000,000,000,000 vertices"),
        ("face 1", f"face {10**30}", ", line 6: the header declares"),
        ("face 1", f"face {10**10}", ", line 14: the file is truncated: it ends in face 2 of 10,000,000,000"),
    ],
)
def test_faults(tmp_path, old, new, message):
    assert refusal(tmp_path / "g.ply", SAMPLES["ply"][0].replace(old, new), 2).startswith(message)
