"""A surface: rows of points, how they are blended, and how the result is joined into faces."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..arrays import Floats, Indices
from ..geometry import (
    area_vector,
    is_mirroring,
    lengths,
    perpendicular,
    transformed,
    unit,
    with_closing_point,
)
from .grid import Grid

# Measuring this many rows or columns is enough to orient a surface and to space its UVs.
_SURVEYED = 32
_OUTLINED = 128  # Of the columns, to orient a section as intricate as a letter.


@dataclass(frozen=True)
class Finish:
    caps: bool = False
    triangles: bool = False
    inward: bool = False


@dataclass(frozen=True)
class Surface:
    """The points are `weights @ net`, or `net` itself where there are no weights.

    Keeping the two apart makes moving, orienting and measuring a large surface cheap.
    """

    grid: Grid
    net: Floats  # (n, column, 3)
    weights: Floats | None = None  # (row, n)
    inside: int = -1  # Among several, the number of the one that it lies in.

    @cached_property
    def vertices(self) -> Floats:
        return self.points_at(slice(None), slice(None)).reshape(-1, 3)[self.grid.kept]

    def finished(self, finish: Finish) -> "Surface":
        """With its faces outward. A patch has no outside, and keeps the side that its rows give."""
        is_hollow = self.grid.rows_closed or self.grid.columns_closed
        flipped = (is_hollow and self.faces_inward()) != finish.inward
        grid = replace(self.grid, caps=finish.caps, triangles=finish.triangles, flipped=flipped)
        return replace(self, grid=grid)

    def transformed(self, matrix: Floats) -> "Surface":
        mirrors = is_mirroring(matrix)
        grid = replace(self.grid, flipped=self.grid.flipped != mirrors)
        return replace(self, grid=grid, net=transformed(self.net, matrix))

    def faces_inward(self) -> bool:
        """By the sign of the volume, or, for a flat surface, by whether it faces down."""
        points = self.points_at(survey_of(self.grid.rows), survey_of(self.grid.columns, _OUTLINED))
        points = points - points.mean(axis=(0, 1))
        if self.grid.rows_closed != self.grid.columns_closed:  # Plug the tube's ends.
            axis = int(self.grid.columns_closed)
            ends = [points.take([end], axis).mean(axis=1 - axis, keepdims=True) for end in (0, -1)]
            plugs = [end.repeat(points.shape[1 - axis], 1 - axis) for end in ends]
            solid = np.concatenate([plugs[0], points, plugs[1]], axis)
        else:
            solid = points
        centres, areas = self._quads(solid)
        volume = float(np.sum(centres * areas))
        if abs(volume) > 1e-6 * np.sum(lengths(centres) * lengths(areas)):
            return volume < 0
        return bool(self._quads(points)[1].sum(axis=(0, 1)) @ [1e-4, -1e-2, 1] < 0)

    def corner_uvs(self, in_lengths: bool = False) -> Floats:
        """By arc length, U along the rows; a cap is projected. From 0 to 1 unless `in_lengths`."""
        grid = self.grid
        u = _steps(
            self.points_at(survey_of(grid.rows), slice(None)).swapaxes(0, 1), grid.rows_closed
        )
        v = _steps(self.points_at(slice(None), survey_of(grid.columns)), grid.columns_closed)
        if grid.slip:
            v[-1] = v[-2]
        u, v = (np.concatenate([[0.0], np.cumsum(own, dtype=float)]) for own in (u, v))
        body = grid.corner_uvs(u, v) if in_lengths else grid.corner_uvs(u / u[-1], v / v[-1])
        caps = [
            projected(self.vertices[rim], self.vertices[rim], in_lengths) for rim in grid.rims()
        ]
        return np.concatenate([body, *caps], dtype=np.float32) if caps else body

    def points_at(self, rows: Indices | slice, columns: Indices | slice) -> Floats:
        net = self.net[:, columns]
        if self.weights is None:
            return net[rows]
        return (self.weights[rows] @ net.reshape(len(net), -1)).reshape(-1, net.shape[1], 3)

    def _quads(self, points: Floats) -> tuple[Floats, Floats]:
        """The centre and the area vector of each cell."""
        wrap = [(0, int(self.grid.columns_closed)), (0, int(self.grid.rows_closed)), (0, 0)]
        points = np.pad(points, wrap, "wrap")
        a, b, c, d = points[:-1, :-1], points[:-1, 1:], points[1:, 1:], points[1:, :-1]
        return (a + b + c + d) / 4, np.cross(c - a, d - b) / 2


def survey_of(count: int, most: int = _SURVEYED) -> Indices:
    return np.linspace(0, count - 1, min(count, most)).round().astype(np.int64)


def _steps(lines: Floats, closed: bool) -> Floats:
    """The mean length of each along the first axis."""
    steps = lengths(np.diff(with_closing_point(lines, closed), axis=0)).mean(axis=1)
    return steps if steps.any() else steps + 1


def projected(points: Floats, rim: Floats, in_lengths: bool) -> Floats:
    """UVs for the points of a cap: in the rim's plane, with the rim in the unit square."""
    normal = unit(area_vector(rim))
    up = perpendicular(normal)
    axes = np.array([np.cross(up, normal), up]).T
    flat = rim @ axes
    size = 1 if in_lengths else np.ptp(flat, axis=0).max() or 1
    return (points @ axes - (flat.min(axis=0) + flat.max(axis=0)) / 2) / size + 0.5
