import json

import numpy as np
import pytest

from cgm.cli.parser import COMMANDS
from tests.support.cli import cgm_here, cgm_process, python
from tests.support.shared import listed, needs_graphs

KEYS = {"vertices", "edges", "loops", "duplicates", "ranks", "route", "supersteps", "max_superstep_bytes"}
KEYS |= {"peak_memory_bytes", "span_seconds", "seconds", "phases"}


@pytest.fixture
def triangle(tmp_path):
    (path := tmp_path / "triangle.txt").write_text("1 2\n2 3\n3 1\n2 1\n3 3\n")
    return path


@pytest.fixture
def k5(tmp_path):
    (path := tmp_path / "k5.txt").write_text(
        "".join(f"{10 * u} {10 * v}\n" for v in range(5) for u in range(v))
    )
    return path


@pytest.mark.parametrize("ranks", [1, 3])
def test_the_report(triangle, ranks):
    report = cgm_here("planarity", triangle, "--json", ranks=ranks).report
    assert report.keys() >= KEYS and report["seconds"].keys() == {"read", "solve", "write"}
    assert [report[key] for key in ("planar", "vertices", "edges", "loops", "duplicates")] == [
        True,
        3,
        3,
        1,
        1,
    ]
    assert (
        (report["supersteps"] > 0) == (ranks > 1) and report["ranks"] == ranks and report["span_seconds"] > 0
    )
    solve = next(phase for phase in report["phases"] if phase["name"] == "solve")
    assert solve["supersteps"] == report["supersteps"]


def test_a_no_is_an_answer_unless_checked(k5, triangle):
    assert cgm_here("planarity", k5)[0] == 0 and cgm_here("planarity", k5).out.startswith("not planar")
    assert cgm_here("planarity", k5, "--check", "--quiet") == (1, "", "")
    assert cgm_here("planarity", triangle, "--check", "--quiet") == (0, "", "")


def test_only_the_certificate_of_the_answer_is_written(k5, triangle, tmp_path):
    embedding, witness = tmp_path / "embedding", tmp_path / "witness"
    assert "nothing was written" in cgm_here("planarity", k5, "--embedding", embedding).out
    assert cgm_here("planarity", triangle, "--witness", witness, "--json").report["written"] is None
    assert not embedding.exists() and not witness.exists()
    report = cgm_here(
        "planarity", k5, "--embedding", embedding, "--witness", witness, "--json", ranks=2
    ).report
    assert (report["witness"], report["branch_vertices"]) == ("K5", [0, 10, 20, 30, 40])
    assert len(np.loadtxt(witness)) == 10 and not embedding.exists()


@pytest.mark.parametrize(
    "args, cause",
    [
        (["planarity"], "FILE"),
        (["planar", "x"], "no command"),
        (["planarity", "x", "-n", "0"], "at least 1"),
        (["planarity", "x", "--hostfile", "h"], "-n"),
        (["planarity", "missing.txt"], "missing.txt"),
    ],
)
def test_bad_usage_is_one_line(args, cause):
    status, out, err = cgm_here(*args)
    assert (status, out, err.count("\n")) == (2, "", 1) and cause in err


def test_a_malformed_file_is_one_message_under_mpi(tmp_path):
    (path := tmp_path / "bad.gr").write_text("p tw 4 4\n1 2\n2 3\n3 4\n4 x\n")
    status, out, err = cgm_process("planarity", path, "-n", 3)
    assert (status, out, err.count("\n")) == (2, "", 1) and "bad.gr" in err and "5" in err


def test_ranks_are_started_or_given(triangle):
    assert cgm_process("planarity", triangle, "-n", 2, "--json").report["ranks"] == 2
    assert cgm_process("planarity", triangle, "--json", ranks=3).report["ranks"] == 3
    assert cgm_process("planarity", triangle, "-n", 3, ranks=2).status == 2


def test_one_rank_needs_no_mpi(triangle):
    code = "import sys; sys.modules['mpi4py'] = None; from cgm.cli.main import main; sys.exit(main())"
    assert json.loads(python("-c", code, "planarity", triangle, "--json").out)["planar"]
    assert "MPI: none" in python("-c", code, "--version").out
    status, _, err = python("-c", code, "planarity", triangle, "-n", 2)
    assert status == 3 and "pip install mpich" in err


def test_version_names_the_mpi_and_the_compiled_kernels():
    out = cgm_process("--version").out
    assert "MPI: none" not in out and "kernels: compiled" in out


def test_a_kernel_is_never_interpreted(tmp_path):
    (tmp_path / "slow.py").write_text("print('interpreted')")
    code = f"import cgm.kernels; cgm.kernels.__path__.append({str(tmp_path)!r}); import cgm.kernels.slow"
    status, out, err = python("-c", code)
    assert (status, out) == (1, "") and "not compiled" in err


@pytest.mark.parametrize("command", COMMANDS)
def test_help_has_examples(command, capsys):
    from cgm.cli.main import main

    with pytest.raises(SystemExit):
        main([command, "--help"])
    assert f"cgm {command}" in capsys.readouterr().out.partition("examples:")[2]


def test_progress_names_the_phase_and_erases_itself(triangle, monkeypatch):
    from cgm.cli import progress

    monkeypatch.setattr(progress, "DELAY", 0)
    monkeypatch.setattr(progress, "PERIOD", 0.001)
    err = cgm_here("planarity", triangle, "--method", "ears", "--progress", ranks=8).err
    assert "solve" in err and err.endswith(" \r") and "\n" not in err
    assert cgm_here("planarity", triangle, "--method", "ears", ranks=8).err == ""


@needs_graphs
@pytest.mark.parametrize(
    "index, file", list(enumerate(listed(max_edges=20_000))), ids=lambda x: getattr(x, "name", "")
)
def test_public_files(index, file, tmp_path):
    ranks, *options = [(1,), (3, "--method", "pq"), (4, "--rank-edges", 0), (2, "--method", "ears")][
        index % 4
    ]
    outputs = ("--embedding", tmp_path / "embedding", "--witness", tmp_path / "witness")
    report = cgm_here("planarity", file.path, *options, *outputs, "--json", ranks=ranks).report
    assert (report["vertices"], report["edges"], report["planar"]) == (file.vertices, file.edges, file.planar)
    assert cgm_here("verify", file.path, *(outputs[:2] if file.planar else outputs[2:]), "--json").report[
        "valid"
    ]
