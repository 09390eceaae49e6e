"""Looking at how a curve comes about: its figures, its hulls and the reach of a point."""

from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Floats, Indices, Mask, index_range
from ..distance.hausdorff import hausdorff_distance
from ..geometry import (
    arc_lengths,
    area_vector,
    chain,
    lengths,
    plane_axes,
    unit,
    with_closing_point,
)
from .bezier import BezierCurve, catmull_rom
from .curve import BoundedCurve, Curve
from .smoothing import Polygon, Smoothing
from .subdivision import SubdivisionCurve

_DIRECTIONS = 48


@dataclass(frozen=True)
class Figures:
    length: float
    area_change: float | None  # As a share of the control polygon's; None for an open curve.
    distance: float  # The Hausdorff distance from the control polygon.


def figures(polygon: Polygon, curve: BoundedCurve) -> Figures:
    """Of the limit curve, to about four digits."""
    levels = max(2, 10 - curve.spans.bit_length())
    points, controls = curve.snapped().sample(levels)[:, :3], polygon.points[:, :3]
    area, change = area_vector(controls), None
    if curve.closed and lengths(area) > 1e-9 * np.ptp(controls, axis=0).max() ** 2:
        change = float(area_vector(points) @ unit(area) / lengths(area) - 1)
    lines = ((line, chain(len(line), curve.closed)) for line in (points, controls))
    found = hausdorff_distance(next(lines), next(lines))
    return Figures(
        float(arc_lengths(with_closing_point(points, curve.closed))[-1]), change, found.lower
    )


def provable(curve: Curve) -> SubdivisionCurve | BezierCurve:
    """Itself; or for a NURBS a spline through 16 points a span, which is within about 1e-6."""
    if isinstance(curve, SubdivisionCurve | BezierCurve):
        return curve
    points = curve.sample(4)
    return catmull_rom(points, curve.closed, curve.corners << 4, np.ones(len(points)), c2=True)


def moved_spans(polygon: Polygon, smoothing: Smoothing, chosen: Indices) -> Mask:
    """The spans that change when the `chosen` control points move."""
    size = float(np.ptp(polygon.points[:, :3], axis=0).max()) or 1.0
    nudged = polygon.points.copy()
    nudged[chosen, :3] += 1e-3 * size * np.random.default_rng(0).normal(size=(len(chosen), 3))
    before, after = (smoothing.curve(p) for p in (polygon, replace(polygon, points=nudged)))
    moves = lengths((after.sample(3) - before.sample(3))[: before.spans << 3, :3])
    return moves.reshape(-1, 8)[:, 1:].max(axis=1) > 1e-11 * size


def hull_outlines(curve: BoundedCurve) -> Floats:
    """(span, point, 3): each span's widened hull, as its outline seen across the curve's plane."""
    hulls = curve.hulls()
    corners = hulls.points[..., :3]
    angles = index_range(_DIRECTIONS) * 2 * np.pi / _DIRECTIONS
    outward = (
        np.column_stack([np.cos(angles), np.sin(angles)]) @ plane_axes(corners.reshape(-1, 3))[:2]
    )
    furthest = (corners @ outward.T).argmax(axis=1)
    return (
        np.take_along_axis(corners, furthest[..., None], 1) + hulls.margins[:, None, None] * outward
    )
