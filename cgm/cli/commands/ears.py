"""`cgm ears`."""

import argparse
from typing import Any

from cgm.algorithms.blocks import st_order
from cgm.algorithms.blocks.listing import ear_paths
from cgm.cli.job import Answer, Job, add_output
from cgm.cli.report import counted
from cgm.graph.labels import Labels

EXAMPLES = """
cgm ears mesh.obj -o mesh.ears
cgm ears streets.gr --directed -o streets.ears
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--directed", action="store_true", help="split each strong component into directed paths and cycles"
    )
    add_output(parser, "write one ear per line, as its vertices in path order")


def run(job: Job) -> Answer:
    if job.args.directed:
        return _run_directed(job)
    graph = job.graph()
    with job.solving():
        order = st_order(job.comm, graph, ears=True)
        paths = ear_paths(job.comm, order)
    _write(job, graph.labels, paths)
    text = f"{counted(paths.count, 'ear')} in {counted(order.blocks, 'block')}"
    return Answer({"ears": paths.count, "blocks": order.blocks}, text)


def _run_directed(job: Job) -> Answer:
    from cgm.algorithms.digraph.ears import directed_ears

    edges = job.edges()
    with job.solving():
        paths = directed_ears(job.comm, edges)
    digraph = paths.digraph
    job.count(digraph.vertices, digraph.edges, digraph.loops, digraph.duplicates)
    _write(job, digraph.labels, paths)
    text = f"{counted(paths.count, 'directed ear')}, {counted(paths.components, 'strong component')}"
    return Answer({"ears": paths.count, "components": paths.components}, text)


def _write(job: Job, labels: Labels, paths: Any) -> None:
    if job.args.output:
        from cgm.io.writing import write_lists

        with job.writing():
            write_lists(job.comm, job.args.output, labels, paths.vertices, paths.lines, paths.blocks)
