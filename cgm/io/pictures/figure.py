"""A scene as PNG or PDF, through matplotlib. It opens no window and leaves the caller's settings alone."""

import io
import warnings

import matplotlib.style
import numpy as np
from matplotlib.collections import EllipseCollection
from matplotlib.figure import Figure
from matplotlib.patheffects import withStroke

from cgm.errors import InputWarning
from cgm.io.pictures.scene import INK, PAPER, Scene

#: At 72 pixels an inch, a scene's pixel is one of matplotlib's points. A PNG has this many for each.
INCH, DENSITY = 72, 2
_SETTINGS = {"pdf.fonttype": 42, "text.parse_math": False, "path.simplify": False, "agg.path.chunksize": 3000}


def _figure(scene: Scene) -> Figure:
    figure = Figure(figsize=(scene.width / INCH, scene.height / INCH), facecolor=PAPER)
    axes = figure.add_axes((0, 0, 1, 1), xlim=(0, scene.width), ylim=(scene.height, 0))
    axes.set_axis_off()
    for _, segments, colour, width in scene.strokes:
        path = np.concatenate([segments, np.full((len(segments), 1, 2), np.nan)], axis=1).reshape(-1, 2)
        axes.plot(*path.T, color=colour, linewidth=width, solid_capstyle="round", zorder=1, snap=False)
    for _, centres, radius, fill, rim in scene.discs:
        if len(centres):
            discs = EllipseCollection(
                2 * radius, 2 * radius, 0, units="x", offsets=centres, offset_transform=axes.transData
            )
            discs.set(facecolor=fill, edgecolor=rim, linewidth=min(radius / 3, 1.5), zorder=2)
            axes.add_collection(discs, autolim=False)
    for _, lines, anchors, size, halo in scene.texts:
        effects = [withStroke(linewidth=3, foreground=PAPER)] * halo
        for line, (x, y) in zip(lines, anchors.tolist(), strict=True):
            axes.text(x, y, line, ha="center", fontsize=0.92 * size, color=INK, path_effects=effects)
    return figure


def paint(scene: Scene, kind: str) -> bytes:
    """Equal scenes give equal bytes: no date is stored."""
    file = io.BytesIO()
    with matplotlib.style.context(["default", _SETTINGS]), warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        metadata = {"CreationDate": None} if kind == "pdf" else {}
        _figure(scene).savefig(file, format=kind, dpi=INCH * DENSITY, metadata=metadata)
    if any("missing from" in str(warning.message) for warning in caught):
        cause = "the font lacks some characters of the labels; an .svg file leaves them to the viewer's fonts"
        warnings.warn(cause, InputWarning, stacklevel=2)
    return file.getvalue()
