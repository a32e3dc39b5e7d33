"""`cgm triconnected`."""

import argparse

import numpy as np

from cgm.algorithms.triconnected import triconnected_parts
from cgm.cli.job import Answer, Job, add_output
from cgm.cli.report import counted

EXAMPLES = """
cgm triconnected roads.gr -o roads.parts
cgm triconnected roads.gr -n 4 --json
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_output(parser, "write `u v part` for each edge, and `u v part pair` for each virtual edge")


def run(job: Job) -> Answer:
    comm, args = job.comm, job.args
    graph = job.graph()
    with job.solving():
        parts = triconnected_parts(comm, graph)
    if args.output:
        from cgm.io.writing import write_rows

        with job.writing():
            numbers = np.stack([parts.part, parts.pair], axis=1)
            write_rows(comm, args.output, graph.labels, parts.ends, numbers, parts.block)
    nouns = ("polygon", "bond", "rigid part", "bridge")
    return Answer(parts.counts, ", ".join(map(counted, parts.counts.values(), nouns)))
