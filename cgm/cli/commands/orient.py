"""`cgm orient`."""

import argparse

import numpy as np

from cgm.algorithms.orientation import Unorientable, orient
from cgm.cli.job import Answer, Job, add_output
from cgm.cli.report import counted
from cgm.errors import InputError

EXAMPLES = """
cgm orient mesh.obj --bound 3 -o mesh.arcs
cgm orient mesh.obj --bound 6 --acyclic -n 8 -o mesh.arcs
cgm orient circuit.txt --bound 2 --acyclic --json
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--bound",
        type=_bound,
        required=True,
        metavar="K",
        help="the most arcs out of a vertex: planar graphs allow 3 (acyclic: 5), series-parallel ones 2",
    )
    parser.add_argument("--acyclic", action="store_true", help="allow no directed cycle")
    add_output(parser, "write `u v` for each arc")


def _bound(text: str) -> int:
    if not text.isdecimal():
        raise argparse.ArgumentTypeError(f"must be an integer of at least 0, not {text!r}")
    return int(text)


def run(job: Job) -> Answer:
    comm, args = job.comm, job.args
    graph = job.graph()
    with job.solving():
        try:
            result = orient(comm, graph, args.bound, args.acyclic)
        except Unorientable as error:
            raise InputError(f"{args.file}: {error}") from None
    if args.output:
        from cgm.io.writing import write_rows

        with job.writing():
            write_rows(
                comm, args.output, graph.labels, np.stack([result.arcs.tails, result.arcs.heads], axis=1)
            )
    text = f"{'acyclic, ' * args.acyclic}maximum out-degree {result.max_out_degree}"
    if result.gathered:
        text += (
            f" (gathered {counted(result.gathered, 'edge')} on one rank:"
            " only a sequential algorithm meets this bound on this graph)"
        )
    return Answer({"max_out_degree": result.max_out_degree}, text)
