"""`cgm st-number`."""

import argparse

import numpy as np

from cgm.algorithms.blocks import st_order
from cgm.algorithms.blocks.terminals import order_between
from cgm.cli.job import Answer, Job, add_output
from cgm.cli.report import counted
from cgm.errors import InputError

EXAMPLES = """
cgm st-number mesh.obj -o mesh.order
cgm st-number mesh.obj --source 0 --sink 17 -o mesh.order
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--source", metavar="S", help="number the whole graph, starting at this vertex")
    parser.add_argument("--sink", metavar="T", help="and ending at this one")
    add_output(parser, "write one vertex per line, block by block, s first")


def run(job: Job) -> Answer:
    comm, args = job.comm, job.args
    if (args.source is None) != (args.sink is None):
        raise InputError("give both --source and --sink, or neither")
    graph = job.graph()
    with job.solving():
        if args.source is None:
            order = st_order(comm, graph)
        else:
            try:
                order = order_between(comm, graph, np.array([args.source, args.sink], object))
            except InputError as error:
                raise InputError(f"{args.file}: {error}") from None
    if args.output:
        from cgm.io.writing import write_rows

        with job.writing():
            write_rows(comm, args.output, graph.labels, order.vertex, blocks=order.position_block)
    return Answer({"blocks": order.blocks}, f"numbered {counted(order.blocks, 'block')}")
