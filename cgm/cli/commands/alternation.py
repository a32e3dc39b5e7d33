"""`cgm alternation`."""

import argparse

from cgm.algorithms.digraph.alternation import classify
from cgm.cli.job import Answer, Job, add_output
from cgm.cli.report import counted
from cgm.errors import InputError

EXAMPLES = """
cgm alternation rivers.csv
cgm alternation rivers.csv -n 8 -o rivers.alternation
"""

SUMMARY = """\
vertices: {sources:,} source, {sinks:,} sink, {flow_vertices:,} flow, {saddle_vertices:,} saddle, \
{isolated_vertices:,} isolated
  faces: {cycle_faces:,} cycle, {flow_faces:,} flow, {saddle_faces:,} saddle
  the index formula holds: {index:,} for {components}"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_output(parser, "write `v number` for each vertex")


def run(job: Job) -> Answer:
    comm, args, edges = job.comm, job.args, job.edges()
    with job.solving():
        if (numbers := classify(comm, edges)) is None:
            advice = "`cgm planarity --witness` shows why"
            raise InputError(
                f"{args.file}: the digraph is not planar, so it has no alternation numbers ({advice})"
            )
    graph = numbers.graph
    job.count(graph.vertices, numbers.edges, graph.loops, graph.duplicates + graph.edges - numbers.edges)
    if args.output:
        from cgm.io.writing import write_rows

        with job.writing():
            write_rows(comm, args.output, graph.labels, numbers.vertices, numbers.vertex_numbers)
    values = numbers.counts | {"index": numbers.index, "components": numbers.components}
    return Answer(
        values, SUMMARY.format_map({**values, "components": counted(numbers.components, "component")})
    )
