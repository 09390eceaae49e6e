"""An upper bound on a cell's distance that tightens with the square of the cell's size.

The distance to one face is convex, so over a cell it peaks at a corner, and so does any convex mix
of the distances to several faces. Every mix bounds the distance to the nearest face. Picking the
best mix is a 3 x 3 matrix game: one player mixes faces, the other answers with a corner.
"""

import numpy as np

from ..arrays import Floats
from .vectors import NEXT, TINY, cross


def game_value(distances: Floats) -> Floats:
    """The best mix's bound, for `distances` (corner, face, n)."""
    pure = distances.max(axis=0).min(axis=0)
    lead = distances - distances[NEXT]

    # Two faces, mixed so that two corners tie: (corner, tie, pair of faces, n).
    size = np.abs(lead)
    share = size / (size + size[:, NEXT] + TINY)
    mixed = share * (distances[:, NEXT] - distances)[:, None]
    mixed += distances[:, None]
    of_two = mixed.max(axis=0).min(axis=(0, 1))

    of_three = (distances * _tie_of_three(lead)).sum(axis=1).max(axis=0)
    return np.minimum(np.minimum(pure, of_two), of_three)


def likely_peaks(distances: Floats) -> Floats:
    """Corner weights (corner, 4, n) of the points where the cell's distance may peak.

    These are the other player's best mixes: where two faces tie on a side, or all three inside.
    """
    by_face = distances.swapaxes(0, 1)
    lead = by_face - by_face[NEXT]
    weights = np.zeros((3, 4, distances.shape[2]))
    for side, end in enumerate(NEXT):
        at_start, at_end = np.abs(lead[side, side]), np.abs(lead[side, end])
        weights[end, side] = at_start / (at_start + at_end + TINY)
        weights[side, side] = 1 - weights[end, side]
    weights[:, 3] = _tie_of_three(lead)
    return weights


def _tie_of_three(lead: Floats) -> Floats:
    """The mix that all three answers tie against. Where there is none, any mix will do."""
    weights = np.abs(cross(lead[0], lead[1])) + TINY
    return weights / weights.sum(axis=0)
