"""Distances from many points to a mesh, and their statistics over a surface."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats, Indices, index_range
from ..progress import Steps, drain, stage
from .shape import Shape
from .signs import is_behind
from .space import MeshLike, shapes_in_one_space
from .vectors import chunks, cross, length, squared_sides
from .witness import confirm_distance

SAMPLES = 20_000


@dataclass(frozen=True)
class SampledDeviation:
    """Estimates from `samples` points spread evenly over the surface. They carry no guarantee."""

    mean: float
    rms: float
    percentile_95: float
    samples: int


def point_distances(points: ArrayLike, mesh: MeshLike, *, signed: bool = False) -> Floats:
    """The distance from each of the (n, 3) `points` to `mesh`, exact up to rounding.

    A signed distance is negative behind the faces: inside, for a closed mesh facing outward.
    """
    return drain(point_distance_steps(points, mesh, signed=signed))


def nearest_faces(points: ArrayLike, mesh: MeshLike) -> Indices:
    cloud, target, _ = shapes_in_one_space((points, None), mesh)
    return drain(target.nearest(cloud.points))[1]


def point_distance_steps(points: ArrayLike, mesh: MeshLike, *, signed: bool) -> Steps[Floats]:
    cloud, target, space = shapes_in_one_space((points, None), mesh)
    if signed:
        distances = yield from signed_distances(cloud.points, target)
    else:
        distances, _ = yield from target.nearest(cloud.points)
    # A face that the tree had lost would show as a distance too large.
    furthest = np.abs(distances).argmax()
    found = float(abs(distances[furthest]))
    confirm_distance(cloud.points[:, furthest], target, found, found)
    return distances * space.unit


def signed_distances(points: Floats, target: Shape) -> Steps[Floats]:
    distances, faces = yield from stage(target.nearest(points), 0.0, 0.8)
    for part in chunks(len(faces)):
        distances[part] *= np.where(is_behind(points[:, part], target, faces[part]), -1.0, 1.0)
        yield 0.8 + 0.2 * part.stop / len(faces)
    return distances + 0.0  # No negative zeros.


def sampled_deviation_steps(shape: Shape, target: Shape, unit: float) -> Steps[SampledDeviation]:
    distances, _ = yield from target.nearest(_spread_over(shape))
    return SampledDeviation(
        mean=float(distances.mean()) * unit,
        rms=float(np.sqrt(np.mean(distances**2))) * unit,
        percentile_95=float(np.percentile(distances, 95)) * unit,
        samples=len(distances),
    )


def _spread_over(shape: Shape) -> Floats:
    """The same points every time, even by area; by length or by count where there is no area."""
    sizes = np.empty((2, shape.face_count))
    for part in chunks(shape.face_count):
        corners = shape.points.take(shape.triangles[:, part], axis=1)
        sizes[0, part] = length(cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]))
        sizes[1, part] = np.sqrt(squared_sides(corners).max(axis=0))
    areas, lengths = sizes
    has_area = areas.sum() > 1e-12 * (lengths**2).sum()
    if not lengths.any() and shape.face_count <= SAMPLES:
        return shape.points.take(shape.triangles[0], axis=1)

    total = np.cumsum(areas if has_area else lengths if lengths.any() else lengths + 1, dtype=float)
    random = np.random.default_rng(0)
    strata = (index_range(SAMPLES) + random.random(SAMPLES)) * (total[-1] / SAMPLES)
    corners = shape.corners(np.searchsorted(total[:-1], strata, side="right"))
    if not has_area:
        longest = squared_sides(corners).argmax(axis=0)
        start, end = (corners[:, (longest + k) % 3, index_range(SAMPLES)] for k in (0, 1))
        return start + random.random(SAMPLES) * (end - start)
    return (corners * random.dirichlet((1, 1, 1), SAMPLES).T).sum(axis=1)
