"""Every place where one shape is further than a limit from another, and not only the furthest."""

from collections.abc import Iterator

import numpy as np

from ..arrays import Floats, Indices
from ..progress import Steps
from .search import DeviationSearch
from .shape import Shape


def places_beyond(shape: Shape, target: Shape, limit: float, tie: float) -> Steps[Floats]:
    """(xyz, n): a point beyond the limit in each part that has one beyond `limit + tie`."""
    search = _Beyond(shape, target, 0.0, limit, tie)
    yield from (0.0 for _ in search.start(shape.points[:, :0]))
    while search.queue:
        yield from (0.5 for _ in search.refine())
    return np.concatenate([shape.points[:, :0], *search.found], axis=1)


class _Beyond(DeviationSearch):
    """A cell is dropped when it is proven to be within the limit, or has a corner beyond it."""

    def __init__(
        self, shape: Shape, target: Shape, tolerance: float, limit: float, tie: float
    ) -> None:
        super().__init__(shape, target, tolerance, limit, tie)
        self.found: list[Floats] = []

    @property
    def threshold(self) -> float:
        return self._limit + self._tie

    def _settle(
        self, points: Floats, squared: Floats, faces: Indices, enough: float
    ) -> Iterator[None]:
        yield from super()._settle(points, squared, faces, enough)
        self.lower = min(self.lower, 0.9 * self._limit)

    def _queue_promising(
        self, points: Floats, distances: Floats, faces: Indices, pieces: Indices
    ) -> None:
        is_beyond = distances.take(pieces) > self._limit
        self.found.append(points[:, np.unique(pieces[is_beyond])])
        super()._queue_promising(points, distances, faces, pieces[:, ~is_beyond.any(axis=0)])
