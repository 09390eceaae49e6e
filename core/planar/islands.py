"""The connected parts of a street map, and what each sees when it looks left."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from ..arrays import Floats, Indices, index_range
from ..graphs import components
from ..grouping import compacted
from .exact import EPSILON, Fractions, as_integers, exact_ranks, orientation
from .streets import Meetings, Streets


@dataclass(frozen=True)
class Islands:
    of_streets: Indices
    leftmost: Indices  # Each island's first point.
    # The first street that a ray meets, going left from just above that point; or -1.
    seen: Indices


def islands(streets: Streets, met: Meetings) -> Islands:
    tails = streets.tails
    first = np.concatenate([tails, tails[met.crossings[0]], tails[met.touches[0]]])
    second = np.concatenate([streets.heads, tails[met.crossings[1]], met.touches[1]])
    leftmost, of_points = compacted(components(streets.points.shape[1], first, second))
    return Islands(of_points[tails], leftmost, _first_to_the_left(streets, leftmost))


def _first_to_the_left(streets: Streets, points: Indices) -> Indices:
    """Rays grow until they hit, so that one among nested outlines meets few of them."""
    size, seen = streets.tree.size, np.full(len(points), -1, np.int64)
    looking, reach = index_range(1, len(points)), size / len(streets.tails)
    slack = 16 * EPSILON * float(np.abs(streets.points).max())
    while len(looking) and reach < 8 * size:
        origins = streets.points[:, points[looking]]
        batches = streets.tree.near_boxes(origins - [[reach / 2], [0]], reach / 2 + 2 * slack, 0)
        rays, hit = np.concatenate([np.zeros((2, 0), np.int64), *map(np.array, batches)], axis=1)

        at, (start, end) = origins[:, rays], streets.ends(hit)
        low, high = np.where(start[1] < end[1], (start, end), (end, start))
        real = (low[1] <= at[1]) & (at[1] < high[1]) & (orientation(low, high, at) < 0)
        rays, hit, at, low, high = rays[real], hit[real], at[:, real], low[:, real], high[:, real]
        gaps = at[0] - low[0] - (at[1] - low[1]) / (high[1] - low[1]) * (high[0] - low[0])
        if len(rays):
            errors = np.full(len(rays), 16 * EPSILON, float)
            distances = partial(_gaps_just_above, np.array([at, low, high]))
            order = exact_ranks(rays, gaps / (2 * size), errors, distances).argsort()
            nearest = order[np.diff(rays[order], prepend=-1) > 0]
            nearest = nearest[gaps[nearest] <= reach]  # Further off, the ray may have missed one.
            seen[looking[rays[nearest]]] = hit[nearest]
        looking, reach = looking[seen[looking] < 0], 4 * reach
    return seen


def _gaps_just_above(rows: Floats, which: Indices) -> Fractions:
    """Along rays raised by too little to change any order, but enough to part streets that meet."""
    at, low, high = as_integers(*rows[:, :, which])
    dx, dy = high - low
    fine = 3 * int(np.abs(high - low).max()).bit_length() + 2
    return (((at[0] - low[0]) * dy - (at[1] - low[1]) * dx) << fine) - dx, dy
