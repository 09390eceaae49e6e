"""The outline of what a pen of some width leaves along a line."""

import cmath
import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..arrays import Floats

_STEP = math.pi / 24  # Of an arc.


class Pen(NamedTuple):
    width: float
    cap: str = "butt"  # Or round, or square.
    join: str = "miter"  # Or round, or bevel.
    miter_limit: float = 4.0


def stroked(line: Floats, closed: bool, pen: Pen) -> list[Floats]:
    """Loops that cross themselves, and are to be filled by the non-zero rule."""
    given = [complex(x, y) for x, y in line.tolist()]
    points = [given[0], *(b for a, b in pairwise(given) if abs(b - a) > 1e-6 * pen.width)]
    if closed and len(points) > 1 and abs(points[0] - points[-1]) <= 1e-6 * pen.width:
        points.pop()
    if len(points) == 1:
        loops = [_cap(points[0], 1, pen) + _cap(points[0], -1, pen)]
    elif closed:
        loops = [_right_side([own[-1], *own, own[0]], pen) for own in (points, points[::-1])]
    else:
        halves = [
            _right_side(own, pen) + _cap(own[-1], own[-1] - own[-2], pen)
            for own in (points, points[::-1])
        ]
        loops = [halves[0] + halves[1]]
    return [np.array([(own.real, own.imag) for own in loop]) for loop in loops]


def _right_side(points: list[complex], pen: Pen) -> list[complex]:
    """Round every point but the first and the last."""
    found, radius = [], pen.width / 2
    for before, point, after in zip(points, points[1:], points[2:], strict=False):
        coming, going = point - before, after - point
        turn, right = cmath.phase(going / coming), -1j * radius * coming / abs(coming)
        stretch = 1 / max(math.cos(turn / 2), 1e-9)
        fits = radius * math.tan(min(abs(turn), 3) / 2) < min(abs(coming), abs(going)) / 2
        if (
            (turn < 0 and fits)
            or 0 <= turn < _STEP
            or (turn > 0 and pen.join == "miter" and stretch <= pen.miter_limit)
        ):
            found.append(point + right * stretch * cmath.exp(0.5j * turn))
        elif turn < 0:  # By way of the line itself, which keeps every winding positive.
            found += [point + right, point, point + right * cmath.exp(1j * turn)]
        else:
            found += _arc(point, right, turn, math.ceil(turn / _STEP) if pen.join == "round" else 1)
    return found


def _cap(end: complex, way: complex, pen: Pen) -> list[complex]:
    onward = way / abs(way) * pen.width / 2
    if pen.cap == "round":
        return _arc(end, -1j * onward, math.pi, round(math.pi / _STEP))
    return [end + onward * ((pen.cap == "square") + side) for side in (-1j, 1j)]


def _arc(centre: complex, spoke: complex, turn: float, steps: int) -> list[complex]:
    return [centre + spoke * cmath.exp(1j * turn * n / steps) for n in range(steps + 1)]
