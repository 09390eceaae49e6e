"""Bézier splines through given points."""

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats, index_range
from ..checks import finite_points
from ..errors import InputError
from ..geometry import lengths, with_closing_point
from .bernstein import bernstein
from .bezier import BezierCurve, catmull_rom
from .smoothing import Polygon

METHODS = ("c2", "c2_chord", "c1", "g1", "four_point")


def fit_bezier(points: ArrayLike, method: str = "c2", closed: bool = False) -> Floats:
    """(span, 4, d): cubic spans through the (n, d) `points`. A repeated point counts once.

    "c2" is the natural or periodic spline on even parameters, and "c2_chord" the same on chord
    lengths. "c1" has F-Mill's tangents, and "g1" spaces its handles by chord length. "four_point"
    lays one cubic through each four points, at t = 0, 1/3, 2/3 and 1.
    """
    polygon = Polygon(finite_points(points, "The polygon"), bool(closed))
    return through(polygon.without_repeats(), method).segments


def through(polygon: Polygon, method: str) -> BezierCurve:
    points, closed = polygon.points, polygon.closed
    if method not in METHODS:
        raise InputError(f"The method must be one of {', '.join(METHODS)}, not {method!r}")
    if len(points) < 2 + closed:
        kind = "a closed spline needs 3" if closed else "a spline needs 2"
        raise InputError(f"{polygon.name} has too few distinct points: {len(points)}, where {kind}")
    if method == "four_point":
        return BezierCurve.of_segments(_cubics_through(with_closing_point(points, closed)), closed)
    steps = lengths(polygon.edges) if method in ("g1", "c2_chord") else np.ones(len(points))
    return catmull_rom(points, closed, polygon.sharp, steps, c2=method.startswith("c2"))


def _cubics_through(points: Floats) -> Floats:
    """One or two points left over at the end get a line or a parabola."""
    whole, spare = divmod(len(points) - 1, 3)
    thirds = index_range(4) / 3
    groups = points[3 * index_range(whole)[:, None] + index_range(4)]
    if spare:
        tail = np.linalg.solve(bernstein(spare, np.linspace(0, 1, spare + 1)), points[3 * whole :])
        groups = np.concatenate([groups, [bernstein(spare, thirds) @ tail]])
    segments = np.linalg.inv(bernstein(3, thirds)) @ groups
    segments[:, [0, 3]] = groups[:, [0, 3]]
    return segments
