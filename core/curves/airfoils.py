"""Airfoils from the two layouts of .dat files.

Selig's runs from the trailing edge over the top to the nose, and back underneath. Lednicer's gives
the two counts of points, and then the top and the bottom, each from the nose.
"""

from __future__ import annotations

import re
from typing import NamedTuple

import numpy as np

from ..arrays import Floats
from ..errors import InputError
from ..geometry import lengths, with_closing_point
from .bezier import BezierCurve
from .tables import Row, is_number, numbers_of, spline_through

# As a share of the chord: a trailing edge that is thinner is meant to be sharp.
_SHARP = 0.01


class Airfoil(NamedTuple):
    spline: BezierCurve  # With the chord along X, and the thickness along Z.
    closed_gap: float  # How thick the trailing edge was, if it has been made sharp.


def airfoil_of(text: str) -> Airfoil:
    points = _in_seligs_order(_pairs(text))
    chord, gap = np.ptp(points[:, 0]), float(lengths(points[0] - points[-1]))
    if (
        len(np.unique(points, axis=0)) < 4
        or min(points[[0, -1], 0]) < points[:, 0].max() - chord / 10
    ):
        raise InputError(
            "Its points do not run round an airfoil, in Selig's layout or in Lednicer's"
        )
    is_sharp = gap <= _SHARP * chord
    if is_sharp:
        points[[0, -1]] = points[[0, -1]].mean(axis=0)
    loop = np.insert(with_closing_point(points, not is_sharp), 1, 0, axis=1)
    return Airfoil(spline_through(loop, np.inf, [0, len(points) - 1]), gap * is_sharp)


def _cells(line: str) -> list[str]:
    line = line.replace("\u2212", "-")
    if re.fullmatch(r"\s*[-+\d,]+[\s;]+[-+\d,]+[\s;]*", line) and not re.search(r",\s", line):
        line = line.replace(",", ".")  # They are decimal.
    return re.findall(r"[^\s,;\"]+", line.partition("#")[0])


def _pairs(text: str) -> Floats:
    filled = [
        Row(n, cells) for n, line in enumerate(text.splitlines(), 1) if (cells := _cells(line))
    ]
    is_pair = [len(row.cells) == 2 and all(map(is_number, row.cells)) for row in filled]
    if sum(is_pair) < 4:
        raise InputError("It has too few lines of two numbers for an airfoil")
    body = filled[is_pair.index(True) : len(filled) - is_pair[::-1].index(True)]
    if odd := next((row for row in body if len(row.cells) > 2), None):
        raise InputError(f"Line {odd.line} has more than two numbers")
    points = np.array([numbers_of(row, (0, 1)) for row in body])
    # The counts of points, or a title such as "63 412", are far larger than any coordinate.
    for _ in range(2):
        is_whole = not (points[0] % 1).any() and points[0].min() >= 2
        points = points[int(is_whole) :]
    return points


def _in_seligs_order(points: Floats) -> Floats:
    steps = np.diff(points[:, 0])
    if points[0, 0] > np.median(points[:, 0]):
        return points
    if steps.min() < -np.ptp(points[:, 0]) / 2:
        top, bottom = np.split(points, [steps.argmin() + 1])
        return np.concatenate([top[::-1], bottom])
    return points
