"""A measurement as plain data, for the sidebar and the command alike.

docs/file-format.md describes the keys, which are kept in every release.
"""

from __future__ import annotations

from dataclasses import asdict
from typing import TYPE_CHECKING, Literal, NotRequired, TypeAlias, TypedDict, cast, final

if TYPE_CHECKING:
    from ....core.distance.aligning.search import Alignment
    from ....core.distance.comparison import Comparison
    from ....core.distance.hausdorff import Deviation
    from ....core.distance.statistics import Spread


Way: TypeAlias = Literal["a_to_b", "b_to_a"]


class Bounds(TypedDict):
    lower: float
    upper: float


class DeviationReport(Bounds):
    point: list[float]
    nearest: list[float]


class HausdorffReport(Bounds):
    share_of_diagonal: float
    a_to_b: DeviationReport | None  # None for a direction that was not asked for.
    b_to_a: DeviationReport | None


class MinimumReport(TypedDict):
    distance: float
    lower: float
    relation: str
    point_a: list[float]
    point_b: list[float]


class FramesReport(TypedDict):
    first: int
    last: int
    worst: int
    closest: int
    closest_distance: float | None


class Figure(TypedDict):
    value: float
    error: float


class PercentileReport(Figure):
    percent: float


class PlaceReport(TypedDict):
    direction: Way
    distance: float
    point: list[float]
    nearest: list[float]


class AlignmentReport(TypedDict):
    matrix: list[list[float]]
    residual: float
    overlap: float
    scale: float
    is_poor: bool
    is_ambiguous: bool


@final
class Report(TypedDict):
    format: int
    a: str
    b: str
    converged: bool
    tolerance: float
    diagonal: float
    hausdorff: HausdorffReport
    minimum: MinimumReport
    sampled: dict[Way, dict[str, float] | None]
    limit: float | None
    passed: bool | None
    notes: list[str]
    frames: NotRequired[FramesReport]
    alignment: NotRequired[AlignmentReport]
    # A measurement that an earlier release stored lacks these.
    direction: NotRequired[str]
    percentile: NotRequired[PercentileReport | None]
    cutoff: NotRequired[float | None]
    threshold: NotRequired[float]
    metrics: NotRequired[dict[str, Figure]]
    sizes: NotRequired[dict[str, float | None]]
    worst: NotRequired[list[PlaceReport]]


@final
class Failure(TypedDict):
    """A pair of files that could not be measured."""

    a: str | None
    b: str | None
    error: str


DIRECTIONS: dict[str, tuple[Way, ...]] = {
    "both": ("a_to_b", "b_to_a"),
    "a_to_b": ("a_to_b",),
    "b_to_a": ("b_to_a",),
}


def as_report(found: Comparison, name_a: str, name_b: str) -> Report:
    terms, gap, diagonal = found.terms, found.clearance, found.pair.space.diagonal
    each = dict(zip(terms.ways, map(_deviation, found.deviations.each), strict=True))
    upper, percentile = max(own["upper"] for own in each.values()), found.percentile
    (area_a, volume_a), (area_b, volume_b) = found.sizes()
    return {
        "format": 1,
        "a": name_a,
        "b": name_b,
        "converged": found.deviations.converged and gap.converged,
        "tolerance": found.deviations.tolerance,
        "diagonal": diagonal,
        "hausdorff": {
            "lower": max(own["lower"] for own in each.values()),
            "upper": upper,
            "share_of_diagonal": upper / (diagonal or 1),
            "a_to_b": each.get("a_to_b"),
            "b_to_a": each.get("b_to_a"),
        },
        "minimum": {
            "distance": gap.distance,
            "lower": gap.lower,
            "relation": gap.relation,
            "point_a": gap.point_a.tolist(),
            "point_b": gap.point_b.tolist(),
        },
        "sampled": {way: _sampled(found.spreads.get(way)) for way in DIRECTIONS["both"]},
        "limit": terms.limit,
        "passed": found.passed,
        "notes": found.remarks(),
        "direction": terms.ways[0] if len(terms.ways) == 1 else "both",
        "percentile": (
            {"percent": terms.percentile, "value": percentile.value, "error": percentile.error}
            if terms.percentile and percentile
            else None
        ),
        "cutoff": terms.cutoff,
        "threshold": found.threshold,
        "metrics": {
            name: {"value": own.value, "error": own.error}
            for name, own in found.metrics([area_a, area_b]).items()
        },
        "sizes": {"area_a": area_a, "area_b": area_b, "volume_a": volume_a, "volume_b": volume_b},
        "worst": [
            {
                "direction": way,
                "distance": distance,
                "point": point.tolist(),
                "nearest": nearest.tolist(),
            }
            for way, distance, point, nearest in found.worst_places()
        ],
    }


def alignment_report(found: Alignment) -> AlignmentReport:
    return cast(AlignmentReport, asdict(found) | {"matrix": found.matrix.tolist()})


def _sampled(spread: Spread | None) -> dict[str, float] | None:
    if not spread:
        return None
    figures = spread.figures()
    return {
        **{name: own.value for name, own in figures.items()},
        "samples": len(spread.distances),
        **{f"{name}_error": own.error for name, own in figures.items()},
        "left_out": spread.left_out,
        "every_point": spread.is_whole,
    }


def _deviation(deviation: Deviation) -> DeviationReport:
    return {
        "lower": deviation.lower,
        "upper": deviation.upper,
        "point": deviation.point.tolist(),
        "nearest": deviation.nearest.tolist(),
    }
