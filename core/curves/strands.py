"""Many control polygons in one array, refined without a loop over them.

Every rule is local, and the two sides of a corner know nothing of each other. So strands are laid
end to end as one polygon with corners at the joints, each loop unrolled a little past its seam.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, overload

import numpy as np

from ..arrays import Floats, Indices, Mask, as_indices, index_range, run_starts
from ..checks import checked_levels, refuse_oversize
from ..geometry import lengths, row_dots, transformed, unit
from . import rules
from .bezier import BezierCurve, catmull_rom
from .smoothing import Polygon, Smoothing, no_marks
from .subdivision import SubdivisionCurve

# Fewer are not worth gathering.
MANY = 64
# How many points away a rule is felt; and passing through, as far as single precision goes.
_REACH, _FAR_REACH = 4, 48


@dataclass(frozen=True)
class Strands(Sequence[Polygon]):
    """`points` (n, d) strand after strand. Each strand has two points or more."""

    points: Floats
    counts: Indices
    closed: Mask
    name: str = "the strands"
    sharp: Indices | None = None  # Numbers of `points`.
    through: Indices | None = None
    drawn: Literal["POLY", "CATMULL_ROM", "BEZIER"] = "POLY"
    handles: Floats | None = None  # (left/right, n, 3)

    def __post_init__(self) -> None:
        if not np.isfinite(self.points).all():
            _ = self[int(self.owners[np.isfinite(self.points).all(axis=1).argmin()])]  # It says so.

    def __len__(self) -> int:
        return len(self.counts)

    @overload
    def __getitem__(self, number: int) -> Polygon: ...
    @overload
    def __getitem__(self, number: slice) -> list[Polygon]: ...
    def __getitem__(self, number: int | slice) -> Polygon | list[Polygon]:
        if isinstance(number, slice):
            return [self[own] for own in range(len(self))[number]]
        start, closed = self.starts[number], bool(self.closed[number])
        own = slice(start, start + self.counts[number])
        points, drawn = self.points[own], None
        if self.drawn == "CATMULL_ROM":
            drawn = catmull_rom(points, closed, no_marks(), np.ones(len(points)))
        elif self.handles is not None:
            drawn = BezierCurve.of_handles(
                points, self.handles[0, own], self.handles[1, own], closed
            )
        sharp, through = (np.flatnonzero(marks[own]) for marks in self._marks)
        return Polygon(points, closed, f"Spline {number + 1} of {self.name}", sharp, through, drawn)

    @cached_property
    def starts(self) -> Indices:
        return run_starts(self.counts)

    @cached_property
    def owners(self) -> Indices:
        return index_range(len(self)).repeat(self.counts)

    @cached_property
    def _marks(self) -> Mask:
        marks = np.zeros((2, len(self.points)), bool)
        for row, numbers in zip(marks, (self.sharp, self.through), strict=True):
            row[no_marks() if numbers is None else numbers] = True
        return marks

    def transformed(self, matrix: Floats) -> Strands:
        handles = None if self.handles is None else transformed(self.handles, matrix)
        return replace(self, points=transformed(self.points, matrix), handles=handles)

    def refined(self, smoothing: Smoothing, levels: int) -> tuple[Strands, float]:
        """As `smoothing.curve(own).sample(levels)` of each, and a bound on their errors.

        The points that were corners are `sharp` in the result.
        """
        least = np.where(self.closed, np.int64(3), np.int64(4 * smoothing.trim))
        for number in np.flatnonzero(self.counts < least)[:1]:
            smoothing.curve(self[int(number)])  # It says so.
        sharp, through = self._marks
        through = (through | smoothing.through_all) & (not smoothing.spacing_aware)
        trims = ~self.closed & smoothing.trim
        loops = self.closed | (trims & (not smoothing.spacing_aware))
        controls = self.points
        if smoothing.corner_angle <= np.pi:
            sharp = sharp | (self._turns() >= smoothing.corner_angle)
        if through.any():
            far = _Chain(self, loops, np.zeros(len(self), bool), _FAR_REACH, 0)
            wanted = np.flatnonzero(through[far.numbers])
            controls = rules.passing_through(
                controls[far.numbers], smoothing.blend, far.corners(sharp), wanted
            )[far.samples]
        chain = _Chain(self, loops, trims, _REACH, levels)
        corners = chain.corners(sharp)
        polygon = Polygon(controls[chain.numbers], False, self.name, corners)
        curve = Smoothing(smoothing.blend, spacing_aware=smoothing.spacing_aware).curve(polygon)
        if not isinstance(curve, SubdivisionCurve):
            fine, bends = (
                curve.sample(levels),
                np.diff(curve.segments[chain.spans, :, :3], 2, axis=1),
            )
            return chain.kept(fine, sharp), float(0.75 * lengths(bends).max() / 4.0**levels)
        fine, fixed = curve.sample(levels), corners << levels
        tucks = rules.tucks(fine[:, :3], fixed)[chain.samples]
        bound = rules.distance_to_limit(tucks, curve.blend)
        snaps = np.logical_or.reduceat(through, self.starts) | smoothing.snap
        if snaps.any():
            moved = chain.samples[snaps.repeat(chain.counts)]
            exact = rules.limit_points(fine, curve.blend, fixed)[moved]
            bound += float(lengths((exact - fine[moved])[:, :3]).max())
            fine[moved] = exact
        return chain.kept(fine, sharp), bound

    def as_drawn(self, levels: int) -> Strands:
        """As `own.drawn.sample(levels)` of each. Knots that may be corners are `sharp` in it."""
        chain = _Chain(self, self.closed, np.zeros(len(self), bool), _REACH, levels)
        knots = self.points[chain.numbers]
        if self.handles is None:
            curve = catmull_rom(knots, False, chain.joints, np.ones(len(knots)))
        else:
            left, right = self.handles[:, chain.numbers]
            curve = BezierCurve.of_handles(knots, left, right, False)
        ways = (unit(own[:, :3]) for own in (knots - curve.left, curve.right - knots))
        is_kinked = np.zeros(len(self.points), bool)
        is_kinked[chain.numbers[chain.spans]] = row_dots(*ways)[chain.spans] < 0.999
        return chain.kept(curve.sample(levels), is_kinked)

    def _turns(self) -> Floats:
        chain = _Chain(self, np.ones(len(self), bool), np.zeros(len(self), bool), _REACH, 0)
        return Polygon(self.points[chain.numbers], False).turns()[chain.samples]


class _Chain:
    """The strands end to end: the `numbers` of their points, and which `samples` of it count."""

    def __init__(self, strands: Strands, loops: Mask, trims: Mask, reach: int, levels: int) -> None:
        self._strands, self._levels = strands, checked_levels(levels)
        pads: Indices = reach * as_indices(loops)
        sizes = strands.counts + 2 * pads
        starts = run_starts(sizes)
        places = _runs(-pads, sizes) % strands.counts.repeat(sizes)
        self.numbers = strands.starts.repeat(sizes) + places
        self.joints = np.concatenate([starts, starts + sizes - 1])
        is_open = ~loops | trims
        firsts = starts + pads + as_indices(trims)
        spans = strands.counts - is_open - 2 * as_indices(trims)
        refuse_oversize(int(spans.sum()) << levels)
        self.counts = (spans << levels) + is_open
        self.spans, self.samples = _runs(firsts, spans), _runs(firsts << levels, self.counts)

    def corners(self, is_sharp: Mask) -> Indices:
        return np.union1d(self.joints, np.flatnonzero(is_sharp[self.numbers]))

    def kept(self, fine: Floats, is_corner: Mask) -> Strands:
        strands = self._strands
        is_marked = np.zeros(len(fine), bool)
        is_marked[self.spans[is_corner[self.numbers[self.spans]]] << self._levels] = True
        is_marked = is_marked[self.samples]
        is_marked[run_starts(self.counts)] &= strands.closed
        points = fine.take(self.samples, axis=0)
        return Strands(points, self.counts, strands.closed, strands.name, np.flatnonzero(is_marked))


def _runs(firsts: Indices, sizes: Indices) -> Indices:
    """So many rising numbers from each of the `firsts`."""
    return (firsts - run_starts(sizes)).repeat(sizes) + index_range(sizes.sum())


def together(parts: list[Strands]) -> Strands:
    """Without their marks and handles."""
    columns = zip(*((own.points, own.counts, own.closed) for own in parts), strict=True)
    points, counts, closed = map(np.concatenate, columns)
    return Strands(points, counts, closed)
