"""A Bézier spline after something has bent the line that it was drawn as."""

import numpy as np

from ..arrays import Floats, Indices, index_range, run_starts
from ..geometry import lengths, row_dots, unit
from .bernstein import bernstein
from .bezier import BezierCurve


def refitted(curve: BezierCurve, line: Floats, steps: Indices) -> BezierCurve:
    """Span n was drawn in `steps[n]` even steps. An affine move is exact; smooth stays smooth."""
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
