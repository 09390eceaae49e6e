"""Whether plane curves cross. Spans whose hulls are apart cannot, and the rest are refined."""

from dataclasses import dataclass
from itertools import combinations

import numpy as np

from ..arrays import Floats, Indices, Mask, as_indices, index_range
from ..errors import InputError
from ..geometry import (
    arc_lengths,
    into_frame,
    lengths,
    onto_segments,
    plane_axes,
    row_dots,
    unit,
    with_closing_point,
)
from ..packing import packed
from .curve import BoundedCurve, Hulls

MAX_SPANS = 2000
# Curves that come this near, as a share of their size, count as meeting.
_PRECISION = 1e-5


@dataclass(frozen=True)
class Crossings:
    points: Floats  # (n, 3): where the curves cross or touch. None at all is proven.
    pairs: int  # Of spans.
    cleared_by_hulls: int


def crossings(a: BoundedCurve, b: BoundedCurve | None = None) -> Crossings:
    """Of two curves in one plane, or of `a` with itself."""
    if a.spans + (b.spans if b else 0) > MAX_SPANS:
        raise InputError(f"The test takes at most {MAX_SPANS:,} spans")
    to_plane, size = _common_plane([a, b or a])
    first, second = (curve.transformed(to_plane) for curve in (a, b or a))
    pairs = _overlapping(first.hulls(), second.hulls(), with_itself=b is None)
    total = a.spans * b.spans if b else a.spans * (a.spans + 1) // 2
    cleared, levels, reach = total - pairs.shape[1], 0, np.inf
    places = np.zeros((0, 2))
    while pairs.size and reach > _PRECISION * size:
        levels += 1
        pairs = (2 * pairs[:, :, None] + as_indices([[[0, 0, 1, 1]], [[0, 1, 0, 1]]])).reshape(
            2, -1
        )
        pairs = pairs if b else pairs[:, pairs[0] <= pairs[1]]
        lines = [with_closing_point(c.sample(levels)[:, :2], c.closed) for c in (first, second)]
        reach = first.error_bound(levels) + second.error_bound(levels)
        gaps, places = _approach(
            *(line[[own, own + 1]] for line, own in zip(lines, pairs, strict=True))
        )
        near = gaps <= reach + 1e-12 * size
        pairs, places = pairs[:, near], places[near]
    if b is None and pairs.size:
        apart = _length_between(pairs, lines[0], a.closed) > 20 * _PRECISION * size
        pairs, places = pairs[:, apart], places[apart]
    places = places[
        _one_of_each_run(pairs, [own.spans << levels if own.closed else 0 for own in (a, b or a)])
    ]
    return Crossings(
        (places - to_plane[:2, 3]) @ to_plane[:2, :3] - to_plane[2, 3] * to_plane[2, :3],
        total,
        cleared,
    )


def _common_plane(curves: list[BoundedCurve]) -> tuple[Floats, float]:
    points = np.concatenate([curve.sample(2)[:, :3] for curve in curves])
    axes = plane_axes(points)
    extent = np.ptp(points @ axes.T, axis=0)
    if extent[2] > 1e-4 * extent.max():
        raise InputError("The curves are not in one plane")
    return into_frame(axes, points.mean(axis=0)), float(lengths(extent))


def _overlapping(a: Hulls, b: Hulls, with_itself: bool) -> Indices:
    """(2, n): the pairs of spans that no line along a side of either hull separates."""

    def overlap(on_a: Floats, on_b: Floats, slack: Floats) -> Mask:
        gaps = np.maximum(on_a.min(-1) - on_b.max(-1), on_b.min(-1) - on_a.max(-1))
        return gaps <= slack + 1e-12 * np.abs(a.points[..., :2]).max()

    slack = a.margins[:, None] + b.margins
    boxes = overlap(a.points[:, None, :, 0], b.points[None, :, :, 0], slack)
    boxes &= overlap(a.points[:, None, :, 1], b.points[None, :, :, 1], slack)
    pairs = np.array(np.nonzero(np.triu(boxes) if with_itself else boxes))
    for side in (0, 1):
        for start, end in combinations(range(4), 2):
            quads = a.points[pairs[0], :, :2], b.points[pairs[1], :, :2]
            across = unit(quads[side][:, end] - quads[side][:, start])[:, None, ::-1] * (1, -1)
            shadows = (row_dots(quad, across) for quad in quads)
            pairs = pairs[:, overlap(next(shadows), next(shadows), slack[pairs[0], pairs[1]])]
    return pairs


def _approach(a: Floats, b: Floats) -> tuple[Floats, Floats]:
    """For segments (end, n, xy): their distance, and a point where they are closest."""

    def across(u: Floats, v: Floats) -> Floats:
        return u[..., 0] * v[..., 1] - u[..., 1] * v[..., 0]

    heights = np.abs(across(b[1] - b[0], a - b[0]))
    piercing = a[0] + (heights[0] / (heights.sum(axis=0) + 1e-300))[:, None] * (a[1] - a[0])
    candidates = np.concatenate([[piercing], a, b])
    gaps = np.concatenate([onto_segments(candidates[:3], *b)[1], onto_segments(b, *a)[1]])
    return gaps.min(axis=0), candidates[gaps.argmin(axis=0), index_range(a.shape[1])]


def _length_between(pairs: Indices, line: Floats, closed: bool) -> Floats:
    along = arc_lengths(line)
    onward = along[pairs[1]] - along[pairs[0] + 1]
    around = along[-1] - along[pairs[1] + 1] + along[pairs[0]]
    return np.minimum(onward, around) if closed else onward


def _one_of_each_run(pairs: Indices, laps: list[int]) -> Indices:
    """One meeting shows as several neighbouring pairs of segments; keep the first of them.

    `laps` are the segments of each curve that is closed, whose seam a meeting may lie across.
    """
    for own, lap in zip(pairs := pairs.copy(), laps, strict=True):
        if lap and len(free := np.setdiff1d(index_range(min(lap, len(own) + 1)), own)):
            own[:] = (own - free[0]) % lap
    rows, columns = pairs + 1  # So that no neighbour is negative.
    keys, earlier = packed(rows, columns), [(-1, -1), (-1, 0), (-1, 1), (0, -1)]
    has_earlier = [np.isin(packed(rows + down, columns + right), keys) for down, right in earlier]
    return np.flatnonzero(~np.any(has_earlier, axis=0))
