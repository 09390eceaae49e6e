"""Keeping the triangles that a morph or a rig needs, though the shape at rest does not."""

from collections.abc import Sequence

import numpy as np

from ...arrays import Floats, Indices, Mask
from ...distance.shape import Shape
from .carrying import Blends, foot_weights
from .original import nearest_in

SLACK = 2.0  # Of the limit: by so much an offset may change.
_LEVER = 0.1  # Of the size: how far a bone is taken to move its vertices.
_LEAST_WEIGHT = 0.15  # So much may always pass from one bone to another.


def skin_of(count: int, vertices: Indices, bones: Indices, weights: Floats) -> Floats:
    """(count, 8): each bone pulls its own way, so that one table stands for any number of them."""
    pulls = np.random.default_rng(0).normal(size=(8, bones.max(initial=0) + 1))
    pulls /= np.linalg.norm(pulls, axis=0) * 2**0.5
    shares = weights / (np.bincount(vertices, weights, count)[vertices] + 1e-30)
    return np.column_stack([np.bincount(vertices, shares * own[bones], count) for own in pulls])


def as_morph(skin: Floats, size: float, limit: float) -> Floats:
    return skin * min(_LEVER * size, SLACK * limit / _LEAST_WEIGHT)


def offset_errors(
    points: Floats, lighter: Shape, carried: Blends, offsets: Sequence[Floats], used: Indices
) -> Floats:
    """For the (xyz, n) `used` points, the most that any morph moves the lighter mesh otherwise."""
    _, faces = nearest_in(lighter, points)
    feet = Blends(lighter.triangles[:, faces].T, foot_weights(lighter, faces, points))
    worst = np.zeros(len(used))
    for own in offsets:
        np.maximum(worst, np.linalg.norm(feet.of(carried.of(own)) - own[used], axis=1), out=worst)
    return worst


def worst_of_each(errors: Floats, clusters: Indices, allowed: float) -> Mask:
    """One vertex a cluster: mending that one often mends its neighbours."""
    worst = np.zeros(clusters.max() + 1)
    np.maximum.at(worst, clusters, errors)
    return (errors > allowed) & (errors == worst[clusters])
