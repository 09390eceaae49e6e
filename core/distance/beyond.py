"""Every place where one shape is further than a limit from another, and not only the furthest."""

from collections.abc import Iterator

import numpy as np

from ..arrays import Floats, Indices, Mask
from ..checks import positive
from ..progress import Steps, stage
from .hausdorff import TIE
from .search import DeviationSearch
from .shape import Shape
from .space import Pair
from .vectors import chunks


def places_beyond(shape: Shape, target: Shape, limit: float, tie: float) -> Steps[Floats]:
    """(xyz, n): a point beyond the limit in each part that has one beyond `limit + tie`."""
    search = _Beyond(shape, target, 0.0, limit, tie)
    yield from (0.0 for _ in search.start(shape.points[:, :0]))
    while search.queue:
        yield from (0.5 for _ in search.refine())
    return np.concatenate([shape.points[:, :0], *search.found], axis=1)


def faces_beyond(pair: Pair, limit: float) -> Steps[Mask]:
    """Which faces of A have a point beyond the limit from B: proven either way, up to a tie."""
    shape, target, space = pair
    tie = TIE * space.diagonal / space.unit
    inner = min(positive(limit, "The limit", True) / space.unit, 8.0) + tie
    distances, _ = yield from stage(target.nearest(shape.points), 0.0, 0.4)
    is_beyond = (distances > inner)[shape.triangles].any(axis=0)
    if shape.is_cloud or not len(others := np.flatnonzero(~is_beyond)):
        return is_beyond
    rest = shape.part(others)
    places = yield from stage(places_beyond(rest, target, inner, tie), 0.4, 1.0)
    for part in chunks(places.shape[1], 512):  # A place on an edge belongs to each face there.
        own = places[:, part]
        asking, found = rest.tree.faces_meeting(own - tie, own + tie, 2 * rest.face_count + 64)
        holds = rest.faces[found].squared_distances(own[:, asking]) <= (tie / 16) ** 2
        is_beyond[others[found[holds]]] = True
    return is_beyond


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
