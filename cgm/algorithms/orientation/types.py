"""An orientation, and the reason why there is none."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from cgm.arrays import Array
from cgm.errors import InputError

#: How many vertices of an obstacle a message names.
EXAMPLES = 3


@dataclass(frozen=True)
class Arcs:
    """Edges with a direction. Each rank holds any share of the rows."""

    tails: Array
    heads: Array

    @staticmethod
    def of(u: Array, v: Array, forward: Array) -> "Arcs":
        """Edge i leads from `u[i]` to `v[i]` if `forward[i]`, and else the other way."""
        return Arcs(np.where(forward, u, v), np.where(forward, v, u))

    @staticmethod
    def join(parts: Sequence["Arcs"]) -> "Arcs":
        tails, heads = [part.tails for part in parts], [part.heads for part in parts]
        return Arcs(np.concatenate(tails), np.concatenate(heads))

    def __len__(self) -> int:
        return len(self.tails)


@dataclass(frozen=True)
class Obstacle:
    """A subgraph that is too dense for the bound."""

    vertices: int
    edges: int
    least: int  #: no lower bound can be met
    examples: tuple[int, ...] = ()  #: a few of its vertices, or none if it is the whole graph
    core: bool = False  #: the cause is that all its degrees exceed the bound, and not its number of edges
    exact: bool = False  #: `least` can be met

    @staticmethod
    def dense(vertices: int, edges: int, examples: tuple[int, ...] = ()) -> "Obstacle":
        """Some vertex has at least the mean out-degree."""
        return Obstacle(vertices, edges, -(-edges // vertices), examples)

    def reason(self, bound: int, acyclic: bool) -> str:
        size = f"{self.vertices:,} vertices and {self.edges:,} edge{'s' * (self.edges > 1)}"
        cause = f"{'a subgraph' if self.examples else 'the graph'} has {size}"
        if self.core:
            neighbours = f"{bound} neighbour{'s' * (bound != 1)}"
            cause = f"in a subgraph with {size} every vertex has more than {neighbours}"
        if self.exact:
            cause = f"the least possible is {self.least}, and {cause}"
        else:
            cause = f"at least {self.least} is needed, because {cause}"
        enough = {"planar": 5 if acyclic else 3, "outerplanar or series-parallel": 2}
        classes = [name for name, limit in enough.items() if bound >= limit]
        so = f", so the graph is not {classes[0]}" if classes else ""
        return f"no {'acyclic ' * acyclic}orientation has out-degree at most {bound}: {cause}{so}"


class Unorientable(InputError):
    """No orientation meets the bound. `examples` names some vertices of the subgraph that prevents it."""

    def __init__(self, reason: str, examples: Sequence[Any] = ()) -> None:
        super().__init__(reason, examples)
        self.reason, self.examples = reason, list(examples)

    def __str__(self) -> str:
        among = f" (the subgraph holds the vertices {', '.join(map(repr, self.examples))})"
        return self.reason + (among if self.examples else "")
