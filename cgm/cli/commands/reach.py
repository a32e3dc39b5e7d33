"""`cgm reach`."""

import argparse

import numpy as np

from cgm.algorithms.digraph.contraction import contract
from cgm.algorithms.digraph.reach import find_sources, reach
from cgm.cli.commands.scc import read_digraph
from cgm.cli.job import Answer, Job, add_output
from cgm.cli.report import counted

EXAMPLES = """
cgm reach streets.gr --from 1 17 -o reached.txt
cgm reach rivers.csv --from 70666 --reverse -n 8
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--from", dest="sources", nargs="+", action="extend", required=True, metavar="A", help="the sources"
    )
    parser.add_argument("--reverse", action="store_true", help="find the vertices that reach a source")
    add_output(parser, "write one vertex per line, the sources among them")


def run(job: Job) -> Answer:
    comm, args = job.comm, job.args
    digraph = read_digraph(job, args.reverse)
    with job.solving():
        names = np.array_split(np.array(args.sources, object), comm.size)[comm.rank]
        sources = find_sources(comm, digraph, names, args.file)
        contraction = contract(comm, digraph)
        reached = reach(comm, digraph, contraction, sources)
        values = {"reached": comm.sum(len(reached)), "contraction": contraction.totals(comm)}
    if args.output:
        from cgm.io.writing import write_rows

        with job.writing():
            write_rows(comm, args.output, digraph.labels, reached)
    total = counted(digraph.vertices, "vertex", "vertices")
    return Answer(values, f"reached {values['reached']:,} of {total}{' backwards' * args.reverse}")
