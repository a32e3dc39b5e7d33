"""Blocks, open ear decomposition and st-numbering, in one pass."""

from cgm.algorithms.blocks.order import order_edges, st_order
from cgm.algorithms.blocks.types import StOrder

__all__ = ["StOrder", "order_edges", "st_order"]
