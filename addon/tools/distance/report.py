"""A measurement as plain data and as lines of text, for the sidebar and the command alike.

docs/file-format.md describes the keys, which are kept in every release.
"""

from __future__ import annotations

from dataclasses import asdict
from typing import TYPE_CHECKING, Literal, NotRequired, TypeAlias, TypedDict, final

import bpy

from ...bridge.units import interval_text, length_text

if TYPE_CHECKING:
    from ....core.distance.comparison import Comparison
    from ....core.distance.hausdorff import Deviation


Way: TypeAlias = Literal["a_to_b", "b_to_a"]


class Bounds(TypedDict):
    lower: float
    upper: float


class DeviationReport(Bounds):
    point: list[float]
    nearest: list[float]


class HausdorffReport(Bounds):
    share_of_diagonal: float
    a_to_b: DeviationReport
    b_to_a: DeviationReport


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


@final
class Failure(TypedDict):
    """A pair of files that could not be measured."""

    a: str | None
    b: str | None
    error: str


_RELATIONS = {
    "apart": "Apart",
    "touching": "Touching or crossing",
    "a_inside_b": "A is inside B",
    "b_inside_a": "B is inside A",
    "unknown": "Not decided",
}


def as_report(found: Comparison, name_a: str, name_b: str, limit: float | None) -> Report:
    hausdorff, gap = found.hausdorff, found.clearance
    return {
        "format": 1,
        "a": name_a,
        "b": name_b,
        "converged": hausdorff.converged and gap.converged,
        "tolerance": hausdorff.tolerance,
        "diagonal": hausdorff.diagonal,
        "hausdorff": {
            "lower": hausdorff.lower,
            "upper": hausdorff.upper,
            "share_of_diagonal": hausdorff.upper / (hausdorff.diagonal or 1),
            "a_to_b": _deviation(hausdorff.a_to_b),
            "b_to_a": _deviation(hausdorff.b_to_a),
        },
        "minimum": {
            "distance": gap.distance,
            "lower": gap.lower,
            "relation": gap.relation,
            "point_a": gap.point_a.tolist(),
            "point_b": gap.point_b.tolist(),
        },
        "sampled": {
            "a_to_b": asdict(found.sampled_a_to_b) if found.sampled_a_to_b else None,
            "b_to_a": asdict(found.sampled_b_to_a) if found.sampled_b_to_a else None,
        },
        "limit": limit,
        "passed": hausdorff.within_limit,
        "notes": [],
    }


def _deviation(deviation: Deviation) -> DeviationReport:
    return {
        "lower": deviation.lower,
        "upper": deviation.upper,
        "point": deviation.point.tolist(),
        "nearest": deviation.nearest.tolist(),
    }


def distance_rows(report: Report, scene: bpy.types.Scene | None = None) -> list[tuple[str, str]]:
    hausdorff, gap = report["hausdorff"], report["minimum"]

    def interval(bounds: Bounds) -> str:
        return interval_text(bounds["lower"], bounds["upper"], scene)

    minimum = length_text(gap["distance"], scene, digits=6)
    if gap["relation"] == "unknown":
        minimum = interval_text(gap["lower"], gap["distance"], scene)
    return [
        ("Hausdorff", interval(hausdorff)),
        ("Of diagonal", f"{100 * hausdorff['share_of_diagonal']:.3g} %"),
        ("A to B", interval(hausdorff["a_to_b"])),
        ("B to A", interval(hausdorff["b_to_a"])),
        ("Minimum", minimum),
        ("Clearance", _RELATIONS[gap["relation"]]),
    ]


def sampled_rows(
    report: Report, scene: bpy.types.Scene | None = None
) -> list[tuple[str, str, str]]:
    """A label, and the figure from A to B and from B to A."""
    there, back = report["sampled"]["a_to_b"], report["sampled"]["b_to_a"]
    if not there or not back:
        return []
    return [
        (label, length_text(there[key], scene, 3), length_text(back[key], scene, 3))
        for key, label in (("mean", "Mean"), ("rms", "RMS"), ("percentile_95", "95 %"))
    ]


def verdict(report: Report, scene: bpy.types.Scene | None = None) -> str:
    if report["limit"] is None:
        return ""
    words = {True: "Pass: within", False: "Fail: beyond", None: "Undecided at"}[report["passed"]]
    return f"{words} {length_text(report['limit'], scene, digits=6)}"
