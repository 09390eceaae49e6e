"""Many sweeps at once. Paths with equally many rows make a sheaf, which has one grid."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Floats, Indices, as_indices, index_range
from ..curves.strands import Strands
from ..errors import InputError
from ..geometry import is_mirroring, lengths, perpendicular, row_dots, transformed, unit
from .frames import minimal_frames
from .grid import Grid
from .rows import Net
from .surface import Finish, Surface, survey_of
from .sweep import Course, blended, grid_of


@dataclass(frozen=True)
class Sheaf:
    grid: Grid
    points: Floats  # (surface, row, column, 3)
    numbers: Indices  # Of its surfaces, among those of all the sheaves.

    def surface(self, number: int) -> Surface:
        return Surface(self.grid, self.points[number])

    def transformed(self, matrix: Floats) -> Sheaf:
        grid = replace(self.grid, flipped=self.grid.flipped != is_mirroring(matrix))
        return replace(self, grid=grid, points=transformed(self.points, matrix))

    def corner_uvs(self, in_lengths: bool) -> Floats:
        """(surface, corner, 2), as `Surface.corner_uvs` of each."""
        grid, points = self.grid, self.points
        u = _distances(points[:, survey_of(grid.rows)].swapaxes(1, 2), grid.rows_closed)
        v = _distances(points[:, :, survey_of(grid.columns)], grid.columns_closed)
        if not in_lengths:
            u, v = u / u[:, -1:], v / v[:, -1:]
        places = grid.corner_uvs(*(np.arange(own.shape[1], dtype=float) for own in (u, v)))
        numbers = as_indices(places) + as_indices([0, u.shape[1]])
        body = np.hstack([u, v]).astype(np.float32).take(numbers, axis=1)
        vertices = points.reshape(len(points), -1, 3)
        caps = [_projected(vertices[:, rim], in_lengths) for rim in grid.rims()]
        return np.concatenate([body, *caps], axis=1, dtype=np.float32) if caps else body


def swept_sheaves(
    profiles: Net,
    profiles_closed: bool,
    stations: Floats | None,
    paths: Strands,
    course: Course,
    finish: Finish,
) -> list[Sheaf]:
    """As `sweep` along each of the refined `paths`, which have no corners, with the least roll."""
    low, high = (
        own.reduceat(paths.points[:, :3], paths.starts) for own in (np.minimum, np.maximum)
    )
    still = (low == high).all(axis=1)
    if still.any():
        raise InputError(f"{paths[int(still.argmax())].name} has no length")
    sheaves, kinds = [], 2 * paths.counts + paths.closed
    for kind in np.unique(kinds).tolist():
        numbers, closed = np.flatnonzero(kinds == kind), bool(kind % 2)
        rows = paths.points[paths.starts[numbers] + index_range(kind // 2)[:, None]]
        frames = minimal_frames(rows, closed, index_range(0), paths.name, course.up)
        shares = frames.along / frames.length
        turns, sizes = course.turns_and_sizes(rows, shares, closed)
        axes = (frames.rolled(turns).axes * sizes[..., None, None]).swapaxes(0, 1)
        rings = profiles.points[0, :, :3]
        if len(profiles.points) > 1:
            rings = blended(profiles.points[..., :3], stations, shares.T.ravel(), closed)
            rings = rings.reshape(*axes.shape[:2], -1, 3)
        points = rings @ axes
        points += rows.swapaxes(0, 1)[:, :, None, :3]
        grid = grid_of(points[0], profiles_closed, closed, index_range(0), profiles.corners)
        # The thickest tells best which side is out, and it is the same for all.
        telling = Surface(grid, points[int(sizes.sum(axis=0).argmax())])
        sheaves.append(Sheaf(telling.finished(finish).grid, points, numbers))
    return sheaves


def in_order(sheaves: list[Sheaf]) -> Iterator[Surface]:
    places = [(own, sheaf, n) for sheaf in sheaves for n, own in enumerate(sheaf.numbers.tolist())]
    return (sheaf.surface(n) for _, sheaf, n in sorted(places, key=lambda place: place[0]))


def _distances(lines: Floats, closed: bool) -> Floats:
    """(surface, n): along the second axis, by the mean length of the steps."""
    steps = np.roll(lines, -1, axis=1) - lines if closed else np.diff(lines, axis=1)
    means = lengths(steps).mean(axis=2)
    means += ~means.any(axis=1, keepdims=True)
    return np.pad(np.cumsum(means, axis=1, dtype=float), [(0, 0), (1, 0)])


def _projected(rims: Floats, in_lengths: bool) -> Floats:
    centred = rims - rims.mean(axis=1, keepdims=True)
    normals = unit(np.cross(centred, np.roll(centred, -1, axis=1)).sum(axis=1))
    ups = perpendicular(normals)
    flat = np.stack([row_dots(centred, own[:, None]) for own in (np.cross(ups, normals), ups)], 2)
    low, high = flat.min(axis=1, keepdims=True), flat.max(axis=1, keepdims=True)
    sizes = (high - low).max(axis=2, keepdims=True)
    return (flat - (low + high) / 2) / (1 if in_lengths else sizes + (sizes == 0)) + 0.5
