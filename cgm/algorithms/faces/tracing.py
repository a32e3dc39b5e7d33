"""Walks around the faces by list ranking.

After the dart u -> v comes v -> w, where w follows u clockwise at v. So a dart's face is on its left.
"""

from dataclasses import dataclass

import numpy as np

from cgm.algorithms.faces.darts import opposites, turns
from cgm.arrays import Array
from cgm.bsp import Comm
from cgm.graph.types import Adjacency
from cgm.primitives.layout import Layout, place
from cgm.primitives.list_ranking import rank_lists
from cgm.primitives.local import differs, take
from cgm.primitives.lookup import lookup
from cgm.primitives.scan import prefix_sums, run_starts
from cgm.primitives.steps import together


@dataclass(frozen=True, eq=False)
class Faces:
    """A row for each dart of the rank's slice of an embedding.

    A face starts at its first dart, and faces are numbered from 0 in the order of those. Each component
    with an edge has its own outer face.
    """

    layout: Layout  #: of the darts
    twin: Array  #: the index of the opposite dart
    face: Array
    position: Array  #: in the walk around the face, from 0
    start: Array  #: of that walk, when all are laid end to end
    count: int  #: of all faces


def trace_faces(comm: Comm, rotation: Adjacency) -> Faces:
    """The faces of an embedding of a simple graph. O(log p) supersteps and O(N/p) memory per rank."""
    with comm.phase("faces"):
        comm.ran("faces")
        tails = rotation.tails()
        layout, opens = together(comm, Layout.of_steps(comm, len(tails)), run_starts.steps(comm, tails))
        darts = np.stack([tails, rotation.heads], axis=1)
        del tails
        _, twin, successor = opposites(comm, darts, layout.ids(), turns(comm, layout, opens))
        del darts
        walks = rank_lists(comm, layout, successor)

        leads = np.flatnonzero(walks.before == 0)
        (before, _), numbers = together(
            comm, prefix_sums.steps(comm, walks.length[leads]), Layout.of_steps(comm, len(leads))
        )
        face, start = np.zeros_like(twin), np.zeros_like(twin)
        face[leads], start[leads] = numbers.ids(), before
        face, start = lookup(comm, layout, walks.head, face, start)
        return Faces(layout, twin, face, walks.before, start, numbers.total)


def face_walks(comm: Comm, rotation: Adjacency, faces: Faces) -> tuple[Array, Array]:
    """An even slice of all walks laid end to end: each step's vertex, and its face. One superstep."""
    with comm.phase("faces"):
        even = Layout.even(comm, faces.layout.total)
        vertices, face = place(comm, even, faces.start + faces.position, rotation.tails(), faces.face)
        return vertices, face


def dual_edges(comm: Comm, rotation: Adjacency, faces: Faces) -> tuple[Array, Array]:
    """Each edge (u, v) once, and the faces to the left and the right of it; both (k, 2). Two supersteps."""
    with comm.phase("dual"):
        comm.ran("dual")
        tails = rotation.tails()
        upward = np.flatnonzero(tails < rotation.heads).astype(np.int32)
        (right,) = lookup(comm, faces.layout, take(faces.twin, upward), faces.face, direct=True)
        edges = np.stack([take(tails, upward), take(rotation.heads, upward)], axis=1)
        return edges, np.stack([take(faces.face, upward), right], axis=1)


def face_lists(offsets: Array, heads: Array) -> tuple[Array, Array]:
    """The faces of a whole embedding, on one rank: face i is `vertices[offsets[i]:offsets[i + 1]]`."""
    comm, rotation = Comm(), Adjacency(0, offsets, heads)
    vertices, face = face_walks(comm, rotation, trace_faces(comm, rotation))
    return np.append(np.flatnonzero(differs(face)), len(face)), vertices
