"""Puts separately drawn components side by side."""

import numpy as np

from cgm.arrays import Array


def pack(points: Array, components: Array, margin: int) -> Array:
    """Shift each component's integer points onto shelves, tallest first, `margin` or more apart."""
    count = components.max(initial=0) + 1
    if count == 1:
        return points - points.min(axis=0) if len(points) else points
    low, high = np.full((2, count), np.iinfo(np.int64).max), np.full((2, count), np.iinfo(np.int64).min)
    for axis in range(2):
        np.minimum.at(low[axis], components, points[:, axis])
        np.maximum.at(high[axis], components, points[:, axis])
    order = np.argsort(low[1] - high[1], kind="stable")
    widths, heights = (high - low + margin)[:, order]
    starts = np.cumsum(widths) - widths
    length = max(int(1.2 * np.sqrt(widths @ heights.astype(float))), widths.max())
    opens = np.diff((starts + widths // 2) // length, prepend=-1) > 0  # a box lies where its middle falls
    shelves = np.cumsum(opens) - 1
    floors = heights[opens].sum() - np.cumsum(heights[opens])
    shifts = np.empty((count, 2), np.int64)
    shifts[order, 0] = starts - starts[opens][shelves]
    shifts[order, 1] = floors[shelves] + (heights[opens][shelves] - heights) // 2
    return points + (shifts - low.T)[components]
