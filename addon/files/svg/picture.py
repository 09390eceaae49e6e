"""Walking through a drawing as a browser does. Lengths come out in metres, with Y up."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple
from xml.etree.ElementTree import Element

import numpy as np

from ....core.arrays import Floats
from ....core.errors import InputError
from ....core.planar.filling import MAX_SEGMENTS
from ....core.planar.painting import Paint
from ....core.planar.pens import Pen, stroked
from .document import Document, Style, href_of, tag_of
from .outlines import SHAPES, Subpath, box_loop, mapped, subpaths_of
from .styles import (
    INITIAL,
    PIXEL,
    Colour,
    colour_of,
    inherited_style,
    length_of,
    matrix_of,
    style_of,
)
from .viewports import fitted, page_size, translation, view_box_of

_UNREAD = {"text": "text", "image": "image", "foreignObject": "foreign object", "flowRoot": "text"}
_FINEST = 2e-6  # Of the page: what is smaller needs no more points.


class Figure(NamedTuple):
    """One shape that is shown, whether or not it leaves any paint."""

    name: str
    subpaths: list[Subpath]  # In its own user space.
    place: _Place
    fill: Colour | None
    stroke: Colour | None


@dataclass(frozen=True)
class _Place:
    """Where the walk is."""

    style: Style
    matrix: Floats
    viewport: Floats  # Its size in user units, for percentages.
    clips: tuple[tuple[Paint, ...], ...] = ()
    within: frozenset[Element] = frozenset()  # What is being used, and so cannot be used again.
    is_clip: bool = False

    def length(self, name: str, default: float = 0) -> float:
        across, down = (
            name in ("x", "x1", "x2", "cx", "rx", "width"),
            name in ("y", "y1", "y2", "cy", "ry", "height"),
        )
        whole = self.viewport[int(down)] if across or down else math.hypot(*self.viewport) / 2**0.5
        return length_of(
            self.style.get(name), float(whole), float(self.style["font-size"]), default
        )

    def under(self, matrix: Floats) -> _Place:
        return replace(self, matrix=self.matrix @ matrix)


class Picture:
    def __init__(self, data: bytes) -> None:
        self._document, self._steps = Document(data), 0
        self.unread: Counter[str] = Counter()
        root = self._document.root
        style = style_of(self._document, root, INITIAL)
        size, box = page_size(style), view_box_of(style)
        self._page = None if size is None else PIXEL * box_loop(0, 0, *size)
        self._coarsest = 0.0 if size is None else _FINEST * PIXEL * float(size.max())
        # The page's lower left corner is the origin.
        matrix = np.diag([PIXEL, -PIXEL, 1]) @ translation(0, 0 if size is None else -size[1])
        size = np.array([300.0, 150.0]) if size is None else size
        start = _Place(INITIAL, matrix @ fitted(style, size), size if box is None else box[2:])
        try:
            self.figures = list(self._walk(root, start))
        except RecursionError as error:
            raise InputError("Its groups are nested too deeply") from error

    def paints(self, with_strokes: bool) -> tuple[list[Paint], list[Colour], bool]:
        """From the bottom up, with their colours; and whether any reaches beyond the page."""
        found = []
        for figure in self.figures:
            found += [(self._filled(figure, "fill-rule"), figure.fill)] if figure.fill else []
            found += (
                [(self._stroked(figure), figure.stroke)] if figure.stroke and with_strokes else []
            )
        found = [(paint, colour) for paint, colour in found if paint.loops]
        paints, page, is_cut = [paint for paint, _ in found], self._page, False
        if page is not None:
            slack, clip = 1e-6 * page.max(), (Paint([page]),)
            for number, paint in enumerate(paints):
                points = np.concatenate(paint.loops)
                if (beyond := max(-points.min(), (points - page[2]).max())) > slack:
                    paints[number] = replace(paint, clips=(*paint.clips, clip))
                    is_cut |= beyond > 0.01 * page.max() and not paint.clips
        return paints, [colour for _, colour in found], is_cut

    def _filled(self, figure: Figure, rule: str) -> Paint:
        place = figure.place
        loops = [own.mapped(place.matrix).points(self._coarsest) for own in figure.subpaths]
        return Paint(
            [own for own in loops if len(own) > 2],
            place.style[rule].lower() == "evenodd",
            place.clips,
        )

    def _stroked(self, figure: Figure) -> Paint:
        place, style = figure.place, figure.place.style
        limit = length_of(style["stroke-miterlimit"], 1, default=4)
        pen = Pen(
            place.length("stroke-width", 1),
            style["stroke-linecap"],
            style["stroke-linejoin"],
            limit,
        )
        matrix, subpaths = place.matrix, figure.subpaths
        if style.get("vector-effect") == "non-scaling-stroke":
            matrix, subpaths, pen = (
                np.eye(3),
                [own.mapped(matrix) for own in subpaths],
                pen._replace(width=pen.width * PIXEL),
            )
        loops = [
            loop
            for own in subpaths
            for loop in stroked(own.points(pen.width / 2000), own.closed, pen)
        ]
        return Paint([mapped(loop, matrix) for loop in loops], False, place.clips)

    def _walk(
        self, element: Element, above: _Place, user: _Place | None = None
    ) -> Iterator[Figure]:
        """`user` is the `use` that this element is drawn for."""
        tag = tag_of(element)
        is_group = tag in ("g", "a", "switch", "svg") or (tag == "symbol" and user)
        if not (is_group or tag in SHAPES or tag in _UNREAD or tag == "use") or not _applies(
            element
        ):
            return
        self._count(1)
        place = replace(above, style=style_of(self._document, element, above.style))
        style = place.style
        is_clear = length_of(style.get("opacity"), 1, default=1) <= 0 and not place.is_clip
        if style.get("display", "").lower() == "none" or is_clear:
            return
        place = self._transformed(place)
        for effect in ("mask", "filter"):
            self.unread[effect] += self._document.named_by(style.get(effect, "")) is not None
        if tag == "use":
            place = place.under(translation(place.length("x"), place.length("y")))
        place = self._clipped(element, place)
        yield from self._content(element, place, user)

    def _content(
        self, element: Element, place: _Place, user: _Place | None = None
    ) -> Iterator[Figure]:
        tag, style = tag_of(element), place.style
        if tag == "use":
            used = self._document.named_by(href_of(element))
            self.unread["link to another file"] += used is None and href_of(element)[:1] not in (
                "#",
                "",
            )
            if used is not None and used not in place.within:
                yield from self._walk(used, replace(place, within=place.within | {used}), place)
        elif tag in SHAPES or tag in _UNREAD:
            if style["visibility"].lower() == "visible":
                yield from self._figure(element, place)
        else:
            if tag in ("svg", "symbol") and element is not self._document.root:
                place = _inside_viewport(place, user)
            children = [own for own in element if tag != "switch" or _is_a_choice(own)]
            for child in children[: 1 if tag == "switch" else None]:
                yield from self._walk(child, place)

    def _figure(self, element: Element, place: _Place) -> Iterator[Figure]:
        tag, style = tag_of(element), place.style
        if tag in _UNREAD:
            self.unread[_UNREAD[tag]] += tag != "text" or bool("".join(element.itertext()).strip())
        elif subpaths := subpaths_of(tag, style, place.length):
            self._count(sum(len(own.spans) for own in subpaths))
            fill = None if tag == "line" else colour_of(self._document, style, "fill")
            stroke = (
                colour_of(self._document, style, "stroke")
                if place.length("stroke-width", 1) > 0
                else None
            )
            server = (
                self._document.named_by(style["fill"]) if style["fill"].startswith("url") else None
            )
            self.unread["pattern"] += server is not None and tag_of(server) == "pattern"
            self.unread["marker"] += any(
                style[name] != "none"
                for name in style
                if name in INITIAL and name.startswith("marker")
            )
            self.unread["dashed line"] += bool(stroke) and style["stroke-dasharray"] not in (
                "none",
                "0",
            )
            yield Figure(element.get("id", tag.title()), subpaths, place, fill, stroke)

    def _transformed(self, place: _Place) -> _Place:
        style = place.style
        if style.get("transform", "none") == "none":
            return place
        words = style.get("transform-origin", "0 0").replace("center", "50%").split()
        self.unread["transform box"] += style.get("transform-box", "view-box") != "view-box"
        x, y = (
            length_of(word, side)
            for word, side in zip([*words, "50%"], place.viewport, strict=False)
        )
        return place.under(
            translation(x, y)
            @ matrix_of(style["transform"], place.viewport, float(style["font-size"]))
            @ translation(-x, -y)
        )

    def _clipped(self, element: Element, place: _Place) -> _Place:
        reference = place.style.get("clip-path", "none")
        path = self._document.named_by(reference)
        self.unread["CSS clip"] += not reference.startswith(("url", "none"))
        if path is None or tag_of(path) != "clipPath" or path in place.within:
            return place
        inside = replace(
            place,
            style=inherited_style(self._document, path),
            clips=(),
            within=place.within | {path},
            is_clip=True,
        )
        own_clips = self._clipped(element, inside).clips
        inside = self._transformed(inside)
        if inside.style.get("clipPathUnits") == "objectBoundingBox":
            inside = inside.under(self._box_of(element, replace(place, within=inside.within)))
        shapes = [
            self._filled(own, "clip-rule") for child in path for own in self._walk(child, inside)
        ]
        return replace(
            place, clips=(*place.clips, *own_clips, tuple(own for own in shapes if own.loops))
        )

    def _box_of(self, element: Element, place: _Place) -> Floats:
        """From the unit square to the box round an element, in its user space."""
        figures = self._content(element, replace(place, matrix=np.eye(3)))
        lines = [
            path.mapped(own.place.matrix).points(0) for own in figures for path in own.subpaths
        ]
        points = np.concatenate(lines or [np.zeros((1, 2))])
        return translation(*points.min(axis=0)) @ np.diag([*np.ptp(points, axis=0), 1])

    def _count(self, steps: int) -> None:
        self._steps += steps
        if self._steps > MAX_SEGMENTS:
            raise InputError(f"It has more than the limit of {MAX_SEGMENTS:,} segments")


def _inside_viewport(place: _Place, user: _Place | None) -> _Place:
    """A `use` may say how large it is."""
    size = np.array(
        [
            (user if user and name in user.style else place).length(name, side)
            for name, side in zip(("width", "height"), place.viewport, strict=True)
        ]
    )
    place, box = (
        place.under(translation(place.length("x"), place.length("y"))),
        view_box_of(place.style),
    )
    if place.style.get("overflow") not in ("visible", "auto"):
        window = Paint([mapped(box_loop(0, 0, *size), place.matrix)])
        place = replace(place, clips=(*place.clips, (window,)))
    return replace(
        place.under(fitted(place.style, size)), viewport=size if box is None else box[2:]
    )


def _applies(element: Element) -> bool:
    languages = element.get("systemLanguage", "en").split(",")
    return "requiredExtensions" not in element.attrib and any(
        own.strip()[:2] == "en" for own in languages
    )


def _is_a_choice(element: Element) -> bool:
    return (
        _applies(element)
        and tag_of(element) not in ("title", "desc", "metadata")
        and "}" not in tag_of(element)
    )
