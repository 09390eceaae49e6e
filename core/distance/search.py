"""Branch and bound for the deviation of one shape from another.

Any point of the shape gives a lower bound. A cell is dropped once its upper bound is within the
tolerance of that, and cut into smaller cells otherwise, the most promising first.

The methods are generators so that the caller can pause or stop; `lower` and `upper` hold at every
pause. The thresholds below were tuned on the benchmark's pairs, and change only the speed.
"""

import math
from collections.abc import Generator, Iterator

import numpy as np

from ..arrays import Floats, Indices, Mask, index_range
from .cells import CellQueue, Cells, Cutter
from .cover import is_covered
from .game import game_value, likely_peaks
from .shape import Shape
from .vectors import chunks, squared_sides
from .witness import confirm_distance

# Any face within this share of the threshold serves a point as well as its nearest.
_NEAR_ENOUGH = 0.8
# A cover is tried on cells this many thresholds long, near faces this many wide.
_COVER_FROM, _COVER_NEAR = 5, 3
# Cells are clipped when their bound is this many thresholds.
_CLIP_FROM = 2.5
# A round costs as much as this many cells, so fewer are cut again at once.
_FEW = 100
_PROBES = 32


class DeviationSearch:
    """The furthest that a point of `shape` is from `target`.

    Until a point beyond `limit` is found, the search also works to prove that none is beyond
    `limit + tie`.
    """

    def __init__(
        self, shape: Shape, target: Shape, tolerance: float, limit: float, tie: float
    ) -> None:
        self.shape, self.target = shape, target
        self._tolerance, self._limit, self._tie = tolerance, limit, tie
        self.lower = 0.0
        self.point = shape.points[:, 0]
        self.face: int | None = None  # The target's nearest to `point`, once known.
        # Points of the target opposite large deviations: the search back should begin there.
        self.leads = target.points[:, :0]
        self.queue = CellQueue()
        self._upper_of_dropped = 0.0
        self._upper_in_hand = math.inf

    @property
    def upper(self) -> float:
        return max(self.lower, self._upper_of_dropped, self._upper_in_hand, self.queue.upper)

    @property
    def threshold(self) -> float:
        """Cells bounded by this are dropped. It never falls."""
        settled = self.lower + self._tolerance
        return settled if self.lower > self._limit else min(settled, self._limit + self._tie)

    def start(self, leads: Floats) -> Iterator[None]:
        """Make each triangle a cell."""
        points, triangles = self.shape.points, self.shape.triangles
        yield from self.target.prepare()
        probes = np.concatenate([leads, points[:, :: 1 + points.shape[1] // _PROBES]], axis=1)
        yield from self._settle(probes, *self.target.guess(probes), enough=0.0)

        sample = self.shape.corners(
            index_range(0, triangles.shape[1], 1 + triangles.shape[1] // 64)
        )
        distances, faces = yield from self._locate(points, _reach(sample).max())
        far = np.flatnonzero(distances > self.lower / 2)
        far = far[_largest(distances[far], 2 * _PROBES)]
        self.leads = self.target.faces[faces[far]].nearest_points(points[:, far])
        for part in chunks(triangles.shape[1]):
            self._queue_promising(points, distances, faces, triangles[:, part])
            yield
        self._upper_in_hand = 0.0

    def refine(self) -> Iterator[None]:
        """Drop or cut one batch of the queue."""
        self._upper_in_hand = self.queue.upper
        cells = self.queue.pop()
        cells = cells[self._drop_settled(cells.upper)]
        cells = yield from self._drop_covered(cells)
        if len(cells):
            cutter = Cutter(cells)
            clipped, is_whole = yield from self._clip(cells, cutter)
            halves = cutter.halve(cutter.whole.compress(is_whole, axis=1))
            while 0 < halves.shape[1] < _FEW:
                halves = cutter.halve(halves)
            yield from self._queue_pieces(cells, cutter, np.concatenate([clipped, halves], axis=1))
        self._upper_in_hand = 0.0
        yield

    def confirm(self) -> None:
        """Check `lower` without the tree: `point` is on the shape, and that far from the target."""
        if self.face is not None:
            confirm_distance(self.point, self.shape, 0.0, 0.0)
            confirm_distance(self.point, self.target, self.lower, self.lower)

    def _drop_settled(self, upper: Floats) -> Indices:
        """The cells that remain."""
        is_open = upper > self.threshold
        self._upper_of_dropped = float((upper * ~is_open).max(initial=self._upper_of_dropped))
        return np.flatnonzero(is_open)

    def _drop_covered(self, cells: Cells) -> Generator[None, None, Cells]:
        """Settle large cells without parting them into the many faces that they lie along."""
        threshold = self.threshold
        sizes, widths = self._sizes(cells)
        tried = np.flatnonzero(
            (sizes > _COVER_FROM * threshold) & (widths > _COVER_NEAR * threshold)
        )
        if len(tried) < _FEW / 4:
            return cells
        room = np.maximum(threshold**2 - cells.distances.max(axis=0) ** 2, 0.0)
        for part in chunks(len(tried), 512):
            which = tried[part]
            corners, inset = cells.corners.take(which, axis=2), np.sqrt(room[which]) / 2
            cells.upper[which[is_covered(corners, self.target, threshold, inset)]] = threshold
            yield
        return cells[self._drop_settled(cells.upper)]

    def _clip(self, cells: Cells, cutter: Cutter) -> Generator[None, None, tuple[Indices, Mask]]:
        """Cut cells along the borders of the face under them, and drop the part over that face.

        Where the shapes nearly coincide, halving would chase those borders down to the tolerance.
        Returns the remaining parts, and which cells are left to be halved.
        """
        sizes, widths = self._sizes(cells)
        is_whole = (cells.upper <= _CLIP_FROM * self.threshold) | (sizes >= 2 * widths)
        chosen = np.flatnonzero(~is_whole)
        if not len(chosen):
            return cutter.whole[:, :0], is_whole
        corners = cells.corners.take(chosen, axis=2)
        _, under = yield from self._locate(corners.mean(axis=1), math.inf)
        remain = self._drop_settled(self._bound_by(under, corners))
        chosen, under = chosen[remain], under[remain]

        margin = (self.threshold - self.lower) / 16
        pieces = cutter.whole.take(chosen, axis=1)
        parts, origins, is_over = cutter.clip(pieces, self.target.faces[under], margin)
        uncut = np.bincount(origins, minlength=len(chosen)) == 1
        is_whole[chosen[uncut]] = True
        parts, origins, is_over = (
            a.compress(~uncut[origins], -1) for a in (parts, origins, is_over)
        )
        over = parts.compress(is_over, axis=1)
        remain = self._drop_settled(self._bound_by(under[origins[is_over]], cutter.corners(over)))
        return np.concatenate([parts.compress(~is_over, axis=1), over[:, remain]], axis=1), is_whole

    def _queue_pieces(self, cells: Cells, cutter: Cutter, pieces: Indices) -> Iterator[None]:
        """Look up the pieces' new corners, and with them the likeliest peaks of the best cells."""
        best = cells[_largest(cells.upper, _PROBES // 2)]
        weights = likely_peaks(self._corner_distances(best.corners, best.faces))
        peaks = np.einsum("icn,ckn->ikn", best.corners, weights).reshape(3, -1)
        points = np.concatenate([cutter.points, peaks], axis=1)

        is_used = index_range(points.shape[1]) >= cutter.points.shape[1]
        is_used[pieces] = True
        new = cutter.known + np.flatnonzero(is_used[cutter.known :])
        distances, faces = np.empty(len(is_used)), np.empty(len(is_used), np.int64)
        distances[: cutter.known], faces[: cutter.known] = cells.distances.flat, cells.faces.flat
        reach = _reach(best.corners).max()
        distances[new], faces[new] = yield from self._locate(points.take(new, axis=1), reach)
        self._queue_promising(points, distances, faces, pieces)

    def _queue_promising(
        self, points: Floats, distances: Floats, faces: Indices, pieces: Indices
    ) -> None:
        """Bound the pieces, cheaply and then well, and queue those that may hold the maximum."""
        corners, near, far = points.take(pieces, axis=1), faces.take(pieces), distances.take(pieces)
        spans_faces = (near[0] != near[1]) | (near[1] != near[2])
        upper = far.max(axis=0) + _reach(corners) * spans_faces
        cells = Cells(corners, near, far, upper)[self._drop_settled(upper)]
        for part in chunks(len(cells), 1024):
            payoffs = self._corner_distances(cells.corners[:, :, part], cells.faces[:, part])
            np.minimum(cells.upper[part], game_value(payoffs), out=cells.upper[part])
        self.queue.push(cells, self._drop_settled(cells.upper))

    def _locate(
        self, points: Floats, reach: float
    ) -> Generator[None, None, tuple[Floats, Indices]]:
        """A face for each point and the distance to it: the nearest, wherever that could matter.

        `reach` is that of the cells around the points.
        """

        def enough() -> float:
            room = max(reach, (self.threshold - self.lower) / 2)
            return float(max(_NEAR_ENOUGH * self.threshold, self.threshold - room)) ** 2

        squared, faces = np.empty(points.shape[1]), np.empty(points.shape[1], np.int64)
        for part in chunks(len(faces), 1 << 15):
            squared[part], faces[part] = self.target.guess(points[:, part], enough() / 2)
            yield
        doubtful = np.flatnonzero(squared > enough())
        while len(doubtful):
            # The furthest first: they raise the threshold, which clears others.
            which = doubtful[_largest(squared[doubtful], max(2048, len(doubtful) // 16))]
            for part in chunks(len(which), 4096):
                at = which[part]
                found = squared[at], faces[at]
                yield from self._settle(points.take(at, axis=1), *found, enough())
                squared[at], faces[at] = found
            doubtful = np.setdiff1d(doubtful, which, assume_unique=True)
            doubtful = doubtful[squared[doubtful] > enough()]
        return np.sqrt(squared), faces

    def _settle(
        self, points: Floats, squared: Floats, faces: Indices, enough: float
    ) -> Iterator[None]:
        """Improve guesses in place, and raise the lower bound by the furthest."""
        yield from self.target.improve(points, squared, faces, enough)
        best = squared.argmax()
        if self.face is None or squared[best] > max(enough, self.lower**2):
            self.lower = math.sqrt(squared[best])
            self.point, self.face = points[:, best], int(faces[best])

    def _sizes(self, cells: Cells) -> tuple[Floats, Floats]:
        """The longest side of each cell, and of the faces near it."""
        widths = self.target.faces.widths.take(cells.faces).max(axis=0)
        return np.sqrt(squared_sides(cells.corners).max(axis=0)), widths

    def _bound_by(self, faces: Indices, corners: Floats) -> Floats:
        return np.sqrt(self.target.faces[faces[None]].squared_distances(corners).max(axis=0))

    def _corner_distances(self, corners: Floats, faces: Indices) -> Floats:
        """(corner, face, n)"""
        return np.sqrt(self.target.faces[faces[None]].squared_distances(corners[:, :, None]))


def _reach(corners: Floats) -> Floats:
    """No point of a triangle is further than this from the nearest of its corners."""
    return np.sqrt(squared_sides(corners).max(axis=0) / 3)


def _largest(values: Floats, count: int) -> Indices:
    return (
        index_range(len(values)) if len(values) <= count else values.argpartition(-count)[-count:]
    )
