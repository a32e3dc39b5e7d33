"""Grid coordinates for large graphs."""

import time
from functools import partial

import numpy as np

from scripts.benchmarks.harness import Bench, table
from tests.support.drawings import assert_plane_triangulation

#: Each with whether it is shuffled, and whether all its faces are triangles.
INPUTS = [
    ("delaunay", True, False),
    ("grid", False, False),
    ("tree", False, False),
    ("apollonian", False, True),
]
MOST_RUNS = 3


def _seconds(bench: Bench, *arguments: object) -> float:
    start = time.perf_counter()
    if not bench.cgm("draw", *arguments)["planar"]:
        raise RuntimeError("a planar graph was not drawn")
    return time.perf_counter() - start


def section(bench: Bench) -> str:
    rows, runs, out = [], min(bench.runs, MOST_RUNS), bench.folder / "drawing.xy"
    for family, shuffle, triangulated in INPUTS:
        run = partial(_seconds, bench, bench.graph(family, shuffle=shuffle), "-o", out)
        (seconds,) = bench.interleaved({family: run}, runs).values()
        edges, points = bench.edges(family, shuffle=shuffle), np.loadtxt(out, np.int64)[:, 1:]
        if triangulated:
            assert_plane_triangulation(points, edges)
        rows.append([family + ", shuffled" * shuffle, len(edges), seconds, int(points.max())])
    method = (
        f"`cgm draw GRAPH.npy -o OUT.xy` on one rank, for {bench.size():,} vertices. Seconds of wall time "
        f"for the whole process, with reading, embedding and writing, as medians of {runs} runs. "
        "The Apollonian drawing is checked for crossings, by the orientation of every triangle.\n\n"
    )
    return "## Drawing\n\n" + method + table(["graph", "edges", "seconds", "largest coordinate"], rows)
