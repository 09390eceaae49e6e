"""A control polygon with a Split&Tweak rule."""

from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Floats, Indices, index_range
from ..errors import InputError
from ..geometry import lengths, transformed
from . import rules
from .bezier import BezierCurve
from .curve import Hulls


@dataclass(frozen=True)
class SubdivisionCurve:
    """An open polygon is refined as a closed one, and the spans that do not belong are dropped.

    Pinned, its ends are corners and the closing span goes. Trimmed, as in the paper, that span's
    two neighbours go too.
    """

    points: Floats
    blend: float
    closed: bool
    sharp: Indices
    trim: bool = False
    snap: bool = False

    @property
    def spans(self) -> int:
        return len(self.points) - (not self.closed) - 2 * self._first_span

    @property
    def corners(self) -> Indices:
        starts = self.sharp - self._first_span
        return starts if self.closed else starts[(starts > 0) & (starts < self.spans)]

    def sample(self, levels: int) -> Floats:
        loop = self._loop(levels)
        if self.snap:
            loop = rules.limit_points(loop, self.blend, self._fixed << levels)
        return loop[self._kept(levels)]

    def last_step(self, levels: int) -> tuple[Floats, Floats]:
        """The polygon of `levels`, after its split and after its tweak."""
        halved = rules.split(self._loop(levels - 1))
        return halved[self._kept(levels)], self._loop(levels)[self._kept(levels)]

    def error_bound(self, levels: int) -> float:
        loop, fixed = self._loop(levels)[:, :3], self._fixed << levels
        bound = rules.distance_to_limit(rules.tucks(loop, fixed), self.blend)
        if self.snap:
            bound += float(lengths(rules.limit_points(loop, self.blend, fixed) - loop).max())
        return bound

    def hulls(self) -> Hulls:
        """The B-spline stays in its control points' hull; other rules stay near the B-spline."""
        first = self._first_span + index_range(self.spans)
        numbers = (first[:, None] + index_range(-1, 3)) % len(self.points)
        quads = self.points[numbers]
        is_fixed = np.isin(numbers, self._fixed)[:, :, None]
        # What lies beyond a corner has no say.
        quads[:, 0] = np.where(is_fixed[:, 1], quads[:, 1], quads[:, 0])
        quads[:, 3] = np.where(is_fixed[:, 2], quads[:, 2], quads[:, 3])
        if self.blend == 1:
            return Hulls(quads, np.zeros(self.spans))
        levels, own = 4, replace(self, snap=False)
        apart = lengths((own.sample(levels) - replace(own, blend=1.0).sample(levels))[:, :3])
        in_span = (index_range(self.spans)[:, None] << levels) + index_range((1 << levels) + 1)
        return Hulls(quads, apart[in_span % len(apart)].max(axis=1) + own.error_bound(levels))

    def as_bezier(self) -> BezierCurve:
        """Exactly the limit curve, which only the B-spline has in polynomial form."""
        if self.blend != 1:
            raise InputError(
                "Only Soft (the B-spline) and Through Uneven Points (spacing-aware) give exact "
                "Bézier segments"
            )
        knots = rules.limit_points(self.points, 1.0, self._fixed)
        left, right = ((2 * self.points + np.roll(self.points, by, axis=0)) / 3 for by in (1, -1))
        if not self.closed and not self.trim:
            left[0], right[-1] = 2 * knots[0] - right[0], 2 * knots[-1] - left[-1]
        kept = self._kept(0)
        return BezierCurve(knots[kept], left[kept], right[kept], self.closed)

    def through(self, wanted: Indices) -> "SubdivisionCurve":
        """The curve that passes through the `wanted` points. Only its limit does, so it snaps."""
        controls = rules.passing_through(self.points, self.blend, self._fixed, wanted)
        return replace(self, points=controls, snap=True)

    def snapped(self) -> "SubdivisionCurve":
        return replace(self, snap=True)

    def transformed(self, matrix: Floats) -> "SubdivisionCurve":
        return replace(self, points=transformed(self.points, matrix))

    @property
    def _first_span(self) -> int:
        return int(self.trim and not self.closed)

    @property
    def _fixed(self) -> Indices:
        if self.closed or self.trim:
            return self.sharp
        return np.concatenate([self.sharp, [0, len(self.points) - 1]])

    def _loop(self, levels: int) -> Floats:
        return rules.refined(self.points, levels, self.blend, self._fixed)

    def _kept(self, levels: int) -> slice:
        start = self._first_span << levels
        return slice(start, start + (self.spans << levels) + (not self.closed))
