"""Algorithms number the vertices 0 to n - 1. Labels lead back to the names that the input gave them."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from cgm.arrays import Array
from cgm.bsp import Comm


class Labels(Protocol):
    """The names of all vertices, spread over the ranks. Both methods are collective."""

    def names(self, comm: Comm, vertices: Array) -> Array:
        """The name of each vertex, in the same shape: integers, or `str` objects."""

    def vertices(self, comm: Comm, names: Array) -> Array:
        """The vertex of each name (int64, same shape), or -1 if there is none. Names may be `str`."""


def as_integers(names: Array) -> tuple[Array, Array]:
    """Names as int64, and which of them are integers. Only names that a user typed come as objects."""
    if names.dtype.kind in "iu":
        return names.astype(np.int64, copy=False), np.ones(names.shape, bool)
    values, valid = np.zeros(names.shape, np.int64), np.ones(names.shape, bool)
    for place, name in np.ndenumerate(names):
        try:
            values[place] = int(str(name))
        except (ValueError, OverflowError):
            valid[place] = False
    return values, valid


@dataclass(frozen=True)
class RangeLabels:
    """Vertex v is named `base + v`. Neither method communicates."""

    base: int
    count: int

    def names(self, comm: Comm, vertices: Array) -> Array:
        return vertices + np.int64(self.base)

    def vertices(self, comm: Comm, names: Array) -> Array:
        values, valid = as_integers(names)
        valid &= (values >= self.base) & (values < self.base + self.count)
        return np.where(valid, values - self.base, -1)
