"""Distances from many points to a mesh."""

from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats, Indices
from ..progress import Steps, drain, stage
from ..threads import in_threads
from .shape import Shape
from .signs import is_behind
from .space import MeshLike, shapes_in_one_space
from .vectors import chunks
from .witness import confirm_distance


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
    return space.unit * (yield from confirmed_distances(cloud.points, target, signed))


def confirmed_distances(points: Floats, target: Shape, signed: bool) -> Steps[Floats]:
    if signed:
        distances = yield from signed_distances(points, target)
    else:
        distances, _ = yield from target.nearest(points)
    # A face that the tree had lost would show as a distance too large.
    furthest = np.abs(distances).argmax()
    found = float(abs(distances[furthest]))
    confirm_distance(points[:, furthest], target, found, found)
    return distances


def signed_distances(points: Floats, target: Shape) -> Steps[Floats]:
    distances, faces = yield from stage(target.nearest(points), 0.0, 0.8)

    def sign(part: slice) -> None:
        distances[part] *= np.where(is_behind(points[:, part], target, faces[part]), -1.0, 1.0)

    yield from stage(in_threads([partial(sign, part) for part in chunks(len(faces))]), 0.8, 1.0)
    return distances + 0.0  # No negative zeros.
