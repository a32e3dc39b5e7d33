import numpy as np
import pytest

from tests.support import digraphs
from tests.support.cli import cgm_here, cgm_process
from tests.support.shared import FOLDER, needs_graphs

GRAPHML = """<graphml><graph edgedefault="{}">
<node id="1"/><node id="2"/><edge source="1" target="2"/></graph></graphml>"""
GML = "graph [ directed {} node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 ] ]"
MATRIX = "%%MatrixMarket matrix coordinate pattern {}\n2 2 1\n{}\n"
ONE_WAY = [
    ("txt", "1 2\n"),
    ("csv", "to_node_id,from_node_id\n2,1\n"),
    ("gr", "p sp 2 1\na 1 2 5\n"),
    ("mtx", MATRIX.format("general", "1 2")),
    ("net", "*Vertices 2\n*Arcs\n1 2\n"),
    ("txt", "N=2\n1: 2 0\n2: 0\n"),
    ("gml", GML.format(1)),
    ("graphml", GRAPHML.format("directed")),
    ("dot", "digraph { 1 -> 2 }"),
    ("konect", "% asym unweighted\n1 2\n"),
]
BOTH_WAYS = [
    ("gr", "p tw 2 1\n1 2\n"),
    ("col", "p edge 2 1\ne 1 2\n"),
    ("graph", "2 1\n2\n1\n"),
    ("mtx", MATRIX.format("symmetric", "2 1")),
    ("net", "*Vertices 2\n*Edges\n1 2\n"),
    ("txt", "N=2\n1: 2 0\n2: 1 0\n"),
    ("gml", GML.format(0)),
    ("graphml", GRAPHML.format("undirected")),
    ("dot", "graph { 1 -- 2 }"),
    ("konect", "% sym unweighted\n1 2\n"),
    ("g6", "BG\n"),
    ("obj", "v 0 0 0\nv 0 0 1\nv 0 1 0\nl 2 3\n"),
]


def _lines(path):
    return path.read_text().splitlines()


@pytest.mark.parametrize("extension, text", ONE_WAY + BOTH_WAYS)
def test_direction_is_read_from_each_format(tmp_path, extension, text):
    (path := tmp_path / f"g.{extension}").write_text(text)
    reached = [cgm_here("reach", path, "--from", v, "--json").report["reached"] for v in (1, 2)]
    assert reached == [2, 1 if (extension, text) in ONE_WAY else 2]


@pytest.mark.parametrize("ranks", [1, 3])
def test_each_command_writes_names_and_counts(tmp_path, ranks):
    (path := tmp_path / "g.csv").write_text('source,target\na,b\nb,"c d"\n"c d",b\ne,"c d"\ne,e\na,b\n')
    out = tmp_path / "out.txt"

    def run(*args):
        report = cgm_here(
            args[0], path, *args[1:], "-o", out, "--json", "--rank-edges", 0, ranks=ranks
        ).report
        assert [report[key] for key in ("vertices", "edges", "loops", "duplicates")] == [4, 4, 1, 1]
        return report

    assert run("reach", "--from", "a")["reached"] == 3 and _lines(out) == ["a", "b", '"c d"']
    assert run("reach", "--from", "a", "--from", "e", "--reverse")["reached"] == 2 and _lines(out) == [
        "a",
        "e",
    ]
    assert run("scc")["components"] == 3 and _lines(out) == ["a 0", "b 1", '"c d" 1', "e 2"]
    assert run("ears", "--directed")["ears"] == 1 and _lines(out) == ["# block 1", 'b "c d" b']
    report = run("alternation")
    assert _lines(out) == ["a 0", "b 2", '"c d" 2', "e 0"]
    assert [report[key] for key in ("sources", "cycle_faces", "saddle_faces", "index")] == [2, 1, 1, -2]
    assert "2 source, 0 sink" in cgm_here("alternation", path, ranks=ranks).out


@pytest.mark.parametrize("ranks", [1, 3])
def test_bad_input_writes_nothing(tmp_path, ranks):
    path, out = tmp_path / "k5.txt", tmp_path / "out.txt"
    path.write_text("".join(f"{u} {v}\n" for u in range(5) for v in range(u)))
    for args, message in [
        (["reach", path, "--from", 1, 77], "k5.txt has no vertex '77'"),
        (["reach", path], "--from"),
        (["alternation", path], "k5.txt: the digraph is not planar"),
    ]:
        ran = cgm_here(*args, "-o", out, ranks=ranks)
        assert ran.status == 2 and ran.err.count("\n") == 1 and message in ran.err and not out.exists()


@needs_graphs
def test_one_way_streets_with_bridges_under_mpi(tmp_path):
    path, out = FOLDER / "dimacs-sp" / "rome99.gr", tmp_path / "out.txt"
    arcs = np.array([line.split()[1:3] for line in _lines(path) if line.startswith("a")], int) - 1
    report = cgm_process("scc", path, "-o", out, "--rank-edges", 0, "--json", ranks=3).report
    assert np.array_equal(np.loadtxt(out, int)[:, 1], digraphs.components(3353, arcs))
    assert (report["edges"], report["duplicates"]) == (8859, 11) and "rules" in report["route"]
