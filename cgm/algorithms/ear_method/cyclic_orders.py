"""Section 7: from the side of each ear to the cyclic order at each vertex.

Cut each ear just before it lands, and call the loose end its *tip*. What is left of a block is a tree, now
ordered. One walk around that tree puts all tips in order from left to right, and the tips order the edges
at every vertex.
"""

import numpy as np

from cgm.algorithms.ear_method.bunches import Bunches
from cgm.algorithms.ear_method.ear_tree import EarTree
from cgm.algorithms.ear_method.st_tree import StGraph
from cgm.arrays import Array, id_type
from cgm.bsp import Comm
from cgm.primitives.layout import place
from cgm.primitives.local import take
from cgm.primitives.lookup import Plan, lookup
from cgm.primitives.scan import run_starts, scan, segment_totals
from cgm.primitives.sort import sort
from cgm.primitives.steps import together


def walk_around(comm: Comm, tree: EarTree, bunches: Bunches, on_right: Array) -> Array:
    """Shape (k, 2): when the walk meets each ear's tip and its landing. O(1) supersteps.

    The walk goes up the left of an ear and down its right, and around each ear that starts there. The blocks
    follow each other, so the times are a permutation of the attachments' numbers.
    """
    layout, trunks = tree.layout, tree.trunks()
    inner = np.flatnonzero(tree.stop < layout.total).astype(np.int32)
    after = Plan(comm, layout, take(tree.stop, inner))
    # An ear's subtree has a landing or a tip for each attachment that it hosts, and the ear's own tip.
    durations = np.ones_like(bunches.places)
    durations[:, 0] = bunches.layout.total
    (durations[inner, 0],) = after.fetch(bunches.bottom)
    durations[:, 0] += 1 - bunches.bottom
    durations[trunks, 0] = 0
    sides = np.stack([on_right, on_right ^ tree.anchored()], axis=1)
    delays, tips = _delays(comm, tree, bunches, np.where(sides, -durations, durations))

    # An ear is reached after the sum of the delays of the starts on its way from the trunk.
    delay = delays[:, 0].astype(np.int64)
    delay[trunks] = bunches.bottom[trunks]
    reached = scan(comm, delay - after.scatter(take(delay, inner), "sum")).astype(delays.dtype)
    (target_reached,) = lookup(comm, layout, tree.target, reached)
    return np.stack([reached + tips, target_reached + delays[:, 1]], axis=1)


def _delays(comm: Comm, tree: EarTree, bunches: Bunches, durations: Array) -> tuple[Array, Array]:
    """The time from reaching a host to each attachment, and from reaching each ear to its tip.

    The durations of the attachments on the right are negated.
    """
    plan = Plan(comm, bunches.layout, bunches.places, direct=True)
    durations, opens = together(
        comm, plan.scatter_steps(durations, "sum"), run_starts.steps(comm, bunches.hosts)
    )
    left, right = durations.clip(0), (-durations).clip(0)
    before, tip, after = together(
        comm,
        scan.steps(comm, left, "sum", opens, inclusive=False),
        segment_totals.steps(comm, left, opens),
        scan.steps(comm, right, "sum", opens, inclusive=False, reverse=True),
    )
    opens = np.flatnonzero(opens).astype(np.int32)
    (delays,), (tips,) = together(
        comm,
        plan.fetch_steps(np.where(durations < 0, tip + 1 + after, before)),
        place.steps(comm, tree.layout, take(bunches.hosts, opens), take(tip, opens), fill=0),
    )
    return delays, tips


def rotations(comm: Comm, graph: StGraph, ear_of_edge: Array, names: Array, tips: Array) -> Array:
    """Shape (k, 2): all darts as (tail, head), sorted by tail and then clockwise. Five supersteps.

    A vertex lists its edges upwards from left to right, then its edges downwards from right to left. At a
    cut vertex that nests the blocks in each other, which keeps them from crossing.
    """
    walk = 2 * graph.ears.total
    (tips,) = place(comm, graph.ears, names, tips.astype(id_type(2 * walk), copy=False))
    (tips,) = lookup(comm, graph.ears, ear_of_edge, tips)
    low, high = graph.ends.T
    keys = [np.concatenate([low, high]), np.concatenate([tips, 2 * walk - tips])]
    tails, _, heads = sort(comm, keys, np.concatenate([high, low]))
    return np.stack([tails, heads], axis=1)
