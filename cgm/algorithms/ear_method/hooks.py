"""Section 4.2: the hooks, which tell how far down the cycles through each bunch go.

A cycle leaves its base ear at the two ends of its chord. The *hook* of an attachment is the least place of
the far end of the chord, over all cycles through it. A host's places precede those of its descendants, so:

- a hook before the host's first place means that the bunch is an anchor: a cycle goes on down the host;
- a hook before the host's own start means that this cycle does not turn up along the host's parent.
"""

import numpy as np

from cgm.algorithms.ear_method.ear_tree import EarTree
from cgm.arrays import Array
from cgm.bsp import Comm
from cgm.primitives.local import take
from cgm.primitives.lookup import scatter
from cgm.primitives.range_minimum import range_minimum


def inner_hooks(comm: Comm, tree: EarTree, spans: Array, rows: Array) -> Array:
    """The hook of the starts of the ears at `rows`, leaving out each ear's own cycle. O(1) supersteps.

    `spans` has the places of the two ends of each ear's chord.
    """
    landed = scatter(comm, tree.layout, tree.target, np.ascontiguousarray(spans[:, 0]), "min")
    hooks, stop = take(landed, rows), take(tree.stop, rows)
    first = take(tree.layout.ids(), rows) + 1
    inner = np.flatnonzero(first < stop).astype(np.int32)
    below = range_minimum(
        comm, tree.layout, np.minimum(landed, spans[:, 1]), take(first, inner), take(stop, inner)
    )
    hooks[inner] = np.minimum(take(hooks, inner), below)
    return hooks


def hooks(comm: Comm, tree: EarTree, spans: Array) -> Array:
    """Shape (k, 2): the hooks of each ear's start and landing. O(1) supersteps."""
    inner = inner_hooks(comm, tree, spans, np.arange(tree.layout.count, dtype=np.int32))
    return np.stack([np.minimum(inner, spans[:, 1]), spans[:, 0]], axis=1)
