"""A measurement as lines of text, for the sidebar and the command alike."""

from typing import TypeAlias

import bpy

from ...bridge.units import interval_text, length_text, unit_for
from .report import DIRECTIONS, AlignmentReport, Bounds, Report, Way

Scene: TypeAlias = "bpy.types.Scene | None"  # For its units. Without one, bare numbers.

WAYS: dict[Way, str] = {"a_to_b": "A to B", "b_to_a": "B to A"}
_SAMPLED = {
    "mean": "Mean",
    "rms": "RMS",
    "percentile_95": "95 %",
    "signed_mean": "Signed mean",
    "standard_deviation": "Std deviation",
}
_LENGTHS = {"chamfer": "Chamfer", "assd": "ASSD", "hd95": "HD95"}
_SHARES = {"precision": "Precision", "recall": "Recall", "f_score": "F-score"}
_RELATIONS = {
    "apart": "Apart",
    "touching": "Touching or crossing",
    "a_inside_b": "A is inside B",
    "b_inside_a": "B is inside A",
    "unknown": "Not decided",
}


def distance_rows(report: Report, scene: Scene = None) -> list[tuple[str, str]]:
    hausdorff, gap = report["hausdorff"], report["minimum"]

    def interval(bounds: Bounds) -> str:
        return interval_text(bounds["lower"], bounds["upper"], scene)

    minimum = length_text(gap["distance"], scene, digits=6)
    if gap["relation"] == "unknown":
        minimum = interval_text(gap["lower"], gap["distance"], scene)
    return [
        ("Hausdorff", interval(hausdorff)),
        ("Of diagonal", f"{100 * hausdorff['share_of_diagonal']:.3g} %"),
        *((label, interval(own)) for way, label in WAYS.items() if (own := hausdorff[way])),
        ("Minimum", minimum),
        ("Clearance", _RELATIONS[gap["relation"]]),
    ]


def sampled_rows(report: Report, way: Way, scene: Scene = None) -> list[tuple[str, str]]:
    own = report["sampled"][way] or {}
    rows = [
        (label, _estimate(own[key], own.get(f"{key}_error", 0), scene))
        for key, label in _SAMPLED.items()
        if key in own
    ]
    if own and report.get("cutoff"):
        count = own["left_out"]
        share = f"{_share_left_out(own):.2%}"
        rows.append(("Cut off", f"{count:,} ({share})" if own["every_point"] else share))
    return rows


def _share_left_out(sampled: dict[str, float]) -> float:
    return sampled["left_out"] / (sampled["left_out"] + sampled["samples"])


def metric_rows(report: Report, scene: Scene = None) -> list[tuple[str, str]]:
    metrics, rows = report.get("metrics", {}), []
    for key, label in _LENGTHS.items():
        if own := metrics.get(key):
            rows.append((label, _estimate(own["value"], own["error"], scene)))
    for key, label in _SHARES.items():
        if own := metrics.get(key):
            error = f" ± {100 * own['error']:.1g}" if own["error"] else ""
            rows.append((label, f"{100 * own['value']:.2f}{error} %"))
    if metrics:
        rows.append(("Threshold", length_text(report["threshold"], scene)))
    for key, size in report.get("sizes", {}).items():
        kind, _, whose = key.partition("_")
        if size:
            rows.append(
                (f"{kind.title()} of {whose.upper()}", _power(size, 2 + (kind == "volume"), scene))
            )
    return rows


def percentile_rows(report: Report, scene: Scene = None) -> list[tuple[str, str]]:
    if not (own := report.get("percentile")):
        return []
    return [(f"{own['percent']:g} % within", _estimate(own["value"], own["error"], scene))]


def verdict(report: Report, scene: Scene = None) -> str:
    if report["limit"] is None:
        return ""
    words = {True: "Pass: within", False: "Fail: beyond", None: "Undecided at"}[report["passed"]]
    ways, percentile = DIRECTIONS[report.get("direction", "both")], report.get("percentile")
    terms = [WAYS[ways[0]]] if len(ways) == 1 else []
    terms += [f"percentile {percentile['percent']:g}"] if percentile else []
    if cutoff := report.get("cutoff"):
        shares = [_share_left_out(own) for own in report["sampled"].values() if own]
        share = max(shares, default=0)
        amount = "under 0.1%" if 0 < share < 1e-3 else f"{share:.1%}"
        terms.append(f"{amount} cut off at {length_text(cutoff, scene)}")
    text = f"{words} {length_text(report['limit'], scene, digits=6)}"
    return f"{text} ({', '.join(terms)})" if terms else text


def alignment_text(found: AlignmentReport, scene: Scene = None) -> str:
    scale = f", scale {found['scale']:.6g}" if found["scale"] != 1 else ""
    residual = length_text(found["residual"], scene, 3)
    return f"residual {residual}, overlap {found['overlap']:.0%}{scale}"


def alignment_doubt(found: AlignmentReport) -> str:
    if found["is_poor"]:
        return "The fit is poor: are they the same shape? If their units may differ, let it scale"
    return (
        "The shape leaves the pose ambiguous: others fit as well" if found["is_ambiguous"] else ""
    )


def _estimate(value: float, error: float, scene: Scene) -> str:
    if error <= 1e-9 * abs(value):
        return length_text(value, scene, 3)
    symbol, size = unit_for(scene, value)
    return f"{value / size:.3g} ± {float(f'{error / size:.1g}'):g} {symbol}".rstrip()


def _power(size: float, power: int, scene: Scene) -> str:
    symbol, side = unit_for(scene, size ** (1 / power))
    return f"{size / side**power:.6g}" + (f" {symbol}{'²³'[power - 2]}" if symbol else "")
