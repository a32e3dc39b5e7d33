import numpy as np
import pytest

import cgm
from cgm.bsp import Comm
from cgm.graph.generators import FAMILIES
from cgm.io.reading import read_edges
from tests.support.cli import cgm_here, cgm_process

ENDINGS = ["txt", "txt.gz", "csv", "tsv", "npy", "mtx", "graph", "gr", "col", "net"]


@pytest.mark.parametrize("ending", ENDINGS)
@pytest.mark.parametrize(("family", "ranks"), [("delaunay", 1), ("prism", 3)])
def test_each_format_holds_the_graph_that_the_function_gives(tmp_path, ending, family, ranks):
    out = tmp_path / f"g.{ending}"
    options = "--vertices", 60, "--seed", 5, "--shuffle", "-o", out, "--json"
    report = cgm_here("generate", family, *options, ranks=ranks).report
    expected, ends = cgm.generate(family, 60, seed=5, shuffle=True), read_edges(Comm(), out).ends
    assert set(map(frozenset, (ends - ends.min()).tolist())) == set(map(frozenset, expected.tolist()))
    assert (report["vertices"], report["edges"]) == (60, len(expected))


@pytest.mark.parametrize("family", FAMILIES)
def test_each_family_gets_its_verdict(tmp_path, family):
    assert cgm_here("generate", family, "--vertices", 500, "-o", tmp_path / "g.npy").status == 0
    assert cgm_here("planarity", tmp_path / "g.npy", "--json").report["planar"] == FAMILIES[family].planar


def test_mpi_ranks_write_the_file_that_one_does(tmp_path):
    arguments = "generate", "grid", "--vertices", 5000, "--shuffle", "-o"
    assert cgm_here(*arguments, tmp_path / "1.npy").status == 0
    assert cgm_process(*arguments, tmp_path / "3.npy", ranks=3).status == 0
    assert (tmp_path / "1.npy").read_bytes() == (tmp_path / "3.npy").read_bytes()


def test_the_seed_matters():
    assert not np.array_equal(cgm.generate("apollonian", 50, seed=1), cgm.generate("apollonian", 50, seed=2))


@pytest.mark.parametrize(
    ("family", "vertices", "name", "cause"),
    [
        ("cube", 8, "g.txt", "invalid choice"),
        ("torus", 8, "g.txt", "torus takes 9 to"),
        ("grid", -1, "g.txt", "not -1"),
        ("grid", 10**12, "g.stl", "cannot write a graph as .stl"),
    ],
)
def test_a_bad_request_is_refused_before_any_work(tmp_path, family, vertices, name, cause):
    ran = cgm_here("generate", family, "--vertices", vertices, "-o", tmp_path / name, ranks=2)
    assert ran.status == 2 and ran.err.count(cause) == 1 and not list(tmp_path.iterdir())
