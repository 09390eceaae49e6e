"""A Bézier spline after something has bent the line that it was drawn as."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Indices, as_indices, index_range, run_starts
from ..geometry import box_diagonal, lengths, row_dots, unit
from ..graphs import ranges
from .bernstein import bernstein
from .bezier import BezierCurve, catmull_rom

_CLOSE = 1e-4  # Of the curve's size.


@dataclass(frozen=True)
class BentCurve:
    """Spans that no single cubic can follow. They stay as many, and so do a surface's faces."""

    pieces: BezierCurve
    steps: Indices  # How many of those each span has.
    corners: Indices

    @property
    def closed(self) -> bool:
        return self.pieces.closed

    @property
    def spans(self) -> int:
        return len(self.steps)

    def sample(self, levels: int) -> Floats:
        within = np.outer(self.steps, index_range(1 << levels) / (1 << levels))
        pieces = (run_starts(self.steps)[:, None] + as_indices(within)).ravel()
        weights = bernstein(3, within.ravel() % 1)
        points = np.einsum("nk,nkd->nd", weights, self.pieces.segments[pieces])
        return points if self.closed else np.concatenate([points, self.pieces.knots[-1:]])

    def transformed(self, matrix: Floats) -> "BentCurve":
        return BentCurve(self.pieces.transformed(matrix), self.steps, self.corners)

    def with_ends_moved(self, by: Floats) -> "BentCurve":
        return BentCurve(self.pieces.with_ends_moved(by), self.steps, self.corners)


def refitted(curve: BezierCurve, line: Floats, steps: Indices) -> BezierCurve | BentCurve:
    """Span n was drawn in `steps[n]` even steps. An affine move is exact; smooth stays smooth."""
    fit, steps_of_spans = _one_cubic_a_span(curve, line, steps), steps[: curve.spans]
    spans = index_range(curve.spans).repeat(steps_of_spans)
    times = ranges(0 * steps_of_spans, steps_of_spans) / steps_of_spans[spans]
    points = np.einsum("nk,nkd->nd", bernstein(3, times), fit.segments[spans])
    points = points if curve.closed else np.concatenate([points, fit.knots[-1:]])
    if lengths(points[:, :3] - line).max() <= _CLOSE * box_diagonal(line):
        return fit
    points[:, :3] = line
    knots = run_starts(steps)
    # A span of one step is straight, however its neighbours are bent.
    sharp = np.union1d(knots[fit.corners], knots[(steps == 1) | (np.roll(steps, 1) == 1)])
    durations = np.maximum(lengths(np.roll(line, -1, axis=0) - line), 1e-300) ** 0.5
    return BentCurve(
        catmull_rom(points, curve.closed, sharp, durations), steps_of_spans, fit.corners
    )


def _one_cubic_a_span(curve: BezierCurve, line: Floats, steps: Indices) -> BezierCurve:
    starts, spans = run_starts(steps), index_range(curve.spans)
    knots = line[starts]
    ends = np.stack([knots, np.roll(knots, -1, axis=0)], axis=1)[spans]
    handles = np.array([[2, 1], [1, 2]], float) / 3 @ ends
    for count in np.unique(steps[spans][steps[spans] > 1]).tolist():
        own, weights = spans[steps[spans] == count], bernstein(3, index_range(count) / count)
        straight = weights[:, [0, 3]] @ ends[own] + weights[:, 1:3] @ handles[own]
        missed = line[starts[own, None] + index_range(count)] - straight
        handles[own] += np.linalg.pinv(weights[:, 1:3]) @ missed
    left, right = knots.copy(), knots.copy()
    right[spans], left[(spans + 1) % len(knots)] = handles.swapaxes(0, 1)
    was = [unit(own[:, :3]) for own in (curve.knots - curve.left, curve.right - curve.knots)]
    is_smooth = (row_dots(*was) > 1 - 1e-6)[:, None]
    tangents = unit(right - left)
    left = np.where(is_smooth, knots - tangents * lengths(knots - left)[:, None], left)
    right = np.where(is_smooth, knots + tangents * lengths(right - knots)[:, None], right)
    return BezierCurve.of_handles(np.hstack([knots, curve.knots[:, 3:]]), left, right, curve.closed)
