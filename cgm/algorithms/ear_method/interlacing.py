"""Sections 2.4 and 4.3: the interlacing parity graph of each ear.

Two chords of an ear that cross lie on opposite sides of it. An anchor bunch counts as a chord from below
the ear. Linking each chord to the two that cross it and reach farthest, its left and right chords, connects
the same chords as linking all that cross.
"""

import numpy as np

from cgm.algorithms.ear_method.bunches import Bunches
from cgm.algorithms.ear_method.pairs import first_of, pair, second_of
from cgm.arrays import Array
from cgm.bsp import Comm
from cgm.primitives.layout import place
from cgm.primitives.local import take
from cgm.primitives.lookup import scatter
from cgm.primitives.range_minimum import range_minimum
from cgm.primitives.steps import together


def interlacing_links(
    comm: Comm, bunches: Bunches, sides: Array, hooks: Array, chords: Array, spans: Array
) -> Array:
    """Shape (k, 2): pairs of sides that are the same, one for each left and right chord. O(1) supersteps."""
    layout = bunches.layout
    low, high = np.minimum(spans[:, 0], spans[:, 1]), np.maximum(spans[:, 0], spans[:, 1])
    wide = np.flatnonzero(high - low > 1).astype(np.int32)  # no other chord crosses anything
    # The lower end of a chord is a start, whose number is also the name of its side.
    side = take(np.where(spans[:, 0] < spans[:, 1], chords[:, 0], chords[:, 1]), wide)
    low, high = take(low, wide), take(high, wide)
    (downwards,), upwards = together(
        comm,
        place.steps(comm, layout, bunches.places.reshape(-1), pair(hooks, sides).reshape(-1)),
        scatter.steps(comm, layout, low, pair(-high, side), "min"),
    )
    left, right = together(
        comm,
        range_minimum.steps(comm, layout, downwards, low + 1, high),
        range_minimum.steps(comm, layout, upwards, low + 1, high),
    )
    links = []
    for chord, end in ((left, low), (right, -high)):
        crosses = np.flatnonzero(first_of(chord) < end).astype(np.int32)
        opposite = second_of(take(chord, crosses)).astype(side.dtype) ^ 1
        links.append(np.stack([take(side, crosses), opposite], axis=1))
    return np.concatenate(links)
