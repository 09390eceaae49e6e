"""How close triangles come to each other. Triangles are (xyz, corner, n), paired by column."""

import numpy as np

from ..arrays import Floats, index_range
from .faces import Faces
from .vectors import NEXT, TINY, area_normals, clamp, cross, dot, length


def maybe_within(distance: float, a: Floats, b: Floats) -> tuple[Floats, Floats]:
    """Without the pairs whose shadows on some line are that far apart. Most go at the first."""
    for own in range(3):
        line = area_normals((a, b)[own]) if own < 2 else (b - a).sum(axis=1)
        on_a, on_b = dot(line[:, None], a), dot(line[:, None], b)
        gaps = np.maximum(on_b.min(axis=0) - on_a.max(axis=0), on_a.min(axis=0) - on_b.max(axis=0))
        near = np.flatnonzero(gaps < distance * (length(line) + 1e-100))
        a, b = a.take(near, axis=2), b.take(near, axis=2)
    return a, b


def closest_pair(a: Floats, b: Floats) -> tuple[Floats, Floats]:
    """The closest two points over all pairs, the first on `a` and the second on `b`.

    One of them is a corner, a point where a side pierces the other's plane, or a side's closest
    point to another side. Each of those is tried against the whole opposite triangle.
    """
    faces_a, faces_b = (Faces.of(t)[index_range(t.shape[2])[None]] for t in (a, b))
    from_a = np.concatenate([a, _piercings(a, faces_b), _side_approaches(a, b)], axis=1)
    from_b = np.concatenate([b, _piercings(b, faces_a)], axis=1)
    squared_a, on_a, near_b = _closest(from_a, faces_b)
    squared_b, on_b, near_a = _closest(from_b, faces_a)
    return (on_a, near_b) if squared_a <= squared_b else (near_a, on_b)


def _closest(points: Floats, faces: Faces) -> tuple[float, Floats, Floats]:
    squared = faces.squared_distances(points)
    candidate, pair = np.unravel_index(squared.argmin(), squared.shape)
    point = points[:, candidate, pair]
    face = faces[np.array([pair])]
    return float(squared.min()), point, face.nearest_points(point[:, None, None]).ravel()


def _piercings(triangles: Floats, faces: Faces) -> Floats:
    """A point on each side: where it passes through the face's plane, if it does."""
    heights = np.abs(faces.local(triangles)[2])
    return triangles + heights / (heights + heights[NEXT] + TINY) * (triangles[:, NEXT] - triangles)


def _side_approaches(a: Floats, b: Floats) -> Floats:
    """The point of each side of `a` that is closest to the line of each side of `b`."""
    start, along = a[:, :, None], (a[:, NEXT] - a)[:, :, None]
    other_start, other_along = b[:, None], (b[:, NEXT] - b)[:, None]
    # Cross products keep their precision on nearly parallel sides, where dot products cancel.
    normal = cross(along, other_along)
    share = dot(cross(other_start - start, other_along), normal) / (dot(normal, normal) + 1e-200)
    return (start + clamp(share) * along).reshape(3, 9, -1)
