"""What a picture shows, in pixels with y downwards."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from cgm.arrays import Array
from cgm.io.xml_text import FORBIDDEN

#: Unless the user says otherwise, graphs up to this size get labels.
LABELLED_VERTICES = 150
DOTTED_VERTICES = 5000
#: A label this short fits inside its vertex.
INSIDE_CHARACTERS = 3

INK, PAPER = "#1d2b3a", "#ffffff"
EDGE, FADED, FILL, RIM = "#5b7189", "#b4bfcb", "#e3eefa", "#2d6cb0"
WITNESS, WITNESS_FILL, BRANCH_FILL = "#d2392b", "#ffffff", "#ffc9a8"


class Strokes(NamedTuple):
    name: str
    segments: Array  #: (k, 2, 2)
    colour: str
    width: float


class Discs(NamedTuple):
    name: str
    centres: Array
    radius: float
    fill: str
    rim: str


@dataclass(frozen=True)
class Scene:
    """Painted in this order: strokes, discs, labels."""

    width: int
    height: int
    strokes: list[Strokes]
    discs: list[Discs]
    labels: list[str]
    anchors: Array  #: the middle of each label's baseline
    font_size: float
    halo: bool  #: whether labels lie over edges, and need a light outline
    caption: str


def is_labelled(vertices: int, wish: bool | None) -> bool:
    """Whether a picture names its vertices."""
    return vertices <= LABELLED_VERTICES if wish is None else wish


def _crowding(points: Array) -> float:
    """A low quantile of the distance from a vertex to the nearest other one."""
    from scipy.spatial import KDTree

    return max(float(np.quantile(KDTree(points).query(points, 2)[0][:, 1], 0.05, method="lower")), 1.0)


def compose(points: Array, edges: Array, witness: Array, names: Array, kind: str | None) -> Scene:
    """The picture of a drawing. `witness`, a subdivision of `kind`, stands out. `names` is empty for no labels."""
    n = len(points)
    texts = [FORBIDDEN.sub("\ufffd", " ".join(str(name).split())) for name in names.tolist()]
    longest = max(map(len, texts), default=0)
    inside = 0 < longest <= INSIDE_CHARACTERS

    extent = np.ptp(points, axis=0).astype(float) if n else np.zeros(2)
    span = max(extent.max(), 1.0)
    nearest = _crowding(points) if 1 < n <= DOTTED_VERTICES else span / max(n, 1) ** 0.5
    wanted = 52 if inside else min(36 + 7 * longest, 220) if texts else 26  # pixels between close vertices
    scale = float(np.clip(wanted / nearest, 320 / span, 1600 / span))
    radius = min(nearest * scale * (0.4 if inside else 0.2), 13 if inside else 5.5)
    font_size = (
        radius * (1.05 if longest < 3 else 0.85) if inside else float(np.clip(nearest * scale / 3, 5, 12))
    )
    margin = np.array([30 + (0 if inside else 0.33 * font_size * min(longest, 60)), 34])
    caption = f"Not planar: a subdivision of {kind} in red" if kind else ""
    size = np.ceil(np.maximum(extent * scale + 2 * margin, [320 * bool(caption), 0]))
    pixels = size / 2 + (points - extent / 2) * [scale, -scale]

    width = float(np.clip(nearest * scale / 14, 0.15, 1.6))
    strokes = [Strokes("edges", pixels[edges], FADED if kind else EDGE, width)]
    degrees = np.bincount(witness.ravel(), minlength=n)
    discs = []
    if n <= DOTTED_VERTICES or not len(edges):
        discs.append(Discs("vertices", pixels[degrees == 0], radius, FILL if inside else RIM, RIM))
    if kind:
        strokes.append(Strokes("witness", pixels[witness], WITNESS, max(2.2 * width, 1.5)))
        if discs:
            discs.append(Discs("witness-vertices", pixels[degrees == 2], radius, WITNESS_FILL, WITNESS))
        discs.append(
            Discs("branch-vertices", pixels[degrees > 2], max(1.15 * radius, 4), BRANCH_FILL, WITNESS)
        )
    anchors = pixels[: len(texts)] + [0, 0.36 * font_size if inside else -radius - 0.45 * font_size]
    height = int(size[1]) + 22 * bool(caption)
    return Scene(int(size[0]), height, strokes, discs, texts, anchors, font_size, not inside, caption)
