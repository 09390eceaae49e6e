"""A measurement as plain data and as lines of text, for the sidebar and the command alike.

docs/file-format.md describes the keys, which are kept in every release.
"""

from dataclasses import asdict
from typing import Any, TypeAlias

from ..core.distance.comparison import Comparison
from ..core.distance.hausdorff import Deviation
from .bridge.units import interval_text, length_text

Report: TypeAlias = dict[str, Any]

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
            "a_to_b": found.sampled_a_to_b and asdict(found.sampled_a_to_b),
            "b_to_a": found.sampled_b_to_a and asdict(found.sampled_b_to_a),
        },
        "limit": limit,
        "passed": hausdorff.within_limit,
        "notes": [],
    }


def _deviation(deviation: Deviation) -> Report:
    return {
        "lower": deviation.lower,
        "upper": deviation.upper,
        "point": deviation.point.tolist(),
        "nearest": deviation.nearest.tolist(),
    }


def distance_rows(report: Report, scene: Any = None) -> list[tuple[str, str]]:
    hausdorff, gap = report["hausdorff"], report["minimum"]

    def interval(bounds: Report) -> str:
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


def sampled_rows(report: Report, scene: Any = None) -> list[tuple[str, str, str]]:
    """A label, and the figure from A to B and from B to A."""
    there, back = report["sampled"]["a_to_b"], report["sampled"]["b_to_a"]
    labels = {"mean": "Mean", "rms": "RMS", "percentile_95": "95 %"} if there and back else {}
    return [
        (label, length_text(there[key], scene, 3), length_text(back[key], scene, 3))
        for key, label in labels.items()
    ]


def verdict(report: Report, scene: Any = None) -> str:
    if report["limit"] is None:
        return ""
    words = {True: "Pass: within", False: "Fail: beyond", None: "Undecided at"}[report["passed"]]
    return f"{words} {length_text(report['limit'], scene, digits=6)}"
