"""Cells: the triangles that a search parts the measured shape into."""

import heapq
from dataclasses import dataclass
from itertools import count
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..arrays import Floats, Indices, Mask, index_range
from .faces import Faces
from .vectors import chunks, largest_of_three, rough_argsort, squared_sides, turned

# Enough cells to hide the cost of a NumPy call, and few enough to stay in cache.
BATCH = 2048


@dataclass(frozen=True)
class Cells:
    corners: Floats  # (xyz, corner, n)
    faces: Indices  # (corner, n): a face of the other shape near each corner
    distances: Floats  # (corner, n): from each corner to that face
    upper: Floats  # (n,): no point of the cell is further than this from the other shape

    def __len__(self) -> int:
        return len(self.upper)

    def __getitem__(self, which: Indices) -> "Cells":
        return Cells(*(part.take(which, axis=-1) for part in self._parts))

    @classmethod
    def joined(cls, batches: list["Cells"]) -> "Cells":
        if len(batches) == 1:
            return batches[0]
        columns = zip(*(batch._parts for batch in batches), strict=True)
        return cls(*(np.concatenate(column, axis=-1) for column in columns))

    @property
    def _parts(self) -> tuple[NDArray[Any], ...]:
        return self.corners, self.faces, self.distances, self.upper


class CellQueue:
    """Batches of waiting cells, the highest upper bound first."""

    _BYTES_A_CELL = 128

    def __init__(self) -> None:
        self._heap: list[tuple[float, int, Cells]] = []
        self._tickets = count()
        self.bytes = 0

    def __bool__(self) -> bool:
        return bool(self._heap)

    @property
    def upper(self) -> float:
        return -self._heap[0][0] if self._heap else 0.0

    def push(self, cells: Cells, which: Indices) -> None:
        if len(which) > BATCH:
            which = which[rough_argsort(cells.upper[which])]
        for part in chunks(len(which), BATCH):
            batch = cells[which[part]]
            heapq.heappush(self._heap, (-float(batch.upper.max()), next(self._tickets), batch))
        self.bytes += len(which) * self._BYTES_A_CELL

    def pop(self) -> Cells:
        batches: list[Cells] = []
        while self._heap and sum(map(len, batches)) < BATCH:
            batches.append(heapq.heappop(self._heap)[2])
            self.bytes -= len(batches[-1]) * self._BYTES_A_CELL
        return Cells.joined(batches)


class Cutter:
    """Cuts cells into pieces, which share their new points so that each is looked up once.

    Pieces are (corner, n) indices into `points`. Wherever a cut falls, its pieces cover the cell:
    the choice of cuts decides the speed of a search and never its result.
    """

    def __init__(self, cells: Cells) -> None:
        self.points = cells.corners.reshape(3, -1)
        self.known = self.points.shape[1]
        self.whole = index_range(self.known).reshape(3, -1)

    def corners(self, pieces: Indices) -> Floats:
        return self.points.take(pieces, axis=1)

    def halve(self, pieces: Indices) -> Indices:
        """Cut at the sides' midpoints; a needle keeps its short side whole."""
        sides = squared_sides(self.corners(pieces))
        blunt, other_blunt, tip = turned(pieces, largest_of_three(-sides))
        shortest = sides.min(axis=0)
        left, right = self._between(tip, blunt, 0.5), self._between(tip, other_blunt, 0.5)

        is_wide = shortest > 0.2 * sides.max(axis=0)
        wide, needle = np.flatnonzero(is_wide), ~is_wide
        base = self._between(blunt[wide], other_blunt[wide], 0.5)
        return np.concatenate(
            [
                np.array([tip, left, right]),
                np.array([left[wide], blunt[wide], base]),
                np.array([right[wide], base, other_blunt[wide]]),
                np.array([left[wide], base, right[wide]]),
                np.array([left, blunt, other_blunt]).compress(needle, axis=1),
                # A segment needs no third piece.
                np.array([left, other_blunt, right]).compress(needle & (shortest > 0), axis=1),
            ],
            axis=1,
        )

    def clip(self, pieces: Indices, faces: Faces, margin: float) -> tuple[Indices, Indices, Mask]:
        """Cut each piece along the side planes of its face, unless within `margin` of a corner.

        Returns the parts, the piece that each came from, and which parts lie over the face.
        """
        parts, origins = [], []
        owners = index_range(pieces.shape[1])
        for side in range(3):
            beyond = faces[owners[None]].beyond_side(side, self.corners(pieces))
            pieces, parents, outside = self._cut(pieces, beyond, margin)
            owners = owners.take(parents)
            parts.append(pieces.compress(outside, axis=1))
            origins.append(owners[outside])
            pieces, owners = pieces.compress(~outside, axis=1), owners[~outside]
        beside = sum(map(len, origins))
        is_over = index_range(beside + len(owners)) >= beside
        return np.concatenate([*parts, pieces], axis=1), np.concatenate([*origins, owners]), is_over

    def _cut(self, pieces: Indices, height: Floats, margin: float) -> tuple[Indices, Indices, Mask]:
        """Cut where `height` is zero: the parts, the piece of each, and whether it lies above."""
        height = np.where(np.abs(height) <= margin, 0.0, height)
        reaches_up = height.max(axis=0) > 0
        is_crossed = reaches_up & (height.min(axis=0) < 0)
        crossed, whole = np.flatnonzero(is_crossed), np.flatnonzero(~is_crossed)

        # One corner is alone on its side; the others are across the plane, or on it.
        height = height.take(crossed, axis=1)
        lone_above = (height > 0).sum(axis=0, dtype=np.uint8) == 1
        lone_corner = largest_of_three(np.where(lone_above, height, -height))
        lone, second, third = turned(pieces.take(crossed, axis=1), lone_corner)
        at_lone, at_second, at_third = turned(height, lone_corner)
        near = self._between(lone, second, at_lone / (at_lone - at_second))
        far = self._between(lone, third, at_lone / (at_lone - at_third))

        has_second, has_third = at_second != 0, at_third != 0
        parts = [
            pieces.take(whole, axis=1),
            np.array([lone, near, far]),
            np.array([near, second, third]).compress(has_second, axis=1),
            np.array([near, third, far]).compress(has_third, axis=1),
        ]
        parents = [whole, crossed, crossed[has_second], crossed[has_third]]
        above = [reaches_up[whole], lone_above, ~lone_above[has_second], ~lone_above[has_third]]
        return np.concatenate(parts, axis=1), np.concatenate(parents), np.concatenate(above)

    def _between(self, start: Indices, end: Indices, share: Floats | float) -> Indices:
        first = self.points.shape[1]
        origin = self.points.take(start, axis=1)
        added = origin + share * (self.points.take(end, axis=1) - origin)
        self.points = np.concatenate([self.points, added], axis=1)
        return index_range(first, self.points.shape[1])
