"""Planarity testing with certificates, on one core or across a cluster.

>>> import cgm
>>> cgm.planarity([(0, 1), (1, 2), (2, 0)]).planar
True

Names are imported on first use, and importing `cgm` does not initialise MPI.
"""

from importlib import import_module
from typing import Any

__version__ = "0.1.0"

_MODULES = {
    "errors": ("InputError", "InputWarning", "RunError"),
    "bsp.ledger": ("Cost", "Phase"),
    "api.results": ("Lists",),
    "api.embedding": ("Embedding",),
    "api.planarity": ("planarity", "Planarity"),
    "api.witness": ("Witness",),
    "api.verify": ("verify",),
    "api.generate": ("generate",),
    "api.blocks": ("blocks",),
    "api.ears": ("ear_decomposition",),
    "api.st_numbering": ("st_numbering",),
    "api.pqtree": ("PQTree",),
    "api.faces": ("faces",),
    "api.draw": ("draw",),
    "api.filter": ("filter_graphs",),
    "api.networkx_backend": ("check_planarity",),
    "api.triconnected": ("triconnected_components",),
    "api.outerplanarity": ("outerplanarity",),
    "api.orient": ("orient",),
    "api.forests": ("forests",),
    "api.adjacency_table": ("AdjacencyTable",),
    "api.cliques": ("cliques",),
    "api.alternation": ("alternation",),
    "api.reachable": ("reachable",),
    "api.strong_components": ("strong_components",),
}
_HOMES = {name: module for module, names in _MODULES.items() for name in names}
__all__ = sorted(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'cgm' has no attribute {name!r}")
    value = globals()[name] = getattr(import_module(f"cgm.{_HOMES[name]}"), name)
    return value


def __dir__() -> list[str]:
    return __all__
