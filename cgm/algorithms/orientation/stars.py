"""The reduction of a vertex and the extension of the orientation to it, for many vertices at once.

For the bound k, a vertex v of degree d > k is contracted into a *target* t: a neighbour that shares fewer
than k neighbours with v. That adds at least d - k edges at t, and each pays for one arc into v:

- an added arc x -> t becomes x -> v;
- the first added arc t -> x becomes t -> v;
- any other added arc t -> x lets t reverse an old arc z -> t between neighbours of v, and z -> v follows.

There are enough old arcs z -> t, because at most k arcs leave t. This one rule covers the paper's cases for
degrees 4, 5 and 6 in a planar graph, and 3 and 4 in an outerplanar one. Nothing here communicates.
"""

from dataclasses import dataclass

import numpy as np

from cgm.arrays import Array
from cgm.primitives.local import differs, stable_order, take

#: The greatest degree that is reduced.
WIDTH = 6
#: A target of at most this degree is preferred: few other reductions can want its edges.
SMALL = 25

_FIRST, _SECOND = np.triu_indices(WIDTH, 1)


@dataclass(frozen=True)
class Stars:
    """Vertices with all their neighbours. The tables have a row per vertex and WIDTH columns."""

    centre: Array
    neighbour: Array  #: padded with -1
    degree: Array  #: of each neighbour
    cell: Array  #: of each dart that was given: its place in a flattened table

    @staticmethod
    def of(tails: Array, heads: Array, head_degrees: Array) -> "Stars":
        order = stable_order(tails)
        new = differs(take(tails, order))
        starts, row = np.flatnonzero(new), np.cumsum(new) - 1
        cell = np.empty(len(tails), np.int64)
        cell[order] = row * WIDTH + np.arange(len(tails)) - starts[row]
        neighbour, degree = np.full((2, len(starts) * WIDTH), -1, heads.dtype)
        neighbour[cell], degree[cell] = heads, head_degrees
        return Stars(tails[order[starts]], neighbour.reshape(-1, WIDTH), degree.reshape(-1, WIDTH), cell)

    def pairs(self) -> tuple[Array, Array]:
        """The ends of all pairs of neighbours."""
        present = self.neighbour[:, _SECOND] >= 0
        return self.neighbour[:, _FIRST][present], self.neighbour[:, _SECOND][present]


@dataclass(frozen=True)
class Contractions:
    """What each star would do. It *claims* the pairs (t, x) that it adds as edges or may reverse."""

    target: Array  #: its column
    present: Array  #: table: whether there is a neighbour
    claimed: Array  #: table; a star without a target claims nothing
    edge: Array  #: table: the row of the edge (t, x) on its owner, or -1 if it is to be added


def plan(stars: Stars, pair_edges: Array, bound: int) -> Contractions:
    """Choose the targets, given the edge or -1 for each of `stars.pairs()`."""
    rows, present = np.arange(len(stars.centre)), stars.neighbour >= 0
    found = np.full((len(rows), len(_FIRST)), -1, np.int32)
    found[present[:, _SECOND]] = pair_edges
    edges = np.full((len(rows), WIDTH, WIDTH), -1, np.int32)
    edges[:, _FIRST, _SECOND] = edges[:, _SECOND, _FIRST] = found

    able = present & ((edges >= 0).sum(axis=2) < bound)
    # Growing the same few degrees leaves many others low.
    merit = np.where(stars.degree <= SMALL, stars.degree, -stars.degree)
    target = np.where(able, merit, np.iinfo(merit.dtype).min).argmax(axis=1)
    edge = edges[rows, target]
    claimed = present & able.any(axis=1, keepdims=True)
    claimed[rows, target] = False
    # With one neighbour too many, one added edge is enough, and nothing is reversed.
    missing = claimed & (edge < 0)
    just_over = present.sum(axis=1, keepdims=True) == bound + 1
    claimed = np.where(just_over, missing & (missing.cumsum(axis=1) == 1), claimed)
    return Contractions(target, present, claimed, edge)


def extend(contractions: Contractions, leaves_target: Array, bound: int) -> tuple[Array, Array]:
    """Tables of the neighbours that point to the centre, and of the claimed edges to reverse.

    `leaves_target` is a table that says for each claimed edge whether it is the arc t -> x.
    """
    claimed, added = contractions.claimed, contractions.claimed & (contractions.edge < 0)
    inward = added & ~leaves_target
    inward[np.arange(len(inward)), contractions.target] = (added & leaves_target).any(axis=1)
    lacking = contractions.present.sum(axis=1) - bound - inward.sum(axis=1)
    spare = claimed & ~added & ~leaves_target
    reverse = spare & (spare.cumsum(axis=1) <= lacking[:, None])
    return inward | reverse, reverse
