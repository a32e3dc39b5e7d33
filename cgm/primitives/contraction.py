"""What the contracting primitives share: where they stop, and their common random numbers."""

from cgm.bsp import Comm

_TINY = 64  # this many rows take fewer bytes than a round of contraction takes time


def tiny(comm: Comm) -> int:
    """How many rows are not worth contracting. None, if the user wants every stage to run."""
    return 0 if comm.rank_edges == 0 else _TINY


def salt(comm: Comm, turn: int) -> int:
    """A 64-bit offset for the hashes of one round, the same on all ranks."""
    return (comm.seed * 0xD1342543DE82EF95 + (turn + 1) * 0x9E3779B97F4A7C15) % 2**64
