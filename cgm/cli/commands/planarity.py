"""`cgm planarity`."""

import argparse

from cgm.algorithms.planarity import METHODS, embed
from cgm.cli.job import Answer, Job, OutputPath, add_check

EXAMPLES = """
cgm planarity roads.gr
cgm planarity mesh.obj --embedding mesh.embedding --witness mesh.witness
cgm planarity big.npy -n 16 --embedding big.npz --json
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--method", choices=METHODS, default="auto", help="pq and ears force one method")
    parser.add_argument(
        "--embedding",
        type=OutputPath,
        metavar="OUT",
        help="if planar, write each vertex's neighbours clockwise",
    )
    add_check(parser)


def run(job: Job) -> Answer:
    comm, args = job.comm, job.args
    graph = job.graph()
    with job.solving():
        rotation = embed(comm, graph, args.method)
    if rotation is not None and args.embedding:
        from cgm.io.writing import write_embedding

        with job.writing():
            write_embedding(comm, args.embedding, graph.labels, rotation)
    planar = rotation is not None
    return Answer({"planar": planar}, "planar" if planar else "not planar", failed=args.check and not planar)
