"""Surfaces at a density that is quick to examine, and the places where they fold back."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Indices, as_indices, index_range
from ..geometry import lengths, row_dots, unit
from .grid import grid_quads
from .surface import Surface

# Between the normals of neighbours: a turn of about 155 degrees.
FOLDED = -0.9


class Survey(NamedTuple):
    vertices: Floats
    quads: Indices
    folds: Floats  # (n, 3)


def cell_count(surfaces: list[Surface]) -> int:
    return sum(surface.grid.rows * surface.grid.columns for surface in surfaces)


def surveyed(surfaces: list[Surface], most_cells: int) -> Survey:
    """Exact up to that many cells. Beyond it rows and columns are left out, though no crease."""
    parts, first = [], 0
    for surface in surfaces:
        part = _surveyed(surface, min(1.0, most_cells / cell_count(surfaces)))
        parts.append(part._replace(quads=part.quads + first))
        first += len(part.vertices)
    return Survey(*(np.concatenate(own) for own in zip(*parts, strict=True)))


def _surveyed(surface: Surface, share: float) -> Survey:
    grid = surface.grid
    cells = share * grid.rows * grid.columns
    # The shorter direction keeps all that it has, up to its half of the cells.
    side = max(np.sqrt(cells), cells / min(grid.rows, grid.columns), 16)
    chines = [*grid.sharp_columns, *(column for column, _, _ in grid.short_creases)]
    rows, columns = _chosen(grid.rows, side, grid.sharp_rows), _chosen(grid.columns, side, chines)
    points = surface.points_at(rows, columns)
    numbers = index_range(len(rows) * len(columns)).reshape(len(rows), -1)
    wraps = int(grid.columns_closed and not grid.slip), int(grid.rows_closed)
    numbers = np.pad(numbers, [(0, wraps[0]), (0, wraps[1])], "wrap")
    quads = grid_quads(numbers)
    vertices = points.reshape(-1, 3)
    a, b, c, d = vertices[quads].transpose(2, 0, 1, 3)
    least = 1e-4 * np.median(lengths(np.cross(c - a, d - b)))

    def normals(u: Floats, v: Floats) -> Floats:
        areas = np.cross(u, v)
        return unit(areas) * (lengths(areas) > least)[..., None]

    # A quad is crossed if its halves face apart whichever way it is cut.
    is_folded = row_dots(normals(b - a, c - a), normals(c - a, d - a)) < FOLDED
    is_folded &= row_dots(normals(b - a, d - a), normals(c - b, d - b)) < FOLDED
    facing = normals(c - a, d - b)
    is_folded[1:] |= (row_dots(facing[1:], facing[:-1]) < FOLDED) & ~np.isin(
        rows[1 : len(facing)], grid.sharp_rows
    )[:, None]
    is_folded[:, 1:] |= (row_dots(facing[:, 1:], facing[:, :-1]) < FOLDED) & ~np.isin(
        columns[1 : facing.shape[1]], chines
    )
    return Survey(vertices, quads.reshape(-1, 4), ((a + b + c + d) / 4)[is_folded])


def _chosen(count: int, most: float, creases: Sequence[int]) -> Indices:
    even = np.linspace(0, count - 1, int(min(count, most + 1))).round()
    return np.union1d(as_indices(even), as_indices(creases))
