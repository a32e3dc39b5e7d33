"""Every public graph file under real mpiexec: its listed answer, with a certificate that `verify` accepts.

One launch for each number of ranks runs the commands on all files. The Boost archive goes through the API.
"""

import argparse
import contextlib
import io
import json
import subprocess
import sys
import tarfile
import tempfile
import warnings
from pathlib import Path

import cgm
from cgm.cli.main import main as command
from tests.support.cli import MPIEXEC
from tests.support.shared import FOLDER, listed

ROUTES = {
    "auto": {},
    "pq": {"method": "pq"},
    "ears": {"method": "ears"},
    "shrink": {"rank_edges": 0},
}


def report(*args: object) -> dict[str, object]:
    """The --json object of a command on this launch's ranks; empty but on rank 0."""
    with contextlib.redirect_stdout(io.StringIO()) as out:
        status = command([*map(str, args), "--json"])
    if status:
        raise SystemExit(f"exit {status} from {args}: {out.getvalue()}")
    return json.loads(out.getvalue() or "{}")


def check_files(args: argparse.Namespace, route: str, speaks: bool) -> int:
    options = [word for key, value in ROUTES[route].items() for word in (f"--{key.replace('_', '-')}", value)]
    outputs = ("--embedding", args.scratch / "embedding", "--witness", args.scratch / "witness")
    files = listed(*args.folders, max_edges=args.max_edges)
    for file in files:
        found = report("planarity", file.path, *options, *outputs)
        if speaks and (found["vertices"], found["edges"], found["planar"]) != file[2:]:
            raise SystemExit(f"{file.name}: {found}")
        if speaks and found["written"] is None:
            raise SystemExit(f"{file.name}: no certificate")
        report("verify", file.path, *(outputs[:2] if file.planar else outputs[2:]))
    return len(files)


def check_boost(args: argparse.Namespace, route: str, comm: object) -> int:
    files = sorted(args.scratch.glob("boost/*"))[args.boost_offset :: args.boost_step]
    warnings.simplefilter("ignore", cgm.InputWarning)  # many of them miscount their edges
    for path in files:
        result = cgm.planarity(path, comm=comm, witness=True, **ROUTES[route])
        if result.planar != path.name.startswith("planar"):
            raise SystemExit(f"{path.name}: planar is {result.planar}")
        if not cgm.verify(path, embedding=result.embedding, witness=result.witness, comm=comm).valid:
            raise SystemExit(f"{path.name}: the certificate is rejected")
    return len(files)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--ranks", type=int, nargs="+", default=[1, 2, 3, 4, 8])
    parser.add_argument("--routes", choices=ROUTES, nargs="+", default=list(ROUTES))
    parser.add_argument("--folders", nargs="+", default=[], help="only these folders")
    parser.add_argument("--max-edges", type=int, default=10**9)
    parser.add_argument("--boost-step", type=int, default=1, help="take every k-th file of the Boost archive")
    parser.add_argument("--boost-offset", type=int, default=0)
    parser.add_argument("--scratch", type=Path, help=argparse.SUPPRESS)
    args = parser.parse_args()
    if args.scratch:
        from mpi4py.MPI import COMM_WORLD

        for route in args.routes:
            files = check_files(args, route, COMM_WORLD.rank == 0)
            boost = check_boost(args, route, COMM_WORLD)
            if COMM_WORLD.rank == 0:
                print(
                    f"{COMM_WORLD.size} ranks, {route}: {files} files and {boost} of Boost's pass", flush=True
                )
        return 0
    if not FOLDER.is_dir():
        parser.error(f"{FOLDER} is absent; name the folder of public graphs in CGM_GRAPHS")
    with tempfile.TemporaryDirectory() as scratch:
        (boost_folder := Path(scratch, "boost")).mkdir()
        if not args.folders or "dimacs-boost" in args.folders:
            with tarfile.open(FOLDER / "dimacs-boost" / "boost-planar-inputs.tar.xz") as archive:
                for member in archive:
                    if content := archive.extractfile(member):
                        (boost_folder / Path(member.name).name).write_bytes(content.read())
        program = [sys.executable, "-m", "mpi4py", "-m", __spec__.name, *sys.argv[1:], "--scratch", scratch]
        return max(subprocess.call([MPIEXEC, "-n", str(ranks), *program]) for ranks in args.ranks)


if __name__ == "__main__":
    sys.exit(main())
