"""The Split&Tweak rules, on a closed polygon.

One family covers them all: s = 0 is the 4-point rule, 1/2 Jarek's and 1 the cubic B-spline.
A corner is a point that is never tucked in. That is the same as mirroring its neighbours through
it, so the curve stops on it and its two sides know nothing of each other.
"""

import math
from numbers import Real

import numpy as np

from ..arrays import Floats, Indices
from ..errors import InputError
from ..geometry import lengths

RULES = {"bspline": 1.0, "four_point": 0.0, "jarek": 0.5}


def split(points: Floats) -> Floats:
    """Insert a new vertex in the middle of each edge."""
    doubled = np.repeat(points, 2, axis=0)
    doubled[1::2] = (points + _next(points)) / 2
    return doubled


def tweak(halved: Floats, s: float, corners: Indices) -> Floats:
    """Tuck the old vertices in and bulge the new ones out, each by its rule's share."""
    tuck = tucks(halved[0::2], corners)
    moved = halved.copy()
    moved[0::2] += s * tuck
    moved[1::2] -= (1 - s) * (tuck + _next(tuck)) / 2
    return moved


def tucks(points: Floats, corners: Indices) -> Floats:
    """The B-spline's tweak: a quarter of the way to the average of the two neighbours."""
    tuck = ((_previous(points) + _next(points)) / 2 - points) / 4
    tuck[corners] = 0
    return tuck


def refined(points: Floats, levels: int, s: float, corners: Indices) -> Floats:
    for level in range(levels):
        points = tweak(split(points), s, corners << level)
    return points


def limit_points(points: Floats, s: float, corners: Indices) -> Floats:
    """Where each vertex ends up after infinitely many steps."""
    tuck = tucks(points, corners)
    return points + 4 * s / 3 * tuck + 16 * s * (s - 1) / (3 * (s + 6)) * tucks(tuck, corners)


def passing_through(points: Floats, s: float, corners: Indices, wanted: Indices) -> Floats:
    """Control points whose limit curve passes through `points[wanted]`; the others stay."""
    if not 0 <= s <= 1.5:
        raise InputError(f"To pass through points the blend must be from 0 to 1.5, not {s:g}")
    # Taking the limit shrinks a zigzag to this share and nothing further, which sets the best step.
    least = 1 - 2 * s / 3 + 4 * s * (s - 1) / (3 * (s + 6))
    rate = max((1 - least) / (1 + least), 1e-3)
    controls = points.copy()
    for _ in range(math.ceil(math.log(1e-17) / math.log(rate))):
        controls[wanted] += 2 / (1 + least) * (points - limit_points(controls, s, corners))[wanted]
    return controls


def distance_to_limit(tuck: Floats, s: float) -> float:
    """A proven bound on the distance from a polygon with these tucks to its limit curve.

    One step moves no point of the polygon further than max(|s|, |1 - s|) longest tucks. The tucks
    then follow the masks (s - 1, 6 - 2s, s - 1) / 16 and (1, 1) / 8, so they shrink geometrically.
    """
    shrink = (abs(3 - s) + abs(1 - s)) / 8
    if shrink >= 1:
        raise InputError(f"The blend {s:g} has no proven limit curve: keep it between -2 and 6")
    return max(abs(s), abs(1 - s)) * float(lengths(tuck).max()) / (1 - shrink)


def blend_of(rule: str | float) -> float:
    if isinstance(rule, str) and rule.lower() in RULES:
        return RULES[rule.lower()]
    if isinstance(rule, Real) and math.isfinite(rule):
        return float(rule)
    raise InputError(f"The rule must be {', '.join(map(repr, RULES))} or a number, not {rule!r}")


def _next(points: Floats) -> Floats:
    return np.concatenate([points[1:], points[:1]])  # Several times faster than np.roll.


def _previous(points: Floats) -> Floats:
    return np.concatenate([points[-1:], points[:-1]])
