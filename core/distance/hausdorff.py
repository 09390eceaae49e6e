"""The Hausdorff distance as a guaranteed interval, and the question "within d?"."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, as_indices
from ..checks import positive
from ..errors import InputError
from ..progress import Budget, Steps, drain
from .search import DeviationSearch
from .shape import Shape, prepared
from .space import MeshLike, Space, shapes_in_one_space
from .vectors import ROUNDING

# As shares of the diagonal of the box around both meshes.
DEFAULT_TOLERANCE = 1e-6
FINEST_TOLERANCE = 1e-12
TIE = 1e-9


@dataclass(frozen=True)
class Deviation:
    """The furthest that a point of one mesh is from the other lies in [lower, upper].

    `point` is a point that is `lower` away, and `nearest` its nearest point on the other mesh.
    """

    lower: float
    upper: float
    point: Floats
    nearest: Floats


@dataclass(frozen=True)
class HausdorffDistance:
    """The larger of the two deviations lies in [lower, upper], converged or not.

    `within_limit` is None if no limit was given, or if the budget ended before it was decided.
    """

    a_to_b: Deviation
    b_to_a: Deviation
    tolerance: float
    diagonal: float
    converged: bool
    within_limit: bool | None

    @property
    def lower(self) -> float:
        return max(self.a_to_b.lower, self.b_to_a.lower)

    @property
    def upper(self) -> float:
        return max(self.a_to_b.upper, self.b_to_a.upper)


def hausdorff_distance(
    a: MeshLike,
    b: MeshLike,
    tolerance: float | None = None,
    *,
    limit: float | None = None,
    budget: Budget | None = None,
) -> HausdorffDistance:
    """Bound the deviation of each mesh from the other to within `tolerance`.

    A mesh is (vertices, triangles), (vertices, segments) or (points, None). The tolerance is
    absolute, by default 1e-6 of the joint diagonal. Given a `limit`, the search goes as deep as it
    takes to tell whether the distance is within it.
    """
    return drain(hausdorff_steps(*shapes_in_one_space(a, b), tolerance, limit, budget or Budget()))


def hausdorff_steps(
    a: Shape, b: Shape, space: Space, tolerance: float | None, limit: float | None, budget: Budget
) -> Steps[HausdorffDistance]:
    found = yield from deviation_steps([(a, b), (b, a)], space, tolerance, limit, budget)
    a_to_b, b_to_a = found.each
    return HausdorffDistance(
        a_to_b, b_to_a, found.tolerance, space.diagonal, found.converged, found.within_limit
    )


class Deviations(NamedTuple):
    each: list[Deviation]
    tolerance: float
    converged: bool
    within_limit: bool | None


def deviation_steps(
    ways: list[tuple[Shape, Shape]],
    space: Space,
    tolerance: float | None,
    limit: float | None,
    budget: Budget,
) -> Steps[Deviations]:
    """Of each shape from its target."""
    searches = _Searches(ways, space, tolerance, limit)
    yield from searches.run(budget)
    each = list(map(searches.deviation, searches.searches))
    return Deviations(each, searches.tolerance, searches.is_finished, searches.verdict)


def within_distance(
    a: MeshLike, b: MeshLike, limit: float, *, budget: Budget | None = None
) -> bool | None:
    """Is the Hausdorff distance at most `limit`? Stops as soon as it knows.

    False is proven. True is proven up to a tie of 1e-9 of the joint diagonal, so that a distance
    of exactly `limit` has an answer. None means that the budget ended first.
    """
    return drain(within_steps(*shapes_in_one_space(a, b), limit, budget or Budget()))


def within_steps(
    a: Shape, b: Shape, space: Space, limit: float, budget: Budget
) -> Steps[bool | None]:
    both = _Searches([(a, b), (b, a)], space, None, limit, verdict_only=True)
    for share in both.run(budget):
        if both.verdict is not None:
            break
        yield share
    if both.verdict is False:
        max(both.searches, key=lambda search: search.lower).confirm()
    return both.verdict


class _Searches:
    """They take turns, so that a spent budget leaves each well advanced."""

    def __init__(
        self,
        ways: list[tuple[Shape, Shape]],
        space: Space,
        tolerance: float | None,
        limit: float | None,
        verdict_only: bool = False,
    ) -> None:
        self.space = space
        self.tolerance = _checked_tolerance(tolerance, self.space)
        self.is_finished = False
        self._extent = self.space.diagonal / self.space.unit
        self._tie = TIE * self._extent
        self._limit = None
        if limit is not None:
            self._limit = min(positive(limit, "The limit", True) / self.space.unit, 8.0) + ROUNDING
        # The interval is widened by the rounding error in the end, so leave room for that.
        inner = min((self.tolerance - 3 * self.space.rounding) / self.space.unit, 8.0)
        settings = (
            16.0 if verdict_only else inner,
            math.inf if self._limit is None else self._limit,
            self._tie,
        )
        self.searches = [DeviationSearch(*way, *settings) for way in ways]

    @property
    def verdict(self) -> bool | None:
        if self._limit is None:
            return None
        if min(self._extent, max(s.upper for s in self.searches)) <= self._limit + self._tie:
            return True
        return False if max(s.lower for s in self.searches) > self._limit else None

    def run(self, budget: Budget) -> Iterator[float]:
        share = 0.0
        for _ in self._pauses():
            if budget.is_spent(sum(search.queue.bytes for search in self.searches)):
                return
            share = max(share, sum(map(self._share_done, self.searches)) / len(self.searches))
            yield share
        self.is_finished = True

    def deviation(self, search: DeviationSearch) -> Deviation:
        search.confirm()
        if search.face is None:  # Stopped before it began: any two points will have to do.
            nearest = search.target.points[:, 0]
        else:
            face = search.target.faces[as_indices([search.face])]
            nearest = face.nearest_points(search.point[:, None])[:, 0]
        space = self.space
        return Deviation(
            max(search.lower * space.unit - space.rounding, 0.0),
            min(search.upper * space.unit, space.diagonal) + space.rounding,
            space.leave(search.point),
            space.leave(nearest),
        )

    def _pauses(self) -> Iterator[None]:
        # The finer mesh's vertices come close to the answer, and show the coarser where to look.
        order = sorted(self.searches, key=lambda search: -search.shape.face_count)
        yield from prepared([search.target for search in order[::-1]], "tree", "faces")
        for search in order:
            is_opposite = search.shape is order[0].target
            yield from search.start(order[0].leads if is_opposite else np.zeros((3, 0)))
        while waiting := [search for search in self.searches if search.queue]:
            yield from max(waiting, key=lambda search: search.upper).refine()

    def _share_done(self, search: DeviationSearch) -> float:
        """How many of the digits between the whole extent and the tolerance are settled."""
        goal = search.threshold - search.lower
        if not 0 < goal < self._extent:
            return 0.0
        gap = min(max(search.upper - search.lower, goal), self._extent)
        return math.log(self._extent / gap) / math.log(self._extent / goal)


def _checked_tolerance(tolerance: float | None, space: Space) -> float:
    if tolerance is None:
        return DEFAULT_TOLERANCE * space.diagonal
    finest = FINEST_TOLERANCE * space.diagonal
    if positive(tolerance, "The tolerance") < finest:
        raise InputError(
            f"The tolerance {tolerance:g} is finer than floating point can guarantee "
            f"for meshes of this size: use {finest * 1.1:.1e} or more"
        )
    return float(tolerance)
