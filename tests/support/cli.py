"""Runs the command."""

import contextlib
import io
import json
import os
import subprocess
import sys
from typing import NamedTuple

from cgm.cli.main import main

MPIEXEC = os.environ.get("CGM_MPIEXEC", os.path.join(sys.prefix, "bin", "mpiexec"))


class Ran(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def report(self):
        """The --json object of a run that succeeded."""
        assert self.status == 0, self.err
        return json.loads(self.out)


def cgm_here(*args, ranks=1):
    """In this process, on the thread back end."""
    out, err = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        status = main([*map(str, args), *(["-n", str(ranks), "--backend", "threads"] if ranks > 1 else [])])
    return Ran(status, out.getvalue(), err.getvalue())


def python(*args, ranks=None, timeout=240, **options):
    """`python ARGS` in a new process, or under mpiexec."""
    command = [*([MPIEXEC, "-n", str(ranks)] if ranks else []), sys.executable, *map(str, args)]
    options = options if "input" in options else {"stdin": subprocess.DEVNULL} | options
    done = subprocess.run(command, capture_output=True, text=True, timeout=timeout, **options)
    return Ran(done.returncode, done.stdout, done.stderr)


def cgm_process(*args, **options):
    """In a new process, or with `ranks=` under mpiexec."""
    return python("-m", "cgm", *args, **options)
