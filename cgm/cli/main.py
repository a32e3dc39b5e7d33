"""The entry point: chooses the ranks, runs the command on each, and turns errors into a status."""

import os
import sys
import warnings
from contextlib import nullcontext
from typing import TYPE_CHECKING

import cgm
from cgm.cli.parser import overview, parse
from cgm.errors import InputError, RunError, describe_failure

if TYPE_CHECKING:
    from argparse import Namespace
    from types import ModuleType

    from cgm.bsp import Comm


def main(argv: list[str] | None = None) -> int:
    """Run `cgm ARGV`. Returns 0 for an answer, 1 for a failed check, 2 for bad input, 3 for a failed run."""
    argv = sys.argv[1:] if argv is None else argv
    for name in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS"):  # before NumPy starts a pool on every rank
        os.environ.setdefault(name, "1")
    from cgm.bsp import launch

    speaks = not launch.launched() or launch.given_rank() == 0
    try:
        if not speaks and {"-h", "--help", "--version"}.intersection(argv):
            return 0
        if not argv or argv[0] in ("-h", "--help"):
            print(overview() if speaks else "", file=sys.stdout if argv else sys.stderr)
            return 0 if argv else 2
        if argv[0] == "--version":
            print(_version())
            return 0
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: print(
                f"cgm: warning: {message}", file=sys.stderr
            )
            return _on_ranks(*parse(argv[0], argv[1:]), argv)
    except (InputError, RunError) as error:
        if speaks:
            print(f"cgm: {error}", file=sys.stderr)
        return 2 if isinstance(error, InputError) else 3
    except BrokenPipeError:  # the reader has all that it wants
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except (Exception, KeyboardInterrupt) as error:
        print(f"cgm: {describe_failure(error)}", file=sys.stderr)
        return 3


def _version() -> str:
    from cgm.bsp.launch import library
    from cgm.kernels import planarity  # importing a kernel fails unless it is compiled

    return (
        f"cgm-planarity {cgm.__version__}\n"
        f"MPI: {library() or 'none (one rank, or --backend threads)'}\n"
        f"kernels: compiled ({os.path.basename(planarity.__file__).partition('.')[2]})"
    )


def _on_ranks(command: "ModuleType", args: "Namespace", argv: list[str]) -> int:
    from cgm.bsp import Comm, launch

    def program(comm: Comm) -> int:
        if args.ranks not in (None, comm.size):
            raise InputError(f"-n {args.ranks} was given, but the launcher started {comm.size} ranks")
        return _run(comm, command, args)

    if launch.launched():
        if args.backend == "threads":
            raise InputError("--backend threads runs in one process: start it without a launcher")
        return launch.run_rank(program, args.seed, args.rank_edges)
    if args.hostfile and (args.ranks is None or args.backend == "threads"):
        raise InputError("--hostfile needs -n, and the MPI back end")
    if args.hostfile and not os.path.isfile(args.hostfile):
        raise InputError(f"{args.hostfile}: no such hostfile")
    if args.ranks in (None, 1):
        return program(Comm(None, args.seed, args.rank_edges))
    if args.backend == "threads":
        from cgm.bsp.threads import run_threads

        return run_threads(args.ranks, program, args.seed, args.rank_edges)[0]
    terminal = ["--progress"] if sys.stderr.isatty() else []  # the ranks see only the launcher's pipes
    launch.start_ranks(args.ranks, ["-m", "cgm", argv[0], *terminal, *argv[1:]], args.hostfile)


def _run(comm: "Comm", command: "ModuleType", args: "Namespace") -> int:
    from cgm.cli.job import InputPath, Job, OutputPath
    from cgm.cli.report import print_report

    job = Job(comm, args)
    shown = nullcontext()
    if comm.rank == 0 and not args.quiet and (args.progress or sys.stderr.isatty()):
        from cgm.cli.progress import progress

        shown = progress(comm.ledger)  # type: ignore[assignment]
    with shown:
        if outputs := job.paths(OutputPath):
            from cgm.io.output import check_output

            with job.writing():
                check_output(comm, outputs, job.paths(InputPath))
        answer = command.run(job)
        cost = comm.cost()
    if comm.rank == 0:
        print_report(job, answer, cost)
    return int(answer.failed)
