"""From the polygons that were drawn to the curves that a network passes through."""

from dataclasses import replace

import numpy as np

from ...curves.bezier import BezierCurve
from ...curves.smoothing import Polygon, Smoothing
from ..sections import Section
from .strokes import is_shaky, steadied

STEADINESS = 0.5


def wire_section(
    polygon: Polygon, smoothing: Smoothing, as_drawn: bool = True, steadiness: float = STEADINESS
) -> tuple[Section, float]:
    """Also how far it has been moved, if it was a shaky stroke."""
    moved = 0.0
    if polygon.drawn and as_drawn:
        return Section.of(polygon, smoothing, as_drawn), moved
    if steadiness and is_shaky(polygon):
        (polygon, moved), smoothing = steadied(polygon, steadiness), Smoothing(spacing_aware=True)
    if not polygon.edges[: len(polygon.points) - (not polygon.closed)].any(axis=1).all():
        polygon = polygon.without_repeats()
    section = Section.of(polygon, smoothing, as_drawn=False)
    if isinstance(section.curve, BezierCurve):
        section = replace(section, curve=_bent_to_its_ends(section.curve))
    return section, moved


def _bent_to_its_ends(curve: BezierCurve) -> BezierCurve:
    """The spline runs straight into its ends and corners, which would show in a reflection."""
    is_end = np.zeros(len(curve.knots), bool)
    is_end[curve.corners] = True
    is_end[[0, -1]] |= not curve.closed
    start, right, left, end = curve.segments.swapaxes(0, 1)
    leaves, arrives = is_end[: curve.spans, None], np.roll(is_end, -1)[: curve.spans, None]
    # These handles make parabolas of such spans.
    right = np.where(leaves & ~arrives, left - (end - start) / 3, right)
    left = np.where(arrives & ~leaves, right + (end - start) / 3, left)
    return BezierCurve.of_segments(np.stack([start, right, left, end], axis=1), curve.closed)
