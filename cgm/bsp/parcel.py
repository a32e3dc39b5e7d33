"""What a rank hands to a superstep, and what it gets back.

Rows travel as parallel columns: arrays of one length, with one dimension or two, of any plain dtype.
All ranks give a parcel the same dtypes, also where it is empty.
"""

from typing import Any

import numpy as np

from cgm.arrays import Array


class Parcel:
    """Rows and where they go. Build one with `to_ranks`, `to_rank`, `to_all`, `in_order` or `Inbox.reply`."""

    __slots__ = ("asked", "columns", "counts", "rank", "ranks", "repeat")

    def __init__(self, columns: tuple[Any, ...]) -> None:
        self.columns = tuple(np.ascontiguousarray(column) for column in columns)
        for column in self.columns:
            if len(column) != len(self.columns[0]) or column.ndim > 2 or column.dtype.hasobject:
                raise ValueError("a parcel takes plain arrays of one length")
        self.ranks: Array | None = None  # the rank of each row
        self.counts: Array | None = None  # or: how many consecutive rows go to each rank
        self.rank = 0  # or: the rank of all rows
        self.repeat = False  # or: all rows go to every rank
        self.asked: Array | None = None  # of a reply: the ranks to which this rank's questions went


class Inbox:
    """The rows of one parcel that reached this rank, by sender and then in the sender's order.

    It unpacks into its columns: `keys, values = comm.send(owners, keys, values)`.
    """

    __slots__ = ("_asked", "columns", "counts")

    def __init__(self, columns: tuple[Array, ...], counts: Array, asked: Array | None) -> None:
        self.columns = columns
        self.counts = counts  # rows from each rank
        self._asked = asked

    def __getitem__(self, column: int) -> Array:
        return self.columns[column]

    def __iter__(self) -> Any:
        return iter(self.columns)

    def senders(self) -> Array:
        """The rank that each row came from."""
        return np.repeat(np.arange(len(self.counts), dtype=np.int32), self.counts)

    def reply(self, *columns: Array) -> Parcel:
        """One answer to each row. The senders get theirs in the order in which they gave the rows."""
        parcel = in_order(self.counts, *columns)
        parcel.asked = self._asked
        return parcel


def to_ranks(ranks: Array, *columns: Array) -> Parcel:
    """Row i goes to `ranks[i]`."""
    parcel = Parcel(columns)
    parcel.ranks = np.ascontiguousarray(ranks, np.int32)
    if parcel.ranks.shape != (len(parcel.columns[0]),):
        raise ValueError("each row needs one rank")
    return parcel


def in_order(counts: Array, *columns: Array) -> Parcel:
    """The first `counts[0]` rows go to rank 0, the next `counts[1]` to rank 1, and so on."""
    parcel = Parcel(columns)
    parcel.counts = np.asarray(counts, np.int64)
    if parcel.counts.sum() != len(parcel.columns[0]) or parcel.counts.min() < 0:
        raise ValueError("the counts must add up to the number of rows")
    return parcel


def to_rank(rank: int, *columns: Array) -> Parcel:
    """All rows go to one rank."""
    parcel = Parcel(columns)
    parcel.rank = rank
    return parcel


def to_all(*columns: Any) -> Parcel:
    """All rows go to every rank. A scalar counts as a column of one row."""
    parcel = Parcel(columns)
    parcel.repeat = True
    return parcel
