"""Taking the tremor out of a line that was drawn by hand, and finding its corners."""

from itertools import pairwise

import numpy as np

from ...arrays import Floats, Indices, index_range
from ...curves.smoothing import Polygon
from ...geometry import (
    arc_lengths,
    box_diagonal,
    interpolated,
    lengths,
    row_dots,
    unit,
    with_closing_point,
)

_LEAST_POINTS = 16
_STEPS = 256
_BLUR, _CORNER_REACH = 16.0, 8  # In steps.
_CORNER = np.radians(50)
_TREMOR = 0.01  # Of a line's size.


def is_shaky(polygon: Polygon) -> bool:
    """A pen's stroke, or points that turn to and fro without the regularity of a zigzag."""
    if polygon.drawn or len(polygon.sharp) or len(polygon.points) < _LEAST_POINTS:
        return False
    if polygon.layer:
        return True
    turns = np.diff(unit(polygon.edges[:-1]), axis=0)
    changes = np.diff(turns, axis=0)
    turn, change = np.median(lengths(turns)), np.median(lengths(changes))
    echoes = row_dots(changes[1:], changes[:-1])
    is_restless = change > max(0.8 * turn, 0.005) and np.count_nonzero(echoes < 0) > 0.6 * len(
        echoes
    )
    # The closer its points are, the more a tremor turns it. A gear's teeth repeat their turns.
    is_irregular = len(np.unique(lengths(turns).round(3))) > min(len(turns) / 2, 100)
    is_fine = _tremor(polygon) < _TREMOR * box_diagonal(polygon.points[:, :3])
    is_slight = turn < 0.5 or (is_irregular and is_fine)
    return bool(is_slight and is_restless and echoes.sum() > -0.9 * np.sum(changes**2))


def _tremor(polygon: Polygon) -> float:
    """About how far its points stray along any axis: second differences are 3.8 times that."""
    return float(np.median(lengths(np.diff(polygon.points[:, :3], 2, axis=0)))) / 3.8


def steadied(polygon: Polygon, steadiness: float) -> tuple[Polygon, float]:
    """By a `steadiness` up to 1, with its corners marked sharp; and how far it has moved."""
    closed, drawn = polygon.closed, with_closing_point(polygon.points[:, :3], polygon.closed)
    along, width = arc_lengths(drawn), max(steadiness * _BLUR, 0.5)
    if not along[-1]:
        return polygon, 0.0
    points = interpolated(np.linspace(0, along[-1], _STEPS + 1), along, drawn)
    beyond_tremor = min(round(24 * _tremor(polygon) / along[-1] * _STEPS), 3 * _CORNER_REACH)
    corners = _corners(points, closed, max(_CORNER_REACH, _STEPS // len(drawn), beyond_tremor))
    # A loop is unrolled, so that its seam is blurred like any other place.
    laps = 3 if closed else 1
    line = np.concatenate([*[points[:-1]] * laps, points[-1:]])
    stops = np.union1d([0, len(line) - 1], corners + _STEPS * index_range(laps)[:, None])
    pieces = [_blurred(line[a : b + 1], width)[:-1] for a, b in pairwise(stops)]
    line = np.concatenate([*pieces, line[-1:]])
    line = line[_STEPS : 2 * _STEPS] if closed else line
    along_line, moves = unit(np.gradient(line, axis=0)), points[: len(line)] - line
    moved = lengths(np.cross(moves, along_line)).max()
    return Polygon(line, closed, polygon.name, corners), float(moved)


def _corners(points: Floats, closed: bool, reach: int) -> Indices:
    """Where it turns sharply, and hardly any more when seen from twice as far."""
    at, mode = index_range(_STEPS), "wrap" if closed else "clip"
    line = points[:-1] if closed else points

    def turns(steps: int) -> Floats:
        before, after = (np.take(line, at + by, 0, mode=mode) for by in (-steps, steps))  # type: ignore[call-overload]
        return np.arccos(np.clip(row_dots(unit(line[at] - before), unit(after - line[at])), -1, 1))

    near = turns(reach) * (closed | ((at >= reach) & (at <= _STEPS - reach)))
    is_sharpest = (
        near[(at[:, None] + index_range(-reach, reach + 1)) % _STEPS].argmax(axis=1) == reach
    )
    return np.flatnonzero(is_sharpest & (near > _CORNER) & (near > 0.7 * turns(2 * reach)))


def _blurred(line: Floats, width: float) -> Floats:
    """The ends stay. What a first blur takes away is blurred and given back, so bends keep."""
    reach = round(3.5 * width)
    bell = np.exp(-0.5 * (index_range(-reach, reach + 1) / width) ** 2)
    bell /= bell.sum()
    kernel = 2 * np.pad(bell, reach) - np.convolve(bell, bell)
    padded = np.pad(line, [(2 * reach, 2 * reach), (0, 0)], "reflect", reflect_type="odd")
    return np.column_stack([np.convolve(row, kernel, "valid") for row in padded.T])
