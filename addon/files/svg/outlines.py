"""The geometry of paths and basic shapes, as cubic Bézier spans."""

import math
import re
from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

import numpy as np
import svgelements

from ....core.arrays import Floats, as_indices
from ....core.curves.bernstein import bernstein
from ....core.geometry import lengths
from ....core.graphs import ranges
from .document import Style

SHAPES = frozenset({"path", "rect", "circle", "ellipse", "line", "polyline", "polygon"})
# A chord strays from its span by at most this share of the span's size.
_FLATNESS = 3e-4


class Subpath(NamedTuple):
    spans: Floats  # (n, 4, 2)
    closed: bool

    def mapped(self, matrix: Floats) -> "Subpath":
        return Subpath(mapped(self.spans, matrix), self.closed)

    def points(self, coarsest: float) -> Floats:
        """With its last one. No detail is kept that is smaller than `coarsest`."""
        offsets = self.spans[:, 1:] - self.spans[:, :1]
        sizes = lengths(offsets).max(axis=1)
        bends = lengths(np.diff(self.spans, n=2, axis=1)).max(axis=1)
        chords = offsets[:, 2:]
        bulges = np.abs(offsets[:, :2, 0] * chords[..., 1] - offsets[:, :2, 1] * chords[..., 0])
        is_straight = (bulges.max(axis=1) <= 1e-9 * sizes**2) & (sizes <= lengths(chords[:, 0]))
        steps = np.sqrt(0.75 * bends / np.maximum(_FLATNESS * sizes, coarsest + 1e-300))
        counts = np.where(is_straight, 1, as_indices(steps) + 1)
        weights = bernstein(3, ranges(0 * counts, counts) / counts.repeat(counts))
        points = np.einsum("nk,nkd->nd", weights, self.spans.repeat(counts, axis=0))
        return np.vstack([points, self.spans[-1, 3]])


def mapped(points: Floats, matrix: Floats) -> Floats:
    """By plain products, so that equal points stay equal."""
    return points[..., :1] * matrix[:2, 0] + points[..., 1:] * matrix[:2, 1] + matrix[:2, 2]


def box_loop(x: float, y: float, width: float, height: float) -> Floats:
    return np.array([(x, y), (x + width, y), (x + width, y + height), (x, y + height)])


def subpaths_of(tag: str, style: Style, length: Callable[[str], float]) -> list[Subpath]:
    """`length` gives the value of one of the element's attributes."""
    path = svgelements.Path()
    # A browser draws a path up to its first error.
    with suppress(ValueError, TypeError, AttributeError, IndexError, ZeroDivisionError):
        path.parse(_path_data(tag, style, length))
    found: list[Subpath] = []
    spans: list[list[tuple[float, float]]] = []
    with suppress(TypeError, AttributeError):  # The library leaves a point out of such a segment.
        for segment in path:
            is_close = isinstance(segment, svgelements.Close)
            if not isinstance(segment, svgelements.Move) and not (
                is_close and spans and segment.start == segment.end
            ):
                spans += _cubics(segment)
            if spans and (is_close or isinstance(segment, svgelements.Move)):
                found.append(Subpath(np.array(spans), is_close))
                spans = []
    found += [Subpath(np.array(spans), False)] if spans else []
    return [own for own in found if np.isfinite(own.spans).all()]


def _cubics(segment: svgelements.PathSegment) -> list[list[tuple[float, float]]]:
    start, end = complex(segment.start), complex(segment.end)
    if isinstance(segment, svgelements.Arc) and segment.sweep and segment.rx and segment.ry:
        pieces = segment.as_cubic_curves(math.ceil(abs(segment.sweep) / (math.pi / 4) - 1e-9))
        return [own for piece in pieces for own in _cubics(piece)]
    if isinstance(segment, svgelements.CubicBezier):
        handles = complex(segment.control1), complex(segment.control2)
    elif isinstance(segment, svgelements.QuadraticBezier):
        handles = (
            (start + 2 * complex(segment.control)) / 3,
            (end + 2 * complex(segment.control)) / 3,
        )
    else:
        handles = (2 * start + end) / 3, (start + 2 * end) / 3
    return [[(own.real, own.imag) for own in (start, *handles, end)]]


def _path_data(tag: str, style: Style, length: Callable[[str], float]) -> str:
    if tag == "path":
        return re.sub(r"""^path\(\s*["']|["']\s*\)$""", "", style.get("d", ""))
    if tag in ("polyline", "polygon"):
        numbers = re.findall(svgelements.PATTERN_FLOAT, style.get("points", ""))
        pairs = " ".join(numbers[: len(numbers) // 2 * 2])
        return f"M{pairs}{'Z' if tag == 'polygon' else ''}" if pairs else ""
    if tag == "line":
        return f"M{length('x1')} {length('y1')}L{length('x2')} {length('y2')}"
    # A radius that is left out is as the other.
    rx, ry = (
        length(a if style.get(a, "auto") != "auto" else b) for a, b in (("rx", "ry"), ("ry", "rx"))
    )
    if tag == "rect":
        x, y, width, height = map(length, ("x", "y", "width", "height"))
    else:
        rx, ry = (length("r"),) * 2 if tag == "circle" else (rx, ry)
        x, y, width, height = length("cx") - rx, length("cy") - ry, 2 * rx, 2 * ry
    if width <= 0 or height <= 0:
        return ""
    rx, ry, right, bottom = min(rx, width / 2), min(ry, height / 2), x + width, y + height
    if rx <= 0 or ry <= 0:
        return f"M{x} {y}H{right}V{bottom}H{x}Z"
    arc = f"A{rx} {ry} 0 0 1 "
    across = [f"H{right - rx}", f"H{x + rx}"] if 2 * rx < width else ["", ""]
    down = [f"V{bottom - ry}", f"V{y + ry}"] if 2 * ry < height else ["", ""]
    return (
        f"M{x + rx} {y}{across[0]}{arc}{right} {y + ry}{down[0]}{arc}{right - rx} {bottom}"
        f"{across[1]}{arc}{x} {bottom - ry}{down[1]}{arc}{x + rx} {y}Z"
    )
