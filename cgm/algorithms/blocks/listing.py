"""What users ask of an st-order: the cut vertices, and the ears as lists of vertices."""

from dataclasses import dataclass

import numpy as np

from cgm.algorithms.blocks.types import StOrder
from cgm.arrays import Array
from cgm.bsp import Comm, to_all
from cgm.primitives.layout import Layout
from cgm.primitives.lookup import scatter
from cgm.primitives.scan import run_starts
from cgm.primitives.sort import sort
from cgm.primitives.steps import carry, together


@dataclass(frozen=True, eq=False)
class EarPaths:
    """This rank's part of all ears end to end, each as its vertices in path order. An ear may span ranks."""

    vertices: Array
    lines: Array  #: the ear of each entry
    blocks: Array
    count: int  #: of all ears


def block_counts(comm: Comm, order: StOrder, n: int) -> tuple[Array, Array]:
    """This rank's even slice of the n vertices, and the number of blocks that each is in. Two supersteps."""
    layout = Layout.even(comm, n)
    return layout.ids(), scatter(comm, layout, order.vertex, np.ones_like(order.vertex), "sum")


def cut_vertices(comm: Comm, order: StOrder, n: int) -> Array:
    """This rank's part of the cut vertices, in order. Two supersteps."""
    vertices, counts = block_counts(comm, order, n)
    return vertices[counts > 1]


def ear_paths(comm: Comm, order: StOrder) -> EarPaths:
    """The ears of an order that was made with `ears=True`. Three supersteps."""
    with comm.phase("ear paths"):
        ear, _, block, u, v = sort(comm, [order.ear, order.u_position], order.block, order.u, order.v)
        opens, (lasts,) = together(comm, run_starts.steps(comm, ear), carry(to_all(ear[-1:])))
        entries = opens + 1  # an ear's first edge gives both its ends
        vertices = np.repeat(v, entries)
        firsts = np.flatnonzero(opens)
        vertices[firsts + np.arange(len(firsts))] = u[firsts]
        return EarPaths(
            vertices, np.repeat(ear, entries), np.repeat(block, entries), int(lasts.max(initial=-1)) + 1
        )
