import mmap
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

import cgm
from cgm.io.table_file import VERSION, read_table, write_table
from tests.support.orientations import icosphere

#: Tables that releases wrote. Never change one: a new version of the format adds its own.
SAMPLES = Path(__file__).parent / "samples" / "tables"
#: Each holds a wheel whose hub is the first of these vertices and whose rim is the next five.
VERTICES = {
    "consecutive": [-2, -1, 0, 1, 2, 3, 4],
    "integers": [-(2**40), -5, 0, 7, 8, 2**33, 2**62],
    "named": ["hub", "Zürich", 'a "b"', 3, (1, ("x", 2)), 0.5, "alone"],
}


@pytest.mark.parametrize("version", range(1, VERSION + 1))
@pytest.mark.parametrize("kind", VERTICES)
def test_tables_of_all_versions_open(kind, version):
    table, vertices = cgm.AdjacencyTable.load(SAMPLES / f"{kind}.v{version}.table"), VERTICES[kind]
    assert list(table.vertices) == vertices
    matrix = np.pad(nx.to_numpy_array(nx.wheel_graph(6), dtype=bool), (0, 1))
    assert np.array_equal([table.has_edge(u, vertices) for u in vertices], matrix)


@pytest.mark.parametrize("kind", VERTICES)
def test_the_bytes_change_only_with_the_version(kind, tmp_path):
    sample = SAMPLES / f"{kind}.v{VERSION}.table"
    write_table(tmp_path / "table", *read_table(sample))
    assert (tmp_path / "table").read_bytes() == sample.read_bytes()


def test_a_mapped_table_survives_saving_over_its_file(tmp_path):
    cgm.AdjacencyTable(icosphere(1)).save(path := tmp_path / "table")
    old = cgm.AdjacencyTable.load(path)
    cgm.AdjacencyTable([(0, 1)]).save(path)
    assert old.has_edge(*icosphere(1).T).all() and len(cgm.AdjacencyTable.load(path)) == 2


def test_a_loaded_table_is_mapped_and_read_only(tmp_path):
    built = cgm.AdjacencyTable(icosphere(1))
    built.save(tmp_path / "table")
    assert (tmp_path / "table").stat().st_size == 64 + 12 * 42
    rows = base = cgm.AdjacencyTable.load(tmp_path / "table").rows
    while isinstance(base, np.ndarray):
        base = base.base
    assert isinstance(base.obj, mmap.mmap) and not rows.flags.writeable and not built.rows.flags.writeable


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda data: b"", "not an adjacency table"),
        (lambda data: b"0 1\n" * 40, "not an adjacency table"),
        (lambda data: data[:8] + b"\x02" + data[9:], "has version 2"),
        (lambda data: data[:12] + b"\x09" + data[13:], "header of the table is damaged"),
        (lambda data: data[:-1], "should have 98 bytes, and has 97"),
        (lambda data: data[:-3] + b'a"]', "names of the table are damaged"),
    ],
)
def test_damaged_files(damage, cause, tmp_path):
    cgm.AdjacencyTable(nx.Graph([("a", "b")])).save(path := tmp_path / "table")
    path.write_bytes(damage(path.read_bytes()))
    with pytest.raises(cgm.InputError, match=f"table: .*{cause}"):
        cgm.AdjacencyTable.load(path)
