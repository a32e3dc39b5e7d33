"""What every route to a planarity answer returns."""

from dataclasses import dataclass

from cgm.arrays import Array
from cgm.graph.types import Adjacency


@dataclass(frozen=True)
class Certificate:
    """A rank's share of the proof. A "no" has neither part unless a witness was asked for."""

    rotation: Adjacency | None = None  #: if planar: the graph's rows, clockwise
    witness: Array | None = None  #: otherwise: (k, 2) edges of a subdivision of K5 or K3,3, on any ranks
