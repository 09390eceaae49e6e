"""Meshes as callers give them, checked and moved into one well-scaled space."""

import sys
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats, Indices, index_range, running_total, whole_numbers
from ..checks import finite_points
from ..errors import InputError
from .shape import Shape
from .vectors import ROUNDING

# (vertices, elements): triangles (m, 3), segments (m, 2), or no elements for a point cloud.
MeshLike: TypeAlias = tuple[ArrayLike, ArrayLike | None]


@dataclass(frozen=True)
class Space:
    """Coordinates about the shapes' joint centre, scaled exactly by a power of two to below 1."""

    centre: Floats
    unit: float
    diagonal: float

    @classmethod
    def around(cls, *point_sets: Floats) -> "Space":
        low = np.min([points.min(axis=1) for points in point_sets], axis=0)
        high = np.max([points.max(axis=1) for points in point_sets], axis=0)
        half = high / 2 - low / 2
        if half.max() > 1e300:
            raise InputError("The meshes span more than 1e300, which is too large to measure")
        unit = float(np.ldexp(1.0, np.frexp(half.max())[1]))
        return cls(low + half, unit, 2 * unit * float(np.linalg.norm(half / unit)))

    @property
    def rounding(self) -> float:
        """How far a computed distance can be off, in the caller's units."""
        return ROUNDING * min(self.unit, self.diagonal)

    def enter(self, points: Floats) -> Floats:
        return (points - self.centre[:, None]) / self.unit

    def leave(self, point: Floats) -> Floats:
        return point * self.unit + self.centre


class Pair(NamedTuple):
    a: Shape
    b: Shape
    space: Space


def shapes_in_one_space(a: MeshLike, b: MeshLike) -> Pair:
    _keep_freed_memory()
    (points_a, triangles_a), (points_b, triangles_b) = as_rows(a, "Mesh A"), as_rows(b, "Mesh B")
    space = Space.around(points_a, points_b)
    return Pair(
        Shape(space.enter(points_a), triangles_a),
        Shape(space.enter(points_b), triangles_b),
        space,
    )


def as_rows(mesh: MeshLike, name: str) -> tuple[Floats, Indices]:
    """Checked points (xyz, n) and triangles (corner, m), without the vertices that none uses."""
    if not isinstance(mesh, tuple | list) or len(mesh) != 2:
        raise InputError(f"{name} must be a pair: (vertices, triangles)")
    vertices = finite_points(mesh[0], name)
    if vertices.shape[1] not in (2, 3):
        raise InputError(f"{name} needs 2 or 3 coordinates a vertex, not {vertices.shape[1]}")
    points = np.zeros((3, len(vertices)))
    points[: vertices.shape[1]] = vertices.T
    triangles = _as_triangles(mesh[1], len(vertices), name)
    used = np.zeros(len(vertices), bool)
    used[triangles] = True
    if used.all():
        return points, triangles
    return points.compress(used, axis=1), (running_total(used) - 1).take(triangles)


def _as_triangles(elements: ArrayLike | None, vertex_count: int, name: str) -> Indices:
    indices = whole_numbers([] if elements is None else elements)
    if indices is not None and indices.size == 0:
        indices = index_range(vertex_count)[:, None]
    if indices is None or indices.ndim != 2 or indices.shape[1] > 3:
        raise InputError(f"{name} needs its triangles as rows of 3 whole numbers (2 for segments)")
    for extreme in (indices.min(), indices.max()):
        if not 0 <= extreme < vertex_count:
            raise InputError(f"{name} refers to vertex {extreme}, but has {vertex_count} vertices")
    triangles = np.empty((3, len(indices)), np.int64)
    triangles[: indices.shape[1]] = indices.T
    triangles[indices.shape[1] :] = indices[:, -1]
    return triangles


def _keep_freed_memory() -> None:
    """Spare the searches a page fault for each of their many temporary arrays.

    glibc hands freed blocks back to the system until it has seen a larger one freed. This block is
    never touched, so it costs nothing there. Windows would commit it, and gain nothing.
    """
    if sys.platform == "linux":
        np.empty(30 << 20, np.uint8)
