"""Few cubic spans within a tolerance of a dense polyline, with a proven error.

Knots lie on the polyline and take its direction there, so only the lengths of a span's two handles
are free, and least squares finds those (Schneider). Many spans are fitted at once.
"""

from dataclasses import replace

import numpy as np

from ..arrays import Floats, Indices, run_starts
from ..checks import positive, refuse_oversize
from ..errors import InputError
from ..geometry import arc_lengths, interpolated, lengths, row_dots, unit, with_closing_point
from ..graphs import ranges
from .bernstein import bernstein
from .bezier import BezierCurve
from .polylines import within
from .smoothing import Polygon
from .subdivision import SubdivisionCurve

# Spans are lengthened one after the other, so long curves are cut into blocks that go in step.
_BLOCK = 48
_ROUNDS = 6


def fitted(dense: Polygon, tolerance: float, corner_angle: float) -> tuple[BezierCurve, float]:
    """The spline, and a bound on its Hausdorff distance from the polyline.

    Each span is made as long as the tolerance allows. Sharp points stay corners, as do points that
    turn by `corner_angle` or more.
    """
    dense = dense.without_repeats()
    if len(dense.points) < 2:
        raise InputError(f"{dense.name} has no length")
    stroke = _Stroke(dense, positive(tolerance, "The tolerance"), corner_angle)
    rough = _by_halving(stroke)
    knots = _by_lengthening(stroke, np.union1d(stroke.breaks, rough[::_BLOCK]))
    knots = min(knots, rough, key=len)
    segments, errors = stroke.fit(knots[:-1], knots[1:])
    return BezierCurve.of_segments(segments, dense.closed), float(errors.max())


def fitted_as_drawn(
    polygon: Polygon, tolerance: float, corner_angle: float
) -> tuple[BezierCurve, float]:
    """As `fitted`, to the curve that the polygon's source draws."""
    drawn = polygon.drawn
    if drawn is None:
        return fitted(polygon, tolerance, corner_angle)
    if isinstance(drawn, BezierCurve | SubdivisionCurve):
        (line,) = within([drawn.snapped()], tolerance / 40)
        points, levels, sampling = line.points, line.levels, line.error
    else:
        points, levels, sampling = drawn.sample(7), 7, 0.0
    dense = replace(polygon, points=points, sharp=drawn.corners << levels, drawn=None)
    curve, error = fitted(dense, tolerance - sampling, corner_angle=2 * np.pi)
    return curve, error + sampling


def _by_halving(stroke: "_Stroke") -> Indices:
    starts, ends, knots = stroke.breaks[:-1], stroke.breaks[1:], [stroke.breaks]
    while len(starts):
        astray = stroke.fit(starts, ends)[1] > stroke.tolerance
        starts, ends = starts[astray], ends[astray]
        knots.append((starts + ends) // 2)
        starts, ends = np.append(starts, knots[-1]), np.append(knots[-1], ends)
    return np.unique(np.concatenate(knots))


def _by_lengthening(stroke: "_Stroke", borders: Indices) -> Indices:
    """In each block, search for the furthest end that fits: by doubling, and then by halving."""
    starts, stops, knots = borders[:-1], borders[1:], [borders]
    good, bad, stride = starts + 1, stops + 1, np.minimum(stops - starts, 64)
    while len(starts):
        trial = np.where(bad > stops, np.minimum(starts + stride, stops), (good + bad) // 2)
        fits = stroke.fit(starts, trial)[1] <= stroke.tolerance
        good, bad, stride = np.where(fits, trial, good), np.where(fits, bad, trial), 2 * stride
        settled = (good == stops) | (bad - good <= 1 + (good - starts) // 100)
        knots.append(good[settled])
        stride = np.where(settled, np.maximum(good - starts, 2), stride)
        starts, bad = np.where(settled, good, starts), np.where(settled, stops + 1, bad)
        good, left = good + settled, starts < stops
        starts, stops, good, bad, stride = (a[left] for a in (starts, stops, good, bad, stride))
    return np.unique(np.concatenate(knots))


class _Stroke:
    """The polyline with extra points on its long edges, and its direction at each point."""

    def __init__(self, dense: Polygon, tolerance: float, corner_angle: float) -> None:
        self.tolerance, self._closed = tolerance, dense.closed
        line = with_closing_point(dense.points, dense.closed)
        along = arc_lengths(line)
        edges = np.diff(along)
        pieces = np.ceil(np.sqrt(edges / tolerance))
        refuse_oversize(int(min(pieces.sum(), 1e18)), "raise the tolerance")
        pieces = pieces.astype(np.int64)
        shares = ranges(0 * pieces, pieces) / pieces.repeat(pieces)
        self.along = np.append(along[:-1].repeat(pieces) + shares * edges.repeat(pieces), along[-1])
        self.points = interpolated(self.along, along, line)
        # Directions are taken over a stretch long enough to ignore what the tolerance forgives.
        self._stretch = min(max(4 * tolerance, float(np.median(edges))), along[-1] / 8)

        numbers = run_starts(pieces)
        turning = np.flatnonzero(dense.turns() >= corner_angle)
        here = along[turning]
        before, after = (
            unit(self._at(here + way * self._stretch) - self._at(here)) for way in (-1, 1)
        )
        sharp = np.union1d(
            dense.sharp, turning[-row_dots(before, after) <= np.cos(0.8 * corner_angle)]
        )
        corners = numbers[sharp[sharp < len(numbers)]]
        self.breaks = np.union1d(corners, [0, len(self.along) - 1])
        self._is_seamless = dense.closed and 0 not in corners

    def fit(self, starts: Indices, ends: Indices) -> tuple[Floats, Floats]:
        """(span, 4, d) control points between those samples, and a bound on each one's error."""
        sizes = ends - starts + 1
        firsts, samples = run_starts(sizes), ranges(starts, sizes)
        reach = self.along[ends] - self.along[starts]
        t = (self.along[samples] - self.along[starts].repeat(sizes)) / (reach + 1e-300).repeat(
            sizes
        )
        segments = np.linspace(self.points[starts], self.points[ends], 4, axis=1)
        chord = segments[:, 3, :3] - segments[:, 0, :3]
        ways = np.array([self._direction(starts, 1), self._direction(ends, -1)])
        # From here on vectors are (xyz, sample), and relative to their span's start.
        targets = (self.points[samples, :3] - segments[:, 0, :3].repeat(sizes, 0)).T.copy()
        out, back, across = (vector.T.repeat(sizes, axis=1) for vector in (*ways, chord))

        def total(values: Floats) -> Floats:
            return np.add.reduceat(values, firsts)

        for remaining in range(_ROUNDS - 1, -1, -1):
            _, first, second, last = bernstein(3, t).T
            left = targets - (second + last) * across
            a, b, c = total(first**2), total(first * second) * row_dots(*ways), total(second**2)
            x, y = (
                total(first * (left * out).sum(axis=0)),
                total(second * (left * back).sum(axis=0)),
            )
            handles = np.array([c * x - b * y, a * y - b * x]) / (a * c - b * b + 1e-300)
            usable = (
                (sizes > 3)
                & (handles.min(axis=0) > 1e-3 * reach)
                & (handles.max(axis=0) < 2 * reach)
            )
            handles = np.where(
                usable,
                handles,
                np.minimum(reach / 3, np.where(sizes > 2, reach, self.tolerance / 2)),
            )
            p, q = out * handles[0].repeat(sizes), across + back * handles[1].repeat(sizes)
            misses = first * p + second * q + last * across - targets
            speed = 3 * ((1 - t) ** 2 * p + 2 * t * (1 - t) * (q - p) + t * t * (across - q))
            if remaining:  # Slide each parameter to the foot of its point.
                t = np.clip(
                    t - (misses * speed).sum(axis=0) / ((speed**2).sum(axis=0) + 1e-300), 0, 1
                )
                t[firsts], t[firsts + sizes - 1] = 0, 1

        segments[:, 1, :3] = segments[:, 0, :3] + handles[0][:, None] * ways[0]
        segments[:, 2, :3] = segments[:, 3, :3] + handles[1][:, None] * ways[1]
        # Between two samples the span leaves its own chord by an eighth of its bend at most.
        bends = 6 * lengths(np.diff(segments[..., :3], n=2, axis=1)).max(axis=1)
        steps = np.diff(t, append=1.0)
        steps[firsts + sizes - 1] = 0
        misses = lengths(misses.T)
        strays = (
            np.maximum(misses, np.append(misses[1:], 0) * (steps != 0))
            + bends.repeat(sizes) * steps**2 / 8
        )
        return segments, np.where(sizes > 2, np.maximum.reduceat(strays, firsts), handles[0])

    def _direction(self, samples: Indices, way: int) -> Floats:
        """Into the span: the same line on both sides of a knot, unless that is a corner."""
        here, stops = self.along[samples], self.along[self.breaks]
        if self._is_seamless:
            stops = np.concatenate([stops[-2:-1] - stops[-1], stops[1:-1], stops[1:2] + stops[-1]])
        run = np.clip(
            np.searchsorted(stops, here, "right" if way > 0 else "left"), 1, len(stops) - 1
        )
        behind, ahead = (here - stops[run - 1], stops[run] - here)[::way]
        both = np.minimum(np.minimum(behind, ahead), self._stretch)
        centred = self._at(here + way * both) - self._at(here - way * both)
        step = way * np.minimum(ahead / 2, self._stretch)
        one_sided = 4 * self._at(here + step) - self._at(here + 2 * step) - 3 * self._at(here)
        return unit(np.where((both > 0)[:, None], centred, one_sided))

    def _at(self, distances: Floats) -> Floats:
        distances = distances % self.along[-1] if self._closed else distances
        return interpolated(distances, self.along, self.points[:, :3])
