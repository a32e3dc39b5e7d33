"""`cgm draw`."""

import argparse

import numpy as np

from cgm.algorithms.drawing.layouts import LAYOUTS, draw
from cgm.cli.job import Answer, Job, add_check, add_output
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


def run(job: Job) -> Answer:
    from cgm.io.output import write_parts
    from cgm.io.writing import write_rows

    comm, args = job.comm, job.args
    picture = from_root(comm, lambda: picture_format(args.output))
    graph = job.graph()
    with job.solving():
        drawn = draw(comm, graph, args.layout or ("spaced" if picture else "grid"))
    planar, vertices = drawn.kind is None, np.arange(len(drawn.points))
    with job.writing():
        if picture:
            from cgm.io.pictures.scene import compose, is_labelled

            names = graph.labels.names(
                comm, vertices if is_labelled(graph.vertices, args.labels) else vertices[:0]
            )
            contents = []
            if comm.rank == 0:
                contents.append(
                    paint(compose(drawn.points, drawn.edges, drawn.witness, names, drawn.kind), picture)
                )
            write_parts(comm, args.output, contents)
        elif planar:
            write_rows(comm, args.output, graph.labels, vertices, drawn.points)

    if planar:
        text = f"planar; drawn without crossings in {args.output}"
    elif picture:
        text = f"not planar; drawn with a subdivision of {drawn.kind} highlighted in {args.output}"
    else:
        text = "not planar; no coordinates were written (a picture would show why)"
    return Answer(
        {"planar": planar, "written": planar or bool(picture)}, text, failed=args.check and not planar
    )
