"""Labels for integer ids with gaps."""

from dataclasses import dataclass

import numpy as np

from cgm.arrays import Array, id_type
from cgm.bsp import Comm
from cgm.graph.labels import as_integers
from cgm.primitives.layout import Layout
from cgm.primitives.lookup import lookup, lookup_keys
from cgm.primitives.sort import number_keys


@dataclass(frozen=True)
class SparseLabels:
    """Vertex v is named by the v-th least id. Each method takes two supersteps."""

    ids: Array  #: this rank's slice of them
    layout: Layout

    def names(self, comm: Comm, vertices: Array) -> Array:
        return lookup(comm, self.layout, vertices, self.ids)[0]

    def vertices(self, comm: Comm, names: Array) -> Array:
        values, valid = as_integers(names)
        found, vertices = lookup_keys(comm, self.ids, values, self.layout.ids())
        return np.where(found & valid, vertices, np.int64(-1))


def number_ids(comm: Comm, ends: Array) -> tuple[Array, SparseLabels, int]:
    """The edges with their ids numbered from 0 in order, the labels, and how many there are."""
    numbers, ids, layout = number_keys(comm, ends.reshape(-1).astype(np.int64, copy=False))
    ends = numbers.astype(id_type(layout.total), copy=False).reshape(-1, 2)
    return ends, SparseLabels(ids, layout), layout.total
