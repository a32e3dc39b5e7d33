"""Moves adjacency rows between ranks, keeping the order within each row."""

from dataclasses import replace

import numpy as np

from cgm.arrays import Array, offsets_of
from cgm.bsp import Comm, in_order, to_rank, to_ranks
from cgm.graph.types import Adjacency
from cgm.kernels import adjacency as kernel


def gather_rows(comm: Comm, adjacency: Adjacency) -> tuple[Array, Array]:
    """All rows on rank 0 as int32 (offsets, heads), and no rows elsewhere. One superstep."""
    if comm.size == 1:
        return adjacency.offsets, adjacency.heads.astype(np.int32, copy=False)
    starts = adjacency.offsets[adjacency.continued : -1]
    rows, darts = comm.exchange(to_rank(0, starts), to_rank(0, adjacency.heads.astype(np.int32, copy=False)))
    offsets = np.append(rows[0] + np.repeat(offsets_of(darts.counts)[:-1], rows.counts), len(darts[0]))
    return offsets.astype(np.int32), darts[0]


def even_slices(comm: Comm, adjacency: Adjacency) -> Adjacency:
    """The same rows, cut so that the ranks' numbers of darts differ by at most one. Three supersteps."""
    if comm.size == 1:
        return adjacency
    before = offsets_of(comm.allgather(len(adjacency.heads))[:, 0])
    bounds = np.arange(comm.size + 1) * int(before[-1]) // comm.size
    starts = adjacency.offsets + before[comm.rank]
    opened = starts[adjacency.continued : -1]
    cuts = bounds.clip(starts[0], starts[-1])
    (opened,), (heads,) = comm.exchange(
        to_ranks(kernel.owners(bounds[:-1], opened), opened), in_order(np.diff(cuts), adjacency.heads)
    )
    offsets = np.append(opened - bounds[comm.rank], len(heads))
    continued = bool(offsets[0] > 0)
    new_rows, resumed = comm.allgather(len(opened), continued).T
    first = int(new_rows[: comm.rank].sum()) - continued
    offsets = np.append(0, offsets) if continued else offsets
    following = resumed[comm.rank + 1 :][(new_rows + resumed)[comm.rank + 1 :] > 0]
    continues = len(offsets) > 1 and bool(following[:1].any())
    return Adjacency(first, offsets.astype(np.int32), heads, continued, continues)


def assemble(comm: Comm, like: Adjacency, darts: Array) -> Adjacency:
    """Fill the rows of `like` with all its darts, given as (tail, head) pairs on any ranks.

    Each row keeps the order that its darts have, read rank by rank. So the rotations of a cut vertex in
    its blocks are concatenated if each block's darts follow each other. 2 supersteps, or 4 with cut rows.
    """
    darts = np.ascontiguousarray(darts, like.heads.dtype)
    opening = like.offsets[1] if like.rows else 0
    closing = like.offsets[-1] - like.offsets[-2] if like.rows else 0
    table = comm.allgather(like.first, like.rows, like.continued, opening, closing)
    holders = np.flatnonzero(table[:, 1]).astype(np.int32)
    first, rows, continued, opening, closing = table[holders].T
    tails = np.ascontiguousarray(darts[:, 0])
    place = kernel.owners(np.ascontiguousarray(first), tails)  # the last holder of each tail's row
    if continued.any():
        _spread_hubs(comm, tails, place, np.flatnonzero(continued), first, holders, opening, closing)
    (darts,) = comm.send(holders[place], darts)
    heads = np.empty_like(like.heads)
    kernel.place_darts(darts.reshape(-1), like.first, like.offsets[:-1].copy(), heads)
    return replace(like, heads=heads)


def _spread_hubs(
    comm: Comm,
    tails: Array,
    place: Array,
    cuts: Array,
    first: Array,
    holders: Array,
    opening: Array,
    closing: Array,
) -> None:
    """Correct `place` for the darts of cut rows. `cuts` are the holders whose first row began earlier."""
    hubs, earliest = np.unique(first[cuts], return_index=True)
    parts = np.concatenate([cuts[earliest] - 1, cuts])  # every (hub, holder), then sorted by both
    sizes = np.concatenate([closing[cuts[earliest] - 1], opening[cuts]])
    part_hubs = np.concatenate([hubs, first[cuts]])
    order = np.lexsort((parts, part_hubs))
    parts, part_starts = parts[order], offsets_of(sizes[order])
    hub_starts = part_starts[np.searchsorted(part_hubs[order], hubs)]

    mine = np.flatnonzero(np.isin(tails, hubs))
    mine = mine[np.argsort(tails[mine], kind="stable")]
    present, counts = np.unique(np.searchsorted(hubs, tails[mine]), return_counts=True)
    asked = comm.send(holders[cuts[earliest]][present], counts)  # a holder opens with at most one hub
    (earlier,) = comm.reply(asked, offsets_of(asked[0])[:-1])
    index = np.repeat(hub_starts[present] + earlier - offsets_of(counts)[:-1], counts) + np.arange(len(mine))
    place[mine] = parts[np.searchsorted(part_starts, index, side="right") - 1]
