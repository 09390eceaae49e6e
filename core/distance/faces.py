"""The distance from points to triangles, each triangle seen in a frame of its own.

The longest side is the base, and the altitude onto it parts the face into two right triangles:

            y
            o  height
          / |   \\
    o-------+-------o  x
  -left           right

The frame is orthonormal however thin the face is, so slivers, segments (no height) and points (no
width either) need no special case and lose no precision.
"""

from functools import cached_property

import numpy as np

from ..arrays import Floats, Indices, index_range
from .vectors import (
    TINY,
    chunks,
    clamp,
    cross,
    dot,
    largest_of_three,
    length,
    squared_sides,
    turned,
)

_ORIGIN, _AXES, _LEFT, _RIGHT, _HEIGHT = slice(0, 3), slice(3, 12), 12, 13, 14


class Faces:
    """An array of triangles. Points are (xyz, ...) and broadcast against it.

    Side 0 is the base, side 1 the right slope and side 2 the left one.
    """

    def __init__(self, table: Floats) -> None:
        self._table = table

    @classmethod
    def framed(cls, points: Floats, triangles: Indices) -> tuple["Faces", Indices]:
        """The faces, and their triangles rotated so that corner i begins side i."""
        table, base_first = np.empty((15, triangles.shape[1])), np.empty_like(triangles)
        for part in chunks(triangles.shape[1], 4096):
            sides = squared_sides(points.take(triangles[:, part], axis=1))
            base_first[:, part] = turned(triangles[:, part], largest_of_three(sides))
            _fill_frames(points.take(base_first[:, part], axis=1), table[:, part])
        return cls(table), base_first

    @classmethod
    def of(cls, corners: Floats) -> "Faces":
        """From (xyz, corner, n) coordinates."""
        return cls.framed(corners.reshape(3, -1), index_range(corners[0].size).reshape(3, -1))[0]

    def __getitem__(self, which: Indices) -> "Faces":
        return Faces(self._table.take(which, axis=-1, mode="clip"))

    @property
    def axes(self) -> Floats:
        """(axis, xyz, ...): along the base, towards the apex, and the normal."""
        return self._table[_AXES].reshape(3, 3, *self._table.shape[1:])

    @cached_property
    def widths(self) -> Floats:
        """The length of the longest side."""
        return self._table[_LEFT] + self._table[_RIGHT]

    @property
    def heights(self) -> Floats:
        return self._table[_HEIGHT]

    def local(self, points: Floats) -> Floats:
        return np.einsum("ij...,j...->i...", self.axes, points - self._table[_ORIGIN])

    def squared_distances(self, points: Floats) -> Floats:
        return self._squared_from_local(self.local(points))

    def squared_distances_and_sides(self, points: Floats) -> tuple[Floats, Indices]:
        """Also the side that leads towards each point, or -1 for a point over its face."""
        x, y, _ = local = self.local(points)
        sides = (y >= 0).view(np.int8) << (x < 0).view(np.int8)
        squared = self._squared_from_local(local)
        return squared, np.where((x == 0) & (y == 0), np.int64(-1), sides.astype(np.int64))

    def nearest_points(self, points: Floats) -> Floats:
        near_x, near_y = self._nearest_in_plane(*self.local(points)[:2])
        return self._table[_ORIGIN] + near_x * self.axes[0] + near_y * self.axes[1]

    def beyond_side(self, side: int, points: Floats) -> Floats:
        """The signed distance from the plane that stands upright on side 0, 1 or 2."""
        x, y, _ = self.local(points)
        if side == 0:
            return -y
        reach, height = self._table[_RIGHT if side == 1 else _LEFT], self._table[_HEIGHT]
        outward = x if side == 1 else -x
        return (outward * height + (y - height) * reach) / np.sqrt(reach**2 + height**2 + TINY)

    def _squared_from_local(self, local: Floats) -> Floats:
        near_x, near_y = self._nearest_in_plane(local[0], local[1])
        local[0] -= near_x
        local[1] -= near_y
        return dot(local, local)

    def _nearest_in_plane(self, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        height = self._table[_HEIGHT]
        reach = np.maximum(np.copysign(self._table[_RIGHT], x), np.copysign(self._table[_LEFT], -x))
        across, above = np.abs(x), np.maximum(y, 0.0)
        down_slope = across * reach + (height - above) * height
        down_slope /= reach * reach + (height * height + TINY)
        clamp(down_slope)
        np.minimum(across, down_slope * reach, out=across)
        np.minimum(above, height - down_slope * height, out=above)
        return np.copysign(across, x, out=across), above


class Dots(Faces):
    """The points of a cloud. Their frames are all alike, so only those in use are made."""

    def __getitem__(self, which: Indices) -> Faces:
        table = np.zeros((15, *which.shape))
        table[_ORIGIN], table[3:12:4] = self._table.take(which, axis=1, mode="clip"), 1.0
        return Faces(table)

    @cached_property
    def widths(self) -> Floats:
        return np.zeros(self._table.shape[1])


def _fill_frames(corners: Floats, table: Floats) -> None:
    start, end, apex = corners.swapaxes(0, 1)
    along, to_apex = end - start, apex - start
    width = length(along)
    along[0, width < 1e-100] = 1.0
    along /= length(along)
    left = np.minimum(np.maximum(dot(to_apex, along), 0.0), width)

    # On a sliver the normal is mostly rounding noise; a second product still squares it up.
    up = cross(cross(along, to_apex), along)
    flat = np.flatnonzero(dot(up, up) <= (1e-15 * width) ** 2 + 1e-200)
    if len(flat):
        least = np.abs(along[:, flat]).argmin(axis=0)
        up[:, flat] = cross(along[:, flat], np.eye(3)[:, least])
    up /= length(up)

    table[_ORIGIN] = start + left * along
    table[3:6], table[6:9], table[9:12] = along, up, cross(along, up)
    table[_LEFT], table[_RIGHT] = left, width - left
    table[_HEIGHT] = np.maximum(dot(to_apex, up), 0.0)
