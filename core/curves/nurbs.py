"""Rational B-splines with the knots that Blender gives them."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..arrays import Floats, Indices, index_range
from ..geometry import transformed
from .bezier import kinks


@dataclass(frozen=True)
class NurbsCurve:
    points: Floats
    weights: Floats
    order: int
    closed: bool
    endpoint: bool  # The curve touches its first and last point.
    bezier: bool  # Inner knots repeat, so that the spans are Bézier segments.

    @property
    def spans(self) -> int:
        return len(self._intervals)

    @property
    def corners(self) -> Indices:
        start, after, before, end = self._at(np.array([0, 1e-4, 1 - 1e-4, 1]))[..., :3].swapaxes(
            0, 1
        )
        return kinks(end - before, after - start, self.closed)

    def sample(self, levels: int) -> Floats:
        points = self._at(np.linspace(0, 1, (1 << levels) + 1))
        inner = points[:, :-1].reshape(-1, points.shape[2])
        return inner if self.closed else np.concatenate([inner, points[-1, -1:]])

    def transformed(self, matrix: Floats) -> "NurbsCurve":
        return replace(self, points=transformed(self.points, matrix))

    @cached_property
    def _knots(self) -> Floats:
        degree = self.order - 1
        repeats = degree if self.bezier else 1
        if self.endpoint:
            head = [0] + [1] * degree if self.closed else [0] * self.order
        else:
            head = [0] * min(2, repeats)
        total = len(self.points) + self.order + degree * self.closed
        tail = 2 * degree + 1 if self.closed else self.order * self.endpoint
        rising = np.concatenate([head, head[-1] + 1 + index_range(total) // repeats])
        knots = rising[: total - tail]
        for _ in range(2):  # The tail repeats the start, and may be longer than what precedes it.
            knots = np.concatenate([rising[: total - tail], rising[total - tail] + knots[:tail]])
        return knots.astype(np.float64)

    @cached_property
    def _intervals(self) -> Indices:
        """The knot that each span begins at."""
        starts = index_range(self.order - 1, len(self._knots) - self.order)
        return starts[self._knots[starts + 1] > self._knots[starts]]

    def _at(self, shares: Floats) -> Floats:
        """(span, share, d), by de Boor's algorithm on weighted points."""
        knots, starts, degree = self._knots, self._intervals[:, None], self.order - 1
        t = knots[starts] + shares * (knots[starts + 1] - knots[starts])
        weighted = np.column_stack([self.points * self.weights[:, None], self.weights])
        blend = [weighted[(starts - degree + i) % len(weighted)] for i in range(self.order)]
        for reach in range(degree, 0, -1):
            for i in range(reach):
                low, high = knots[starts + 1 + i - reach], knots[starts + 1 + i]
                share = ((t - low) / (high - low))[..., None]
                blend[i] = (1 - share) * blend[i] + share * blend[i + 1]
        return blend[0][..., :-1] / np.maximum(blend[0][..., -1:], 1e-300)
