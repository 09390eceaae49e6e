"""The sheet: right triangles that halve themselves where the relief needs them.

A triangle is (start, end, apex), with its longest side from start to end. Only that side is ever
halved, and then by both triangles that share it, so no crack opens and no triangle gets thin.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Indices, Mask, index_range, running_total
from ..distance.points import point_distances
from ..distance.vectors import chunks
from ..errors import InputError
from ..geometry import chain, lengths
from ..grouping import compacted, representatives
from ..meshes.half_edges import following, twins_of
from ..packing import edge_keys
from .marks import Mark, heights_at
from .plateaus import Plateau

MAX_TRIANGLES = 4_000_000
# As shares of a brush's radius: the first cells, the sides on an even slope, and the finest sides.
_START, _ON_SLOPES, _FINEST = 1 / 3, 1 / 5, 1 / 16
# As a share of its depth: how far a side may miss the relief between its ends.
_SAG = 0.008


@dataclass(frozen=True)
class Area:
    """To be refined fully: inside a closed outline, or within `reach` of an open one."""

    outline: Floats
    closed: bool
    reach: float

    def holds(self, points: Floats, slack: Floats) -> Mask:
        line = self.outline, chain(len(self.outline), self.closed)
        is_near = point_distances(points, line) <= slack + self.reach * (not self.closed)
        crossings = np.zeros(len(points), np.int64)
        start, end = self.outline, np.roll(self.outline, -1, axis=0)
        for part in chunks(len(points) * self.closed, max(1, 500_000 // len(start))):
            x, y = points[part, :, None].swapaxes(0, 1)
            left = (end[:, 0] - start[:, 0]) * (y - start[:, 1]) > (end[:, 1] - start[:, 1]) * (
                x - start[:, 0]
            )
            crossings[part] = (
                ((start[:, 1] > y) != (end[:, 1] > y)) & (left == (end[:, 1] > y))
            ).sum(axis=1, dtype=np.int64)
        return is_near | (crossings % 2 == 1)


@dataclass(frozen=True)
class Sheet:
    points: Floats  # (n, 2)
    heights: Floats
    triangles: Indices  # Counter-clockwise.
    is_starved: bool = False  # The budget ended the refinement.

    @property
    def vertices(self) -> Floats:
        return np.column_stack([self.points, self.heights])

    def solid(self, thickness: float) -> tuple[Floats, Indices]:
        """Closed by walls and a flat base, `thickness` below the lowest point."""
        rim = np.flatnonzero(twins_of(self.triangles) < 0)
        start, end = self.triangles.ravel()[rim], self.triangles.ravel()[following(rim)]
        below = np.zeros(len(self.points), np.int64)
        below[start] = len(self.points) + index_range(len(rim))
        base = np.vstack([self.points[start], self.points[start].mean(axis=0)])
        base = np.column_stack([base, np.full(len(base), self.heights.min() - thickness, float)])
        centre = np.full(len(rim), len(self.points) + len(rim), np.int64)
        added = (
            [end, start, below[start]],
            [end, below[start], below[end]],
            [below[end], below[start], centre],
        )
        return np.vstack([self.vertices, base]), np.vstack(
            [self.triangles, *map(np.column_stack, added)]
        )


def relief_sheet(
    marks: Sequence[Mark | Plateau],
    areas: list[Area],
    box: Floats,
    radius: float,
    slope: float,
    budget: int,
) -> Sheet:
    """Over the (low/high, xy) `box`, in at most `budget` triangles.

    It is refined where it is steeper than `slope`, where it bends, and in the `areas`. `radius` is
    that of the finest brush.
    """
    if not 8 <= budget <= MAX_TRIANGLES:
        raise InputError(f"The triangle budget must be from 8 to {MAX_TRIANGLES:,}")
    if (box[1] <= box[0]).any():
        raise InputError("The sheet has no area")
    if sum(mark.length / mark.brush.radius for mark in marks) > 1e6:
        raise InputError("The strokes are over a million radii long: raise the radius")
    points, triangles = _grid(box, radius * _START, budget // 4)
    sheet = Sheet(points, heights_at(points, marks), triangles)
    sag = _SAG * max((abs(mark.brush.depth) for mark in marks), default=0.0)
    unjudged = index_range(len(triangles))
    while len(unjudged) and not sheet.is_starved:
        urgency = _urgency(sheet, unjudged, marks, areas, radius, slope, sag)
        wanted = unjudged[np.argsort(-urgency)[: np.count_nonzero(urgency)]]
        sheet, unjudged = _halved(sheet, wanted, marks, budget)
    return sheet


def _grid(box: Floats, cell: float, most: int) -> tuple[Floats, Indices]:
    size = box[1] - box[0]
    cell = max(cell, np.sqrt(2 * size.prod() / most), 2 * size.max() / most)
    columns, rows = np.maximum(size // cell, 1).astype(np.int64)
    x, y = np.meshgrid(
        *(
            np.linspace(box[0, axis], box[1, axis], count + 1)
            for axis, count in enumerate((columns, rows))
        )
    )
    number = index_range(x.size).reshape(x.shape)
    a, b, c, d = number[:-1, :-1], number[:-1, 1:], number[1:, 1:], number[1:, :-1]
    return np.column_stack([x.ravel(), y.ravel()]), np.stack([c, a, b, a, c, d], -1).reshape(-1, 3)


def _urgency(
    sheet: Sheet,
    which: Indices,
    marks: Sequence[Mark | Plateau],
    areas: list[Area],
    radius: float,
    slope: float,
    sag: float,
) -> Floats:
    """0 for a triangle that is good enough; the larger, the more it stands to gain."""
    corners, heights = sheet.points[sheet.triangles[which]], sheet.heights[sheet.triangles[which]]
    sizes, middles = lengths(corners[:, 1] - corners[:, 0]), corners[:, :2].mean(axis=1)
    urgency, large = np.zeros(len(which)), np.flatnonzero(sizes > radius * _FINEST)
    corners, heights, sizes, middles = corners[large], heights[large], sizes[large], middles[large]

    legs, rises = corners[:, :2] - corners[:, 2:], heights[:, :2] - heights[:, 2:]
    turn = legs[:, 0, 0] * legs[:, 1, 1] - legs[:, 0, 1] * legs[:, 1, 0]
    slopes = lengths(rises[:, :1] * legs[:, 1] - rises[:, 1:] * legs[:, 0]) / np.abs(turn)
    missed = np.abs(heights_at(middles, marks) - heights[:, :2].mean(axis=1))
    needed = ((slopes > slope) & (sizes > radius * _ON_SLOPES)) | (missed > sag)
    # A triangle wider than a brush can straddle a stroke without any of its probes noticing.
    coarse = np.flatnonzero(sizes > radius * 0.75)
    if len(coarse) and marks:
        strokes = _as_edges(marks)
        needed[coarse] |= point_distances(middles[coarse], strokes) < radius + sizes[coarse] / 2
    for area in areas if len(large) else ():
        needed |= area.holds(middles, sizes / 2)
    urgency[large] = needed * (missed + sag * sizes / radius + 1e-9 * sizes)
    return urgency


def _as_edges(marks: Sequence[Mark | Plateau]) -> tuple[Floats, Indices]:
    ends = np.concatenate([np.stack(mark.legs, axis=1)[..., :2] for mark in marks])
    return ends.reshape(-1, 2), index_range(2 * len(ends)).reshape(-1, 2)


def _halved(
    sheet: Sheet, wanted: Indices, marks: Sequence[Mark | Plateau], budget: int
) -> tuple[Sheet, Indices]:
    """With as many of the `wanted` triangles halved as the budget allows; and the new triangles."""
    if not len(wanted):
        return sheet, wanted
    tails, heads = sheet.triangles.ravel(), sheet.triangles[:, [1, 2, 0]].ravel()
    halves, edges = compacted(representatives(edge_keys(tails, heads)))
    edges, room = edges.reshape(-1, 3), budget - len(sheet.triangles)
    taken, is_cut = len(wanted), _closure(edges, wanted)
    while (added := np.count_nonzero(is_cut[edges])) > room:
        taken = int(0.9 * taken * room / added)
        is_cut = _closure(edges, wanted[:taken])

    new = (sheet.points[tails[halves[is_cut]]] + sheet.points[heads[halves[is_cut]]]) / 2
    middles = np.where(is_cut, len(sheet.points) + running_total(is_cut) - 1, -1)[edges]
    is_kept = middles[:, 0] < 0
    children = _bisected(sheet.triangles[~is_kept], middles[~is_kept, 0])
    legs = np.concatenate([middles[~is_kept, 2], middles[~is_kept, 1]])
    triangles = np.vstack(
        [
            sheet.triangles[is_kept],
            children[legs < 0],
            _bisected(children[legs >= 0], legs[legs >= 0]),
        ]
    )
    heights = np.append(sheet.heights, heights_at(new, marks))
    finer = Sheet(np.vstack([sheet.points, new]), heights, triangles, taken < len(wanted))
    return finer, index_range(np.count_nonzero(is_kept), len(triangles))


def _closure(edges: Indices, wanted: Indices) -> Mask:
    """The edges to cut: a triangle with any side cut must have its longest side cut first."""
    is_cut = np.zeros(edges.max() + 1, bool)
    while len(wanted):
        is_cut[edges[wanted, 0]] = True
        wanted = np.flatnonzero(~is_cut[edges[:, 0]] & (is_cut[edges[:, 1]] | is_cut[edges[:, 2]]))
    return is_cut


def _bisected(triangles: Indices, middles: Indices) -> Indices:
    start, end, apex = triangles.T
    return np.vstack(
        [np.column_stack([apex, start, middles]), np.column_stack([end, apex, middles])]
    )
