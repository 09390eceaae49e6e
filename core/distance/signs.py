"""Which side of a surface a point is on."""

import numpy as np

from ..arrays import Floats, Indices, Mask
from ..grouping import compacted, welded
from .shape import Shape
from .vectors import NEXT, ROUNDING, TINY, chunks, cross, dot, length

# Faces this near to a point, as a share of the shape's size, meet in it. Single precision leaves
# cracks and slivers of about that width, whose normals mean nothing.
_MEETING = 1e-6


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
    near = _MEETING * shape.diagonal + ROUNDING
    unsure = np.flatnonzero(is_beside | (nearest.heights <= near))
    # Many points can share a foot, such as the tip of a cone.
    distinct, places = compacted(welded(np.round(feet[:, unsure] * (16 / near))))
    normals = np.empty((3, len(distinct)))
    for part in chunks(len(distinct), 1024):
        normals[:, part] = _pseudonormals(feet[:, unsure[distinct[part]]], shape, near)
    votes = dot(offsets[:, unsure], normals[:, places])
    heights[unsure] = np.where(votes != 0, votes, heights[unsure])
    return heights < 0


def _pseudonormals(feet: Floats, shape: Shape, near: float) -> Floats:
    asking, found = shape.tree.faces_meeting(feet - near, feet + near, most=shape.face_count * 2)
    faces, at = shape.faces[found], feet.take(asking, axis=1)
    meets = np.flatnonzero((faces.squared_distances(at) <= near**2) & (faces.heights > near))
    asking, faces, at, corners = (
        asking[meets],
        faces[meets],
        at[:, meets],
        shape.corners(found[meets]),
    )

    onward, back = corners[:, NEXT] - corners, corners[:, [2, 0, 1]] - corners
    angles = np.arctan2(length(cross(onward, back)), dot(onward, back))
    at_corner = length(corners - at[:, None]) <= near
    weights = np.where(at_corner.any(axis=0), (angles * at_corner).sum(axis=0), np.pi)
    return np.array([np.bincount(asking, row * weights, feet.shape[1]) for row in faces.axes[2]])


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
