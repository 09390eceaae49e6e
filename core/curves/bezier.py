"""Splines of cubic Bézier spans, held as Blender holds them: knots with two handles."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from ..arrays import Floats, Indices, index_range
from ..geometry import lengths, row_dots, transformed, unit
from .bernstein import bernstein
from .curve import Hulls

# A turn of more than about 3 degrees at a knot is a corner.
_STRAIGHT = 0.9986


@dataclass(frozen=True)
class BezierCurve:
    knots: Floats
    left: Floats
    right: Floats
    closed: bool

    @classmethod
    def of_segments(cls, segments: Floats, closed: bool) -> "BezierCurve":
        """From (span, 4, d) control points. An open end's outer handle mirrors its inner one."""
        start, right, left, end = segments.swapaxes(0, 1)
        if closed:
            return cls(start, np.roll(left, 1, axis=0), right, closed)
        return cls(
            np.vstack([start, end[-1]]),
            np.vstack([2 * start[0] - right[0], left]),
            np.vstack([right, 2 * end[-1] - left[-1]]),
            closed,
        )

    @classmethod
    def of_handles(cls, knots: Floats, left: Floats, right: Floats, closed: bool) -> "BezierCurve":
        """The handles are places. Any more coordinates run linearly from knot to knot."""
        before, after = ((2 * knots + np.roll(knots, by, axis=0)) / 3 for by in (1, -1))
        before[:, :3], after[:, :3] = left, right
        return cls(knots, before, after, closed)

    @property
    def spans(self) -> int:
        return len(self.knots) - (not self.closed)

    @cached_property
    def segments(self) -> Floats:
        """(span, 4, d): each span's control points."""
        ends = (np.roll(points, -1, axis=0) for points in (self.left, self.knots))
        return np.stack([self.knots, self.right, *ends], axis=1)[: self.spans]

    @property
    def corners(self) -> Indices:
        controls = self.segments[:, :, :3]
        # A handle may lie on its knot, and then the next control point gives the direction.
        nudge = np.array([1, 1e-6, 1e-12])[:, None]
        leaving = ((controls[:, 1:] - controls[:, :1]) * nudge).sum(axis=1)
        arriving = ((controls[:, 3:] - controls[:, 2::-1]) * nudge).sum(axis=1)
        return kinks(arriving, leaving, self.closed)

    def sample(self, levels: int) -> Floats:
        weights = _level_weights(levels) if levels < 12 else _level_weights.__wrapped__(levels)
        points = (weights @ self.segments).reshape(-1, self.knots.shape[1])
        return points if self.closed else np.concatenate([points, self.knots[-1:]])

    def error_bound(self, levels: int) -> float:
        """A chord strays by at most an eighth of its step squared times the second derivative."""
        bends = np.diff(self.segments[:, :, :3], n=2, axis=1)
        return float(6 * lengths(bends).max() / 8 / 4.0**levels)

    def hulls(self) -> Hulls:
        return Hulls(self.segments, np.zeros(self.spans))

    def as_bezier(self) -> "BezierCurve":
        return self

    def snapped(self) -> "BezierCurve":
        return self

    def with_ends_moved(self, by: Floats) -> "BezierCurve":
        """The first and the last knot, each with its handles."""
        moves = np.zeros_like(self.knots)
        moves[[0, -1]] = by
        return BezierCurve(self.knots + moves, self.left + moves, self.right + moves, self.closed)

    def transformed(self, matrix: Floats) -> "BezierCurve":
        knots, left, right = (transformed(p, matrix) for p in (self.knots, self.left, self.right))
        return BezierCurve(knots, left, right, self.closed)


@lru_cache
def _level_weights(levels: int) -> Floats:
    return bernstein(3, index_range(1 << levels) / (1 << levels))


def kinks(arriving: Floats, leaving: Floats, closed: bool) -> Indices:
    """The spans that leave their start in another direction than the span before arrived."""
    turns = row_dots(unit(np.roll(arriving, 1, axis=0)), unit(leaving)) < _STRAIGHT
    turns[0] &= closed
    return np.flatnonzero(turns)


def monotone_slopes(before: Floats, after: Floats) -> Floats:
    """The harmonic mean of two slopes, or 0 if they differ in sign: no cubic then overshoots."""
    return (before * np.abs(after) + np.abs(before) * after) / (
        np.abs(before) + np.abs(after) + 1e-300
    )


def catmull_rom(
    points: Floats, closed: bool, sharp: Indices, steps: Floats, c2: bool = False
) -> BezierCurve:
    """The spline through `points` that takes the time `steps[i]` from point i to the next.

    With the square roots of the edges' lengths as steps it is the centripetal spline, in which no
    span loops or doubles back, however uneven the points (Yuksel, Schaefer and Keyser). With
    `c2` the tangents are instead those that make the second derivative continuous.
    """
    after = np.maximum(steps, 1e-9 * steps.max() + 1e-150)[:, None]
    before = np.roll(after, 1, axis=0)
    onward = (np.roll(points, -1, axis=0) - points) / after
    arriving = np.roll(onward, 1, axis=0)
    mix = after / (before + after)
    local = mix * arriving + (1 - mix) * onward
    fixed = sharp if closed else np.concatenate([sharp, [0, len(points) - 1]])
    going, coming = local.copy(), local.copy()
    going[fixed], coming[fixed] = onward[fixed], arriving[fixed]
    # Each tangent depends on its two neighbours by half in all, so every round gains a bit.
    for _ in range(53 * c2):
        last, following = np.roll(going, 1, axis=0), np.roll(coming, -1, axis=0)
        going = (3 * local - mix * last - (1 - mix) * following) / 2
        coming = going.copy()
        going[fixed] = (3 * onward[fixed] - following[fixed]) / 2
        coming[fixed] = (3 * arriving[fixed] - last[fixed]) / 2
    left, right = points - coming * before / 3, points + going * after / 3
    if not closed:
        left[0], right[-1] = 2 * points[0] - right[0], 2 * points[-1] - left[-1]
    return BezierCurve(points, left, right, closed)
