"""Runs SPMD code on the thread back end."""

import numpy as np

from cgm.bsp.threads import run_threads
from cgm.graph.build import build_graph
from cgm.graph.types import EdgeList


def share_of(comm, rows):
    """This rank's even share of the rows."""
    return rows[len(rows) * comm.rank // comm.size : len(rows) * (comm.rank + 1) // comm.size]


def on_graph(ranks, edges, program, vertices=None, **options):
    """Each rank's result of `program(comm, graph)`. `vertices` declares the ids 0 to vertices - 1."""
    edges = np.ascontiguousarray(np.asarray(edges, np.int64).reshape(-1, 2))
    declared = None if vertices is None else range(vertices)

    def run(comm):
        return program(comm, build_graph(comm, EdgeList(share_of(comm, edges), declared)))

    return run_threads(ranks, run, **options)


def joined_rows(slices):
    """(offsets, heads) of the whole graph, from each rank's Adjacency."""
    starts, before = [], 0
    for part in slices:
        starts.append(part.offsets[part.continued : -1] + before)
        before += len(part.heads)
    return np.concatenate([*starts, [before]]), np.concatenate([part.heads for part in slices])
