"""The public doors to curve refinement."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats, Indices, whole_numbers
from ..checks import checked_levels, finite_points, refuse_oversize
from ..errors import InputError
from .curve import BoundedCurve, sample_count
from .polylines import Polyline, within
from .rules import blend_of
from .smoothing import Polygon, Smoothing


def refine(
    points: ArrayLike,
    levels: int,
    rule: str | float = "jarek",
    closed: bool = False,
    ends: str = "pin",
    *,
    sharp: Sequence[int] = (),
    through: Sequence[int] = (),
    snap: bool = False,
    spacing_aware: bool = False,
) -> Floats:
    """Split and tweak the (n, d) control `points`, `levels` times.

    `rule` is "bspline", "four_point", "jarek" or the blend s. An open curve ends on its end points
    with `ends="pin"`, and loses its first and last span with "trim". The points numbered in `sharp`
    become corners, and the curve passes smoothly through those in `through`. `snap` moves the
    result onto the limit curve. `spacing_aware` replaces the rule by one for uneven points, which
    passes through them all.
    """
    curve = _curve(points, rule, closed, ends, sharp, through, snap, spacing_aware)
    levels = checked_levels(levels)
    refuse_oversize(sample_count(curve, levels))
    return np.array(curve.sample(levels))


def refine_to_tolerance(
    points: ArrayLike,
    tolerance: float,
    rule: str | float = "jarek",
    closed: bool = False,
    ends: str = "pin",
    *,
    sharp: Sequence[int] = (),
    through: Sequence[int] = (),
    snap: bool = False,
    spacing_aware: bool = False,
) -> Polyline:
    """As `refine`, until the result is proven to be within `tolerance` of the limit curve.

    Distances are measured in the first three coordinates.
    """
    curve = _curve(points, rule, closed, ends, sharp, through, snap, spacing_aware)
    return within([curve], tolerance)[0]


def _curve(
    points: ArrayLike,
    rule: str | float,
    closed: bool,
    ends: str,
    sharp: Sequence[int],
    through: Sequence[int],
    snap: bool,
    spacing_aware: bool,
) -> BoundedCurve:
    if ends not in ("pin", "trim"):
        raise InputError(f"The ends must be 'pin' or 'trim', not {ends!r}")
    controls = np.array(finite_points(points, "The polygon"))
    polygon = Polygon(
        controls,
        bool(closed),
        sharp=_point_numbers(sharp, len(controls), "sharp"),
        through=_point_numbers(through, len(controls), "through"),
    )
    smoothing = Smoothing(blend_of(rule), ends == "trim", snap, spacing_aware=spacing_aware)
    return smoothing.curve(polygon)


def _point_numbers(numbers: Sequence[int], count: int, what: str) -> Indices:
    array = whole_numbers(numbers)
    if array is None or (array < -count).any() or (array >= count).any():
        raise InputError(f"`{what}` must list point numbers from 0 to {count - 1}")
    return np.unique(array.ravel() % count)
