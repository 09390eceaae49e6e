"""Which side of a surface a point is on."""

import numpy as np

from ..arrays import Floats, Indices, Mask
from .shape import Shape
from .vectors import NEXT, TINY, chunks, cross, dot, length

# Faces this near to a point meet in it.
_MEETING = 1e-11


def is_behind(points: Floats, shape: Shape, faces: Indices) -> Mask:
    """Whether each point is on the back of the surface, given its nearest face.

    At an edge or a corner one face's normal can mislead, so all the faces that meet there vote,
    each weighted by its angle (Baerentzen and Aanaes' pseudonormal).
    """
    nearest = shape.faces[faces]
    local = nearest.local(points)
    heights, feet = local[2], nearest.nearest_points(points)
    offsets = points - feet
    is_beside = np.abs(heights) < length(offsets) * (1 - 1e-9)
    unsure = np.flatnonzero(is_beside | (nearest.heights <= _MEETING))
    heights[unsure] = dot(offsets[:, unsure], _pseudonormals(feet[:, unsure], shape))
    return heights < 0


def _pseudonormals(feet: Floats, shape: Shape) -> Floats:
    count = feet.shape[1]
    batches = list(shape.tree.faces_within(feet, np.full(count, _MEETING**2)))
    keys = [asking * shape.face_count + found for asking, found in batches]
    asking, found = np.divmod(np.unique(np.concatenate([*keys, np.arange(0)])), shape.face_count)
    faces, at = shape.faces[found], feet.take(asking, axis=1)
    meets = (faces.squared_distances(at) <= _MEETING**2) & (faces.heights > _MEETING)

    corners = shape.corners(found)
    onward, back = corners[:, NEXT] - corners, corners[:, [2, 0, 1]] - corners
    angles = np.arctan2(length(cross(onward, back)), dot(onward, back))
    at_corner = length(corners - at[:, None]) <= _MEETING
    weights = np.where(at_corner.any(axis=0), (angles * at_corner).sum(axis=0), np.pi) * meets
    return np.array([np.bincount(asking, row * weights, count) for row in faces.axes[2]])


def winding_number(point: Floats, shape: Shape) -> float:
    """How often the surface wraps around the point: ±1 inside a closed one, and 0 outside.

    Small holes change it only a little.
    """
    solid_angle = 0.0
    for part in chunks(shape.face_count):
        rays = shape.points.take(shape.triangles[:, part], axis=1) - point[:, None, None]
        a, b, c = (rays / (length(rays) + TINY)).swapaxes(0, 1)
        solid_angle += 2 * np.arctan2(dot(a, cross(b, c)), 1 + dot(a, b) + dot(b + a, c)).sum()
    return float(solid_angle / (4 * np.pi))
