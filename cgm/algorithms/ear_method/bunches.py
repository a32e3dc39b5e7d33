"""Section 4.1: the bunches of each ear, in their order along it.

After the local replacement no two attachments share a vertex, so cycles through different attachments of an
ear are disjoint outside it. That is all that interlacing needs, and so each attachment is a bunch by itself:
the paper's connectivity passes, which merge them, are left out.
"""

from dataclasses import dataclass

import numpy as np

from cgm.algorithms.ear_method.ear_tree import EarTree
from cgm.algorithms.ear_method.local_replacement import Ears
from cgm.arrays import Array, id_type
from cgm.bsp import Comm
from cgm.primitives.layout import Layout, place
from cgm.primitives.local import take
from cgm.primitives.scan import following, run_starts, scan
from cgm.primitives.sort import sort
from cgm.primitives.steps import together


@dataclass(frozen=True)
class Bunches:
    """All attachments in one sequence, by host and then upwards. An index into it is a *place*."""

    layout: Layout
    hosts: Array  #: at each of this rank's places

    places: Array  #: of this rank's ears, shape (k, 2): the start and the landing
    parallel: Array  #: whether other ears have the same ends; they share the first place of their run

    bottom: Array  #: the first place of each of this rank's hosts


def bunches(comm: Comm, ears: Ears, tree: EarTree, positions: int) -> Bunches:
    """Sort the attachments. Five supersteps."""
    hosts, *keys, attachments = sort(
        comm, [tree.hosted_by.reshape(-1), *_keys(ears, positions)], tree.attachments().ids()
    )
    layout, opens, differs = together(
        comm,
        Layout.of_steps(comm, len(hosts)),
        run_starts.steps(comm, hosts),
        run_starts.steps(comm, hosts, *keys),
    )
    del keys
    ids, opens = layout.ids(), np.flatnonzero(opens).astype(np.int32)
    shared, next_differs = together(
        comm, scan.steps(comm, ids, "first", differs), following.steps(comm, differs, True)
    )
    (places, alone), (bottom,) = together(
        comm,
        place.steps(comm, tree.attachments(), attachments, shared, differs & next_differs),
        place.steps(comm, tree.hosts.layout, take(hosts, opens), take(ids, opens)),
    )
    return Bunches(layout, hosts, places.reshape(-1, 2), ~alone[::2], bottom)


def _keys(ears: Ears, positions: int) -> list[Array]:
    """The position of each attachment, and two keys that order the copies of one vertex.

    Of two ears on the same side of their host, the one whose copy is nearer to the vertex's other edges is
    the outer one. So the landings come first, from the innermost cycle: the higher fork, then the lower
    start. The starts follow, from the ear farthest from the host: the anchored ones from the lowest
    landing, then the others from the highest. A trunk's own two ends come before all that it hosts.
    """
    kind = id_type(2 * positions + 2)
    last = ears.last.astype(kind, copy=False)
    pairs = (
        (ears.first, np.where(ears.parent < 0, ears.first, ears.last)),
        (np.where(ears.anchored(), last, 2 * positions - last), -1 - ears.fork.astype(kind, copy=False)),
        (np.zeros_like(ears.first), ears.first),
    )
    return [np.stack(columns, axis=1).reshape(-1) for columns in pairs]
