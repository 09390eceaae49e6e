"""How smooth a curve is: its curvature, and the continuity at its joints."""

import numpy as np

from ..arrays import Floats, Indices, as_indices, index_range
from ..geometry import lengths, unit
from .bernstein import bezier_derivative, bezier_points
from .bezier import BezierCurve
from .curve import Curve
from .subdivision import SubdivisionCurve

CONTINUITIES = ("G0", "G1", "C1", "C2")


def curvatures(curve: Curve, levels: int) -> tuple[Floats, Floats]:
    """Points of the curve, and at each the vector towards its centre, 1 / radius long."""
    if isinstance(curve, BezierCurve):
        t, controls = np.linspace(0, 1, (1 << levels) + 1), curve.segments[..., :3]
        tangents = bezier_derivative(controls)
        points, speed, bend = (
            bezier_points(c, t).reshape(-1, 3)
            for c in (controls, tangents, bezier_derivative(tangents))
        )
    else:
        exact = curve.snapped() if isinstance(curve, SubdivisionCurve) else curve
        fine = exact.sample(levels + 2)[:, :3]
        at = index_range(0, curve.spans << levels + 2, 4)
        at = at[~np.isin(at, curve.corners << levels + 2) & (curve.closed | (at > 0))]
        points, speed, bend = (
            fine[at],
            (fine[at + 1] - fine[at - 1]) / 2,
            fine[at + 1] - 2 * fine[at] + fine[at - 1],
        )
    return points, np.cross(np.cross(speed, bend), speed) / (lengths(speed)[:, None] ** 4 + 1e-300)


def continuities(curve: BezierCurve | SubdivisionCurve) -> tuple[Floats, Indices]:
    """The joints, and for each its place in `CONTINUITIES`, when every span takes equal time."""
    joints = slice(None) if curve.closed else slice(1, curve.spans)
    if isinstance(curve, SubdivisionCurve):
        # The family is C2 for blends above 0 and up to 4, and C1 a good way beyond.
        classes = np.full(
            curve.spans,
            3 if 0 < curve.blend <= 4 else 2 if -1.7 <= curve.blend <= 5.8 else 0,
            np.int64,
        )
        classes[curve.corners] = 0
        return curve.snapped().sample(0)[joints, :3], classes[joints]
    after = curve.segments[..., :3]
    before = np.roll(after, 1, axis=0)
    leaving, arriving = np.diff(after, axis=1), np.diff(before, axis=1)
    noise = 1e-4 * lengths(leaving).max(axis=1) + 1e-6 * np.abs(after).max(axis=(1, 2))
    is_c1 = lengths(leaving[:, 0] - arriving[:, 2]) <= noise
    is_c2 = lengths(leaving[:, 1] - leaving[:, 0] - arriving[:, 2] + arriving[:, 1]) <= 2 * noise
    shorter = np.minimum(lengths(leaving[:, 0]), lengths(arriving[:, 2]))
    is_g1 = lengths(unit(leaving[:, 0]) - unit(arriving[:, 2])) * shorter <= noise
    is_g1 &= ~np.isin(index_range(curve.spans), curve.corners)
    return after[joints, 0], np.where(is_g1, 1 + as_indices(is_c1) + (is_c1 & is_c2), 0)[joints]
