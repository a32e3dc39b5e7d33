"""A scene as SVG. Labels stay text, so they can be searched and edited."""

from collections.abc import Iterator

from cgm.arrays import Array
from cgm.io.pictures.scene import INK, PAPER, Scene
from cgm.io.xml_text import escaped

#: Viewers refuse very long attributes, so a path holds this many segments.
PATH_SEGMENTS = 10_000

_LINE = 'fill="none" stroke-linecap="round"'
_TEXT = f'fill="{INK}" font-family="Helvetica, Arial, sans-serif" text-anchor="middle"'
_HALO = f' stroke="{PAPER}" stroke-width="3" stroke-linejoin="round" paint-order="stroke"'


def _each(template: str, rows: Array) -> str:
    return template * len(rows) % tuple(rows.ravel().tolist())


def _parts(scene: Scene) -> Iterator[str]:
    size, number = f'width="{scene.width}" height="{scene.height}"', f"%.{scene.decimals}f"
    yield f'<svg xmlns="http://www.w3.org/2000/svg" {size} viewBox="0 0 {scene.width} {scene.height}">\n'
    yield f'<rect {size} fill="{PAPER}"/>\n'
    for name, segments, colour, width in scene.strokes:
        yield f'<g id="{name}" {_LINE} stroke="{colour}" stroke-width="{width:.2f}">\n'
        for start in range(0, len(segments), PATH_SEGMENTS):
            moves = _each(f"M{number} {number}L{number} {number}", segments[start : start + PATH_SEGMENTS])
            yield f'<path d="{moves}"/>\n'
        yield "</g>\n"
    for name, centres, radius, fill, rim in scene.discs:
        yield f'<g id="{name}" fill="{fill}" stroke="{rim}" stroke-width="{min(radius / 3, 1.5):.2f}">\n'
        yield _each(f'<circle cx="{number}" cy="{number}" r="{radius:.2f}"/>\n', centres)
        yield "</g>\n"
    for name, lines, anchors, font_size, halo in scene.texts:
        yield f'<g id="{name}" {_TEXT} font-size="{font_size:.1f}"{_HALO * halo}>\n'
        yield from map('<text x="{:.1f}" y="{:.1f}">{}</text>\n'.format, *anchors.T, escaped(lines))
        yield "</g>\n"
    yield "</svg>\n"


def paint(scene: Scene) -> str:
    return "".join(_parts(scene))
