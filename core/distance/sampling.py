"""The area of a shape, and points spread evenly over it."""

import numpy as np

from ..arrays import Floats, index_range
from .shape import Shape
from .vectors import area_normals, chunks, length, squared_sides


def spread_over(shape: Shape, count: int) -> Floats:
    """The same points every time, even by area, or by length where there is none.

    A cloud gives all of its points.
    """
    if shape.is_cloud:
        return shape.points
    areas, lengths = _sizes(shape)
    has_area = areas.sum() > 1e-12 * (lengths**2).sum()
    total = np.cumsum(areas if has_area else lengths if lengths.any() else lengths + 1, dtype=float)
    random = np.random.default_rng(0)
    strata = (index_range(count) + random.random(count)) * (total[-1] / count)
    corners = shape.corners(np.searchsorted(total[:-1], strata, side="right"))
    if not has_area:
        longest = squared_sides(corners).argmax(axis=0)
        start, end = (corners[:, (longest + k) % 3, index_range(count)] for k in (0, 1))
        return start + random.random(count) * (end - start)
    return (corners * random.dirichlet((1, 1, 1), count).T).sum(axis=1)


def area_of(shape: Shape) -> float:
    return 0.0 if shape.is_cloud else float(_sizes(shape)[0].sum()) / 2


def _sizes(shape: Shape) -> Floats:
    """Twice the area of each face, and its longest side."""
    sizes = np.empty((2, shape.face_count))
    for part in chunks(shape.face_count):
        corners = shape.points.take(shape.triangles[:, part], axis=1)
        sizes[0, part] = length(area_normals(corners))
        sizes[1, part] = np.sqrt(squared_sides(corners).max(axis=0))
    return sizes
