"""`cgm draw`."""

import argparse
from typing import Any

import numpy as np

from cgm.algorithms.drawing.layouts import LAYOUTS, Placement, draw
from cgm.bsp import Comm
from cgm.cli.job import Answer, Job, add_check, add_output
from cgm.graph.types import Graph
from cgm.io.pictures import paint, picture_format
from cgm.io.source import from_root

EXAMPLES = """
cgm draw network.graphml -o network.svg
cgm draw polygon.txt --layout circle --no-labels -o polygon.png
cgm draw roads.gr -o roads.xy
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_output(parser, "a picture (.svg, .png or .pdf), or else lines `v x y`", required=True)
    parser.add_argument(
        "--layout",
        choices=LAYOUTS,
        help="grid: small integers, in linear time (the default for coordinates); spaced: evenly spread "
        "(the default for pictures); circle: for an outerplanar graph",
    )
    parser.add_argument(
        "--labels",
        action=argparse.BooleanOptionalAction,
        help="name the vertices (default: up to 150 of them)",
    )
    add_check(parser)


def _write_picture(comm: Comm, args: argparse.Namespace, graph: Graph, drawn: Placement, kind: str) -> None:
    from cgm.io.output import write_parts
    from cgm.io.pictures.scene import compose, is_labelled

    names = graph.labels.names(comm, np.arange(len(drawn.points) * is_labelled(graph.vertices, args.labels)))
    contents = []
    if comm.rank == 0:
        contents.append(paint(compose(drawn.points, drawn.edges, drawn.witness, names, drawn.kind), kind))
    write_parts(comm, args.output, contents)


def run(job: Job) -> Answer:
    from cgm.io.writing import write_rows

    comm, args = job.comm, job.args
    with job.reading():
        picture = from_root(comm, lambda: picture_format(args.output))
    graph = job.graph()
    with job.solving():
        drawn = draw(comm, graph, args.layout or ("spaced" if picture else "grid"), planar_only=not picture)
    planar = drawn.kind is None
    with job.writing():
        if picture:
            _write_picture(comm, args, graph, drawn, picture)
        elif planar:
            write_rows(comm, args.output, graph.labels, np.arange(len(drawn.points)), drawn.points)

    values: dict[str, Any] = {"planar": planar, "written": args.output if planar or picture else None}
    if planar:
        return Answer(values, f"planar; drawn without crossings in {args.output}")
    if picture:
        text = f"not planar; drawn with a subdivision of {drawn.kind} highlighted in {args.output}"
    else:
        text = "not planar; no coordinates were written (a picture would show why)"
    return Answer(values | {"witness": drawn.kind}, text, failed=args.check)
