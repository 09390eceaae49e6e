"""Joining open curves whose ends meet."""

from __future__ import annotations

import numpy as np

from ..geometry import lengths
from .bezier import BezierCurve, catmull_rom
from .smoothing import Polygon


def end_to_end(polygons: list[Polygon], reach: float) -> list[Polygon]:
    """Each is joined to the one before it if their ends are within `reach`, and then to itself."""
    found = polygons[:1]
    for polygon in polygons[1:]:
        ends = [(a, b) for a in (-1, 0) for b in (0, -1) if _meet(found[-1], a, polygon, b, reach)]
        if not ends:
            found.append(polygon)
            continue
        first = found[-1] if ends[0][0] else _reversed(found[-1])
        found[-1] = _joined(first, _reversed(polygon) if ends[0][1] else polygon)
        if len(found[-1].points) > 3 and _meet(found[-1], 0, found[-1], -1, reach):
            found[-1] = _closed(found[-1])
    return found


def _meet(a: Polygon, a_end: int, b: Polygon, b_end: int, reach: float) -> bool:
    if a.closed or b.closed or min(len(a.points), len(b.points)) < 2:
        return False
    ends = [
        (own.drawn.sample(0) if own.drawn else own.points)[end, :3]
        for own, end in ((a, a_end), (b, b_end))
    ]
    return bool(lengths(ends[0] - ends[1]) <= reach)


def _as_bezier(polygon: Polygon) -> Polygon:
    """NURBS cannot be joined as they are, so they become a spline through their samples."""
    drawn = polygon.drawn
    if drawn is None or isinstance(drawn, BezierCurve):
        return polygon
    points = drawn.sample(3)
    spline = catmull_rom(points, False, drawn.corners << 3, np.ones(len(points)), c2=True)
    return Polygon(points, False, polygon.name, drawn=spline)


def _reversed(polygon: Polygon) -> Polygon:
    own = _as_bezier(polygon)
    last, drawn = len(own.points) - 1, own.drawn
    if isinstance(drawn, BezierCurve):
        drawn = BezierCurve(drawn.knots[::-1], drawn.right[::-1], drawn.left[::-1], False)
    return Polygon(
        own.points[::-1], False, own.name, last - own.sharp[::-1], last - own.through[::-1], drawn
    )


def _joined(first: Polygon, second: Polygon) -> Polygon:
    a, b = _as_bezier(first), _as_bezier(second)
    offset, drawn = len(a.points) - 1, None
    points = np.vstack([a.points[:-1], (a.points[-1] + b.points[0]) / 2, b.points[1:]])
    if isinstance(a.drawn, BezierCurve) and isinstance(b.drawn, BezierCurve):
        left, right = (
            np.vstack([a.drawn.left, b.drawn.left[1:]]),
            np.vstack([a.drawn.right[:-1], b.drawn.right]),
        )
        drawn = BezierCurve(points, left, right, False)
    return Polygon(
        points,
        False,
        a.name,
        np.union1d(a.sharp, b.sharp + offset),
        np.union1d(a.through, b.through + offset),
        drawn,
    )


def _closed(polygon: Polygon) -> Polygon:
    count, drawn = len(polygon.points) - 1, polygon.drawn
    points = np.vstack([polygon.points[[0, -1]].mean(axis=0), polygon.points[1:-1]])
    if isinstance(drawn, BezierCurve):
        drawn = BezierCurve(points, np.roll(drawn.left[1:], 1, axis=0), drawn.right[:-1], True)
    return Polygon(
        points,
        True,
        polygon.name,
        np.unique(polygon.sharp % count),
        np.unique(polygon.through % count),
        drawn,
    )
