"""How a grid of points is joined into faces: a patch, a cylinder or a torus.

A row is one section, and a column runs across the sections. A row that is a pole is one vertex.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..arrays import Floats, Indices, Kind, StoredIndices, as_indices, index_range
from ..meshes.connectivity import Connectivity

# Row and column of each corner of a quad, and of its two triangles.
_QUAD = as_indices([[0, 0], [0, 1], [1, 1], [1, 0]])
_TRIANGLES = _QUAD[[0, 1, 2, 0, 2, 3]]


def grid_quads(numbers: Indices) -> Indices:
    """(row, column, corner) from the (row, column) numbers of vertices."""
    return np.stack(
        [numbers[:-1, :-1], numbers[:-1, 1:], numbers[1:, 1:], numbers[1:, :-1]], axis=-1
    )


@dataclass(frozen=True)
class Grid:
    rows: int
    columns: int
    rows_closed: bool  # Each row is a loop.
    columns_closed: bool
    poles: tuple[bool, bool] = (False, False)  # The first row, and the last.
    sharp_rows: tuple[int, ...] = ()
    sharp_columns: tuple[int, ...] = ()
    caps: bool = False
    triangles: bool = False
    flipped: bool = False
    short_creases: tuple[tuple[int, int, int], ...] = ()  # A column, from one row to another.
    # By so many columns the last row is turned against the first. Open rows are turned over.
    slip: int = 0

    def columns_after(self, laps: int) -> Indices:
        """Which column each one has become after going round so often."""
        columns = index_range(self.columns)
        if self.rows_closed:
            return (columns + laps * self.slip) % self.columns
        return columns[::-1] if laps * self.slip % 2 else columns

    @property
    def kept(self) -> slice:
        """Which of the rows x columns points are vertices."""
        spare = self.columns - 1
        return slice(spare * self.poles[0], self.rows * self.columns - spare * self.poles[1])

    @property
    def has_open_ends(self) -> bool:
        """Whether there is anything for caps to close."""
        return (
            not self.columns_closed and not all(self.poles)
            if self.rows_closed
            else (self.columns_closed and not self.slip) or all(self.poles)
        )

    def rims(self) -> list[StoredIndices]:
        """The vertices of each cap, in the order that faces it as its neighbours."""
        if not self.caps or not self.has_open_ends:
            return []
        numbers = self._numbers()[: self.rows, : self.columns]
        if self.rows_closed:
            ends = [numbers[0, ::-1], numbers[-1]]
            ends = [end for end, is_pole in zip(ends, self.poles, strict=True) if not is_pole]
        else:
            # Between two poles a column closes by the straight line from one to the other.
            ends = [numbers[:, 0], numbers[::-1, -1]]
        return [end[::-1] if self.flipped else end for end in ends]

    def connectivity(self) -> Connectivity:
        numbers = self._numbers()
        cells = np.stack([self._shifted(numbers, *corner) for corner in self._pattern], axis=-1)
        bands = self._without_collapsed_corners(cells)
        size, rims = 3 if self.triangles else 4, self.rims()
        sizes = [
            np.full(band.size // n, n, np.int32)
            for band, n in zip(bands, (3, size, 3), strict=True)
        ]

        creases = [numbers[row] for row in self.sharp_rows]
        creases += [numbers[:, column] for column in self.sharp_columns]
        creases += [numbers[start : end + 1, column] for column, start, end in self.short_creases]
        creases += [np.append(rim, rim[0]) for rim in rims]
        sharp = [np.column_stack([line[:-1], line[1:]]) for line in creases]
        return Connectivity(
            np.concatenate([*(band.ravel() for band in bands), *rims], dtype=np.int32),
            np.concatenate([*sizes, [len(rim) for rim in rims]], dtype=np.int32, casting="unsafe"),
            np.concatenate([np.empty((0, 2), np.int64), *sharp]),
            None
            if rims or self.triangles or self.slip or any(self.poles)
            else self._quad_edges(numbers),
        )

    def corner_uvs(self, u: Floats, v: Floats) -> Floats:
        """(corner, 2) for all faces but the caps, from one value a column and one a row.

        A closed direction needs one more value, for the far side of its seam.
        """
        below, right = self._pattern.T
        # A product of two thin matrices fills the large array faster than broadcasting does.
        pattern = np.zeros((3, len(u) - 1, len(right), 2), np.float32)
        pattern[0, :, :, 0] = u[index_range(len(u) - 1)[:, None] + right]
        pattern[1, :, :, 1], pattern[2, :, :, 1] = 1 - below, below
        heights = np.column_stack([np.ones(len(v) - 1), v[:-1], v[1:]]).astype(np.float32)
        cells = (heights @ pattern.reshape(3, -1)).reshape(len(v) - 1, *pattern.shape[1:])
        bands = [band.reshape(-1, 2) for band in self._without_collapsed_corners(cells)]
        return np.concatenate(bands) if any(self.poles) else bands[1]

    @property
    def _pattern(self) -> Indices:
        pattern = _TRIANGLES if self.triangles else _QUAD
        return pattern[::-1] if self.flipped else pattern

    def _numbers(self) -> StoredIndices:
        """Vertex numbers, with the first row or column repeated where the grid closes.

        They are as narrow as Blender's, which the limit on vertices allows, to spare a copy.
        """
        numbers = np.arange(self.rows * self.columns, dtype=np.int32).reshape(self.rows, -1)
        numbers = np.clip(numbers, self.kept.start, self.kept.stop - 1) - self.kept.start
        numbers = np.pad(
            numbers, [(0, int(self.columns_closed)), (0, int(self.rows_closed))], "wrap"
        )
        if self.slip:
            numbers[-1] = np.resize(self.columns_after(1), numbers.shape[1])
        return numbers

    def _quad_edges(self, numbers: StoredIndices) -> tuple[StoredIndices, StoredIndices]:
        """The edges along the rows and then those across, and the edge at each corner."""
        rows, columns = numbers[: self.rows], numbers[:, : self.columns]
        along = np.stack([rows[:, :-1], rows[:, 1:]], axis=-1)
        across = np.stack([columns[:-1], columns[1:]], axis=-1)
        counts = np.arange((along.size + across.size) // 2, dtype=np.int32)
        first = counts[: along.size // 2].reshape(along.shape[:2])
        second = counts[along.size // 2 :].reshape(across.shape[:2])
        first = np.pad(first, [(0, int(self.columns_closed)), (0, 0)], "wrap")
        second = np.pad(second, [(0, 0), (0, int(self.rows_closed))], "wrap")
        sides = [first[:-1], second[:, 1:], first[1:], second[:, :-1]]
        order = (2, 1, 0, 3) if self.flipped else (0, 1, 2, 3)
        edges = np.concatenate([along.reshape(-1, 2), across.reshape(-1, 2)])
        return edges, np.stack([sides[side] for side in order], axis=-1).ravel()

    @staticmethod
    def _shifted(numbers: StoredIndices, below: int, right: int) -> StoredIndices:
        return numbers[below : len(numbers) - 1 + below, right : numbers.shape[1] - 1 + right]

    def _without_collapsed_corners(self, cells: NDArray[Kind]) -> list[NDArray[Kind]]:
        """(row, column, corner, ...) as three bands: the first pole's fan, the body, the last's."""
        first, last = ([3, 4, 5], [0, 1, 2]) if self.triangles else ([0, 2, 3], [0, 1, 2])
        if self.flipped:
            first, last = ([len(self._pattern) - 1 - i for i in fan[::-1]] for fan in (first, last))
        start, stop = int(self.poles[0]), len(cells) - self.poles[1]
        return [cells[:start, :, first], cells[start:stop], cells[stop:, :, last]]
