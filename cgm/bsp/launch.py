"""Starts ranks with the launcher that matches the loaded MPI, and joins the ranks that a launcher gave."""

import os
import sys
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, NoReturn

from cgm.errors import InputError, RunError

if TYPE_CHECKING:
    from cgm.bsp.comm import Comm

_RANKS = ("OMPI_COMM_WORLD_RANK", "PMI_RANK", "PMIX_RANK", "PALS_RANKID", "SLURM_PROCID")
_SIZES = ("OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS")
_NO_MPI = (
    "no MPI library was found: install your site's, or run `pip install mpich`, or use the thread back end"
)


def _first_number(names: tuple[str, ...]) -> int | None:
    return next((int(os.environ[name]) for name in names if os.environ.get(name, "").isdigit()), None)


def given_rank() -> int:
    """This process's rank according to its launcher, known before MPI is loaded."""
    return _first_number(_RANKS) or 0


def launched() -> bool:
    """Whether a launcher started this process as one of several ranks, or of an unknown number."""
    size = _first_number(_SIZES)
    return size > 1 if size is not None else _first_number(_RANKS[:-1]) is not None


def library() -> str | None:
    """The name and version of the MPI that mpi4py loads, if any. MPI stays uninitialised in this process."""
    try:
        import mpi4py

        mpi4py.rc.initialize = False
        from mpi4py import MPI
    except (ImportError, RuntimeError, OSError):
        return None
    name, version = MPI.get_vendor()
    return f"{name} {'.'.join(map(str, version))}"


def _candidates(open_mpi: bool) -> Iterator[str | None]:
    """Launchers, from those installed with the loaded library to those on the PATH."""
    import shutil

    try:
        with open("/proc/self/maps") as maps:
            loaded = [line.split(maxsplit=5)[-1].strip() for line in maps if "/libmpi" in line]
    except OSError:
        loaded = []
    for prefix in [*(os.path.dirname(os.path.dirname(path)) for path in loaded[:1]), sys.prefix]:
        yield shutil.which("mpiexec", path=os.path.join(prefix, "bin"))
    for name in ("mpiexec", "mpirun", "mpiexec.openmpi" if open_mpi else "mpiexec.hydra"):
        yield shutil.which(name)


def _launcher(name: str) -> str:
    import subprocess

    if chosen := os.environ.get("CGM_MPIEXEC"):
        return chosen
    open_mpi = name.startswith("Open MPI")
    for launcher in filter(None, _candidates(open_mpi)):
        answer = subprocess.run([launcher, "--version"], capture_output=True, stdin=subprocess.DEVNULL)
        if any(word in answer.stdout for word in (b"Open MPI", b"OpenRTE", b"open-mpi")) == open_mpi:
            return launcher
    raise RunError(f"no mpiexec of {name} was found: put it on the PATH, or name it in CGM_MPIEXEC")


def start_ranks(ranks: int, arguments: list[str], hostfile: str | None = None) -> NoReturn:
    """Replace this process by a launcher that runs `python ARGUMENTS` on that many ranks."""
    name = library()
    if name is None:
        raise RunError(_NO_MPI)
    command = [_launcher(name), "-n", str(ranks)]
    if name.startswith("Open MPI"):
        command += ["--oversubscribe", *(["--allow-run-as-root"] if os.geteuid() == 0 else [])]
        command += ["--hostfile", hostfile] if hostfile else []
    elif hostfile:
        command += ["-f", hostfile]
    try:
        os.execvp(command[0], [*command, sys.executable, *arguments])
    except OSError as error:
        raise RunError(f"cannot start {command[0]}: {error.strerror}") from None


def run_rank(program: Callable[["Comm"], int], seed: int, rank_edges: int | None) -> int:
    """Run `program` as one of the ranks that the launcher started."""
    try:
        from cgm.bsp.mpi import MPI, joined
    except (ImportError, RuntimeError, OSError):
        raise RunError(_NO_MPI) from None
    size = _first_number(_SIZES)
    if size is not None and size != MPI.COMM_WORLD.Get_size():
        raise InputError(
            f"the launcher started {size} ranks, but {library()} sees {MPI.COMM_WORLD.Get_size()}: "
            f"the launcher belongs to another MPI. Use `cgm ... -n {size}`, or that library's own mpiexec"
        )
    with joined(MPI.COMM_WORLD, seed, rank_edges) as comm:
        return program(comm)
