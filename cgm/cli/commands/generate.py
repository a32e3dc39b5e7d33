"""`cgm generate`."""

import argparse

from cgm.cli.job import Answer, Job, add_output
from cgm.graph.generators import FAMILIES, generate

READS_GRAPH = False
EXAMPLES = """
cgm generate delaunay --vertices 100000 -o mesh.txt
cgm generate crossed-delaunay --vertices 1000 --seed 7 --shuffle -o crossed.mtx
cgm generate grid --vertices 25000000 -n 16 -o grid.npy
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    table = (
        f"  {name:<18}{each.summary}{'' if each.planar else ' (not planar)'}"
        for name, each in FAMILIES.items()
    )
    parser.epilog = "\n".join(["families:", *table, "", parser.epilog or ""])
    parser.add_argument("family", choices=FAMILIES, metavar="FAMILY", help="one of those below")
    parser.add_argument(
        "--vertices", type=int, required=True, metavar="N", help="rounded down if the family has no such size"
    )
    parser.add_argument("--shuffle", action="store_true", help="permute the ids and the order of the edges")
    add_output(parser, "the graph; its extension gives the format", required=True)


def run(job: Job) -> Answer:
    from cgm.io.writing import graph_format, write_graph

    comm, args = job.comm, job.args
    graph_format(args.output)  # refuses a name before the work is done
    with job.solving():
        edges = generate(comm, args.family, args.vertices, args.seed, args.shuffle)
    assert edges.declared is not None
    with job.writing():
        job.count(len(edges.declared), comm.sum(len(edges.ends)))
        write_graph(comm, args.output, edges.ends, len(edges.declared))
    return Answer({"family": args.family}, f"wrote {args.output}")
