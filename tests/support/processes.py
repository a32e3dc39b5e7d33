"""Real MPI jobs: the installed MPIs, and what a job leaves behind."""

import os
import shutil
import sys
import time
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import pytest

from tests.support.cli import MPIEXEC

CGM = [sys.executable, "-m", "cgm"]


class MPI(NamedTuple):
    name: str
    mpiexec: list[str]
    environment: dict[str, str]  # makes mpi4py load it

    @property
    def installed(self):
        return shutil.which(self.mpiexec[0]) is not None


MPICH = MPI("MPICH", [MPIEXEC], {})
OPEN_MPI = MPI(
    "Open MPI",
    ["mpiexec.openmpi", "--oversubscribe", "--allow-run-as-root", "--bind-to", "none"],
    {"MPI4PY_LIBMPI": "libmpi.so.40", "OMPI_MCA_btl": "self,vader", "OMPI_MCA_pml": "ob1"},
)
needs_open_mpi = pytest.mark.skipif(not OPEN_MPI.installed, reason="Debian's openmpi-bin is not installed")
BOTH = [pytest.param(MPICH, id="mpich"), pytest.param(OPEN_MPI, id="openmpi", marks=needs_open_mpi)]


def working_in(folder):
    """The processes whose working directory is in this folder."""
    found = []
    for process in Path("/proc").glob("[0-9]*"):
        with suppress(OSError):
            if (process / "cwd").readlink().is_relative_to(folder) and int(process.name) != os.getpid():
                found.append(int(process.name))
    return found


def wait_until(condition, seconds):
    """Whether the condition came true in time."""
    deadline = time.monotonic() + seconds
    while not condition() and time.monotonic() < deadline:
        time.sleep(0.02)
    return bool(condition())
