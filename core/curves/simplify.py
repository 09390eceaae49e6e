"""Few control points for a dense polyline, with a guaranteed error."""

from dataclasses import replace

import numpy as np

from ..arrays import Floats, Indices, Mask, index_range, running_total
from ..checks import positive
from ..distance.hausdorff import hausdorff_distance
from ..distance.points import point_distances
from ..geometry import chain, lengths
from .polylines import within
from .smoothing import Polygon, Smoothing

# The rule that a simplified polygon is meant for: its points end up as uneven as the shape needs.
SMOOTHING = Smoothing(spacing_aware=True)


def simplified(dense: Polygon, tolerance: float, corner_angle: float) -> tuple[Polygon, float]:
    """Some of the points, and a bound on the Hausdorff distance of their curve from the polyline.

    Points that turn by `corner_angle` or more become sharp; with 0 the curve is the polygon itself.
    Each round adds, to every span that strays too far, the point that it misses most.
    """
    positive(tolerance, "The tolerance")
    dense = dense.without_repeats()
    count = len(dense.points)
    if count < 3:
        return replace(dense, closed=False, drawn=None), 0.0
    original = dense.points[:, :3], chain(count, dense.closed)
    is_sharp = (dense.turns() >= corner_angle) | np.isin(index_range(count), dense.sharp)
    is_kept = np.isin(index_range(count), dense.sharp)
    is_kept[_outermost_three(original[0]) if dense.closed else [0, -1]] = True
    while True:
        kept = np.flatnonzero(is_kept)
        sparse = Polygon(
            dense.points[kept], dense.closed, dense.name, np.flatnonzero(is_sharp[kept])
        )
        (line,) = within([SMOOTHING.curve(sparse)], tolerance / 16)
        curve = line.points[:, :3], chain(len(line.points), line.closed)
        allowed = tolerance - line.error
        misses = point_distances(original[0], curve)
        span_of_point = (running_total(is_kept) - 1) % len(kept)
        astray = np.zeros(len(kept), bool)
        astray[span_of_point[misses > allowed]] = True
        astray[np.flatnonzero(point_distances(curve[0], original) > allowed) >> line.levels] = True
        if not astray.any():
            found = hausdorff_distance(curve, original, limit=allowed)
            if found.within_limit:
                return sparse, min(found.upper + line.error, tolerance)
            # Between the samples, then: blame the spans at both ends of the worst gap.
            worst = max(found.a_to_b, found.b_to_a, key=lambda deviation: deviation.lower)
            for end in (worst.point, worst.nearest):
                astray[span_of_point[lengths(original[0] - end).argmin() - index_range(2)]] = True
        _mend(astray, kept, span_of_point, misses, is_kept, is_sharp)


def _outermost_three(points: Floats) -> list[int]:
    """A start for a closed curve. Points that stick out are likely to be needed anyway."""
    chosen, score = [], lengths(points - points.mean(axis=0))
    for _ in range(3):
        chosen.append(int(score.argmax()))
        score = np.prod([lengths(points - points[number]) for number in chosen], axis=0)
        score[chosen] = -1
    return chosen


def _mend(
    astray: Mask,
    kept: Indices,
    span_of_point: Indices,
    misses: Floats,
    is_kept: Mask,
    is_sharp: Mask,
) -> None:
    """Keep one more point of each stray span. A span with none left is made straight."""
    spare = np.flatnonzero(astray[span_of_point] & ~is_kept)
    spare = spare[misses[spare].argsort()]
    best = np.full(len(kept), -1, np.int64)
    best[span_of_point[spare]] = spare
    is_kept[best[best >= 0]] = True
    bare = np.flatnonzero(astray & (best < 0))
    ends = kept[np.concatenate([bare, (bare + 1) % len(kept)])]
    if not len(spare) and is_sharp[ends].all():  # Nothing to mend here: the polyline itself it is.
        is_kept[:] = is_sharp[:] = True
    is_sharp[ends] = True
