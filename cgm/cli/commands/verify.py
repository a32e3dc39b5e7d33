"""`cgm verify`."""

import argparse
from typing import Any

from cgm.algorithms.verification.driver import AGAINST, CERTIFICATES, check
from cgm.api.certificate_door import read_certificate
from cgm.cli.input_options import read_options
from cgm.cli.job import Answer, InputPath, Job
from cgm.errors import InputError

EXAMPLES = """
cgm verify roads.gr --embedding roads.embedding
cgm verify mesh.obj --witness mesh.witness --against planarity
cgm verify polygon.txt --order polygon.order
cgm verify big.npy --embedding big.npz -n 16 --json
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_mutually_exclusive_group(required=True).add_argument
    add("--embedding", type=InputPath, metavar="F", help="each vertex's neighbours in cyclic order")
    add("--witness", type=InputPath, metavar="F", help="the edges of a subdivided K5, K3,3, K4 or K2,3")
    add("--order", type=InputPath, metavar="F", help="the vertices in an order in which no two edges cross")
    parser.add_argument(
        "--against", choices=AGAINST, help="what the witness must rule out; planarity rejects K4 and K2,3"
    )


def run(job: Job) -> Answer:
    comm, args = job.comm, job.args
    what = next(what for what in CERTIFICATES if getattr(args, what) is not None)
    path = getattr(args, what)
    if args.against and what != "witness":
        raise InputError("--against goes with --witness")
    if path == args.file == "-":
        raise InputError(f"the graph and the {what} cannot both come from standard input")
    graph = job.graph()
    with job.reading():
        listed = read_certificate(comm, what, path, read_options(args))
    with job.solving():
        verdict = check(comm, graph, listed, args.against)
    valid, reason = verdict.proves is not None, verdict.reason()
    values: dict[str, Any] = {"valid": valid, "reason": reason, "proves": verdict.proves}
    if not valid:
        return Answer(values, f"not valid: {reason}", failed=True)
    if verdict.kind:
        values |= {"witness": verdict.kind, "branch_vertices": verdict.names}
    caveat = " (it may still be planar)" if verdict.proves == "not outerplanar" else ""
    return Answer(values, f"valid: the graph is {verdict.proves}{caveat}\n  {reason}")
