"""The same input, ranks and seed give the same bytes: on threads and on each MPI."""

import contextlib
import io
import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from cgm.cli.main import main
from tests.support.processes import BOTH, MPICH
from tests.support.questions import QUESTIONS, verification

RANKS = 3
COMMON = ["--rank-edges", "0", "--seed", "5"]
#: Runs many commands in one launch. Only rank 0 prints.
DRIVER = """
import json, os, sys
from cgm.cli.main import main
for folder, arguments in json.loads(sys.argv[1]):
    os.chdir(folder)
    assert main(arguments) == 0, arguments
"""


def pose_all(root):
    """The folder and the arguments of each command, and each question's edges."""
    commands, edges = [], {}
    for name, question in QUESTIONS.items():
        (root / name).mkdir()
        edges[name] = question.pose(root / name, question.families[0], 300, seed=1)
        for arguments in filter(None, [question.arguments, verification(name)]):
            commands.append([str(root / name), [*arguments, *COMMON]])
    return commands, edges


def results(commands, reports):
    """All that must repeat: the files, and the reports without their times and memory."""
    varying = ("peak_memory_bytes", "span_seconds", "seconds", "phases")
    return [
        (Path(folder, "out.txt").read_bytes(), {key: report[key] for key in report if key not in varying})
        for (folder, _), report in zip(commands, map(json.loads, reports.splitlines()), strict=True)
    ]


def on_mpi(root, mpi, **environment):
    commands, edges = pose_all(root)
    command = [*mpi.mpiexec, "-n", str(RANKS), sys.executable, "-c", DRIVER, json.dumps(commands)]
    environment = os.environ | mpi.environment | environment
    done = subprocess.run(command, env=environment, capture_output=True, text=True, stdin=subprocess.DEVNULL)
    assert done.returncode == 0, done.stderr
    return results(commands, done.stdout), commands, edges


@pytest.fixture(scope="module")
def on_threads(tmp_path_factory):
    commands, _ = pose_all(tmp_path_factory.mktemp("threads"))
    with pytest.MonkeyPatch.context() as patch, contextlib.redirect_stdout(io.StringIO()) as out:
        for folder, arguments in commands:
            patch.chdir(folder)
            assert main([*arguments, "-n", str(RANKS), "--backend", "threads"]) == 0, arguments
    return results(commands, out.getvalue())


@pytest.mark.parametrize("mpi", BOTH)
def test_mpi_writes_what_threads_write(on_threads, tmp_path, mpi):
    found, commands, _ = on_mpi(tmp_path, mpi)
    assert [command for command, a, b in zip(commands, found, on_threads, strict=True) if a != b] == []


def test_all_answers_are_right_with_64_bit_ids_and_exchanges_in_pieces(tmp_path):
    found, commands, edges = on_mpi(tmp_path, MPICH, CGM_NARROW_IDS="0", CGM_MAX_CALL_BYTES="512")
    for (folder, arguments), (_, report) in zip(commands, found, strict=True):
        if arguments[0] != "verify":
            QUESTIONS[Path(folder).name].judge(Path(folder), edges[Path(folder).name], report)
