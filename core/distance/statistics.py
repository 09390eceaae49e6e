"""Figures of the distances from points that are spread over one shape to another."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, index_range
from .vectors import length

_CONFIDENCE = 1.96  # Standard errors, for 95%.


class Estimate(NamedTuple):
    """With 95% confidence the true value is within `error`, which is 0 if every point counted."""

    value: float
    error: float

    def is_within(self, limit: float) -> bool | None:
        if self.value + self.error <= limit:
            return True
        return False if self.value - self.error > limit else None


@dataclass(frozen=True)
class Spread:
    points: Floats  # (xyz, n), in the shapes' space.
    distances: Floats  # In the caller's units.
    signed: Floats | None  # None if the target has no faces to be behind.
    is_whole: bool  # These are all the points of a cloud, and no samples.
    cut_off: Floats  # The distances that are left out.

    @property
    def left_out(self) -> int:
        return len(self.cut_off)

    def mean(self, values: Floats) -> Estimate:
        error = 0.0 if self.is_whole else _CONFIDENCE * float(values.std()) / math.sqrt(len(values))
        return Estimate(float(values.mean()), error)

    def root_mean_square(self, values: Floats) -> Estimate:
        square, error = self.mean(values**2)
        return Estimate(math.sqrt(square), math.sqrt(square + error) - math.sqrt(square))

    def share_within(self, threshold: float) -> Estimate:
        """Of all points: leaving out the far ones would flatter it."""
        every = np.concatenate([self.distances, self.cut_off])
        share, error = self.mean((every <= threshold).astype(float))
        # A share below 3 in n may well go unseen.
        return Estimate(share, 0.0 if self.is_whole else max(error, 3 / len(every)))

    def percentile(self, percent: float) -> Estimate:
        """Its error follows from how many samples could have fallen on the other side."""
        slack = _CONFIDENCE * math.sqrt(percent * (100 - percent) / len(self.distances))
        ranks = np.clip(percent + slack * (not self.is_whole) * np.array([-1, 0, 1.0]), 0, 100)
        low, value, high = np.percentile(self.distances, ranks).tolist()
        return Estimate(value, max(high - value, value - low))

    def figures(self) -> dict[str, Estimate]:
        found = {
            "mean": self.mean(self.distances),
            "rms": self.root_mean_square(self.distances),
            "percentile_95": self.percentile(95),
        }
        if self.signed is not None:
            found["signed_mean"] = self.mean(self.signed)
            found["standard_deviation"] = self.root_mean_square(self.signed - self.signed.mean())
        return found

    def peaks(self, apart: float, beside: Floats, count: int) -> list[int]:
        """The furthest points that have no further one within `apart`, nor the point `beside`."""
        order = index_range(len(self.distances))
        if len(order) > 20_000:
            order = self.distances.argpartition(-20_000)[-20_000:]
        order = order[(-self.distances[order]).argsort(kind="stable")]
        points, found = self.points[:, order], list[int]()
        is_open = length(points - beside[:, None]) > apart
        while len(found) < count and is_open.any():
            is_near = length(points - points[:, at := int(is_open.argmax()), None]) <= apart
            found += [] if is_near[:at].any() else [int(order[at])]
            is_open &= ~is_near
        return found


def symmetric_figures(
    there: Spread, back: Spread, weights: tuple[float, float]
) -> dict[str, Estimate]:
    """`weights` are the two shapes' shares in a mean over both."""
    means = [own.mean(own.distances) for own in (there, back)]
    return {
        "chamfer": _weighted(means, (1, 1)),
        "chamfer_squared": _weighted([own.mean(own.distances**2) for own in (there, back)], (1, 1)),
        "assd": _weighted(means, weights),
        "hd95": largest([there.percentile(95), back.percentile(95)]),
    }


def f_score(precision: Estimate, recall: Estimate) -> Estimate:
    total = precision.value + recall.value or 1.0
    slopes = 2 * (recall.value / total) ** 2, 2 * (precision.value / total) ** 2
    error = _weighted([precision, recall], slopes).error
    return Estimate(2 * precision.value * recall.value / total, error)


def largest(estimates: list[Estimate]) -> Estimate:
    best = max(estimates)
    return Estimate(best.value, max(best.error, *(sum(own) - best.value for own in estimates)))


def _weighted(estimates: list[Estimate], weights: tuple[float, float]) -> Estimate:
    values, errors = np.array(estimates).T * np.array(weights, float)
    return Estimate(float(values.sum()), math.hypot(*errors))
