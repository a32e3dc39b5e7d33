"""The usual distributed breadth-first search, one superstep a level: the peer of `cgm reach`."""

import numpy as np

from cgm.arrays import Array, offsets_of
from cgm.bsp import Comm, Cost, to_all, to_ranks
from cgm.bsp.threads import run_threads
from cgm.primitives.layout import Layout
from cgm.primitives.local import stable_order
from tests.support.spmd import share_of


def level_search(n: int, arcs: Array, sources: Array, ranks: int, levels: int) -> tuple[Array | None, Cost]:
    """The reached vertices, or None if that takes more levels, and the cost. Ranks own ranges of ids."""

    def program(comm: Comm) -> tuple[Array | None, Cost]:
        layout, mine = Layout.even(comm, n), share_of(comm, arcs)
        (mine,) = comm.send(layout.owners(mine[:, 0]), mine)
        order = stable_order(tails := mine[:, 0] - layout.first)
        offsets, heads = offsets_of(np.bincount(tails, minlength=layout.count)), mine[order, 1]
        marked, offers = np.zeros(layout.count, bool), share_of(comm, sources).astype(heads.dtype)
        for _ in range(levels):
            (offered,), (counts,) = comm.exchange(
                to_ranks(layout.owners(offers), offers), to_all(len(offers))
            )
            if not counts.any():
                return np.flatnonzero(marked) + layout.first, comm.cost()
            offers = offered[:0]
            if len(offered):
                rows = offered - layout.first
                rows = np.unique(rows[~marked[rows]])
                marked[rows] = True
                sizes = offsets[rows + 1] - offsets[rows]
                offers = heads[np.repeat(offsets[rows + 1] - sizes.cumsum(), sizes) + np.arange(sizes.sum())]
        return None, comm.cost()

    shares, costs = zip(*run_threads(ranks, program), strict=True)
    return None if shares[0] is None else np.concatenate(shares), costs[0]
