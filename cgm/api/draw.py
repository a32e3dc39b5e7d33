"""`cgm.draw`."""

import os
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from cgm.algorithms.drawing import layouts
from cgm.api.call import Call
from cgm.api.results import Result, frozen
from cgm.arrays import Array
from cgm.bsp import Comm
from cgm.errors import InputError
from cgm.graph.build import build_graph
from cgm.graph.types import EdgeList
from cgm.io.pictures import paint, picture_format, scene

#: A notebook shows drawings up to this many edges by itself.
INLINE_EDGES = 20_000


@dataclass(frozen=True, eq=False)
class Drawing(Result):
    """The answer of `draw`. No two edges cross if the graph is planar. A notebook shows it as a picture."""

    planar: bool
    labels: Array = field(repr=False)  #: the name of each vertex
    points: Array = field(repr=False)  #: (n, 2) integers from 0, with y upwards
    edges: Array = field(repr=False)  #: (m, 2) indices into `labels` and `points`
    witness: Array = field(repr=False)  #: (k, 2) of those: a Kuratowski subgraph, or no rows
    kind: str | None  #: of the witness: "K5" or "K3,3"
    _input: str | None = field(default=None, repr=False)

    def positions(self) -> dict[Any, tuple[int, int]]:
        """The point of each vertex, as `networkx.draw` takes it for `pos`."""
        return dict(zip(self.labels.tolist(), map(tuple, self.points.tolist()), strict=True))

    def to_svg(self, labels: bool | None = None) -> str:
        """The picture. By default, up to 150 vertices get `labels`."""
        return paint(self._scene(labels), "svg").decode()

    def save(self, path: "str | os.PathLike[str]", labels: bool | None = None) -> None:
        """Write a picture (.svg, .png or .pdf), or for any other name the lines `v x y`."""
        from cgm.graph.text_labels import TextLabels, as_packed
        from cgm.io.output import check_output, write_parts
        from cgm.io.writing import write_rows

        comm, n, picture = Comm(), len(self.points), picture_format(os.fsdecode(path))
        check_output(comm, [path], [self._input])
        if picture:
            write_parts(comm, path, [paint(self._scene(labels), picture)])
        else:
            write_rows(comm, path, TextLabels(as_packed(self.labels), n), np.arange(n), self.points)

    def _scene(self, labels: bool | None) -> scene.Scene:
        names = self.labels if scene.is_labelled(len(self.labels), labels) else self.labels[:0]
        return scene.compose(self.points, self.edges, self.witness, names, self.kind)

    def _repr_svg_(self) -> str | None:
        return self.to_svg() if len(self.edges) <= INLINE_EDGES else None


def draw(graph: Any, *, layout: str = "spaced", **options: Any) -> Drawing:
    """Draw a graph with straight lines: without crossings, or else with a Kuratowski subgraph marked.

    `graph` and `options` are those of `planarity`. The graph is gathered; with `comm=`, rank 0 gets the
    drawing and the other ranks empty arrays. `layout` is "spaced" (evenly spread, for pictures), "circle"
    (for an outerplanar graph) or "grid": coordinates below n, in linear time, by Schnyder, *Embedding
    Planar Graphs on the Grid*.

    >>> import cgm
    >>> drawing = cgm.draw([(0, 1), (0, 2), (0, 3), (1, 2), (1, 3), (2, 3)], layout="grid")
    >>> sorted(drawing.positions().values())
    [(0, 2), (1, 0), (1, 1), (2, 1)]
    >>> drawing.to_svg().count("<circle")
    4
    """
    if layout not in layouts.LAYOUTS:
        raise InputError(f"layout must be one of {', '.join(layouts.LAYOUTS)}, not {layout!r}")
    call = Call(graph, options)
    outcome = call.run(_program, layout=layout)
    arrays = call.named(outcome["labels"]), outcome["points"], outcome["edges"], outcome["witness"]
    labels, points, edges, witness = map(frozen, arrays)
    kind, path = outcome["kind"], call.source.path and os.path.abspath(call.source.path)
    return Drawing(kind is None, labels, points, edges, witness, kind, path, **outcome.common)


def _program(comm: Comm, edges: EdgeList, layout: str) -> dict[str, Any]:
    graph = build_graph(comm, edges)
    drawn = layouts.draw(comm, graph, layout)
    return vars(drawn) | {"labels": graph.labels.names(comm, np.arange(len(drawn.points)))}
