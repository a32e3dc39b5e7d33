"""A scene as SVG. Labels stay text, so they can be searched and edited."""

from collections.abc import Iterator

from cgm.arrays import Array
from cgm.io.pictures.scene import INK, PAPER, Scene
from cgm.io.xml_text import escaped

#: Viewers refuse very long attributes, so a path holds this many segments.
PATH_SEGMENTS = 10_000


def _each(template: str, rows: Array) -> str:
    return template * len(rows) % tuple(rows.ravel().tolist())


def _labels(scene: Scene, style: str) -> Iterator[str]:
    yield f'<g {style} font-size="{scene.font_size:.1f}">\n'
    yield from map('<text x="{:.2f}" y="{:.2f}">{}</text>\n'.format, *scene.anchors.T, escaped(scene.labels))
    yield "</g>\n"


def _parts(scene: Scene) -> Iterator[str]:
    size = f'width="{scene.width}" height="{scene.height}"'
    yield f'<svg xmlns="http://www.w3.org/2000/svg" {size} viewBox="0 0 {scene.width} {scene.height}"'
    yield ' font-family="Helvetica, Arial, sans-serif" text-anchor="middle">\n'
    yield f'<rect {size} fill="{PAPER}"/>\n'
    for name, segments, colour, width in scene.strokes:
        yield f'<g id="{name}" fill="none" stroke="{colour}" stroke-width="{width:.2f}" stroke-linecap="round">\n'
        for start in range(0, len(segments), PATH_SEGMENTS):
            yield f'<path d="{_each("M%.2f %.2fL%.2f %.2f", segments[start : start + PATH_SEGMENTS])}"/>\n'
        yield "</g>\n"
    for name, centres, radius, fill, rim in scene.discs:
        yield f'<g id="{name}" fill="{fill}" stroke="{rim}" stroke-width="{min(radius / 3, 1.5):.2f}">\n'
        yield _each(f'<circle cx="%.2f" cy="%.2f" r="{radius:.2f}"/>\n', centres)
        yield "</g>\n"
    if scene.labels:
        halo = f' stroke="{PAPER}" stroke-width="3" stroke-linejoin="round" paint-order="stroke"'
        yield from _labels(scene, f'id="labels" fill="{INK}"{halo * scene.halo}')
    if scene.caption:
        place = f'x="{scene.width / 2}" y="{scene.height - 16}"'
        yield f'<text {place} font-size="14" fill="{INK}">{scene.caption}</text>\n'
    yield "</svg>\n"


def paint(scene: Scene) -> str:
    return "".join(_parts(scene))
