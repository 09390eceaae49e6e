"""Curves as points: at a level or within a tolerance, at their own pace or evenly spaced."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Indices, index_range
from ..checks import MAX_VERTICES, checked_levels, positive, refuse_oversize
from ..errors import InputError
from ..geometry import arc_lengths, interpolated, lengths, with_closing_point
from .curve import BoundedCurve, sample_count

# Even spacing is measured along a polyline this many levels finer, within this many points.
_FINER, _FINEST = 4, 1 << 21


@dataclass(frozen=True)
class Polyline:
    """No point of it is further than `error` from the limit curve, nor the other way round."""

    points: Floats
    closed: bool
    levels: int
    error: float


def at_level(curves: Sequence[BoundedCurve], levels: int, even: bool = False) -> list[Polyline]:
    levels = checked_levels(levels)
    refuse_oversize(sum(sample_count(curve, levels) for curve in curves))
    return [_polyline(curve, levels, even) for curve in curves]


def within(curves: Sequence[BoundedCurve], tolerance: float, even: bool = False) -> list[Polyline]:
    """Each curve at the first level that is proven to be within `tolerance` of its limit."""
    positive(tolerance, "The tolerance")
    polylines, room = [], MAX_VERTICES
    for curve in curves:
        found = _polyline(curve, 0, even)
        while found.error > tolerance:
            # The error falls by about four a level, so a hopeless tolerance shows early.
            needed = len(found.points) * max(2, np.sqrt(found.error / tolerance) / 4)
            if needed > room:
                raise InputError(
                    f"The tolerance {tolerance:g} needs more than {MAX_VERTICES:,} vertices: "
                    "raise it"
                )
            found = _polyline(curve, found.levels + 1, even)
        polylines.append(found)
        room -= len(found.points)
    return polylines


def _polyline(curve: BoundedCurve, levels: int, even: bool) -> Polyline:
    if not even:
        return Polyline(curve.sample(levels), curve.closed, levels, curve.error_bound(levels))
    spare = (_FINEST // sample_count(curve, levels)).bit_length() - 1
    fine_levels, curve = levels + min(max(spare, 0), _FINER), curve.snapped()
    fine = with_closing_point(curve.sample(fine_levels), curve.closed)
    along = arc_lengths(fine)
    stops = along[np.union1d(curve.corners, [0, curve.spans]) << fine_levels]
    at = spread(stops, anchor_columns(stops, curve.spans << levels))
    points = interpolated(at, along, fine)
    # Both are straight between the fine points, so they are furthest apart at one of them.
    apart = lengths((interpolated(along, at, points) - fine)[:, :3]).max()
    error = float(apart) + curve.error_bound(fine_levels)
    return Polyline(points[: len(points) - curve.closed], curve.closed, levels, error)


def anchor_columns(stops: Floats, intervals: int) -> Indices:
    """Distinct whole numbers from 0 to `intervals`, spaced as nearly as can be like `stops`."""
    order = index_range(len(stops))
    ideal = (stops - stops[0]) / max(stops[-1] - stops[0], 1e-300) * intervals
    ideal[-1] = intervals
    spare = np.floor(ideal + 0.501).astype(np.int64) - order  # 0.501: an exact half stays steady.
    return np.minimum(np.maximum.accumulate(spare), spare[-1]) + order


def spread(stops: Floats, columns: Indices) -> Floats:
    """A position for every column: `stops` at their `columns`, and even steps between."""
    return np.interp(index_range(columns[-1] + 1), columns, stops)
