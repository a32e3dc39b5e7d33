"""Drawings as SVG, PNG or PDF. A `Scene` fixes the look, and each format only paints it."""

from importlib.util import find_spec
from typing import TYPE_CHECKING

from cgm.errors import InputError
from cgm.io.registry import extension

if TYPE_CHECKING:
    from cgm.io.pictures.scene import Scene

_OTHER_PICTURES = ("jpg", "jpeg", "gif", "bmp", "tif", "tiff", "webp", "eps", "ps", "svgz", "html")


def picture_format(path: str) -> str | None:
    """The picture that a name asks for, or None for coordinates. Raises InputError if it cannot be made."""
    kind = extension(path)
    if kind in _OTHER_PICTURES:
        raise InputError(f"cannot draw as .{kind}: choose .svg, .png or .pdf, or .txt for coordinates")
    if kind in ("png", "pdf") and find_spec("matplotlib") is None:
        raise InputError(
            f"a .{kind} file needs matplotlib: pip install 'cgm-planarity[draw]', or choose .svg"
        )
    return kind if kind in ("svg", "png", "pdf") else None


def paint(scene: "Scene", kind: str) -> bytes:
    """The contents of the file."""
    if kind == "svg":
        from cgm.io.pictures import svg

        return svg.paint(scene).encode()
    from cgm.io.pictures import figure

    return figure.paint(scene, kind)
