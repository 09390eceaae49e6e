"""What a stroke does to the height. Along one stroke its strongest touch counts; strokes add up."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Indices, index_range
from ..distance.vectors import chunks
from ..geometry import lengths, onto_segments
from ..graphs import ranges
from .brushes import PROFILES, Brush
from .hash_grid import HashGrid
from .plateaus import Plateau


@dataclass(frozen=True)
class Mark:
    path: Floats  # (n, 3): x, y, and the pressure, which scales the depth.
    brush: Brush

    @property
    def legs(self) -> tuple[Floats, Floats]:
        """Starts and ends. A dot is one leg of no length."""
        path = self.path if len(self.path) > 1 else self.path.repeat(2, axis=0)
        return path[:-1], path[1:]

    @property
    def length(self) -> float:
        return float(lengths(np.diff(self.path[:, :2], axis=0)).sum())

    def pieces(self, longest: float) -> tuple[Floats, Floats]:
        """The legs, cut into equal parts."""
        starts, ends = self.legs
        steps = ends - starts
        pieces = np.maximum(np.ceil(lengths(steps[:, :2]) / longest), 1).astype(np.int64)
        steps = (steps / pieces[:, None]).repeat(pieces, axis=0)
        starts = starts.repeat(pieces, axis=0) + ranges(0 * pieces, pieces)[:, None] * steps
        return starts, starts + steps


class Canvas:
    """Points in the plane, ready to be marked."""

    def __init__(self, points: Floats, radius: float) -> None:
        self._points, self._grid = points, HashGrid(points, radius / 2)
        self._radius = radius
        self._strength = np.zeros(len(points))  # Of the stroke in progress.
        self._touched: list[Indices] = []

    def press(self, mark: Mark) -> tuple[Indices, Floats]:
        """Continue the stroke in progress: the points that this moves, and by how much."""
        brush = mark.brush
        starts, ends = mark.pieces(max(brush.radius, self._radius))
        moved, earlier = [], []
        for part in chunks(len(starts), 64):
            start, end = starts[part], ends[part]
            low, high = (
                np.minimum(start, end)[:, :2] - brush.radius,
                np.maximum(start, end)[:, :2] + brush.radius,
            )
            segments, points = self._grid.candidates(low, high)
            start, end = start.take(segments, axis=0), end.take(segments, axis=0)
            near = self._points.take(points, axis=0)
            shares, distances = onto_segments(near, start[:, :2], end[:, :2])
            pressures = start[:, 2] + shares * (end[:, 2] - start[:, 2])
            strengths = PROFILES[brush.profile](np.minimum(distances / brush.radius, 1)) * pressures
            stronger = strengths > self._strength[points]
            moved.append(points[stronger])
            earlier.append(self._strength[moved[-1]])
            np.maximum.at(self._strength, moved[-1], strengths[stronger])
        points, first = np.unique(np.concatenate(moved), return_index=True)
        self._touched.append(points)
        return points, brush.depth * (self._strength[points] - np.concatenate(earlier)[first])

    def lift(self) -> None:
        """End the stroke, so that the next one builds on it."""
        for points in self._touched:
            self._strength[points] = 0
        self._touched.clear()


def heights_at(points: Floats, marks: Sequence[Mark | Plateau]) -> Floats:
    heights, canvases = np.zeros(len(points)), dict[int, Canvas]()
    for mark in marks if len(points) else ():
        if isinstance(mark, Plateau):
            heights += mark.heights_at(points)
            continue
        # A hairline gets wider cells, or it would be cut into pieces without number.
        reach = max(mark.brush.radius, mark.length / (len(mark.path) + 1000))
        size = int(np.floor(np.log2(reach)))  # One grid serves marks of like size.
        canvas = canvases[size] = canvases.get(size) or Canvas(points, 2.0**size)
        moved, rises = canvas.press(mark)
        heights[moved] += rises
        canvas.lift()
    return heights


def height_grid(marks: Sequence[Mark | Plateau], box: Floats, pixels: int) -> Floats:
    """(row, column) over the (low/high, xy) `box`, with `pixels` along its longer side."""
    size = np.ptp(box, axis=0)
    width, height = (max(round(pixels * side / size.max()), 1) for side in size)
    x, y = (
        low + (index_range(count) + 0.5) * side / count
        for low, side, count in zip(box[0], size, (width, height), strict=True)
    )
    bands = (
        np.stack(np.meshgrid(x, y[rows]), -1).reshape(-1, 2)
        for rows in chunks(height, 1 + 500_000 // width)
    )
    return np.concatenate([heights_at(points, marks) for points in bands]).reshape(height, width)
