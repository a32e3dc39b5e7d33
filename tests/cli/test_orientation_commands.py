"""`orient`, `forests`, `cliques` and `triconnected`."""

import numpy as np
import pytest

from tests.support.cli import cgm_here, cgm_process
from tests.support.orientations import assert_forests, assert_orientation, icosphere
from tests.support.triconnected import check_block

EDGES = icosphere(4) + 1


@pytest.fixture
def mesh(tmp_path):
    np.savetxt(tmp_path / "mesh.txt", EDGES, "%d")
    return tmp_path / "mesh.txt"


@pytest.mark.parametrize("ranks", [1, 3])
def test_files_and_reports(mesh, tmp_path, ranks):
    def run(command, *args):
        out = tmp_path / "out.txt"
        report = cgm_here(command, mesh, *args, "-o", out, "--json", "--rank-edges", 0, ranks=ranks).report
        return report, np.loadtxt(out, int)

    report, arcs = run("orient", "--bound", 3)
    assert report["max_out_degree"] == assert_orientation(EDGES, arcs, 3, False)
    report, rows = run("forests")
    assert_forests(EDGES, rows[:, :2], rows[:, 2], report["forests"])
    report, rows = run("cliques", "--size", 3)
    assert report["cliques"] == len(np.unique(np.sort(rows), axis=0)) == len(rows) == 20 * 4**4
    assert cgm_here("cliques", mesh, "--size", 4, ranks=ranks).out.startswith("0 4-cliques\n")


def test_a_run_that_gathers_says_so(mesh):
    for args in (["orient", mesh, "--bound", 5, "--acyclic"], ["forests", mesh]):
        assert "gathered" in cgm_here(*args, "--rank-edges", 10, ranks=3).out
        assert "gathered" not in cgm_here(*args).out


@pytest.mark.parametrize("ranks", [None, 3])
def test_an_impossible_bound_gets_one_message_and_no_file(mesh, tmp_path, ranks):
    ran = cgm_process("orient", mesh, "--bound", 4, "--acyclic", "-o", tmp_path / "out.txt", ranks=ranks)
    assert ran.status == 2 and ran.err.count("mesh.txt: no acyclic orientation has out-degree at most 4") == 1
    assert list(tmp_path.iterdir()) == [mesh]


def test_reductions_under_mpi(mesh, tmp_path):
    out = tmp_path / "out.txt"
    report = cgm_process(
        "orient", mesh, "--bound", 3, "--rank-edges", 3000, "-o", out, "--json", ranks=3
    ).report
    assert report["route"] == ["parallel-reduction", "gather-rest", "shelling"]
    assert_orientation(EDGES, np.loadtxt(out, int), 3, False)


@pytest.mark.parametrize("ranks", [1, 3])
def test_triconnected(tmp_path, ranks):
    blocks = [["ab", "bc", "ca", "ad", "bd", "cd", "ae", "eb"], ["ef"]]
    (tmp_path / "g.txt").write_text("".join(f"{u} {v}\n" for block in blocks for u, v in block))
    args = ["triconnected", tmp_path / "g.txt", "-o", tmp_path / "out.txt", "--json", "--rank-edges", 0]
    report = cgm_here(*args, ranks=ranks).report
    assert [report[key] for key in ("polygons", "bonds", "rigid", "bridges")] == [1, 1, 1, 1]
    written = sorted((tmp_path / "out.txt").read_text().split("# block ")[1:], key=len, reverse=True)
    for block, text in zip(blocks, written, strict=True):
        rows = [[*line.split(), -1] for line in text.splitlines()[1:]]
        check_block(block, [(u, v, int(part), int(pair)) for u, v, part, pair, *_ in rows])
