"""The input segments, the paper's streets, and where they meet."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Floats, Indices, index_range
from ..errors import InputError
from ..grouping import compacted, representatives, welded
from ..packing import packed
from .exact import EPSILON, Fractions, as_integers, exact_ranks, orientation
from .strips import StripTree

MAX_MEETINGS = 3_000_000


@dataclass(frozen=True)
class Streets:
    """Distinct segments between distinct points.

    The points are sorted by x and then y, and each street runs to its later end, so the points on
    a street are in the order of their numbers.
    """

    points: Floats
    tails: Indices
    heads: Indices
    of_segments: Indices  # The street of each input segment, or -1 if it has no length.
    senses: Indices  # 1 where an input segment runs as its street does, and -1 where against it.

    @classmethod
    def of(cls, segments: Floats) -> "Streets":
        ends = np.ascontiguousarray(segments.reshape(-1, 2).T) + 0.0
        has_length = (segments[:, 0] != segments[:, 1]).any(axis=1)
        same = welded(ends).reshape(-1, 2)
        distinct = np.flatnonzero(np.bincount(same[has_length].ravel()))
        distinct = distinct[np.lexsort(ends[::-1, distinct])]
        numbers = np.zeros(ends.shape[1], np.int64)
        numbers[distinct] = index_range(len(distinct))
        first, second = numbers[same[has_length]].T
        tails, heads = np.minimum(first, second), np.maximum(first, second)
        # In the order of their points, streets that meet are near each other in memory too.
        _, kept, streets = np.unique(packed(tails, heads), return_index=True, return_inverse=True)
        of_segments, senses = (
            np.full(len(segments), -1, np.int64),
            np.zeros(len(segments), np.int64),
        )
        of_segments[has_length], senses[has_length] = streets, np.sign(second - first)
        return cls(ends.take(distinct, axis=1), tails[kept], heads[kept], of_segments, senses)

    def ends(self, streets: Indices | slice) -> tuple[Floats, Floats]:
        return self.points.take(self.tails[streets], 1), self.points.take(self.heads[streets], 1)

    @cached_property
    def tree(self) -> StripTree:
        return StripTree(*self.ends(slice(None)))

    def direction_ranks(self) -> Indices:
        """Counter-clockwise, from just right of straight down to straight up."""
        starts, ends = self.ends(slice(None))

        def slopes(which: Indices) -> Fractions:
            start, end = as_integers(starts[:, which], ends[:, which])
            dx, dy = end - start
            return dy, dx + abs(dy)

        dx, dy = ends - starts
        estimates, count = (1 + dy / (dx + np.abs(dy))) / 2, len(dx)
        return exact_ranks(
            np.zeros(count, np.int64), estimates, np.full(count, 4 * EPSILON, float), slopes
        )


@dataclass(frozen=True)
class Meetings:
    crossings: Indices  # (2, n): streets that pass through each other.
    touches: Indices  # (2, n): a street, and the end point of another that lies inside it.


def meetings(streets: Streets) -> Meetings:
    crossings, touches, count = [np.zeros((2, 0), np.int64)], [np.zeros((2, 0), np.int64)], 0
    for pair in streets.tree.near_pairs():
        is_crossing = np.ones(len(pair[0]), bool)
        for own, other in (pair, pair[::-1]):
            start, end = streets.ends(own)
            sides = []
            for point in (streets.tails[other], streets.heads[other]):
                sides.append(orientation(start, end, streets.points.take(point, axis=1)))
                is_inside = (
                    (sides[-1] == 0) & (streets.tails[own] < point) & (point < streets.heads[own])
                )
                touches.append(np.array([own[is_inside], point[is_inside]]))
                count += touches[-1].shape[1]
            is_crossing &= sides[0] * sides[1] < 0
        crossings.append(np.array(pair)[:, is_crossing])
        count += crossings[-1].shape[1]
        if count > MAX_MEETINGS:
            raise InputError(f"The lines meet more than {MAX_MEETINGS:,} times, which is the limit")
    touching = np.concatenate(touches, axis=1)
    distinct, _ = compacted(representatives(packed(*touching)))
    return Meetings(np.concatenate(crossings, axis=1), touching[:, distinct])
