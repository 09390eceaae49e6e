"""What the smoothness overlays draw."""

from collections.abc import Iterator

import numpy as np

from ....core.arrays import Floats
from ....core.curves.bernstein import de_casteljau
from ....core.curves.bezier import BezierCurve
from ....core.curves.crossings import MAX_SPANS
from ....core.curves.curve import Curve
from ....core.curves.smoothness import CONTINUITIES, continuities, curvatures
from ....core.curves.subdivision import SubdivisionCurve
from ....core.errors import InputError
from ....core.geometry import box_diagonal, lengths
from ...bridge.context import Context, depsgraph_as_is
from ...kit.feature import Stroke
from ...live.sources import drawn_polygons

NO_CURVE = f"Make a Bézier, NURBS or Smooth Curve of up to {MAX_SPANS:,} spans the active object"

_JOINT_COLOURS = {
    "red": (1.0, 0.2, 0.15, 1.0),
    "yellow": (1.0, 0.85, 0.1, 1.0),
    "blue": (0.3, 0.65, 1.0, 1.0),
    "white": (1.0, 1.0, 1.0, 1.0),
}
_ROUND_COLOURS = [
    (0.7, 0.7, 0.7, 0.8),
    (0.1, 0.85, 0.55, 1.0),
    (0.3, 0.65, 1.0, 1.0),
    (1.0, 0.3, 0.7, 1.0),
]


def active_curves(context: Context) -> list[Curve]:
    obj = context.object
    if obj is None or obj.type not in ("CURVE", "CURVES"):
        return []
    try:
        curves = [p.drawn for p in drawn_polygons(obj, depsgraph_as_is(context)) if p.drawn]
    except InputError:
        return []
    return curves if sum(curve.spans for curve in curves) <= MAX_SPANS else []


def comb(curve: Curve, scale: float) -> Iterator[Stroke]:
    points, bends = curvatures(curve, 5)
    # The usual tooth is a tenth of the curve's size; a cusp's would be endless.
    usual, size = float(np.percentile(lengths(bends), 80)), box_diagonal(points)
    bends *= np.minimum(1, 6 * usual / (lengths(bends) + 1e-300))[:, None]
    tips = points - bends * (scale * size / 10 / max(usual, 0.1 / (size or 1)))
    yield Stroke("LINES", np.stack([points, tips], 1).reshape(-1, 3), (0.9, 0.5, 1.0, 0.55), 1.0)
    yield Stroke.through(tips, curve.closed, (0.9, 0.5, 1.0, 1.0), 1.5)


def construction(curve: Curve, t: float) -> Iterator[Stroke]:
    if isinstance(curve, SubdivisionCurve) and curve.blend == 1:
        curve = curve.as_bezier()
    if isinstance(curve, BezierCurve):
        rounds = de_casteljau(curve.segments[..., :3].swapaxes(0, 1), t)
        for points, colour in zip(rounds, _ROUND_COLOURS, strict=True):
            legs = np.stack([points[:-1], points[1:]], 2).reshape(-1, 3)
            yield Stroke("LINES", legs, colour, 1.5)
            yield Stroke("POINTS", points.reshape(-1, 3), colour, 9.0 if len(points) == 1 else 5.0)


def joint_dots(curves: list[Curve]) -> Iterator[Stroke]:
    for points, colour in zip(_joints(curves), _JOINT_COLOURS.values(), strict=True):
        yield Stroke("POINTS", points, colour, 10.0)


def joint_counts(curves: list[Curve]) -> list[str]:
    rows = zip(CONTINUITIES, _JOINT_COLOURS, _joints(curves), strict=True)
    return [f"{name} ({colour}): {len(points)}" for name, colour, points in rows]


def _joints(curves: list[Curve]) -> list[Floats]:
    """For each continuity, the joints that have it."""
    found = [continuities(c) for c in curves if isinstance(c, BezierCurve | SubdivisionCurve)]
    each = ([points[classes == n] for points, classes in found] for n in range(len(CONTINUITIES)))
    return [np.concatenate([np.zeros((0, 3)), *own]) for own in each]
