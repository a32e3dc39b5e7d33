"""`cgm cliques`."""

import argparse

from cgm.algorithms.cliques import SIZES, find_cliques
from cgm.cli.job import Answer, Job, add_output
from cgm.cli.report import counted

EXAMPLES = """
cgm cliques roads.gr --size 3
cgm cliques network.txt --size 4 -n 8 -o network.cliques
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--size", type=int, choices=SIZES, default=3, help="vertices per clique (default: 3)")
    add_output(parser, "write one clique per line; without it they are only counted")


def run(job: Job) -> Answer:
    comm, args = job.comm, job.args
    graph = job.graph()
    with job.solving():
        found = find_cliques(comm, graph, args.size, listing=bool(args.output))
    if args.output:
        from cgm.io.writing import write_rows

        with job.writing():
            write_rows(comm, args.output, graph.labels, found.members)
    return Answer(
        {"cliques": found.count}, counted(found.count, "triangle" if args.size == 3 else "4-clique")
    )
