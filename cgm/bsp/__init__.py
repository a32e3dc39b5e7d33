"""Supersteps: the one layer through which ranks communicate, and which counts what they send."""

from cgm.bsp.comm import Comm
from cgm.bsp.ledger import Cost, Phase
from cgm.bsp.parcel import Inbox, Parcel, in_order, to_all, to_rank, to_ranks

__all__ = ["Comm", "Cost", "Inbox", "Parcel", "Phase", "in_order", "to_all", "to_rank", "to_ranks"]
