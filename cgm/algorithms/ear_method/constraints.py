"""Sections 5 and 6: the constraint graph and its 2-colouring.

Each ear has one unknown: whether it starts on the left or the right of its parent. A *side* is named 2e for
the side on which ear e starts, and 2e + 1 for the other one. A *link* says that two sides are the same, so
the paper's dummy vertices are not needed.
"""

import numpy as np

from cgm.algorithms.ear_method.bunches import Bunches
from cgm.algorithms.ear_method.ear_tree import EarTree
from cgm.algorithms.ear_method.hooks import hooks as find_hooks
from cgm.algorithms.ear_method.interlacing import interlacing_links
from cgm.arrays import Array
from cgm.bsp import Comm
from cgm.primitives.forest import connected_components
from cgm.primitives.local import take
from cgm.primitives.lookup import lookup


def constraint_graph(comm: Comm, tree: EarTree, bunches: Bunches, chords: Array) -> Array:
    """Shape (k, 2): links that every embedding obeys, at most four per ear. O(1) supersteps."""
    (spans,) = lookup(comm, tree.attachments(), chords, bunches.places.reshape(-1))
    hooks = find_hooks(comm, tree, spans)
    # An ear that turns up along its parent lands on the side on which it starts; an anchored one faces it.
    sides = tree.attachments().ids().reshape(-1, 2)
    sides[:, 1] = sides[:, 0] + tree.anchored()
    anchors = anchor_links(comm, tree, bunches, sides, hooks)
    return np.concatenate([anchors, interlacing_links(comm, bunches, sides, hooks, chords, spans)])


def anchor_links(comm: Comm, tree: EarTree, bunches: Bunches, sides: Array, hooks: Array) -> Array:
    """Algorithm 5.1: link each anchor bunch to the start of its host. Two supersteps.

    The bunch is on the inside of its cycle. That side of the host faces the host's parent if the cycle turns
    up along the parent, and else faces away from it.
    """
    hosts = np.stack([tree.parent, tree.target], axis=1).reshape(-1)
    (marks,) = lookup(comm, tree.layout, hosts, np.stack([bunches.bottom, bunches.places[:, 0]], axis=1))
    hooks = hooks.reshape(-1)
    anchors = np.flatnonzero(hooks < marks[:, 0]).astype(np.int32)
    turns_up = take(hooks > marks[:, 1], anchors)
    host_sides = 2 * take(hosts, anchors).astype(sides.dtype, copy=False) + turns_up
    return np.stack([take(sides.reshape(-1), anchors), host_sides], axis=1)


def two_colouring(comm: Comm, tree: EarTree, links: Array) -> Array:
    """Whether each ear starts on the right. O(log p) supersteps.

    The colours obey a spanning forest of the links. If they break another link, the Euler check fails.
    """
    a, b = links.T
    return connected_components(comm, tree.layout, a >> 1, b >> 1, ((a ^ b) & 1).astype(bool)).parity.astype(
        bool
    )
