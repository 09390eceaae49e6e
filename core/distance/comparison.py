"""Everything that is reported about two meshes, from one pair of trees."""

from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from ..arrays import Floats, index_range
from ..checks import positive
from ..errors import InputError
from ..progress import Budget, Steps, drain, stage
from .clearance import Clearance, clearance_steps
from .cutoff import check_any_is_kept, without_far_faces
from .hausdorff import TIE, Deviations, deviation_steps
from .points import signed_distances
from .sampling import area_of, spread_over
from .shape import Shape
from .space import Pair
from .statistics import Estimate, Spread, f_score, largest, symmetric_figures
from .volume import volume_of

Way: TypeAlias = Literal["a_to_b", "b_to_a"]

SAMPLES = 20_000
_SAMPLES_FOR_A_VERDICT = 200_000
_THRESHOLD, _APART = 0.01, 0.1  # Of a diagonal.
_PLACES = 5


@dataclass(frozen=True)
class Terms:
    """What is asked. With a `percentile` it is that which the `limit` judges."""

    tolerance: float | None = None
    limit: float | None = None
    ways: tuple[Way, ...] = ("a_to_b", "b_to_a")
    percentile: float | None = None
    threshold: float | None = None  # For the F-score: else the limit, or 1% of B's diagonal.
    cutoff: float | None = None

    def __post_init__(self) -> None:
        if self.percentile is not None and not 0 < self.percentile <= 100:
            raise InputError(
                f"The percentile must be above 0 and at most 100, not {self.percentile:g}"
            )
        for name in ("limit", "threshold", "cutoff"):
            if getattr(self, name) is not None:
                positive(getattr(self, name), f"The {name}", allow_zero=name != "cutoff")
        if self.cutoff and self.limit is not None and self.cutoff <= self.limit:
            raise InputError("The cut-off must be beyond the limit, or nothing could fail")

    @property
    def judges_the_maximum(self) -> bool:
        return self.percentile in (None, 100)


class Place(NamedTuple):
    way: Way
    distance: float
    point: Floats
    nearest: Floats


@dataclass(frozen=True)
class Comparison:
    pair: Pair
    terms: Terms
    deviations: Deviations  # One for each of the terms' ways.
    clearance: Clearance
    spreads: dict[Way, Spread]  # Without those that the budget did not reach.

    @property
    def threshold(self) -> float:
        given = self.terms.limit if self.terms.threshold is None else self.terms.threshold
        return _THRESHOLD * self.pair.b.diagonal * self.pair.space.unit if given is None else given

    @property
    def percentile(self) -> Estimate | None:
        percent = self.terms.percentile
        if percent is None or percent == 100 or len(self.spreads) < len(self.terms.ways):
            return None
        return largest([own.percentile(percent) for own in self.spreads.values()])

    @property
    def passed(self) -> bool | None:
        if self.terms.judges_the_maximum or self.terms.limit is None:
            return self.deviations.within_limit
        found = self.percentile
        return found.is_within(self.terms.limit + TIE * self.pair.space.diagonal) if found else None

    def remarks(self) -> list[str]:
        found = []
        for way, deviation in zip(self.terms.ways, self.deviations.each, strict=True):
            shape, name = _ends(self.pair, way)[0], way[0].upper()
            if shape.has_faces and (count := np.count_nonzero(~shape.is_face)):
                found.append(
                    f"The statistics are of the faces of {name}, "
                    f"without its {count:,} loose points or edges"
                )
            if self.terms.cutoff and deviation.lower > self.terms.cutoff:
                found.append(f"A face of {name} that reaches the cut-off counts as a whole")
        return found

    def sizes(self) -> list[tuple[float, float | None]]:
        """The area and the volume of A and of B."""
        unit = self.pair.space.unit
        found = [(area_of(shape), volume_of(shape)) for shape in self.pair[:2]]
        return [
            (area * unit * unit, volume * unit * unit * unit if volume else None)
            for area, volume in found
        ]

    def metrics(self, areas: list[float]) -> dict[str, Estimate]:
        names, threshold = {"a_to_b": "precision", "b_to_a": "recall"}, self.threshold
        threshold += TIE * self.pair.space.diagonal
        found = {names[way]: own.share_within(threshold) for way, own in self.spreads.items()}
        if len(found) < 2:
            return found
        there, back = self.spreads.values()
        counts = [
            len(own.distances) if there.is_whole and back.is_whole else 1 for own in (there, back)
        ]
        kept = [len(own.distances) / (len(own.distances) + own.left_out) for own in (there, back)]
        first, second = np.multiply(areas, kept).tolist() if all(areas) else counts
        weights = first / (first + second), second / (first + second)
        return (
            symmetric_figures(there, back, weights) | found | {"f_score": f_score(*found.values())}
        )

    def worst_places(self) -> list[Place]:
        """Of the first way: its proven peak, and then separate peaks among the samples."""
        way, deviation, space = self.terms.ways[0], self.deviations.each[0], self.pair.space
        found = [Place(way, deviation.lower, deviation.point, deviation.nearest)]
        if spread := self.spreads.get(way):
            shape, target = _ends(self.pair, way)
            beside = space.enter(deviation.point[:, None])[:, 0]
            for at in spread.peaks(_APART * shape.diagonal, beside, _PLACES - 1):
                point = spread.points[:, at, None]
                foot = target.faces[drain(target.nearest(point))[1]].nearest_points(point)
                places = space.leave(point[:, 0]), space.leave(foot[:, 0])
                found.append(Place(way, float(spread.distances[at]), *places))
        least = max(self.terms.limit or 0.0, deviation.lower / 10, self.deviations.tolerance)
        return [found[0], *(own for own in found[1:] if own.distance > least)]


def comparison_steps(
    pair: Pair, terms: Terms, budget: Budget, bounds_only: bool = False
) -> Steps[Comparison]:
    space, spreads = pair.space, dict[Way, Spread]()
    # Every point of a cloud is measured anyway, and then a few of them can stand for it.
    clouds = [way for way in terms.ways if _ends(pair, way)[0].is_cloud and not bounds_only]
    sampled = [way for way in terms.ways if way not in clouds and not bounds_only]
    start, stand_in = 0.5 * bool(clouds), pair
    first = yield from stage(_spreads_steps(pair, clouds, terms, budget, spreads), 0, start)
    searches = [_ends(pair, way) for way in terms.ways]
    for number, (way, (shape, target)) in enumerate(zip(terms.ways, searches, strict=True)):
        if way in first:
            shape = first[way]
            if stand_in is pair:
                stand_in = pair._replace(a=shape) if way == "a_to_b" else pair._replace(b=shape)
        if terms.cutoff:
            near = without_far_faces(shape, target, terms.cutoff / space.unit)
            shape = (yield from budget.allow(stage(near, start, start))) or shape
        searches[number] = shape, target
    limit = terms.limit if terms.judges_the_maximum else None
    steps = deviation_steps(searches, space, terms.tolerance, limit, budget)
    found = yield from stage(steps, start, start + 0.4)
    gap = yield from stage(clearance_steps(*stand_in, budget), start + 0.4, start + 0.45)
    yield from stage(_spreads_steps(pair, sampled, terms, budget, spreads), start + 0.45, 1)
    return Comparison(
        pair, terms, found, gap, {way: spreads[way] for way in terms.ways if way in spreads}
    )


def _ends(pair: Pair, way: Way) -> tuple[Shape, Shape]:
    return (pair.a, pair.b) if way == "a_to_b" else (pair.b, pair.a)


def _spreads_steps(
    pair: Pair, ways: list[Way], terms: Terms, budget: Budget, spreads: dict[Way, Spread]
) -> Steps[dict[Way, Shape]]:
    """Fills in `spreads`, and returns the few points that stand for each cloud."""
    few = {}
    for number, way in enumerate(ways):
        shape, target = _ends(pair, way)
        points = spread_over(shape, SAMPLES if terms.judges_the_maximum else _SAMPLES_FOR_A_VERDICT)
        steps = stage(_distances(points, target), number / len(ways), (number + 1) / len(ways))
        if (values := (yield from budget.allow(steps))) is None:
            break
        values *= pair.space.unit
        spreads[way] = _spread(points, values, shape, target, terms)
        if shape.is_cloud:
            few[way] = _telling_points(points, values, terms.cutoff or np.inf)
    return few


def _distances(points: Floats, target: Shape) -> Steps[Floats]:
    if target.has_faces:
        return (yield from signed_distances(points, target))
    return (yield from target.nearest(points))[0]


def _telling_points(points: Floats, values: Floats, cutoff: float) -> Shape:
    """The nearest, the furthest that counts, those that span the box, and a range of signs."""
    sizes = np.abs(values)
    ends = [sizes.argmin(), (sizes * (sizes <= cutoff)).argmax(), values.argmin(), values.argmax()]
    some = index_range(0, len(values), 1 + len(values) // 2000)
    chosen = np.unique(np.concatenate([ends, points.argmin(axis=1), points.argmax(axis=1), some]))
    return Shape(points.take(chosen, axis=1), np.tile(index_range(len(chosen)), (3, 1)))


def _spread(points: Floats, values: Floats, shape: Shape, target: Shape, terms: Terms) -> Spread:
    cut = values[:0]
    if terms.cutoff:
        is_kept = np.abs(values) <= terms.cutoff
        check_any_is_kept(is_kept)
        points, values, cut = points[:, is_kept], values[is_kept], np.abs(values[~is_kept])
    signed = values if target.has_faces else None
    return Spread(points, np.abs(values), signed, shape.is_cloud, cut)
