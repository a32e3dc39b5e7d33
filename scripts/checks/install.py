"""Installs the last commit as sdist, as wheel and from git; runs each with no MPI, the system's and PyPI's.

It compiles the kernels twice. With CC="ccache gcc", the second time is short.
"""

import argparse
import os
import subprocess
import sys
import tempfile
from pathlib import Path

from scripts.benchmarks.harness import ROOT

#: The library in a clean environment: all of its names, its type marker, and ranks of its own.
LIBRARY = """
import cgm, importlib.resources, sys
assert cgm.__file__.startswith(sys.prefix), cgm.__file__
assert (importlib.resources.files("cgm") / "py.typed").is_file()
for name in cgm.__all__:
    getattr(cgm, name)
k5 = [(u, v) for u in range(5) for v in range(u)]
assert cgm.planarity(k5, witness=True, ranks=int(sys.argv[1])).witness.kind == "K5"
"""


def run(*command: object, status: int = 0, **environment: str) -> str:
    inherited = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    words = [str(word) for word in command]
    done = subprocess.run(words, env=inherited | environment, input="", capture_output=True, text=True)
    if done.returncode != status:
        raise SystemExit(f"{' '.join(words)} ended with {done.returncode}:\n{done.stdout}{done.stderr}")
    return done.stdout + done.stderr


def try_out(way: str, python: Path, ranks: int, **environment: str) -> str:
    """Run the main job and the library. Returns the MPI that they used."""
    cgm = python.with_name("cgm")
    run(ROOT / "scripts" / "demo", cgm, ranks, **environment)
    run(python, "-c", LIBRARY, ranks, **environment)
    library = run(cgm, "--version", **environment).splitlines()[1]
    print(f"{way}, {library}: ok with -n {ranks}", flush=True)
    return library


def install(way: str, requirement: object, base: str) -> None:
    run(base, "-m", "venv", way)
    python = Path(way, "bin", "python").absolute()
    pip = [python, "-m", "pip", "install", "--cache-dir", "cache"]
    run(*pip, requirement)

    hidden = {"MPI4PY_LIBMPI": "absent"}  # mpi4py then finds no library
    assert "MPI: none" in try_out(way, python, 1, **hidden)
    assert "no MPI library" in run(python, "-m", "cgm", "filter", "-n", 2, status=3, **hidden)
    if "MPI: none" in run(python, "-m", "cgm", "--version"):
        raise SystemExit("the system has no MPI: install one, such as Debian's openmpi-bin")
    system = try_out(way, python, 2)
    run(*pip, "cgm-planarity[mpich]")  # the installed one, with its extra
    assert system != try_out(way, python, 2)


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/check install", description=__doc__)
    parser.add_argument("--python", default=sys.executable, help="the interpreter to install for")
    base = parser.parse_args().python
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        run("git", "clone", ROOT, "clone")
        run(base, "-m", "venv", "builder")
        run("builder/bin/python", "-m", "pip", "install", "build")
        run("builder/bin/python", "-m", "build", "--sdist", "--outdir", ".", "clone")
        install("sdist", *Path(folder).glob("*.tar.gz"), base)
        install("wheel", *Path(folder, "cache").rglob("cgm_planarity-*.whl"), base)  # pip's, from the sdist
        install("git", f"git+{Path(folder, 'clone').as_uri()}", base)


if __name__ == "__main__":
    main()
