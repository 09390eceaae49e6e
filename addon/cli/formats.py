"""Reports as text, JSON and CSV."""

import csv
import json
import math
from collections import defaultdict
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple, TextIO

from ...core.arrays import Floats
from ..tools.distance.report import Failure, Report
from ..tools.distance.rows import (
    WAYS,
    alignment_text,
    distance_rows,
    metric_rows,
    percentile_rows,
    sampled_rows,
    verdict,
)

# The heading of each column, and the keys that lead to its value.
_COLUMNS = {
    "a": "a",
    "b": "b",
    "hausdorff_lower": "hausdorff.lower",
    "hausdorff_upper": "hausdorff.upper",
    "share_of_diagonal": "hausdorff.share_of_diagonal",
    **{
        f"{way}_{end}": f"hausdorff.{way}.{end}"
        for way in ("a_to_b", "b_to_a")
        for end in ("lower", "upper")
    },
    "minimum": "minimum.distance",
    "relation": "minimum.relation",
    **{
        f"sampled_{way}_{kind}": f"sampled.{way}.{kind}"
        for way in ("a_to_b", "b_to_a")
        for kind in ("mean", "rms", "percentile_95")
    },
    **{key: key for key in ("converged", "limit", "passed", "notes", "error")},
    **{key: key for key in ("direction", "cutoff", "threshold")},
    "percentile": "percentile.percent",
    **{f"percentile_{key}": f"percentile.{key}" for key in ("value", "error")},
    **{
        f"sampled_{way}_{kind}": f"sampled.{way}.{kind}"
        for way in WAYS
        for kind in (
            *("signed_mean", "standard_deviation", "samples", "left_out"),
            *(
                f"{own}_error"
                for own in ("mean", "rms", "percentile_95", "signed_mean", "standard_deviation")
            ),
        )
    },
    **{
        name + suffix: f"metrics.{name}.{key}"
        for name in ("chamfer", "chamfer_squared", "assd", "hd95", "precision", "recall", "f_score")
        for suffix, key in (("", "value"), ("_error", "error"))
    },
    **{key: f"sizes.{key}" for key in ("area_a", "area_b", "volume_a", "volume_b")},
    **{
        f"alignment_{key}": f"alignment.{key}" for key in ("residual", "overlap", "scale", "matrix")
    },
}


class VertexValues(NamedTuple):
    name: str
    vertices: Floats
    distances: Floats


def table_rows(report: Report | Failure) -> list[tuple[str, str]]:
    rows = [("A", report["a"] or "-"), ("B", report["b"] or "-")]
    if "error" in report:
        return [*rows, ("Error", report["error"])]
    if aligned := report.get("alignment"):
        matrix = "; ".join(" ".join(f"{x:.10g}" for x in row) for row in aligned["matrix"])
        rows += [("Aligned", alignment_text(aligned)), ("Matrix", matrix)]
    peaks = {label: report["hausdorff"][way] for way, label in WAYS.items()}
    for label, text in distance_rows(report):
        peak = peaks.get(label)
        rows.append((label, f"{text}, at {_place(peak['point'], report)}" if peak else text))
    rows += percentile_rows(report)
    sampled = defaultdict(list)
    is_whole = all(own["every_point"] for own in report["sampled"].values() if own)
    for way, name in WAYS.items():
        for label, text in sampled_rows(report, way):
            is_plain = label in ("Mean", "RMS", "95 %") and not is_whole
            sampled[f"Sampled {label}" if is_plain else label].append(f"{text} from {name[0]}")
    rows += [(label, ", ".join(texts)) for label, texts in sampled.items()]
    rows += metric_rows(report)
    rows += [
        ("Next worst", f"{own['distance']:.3g}, at {_place(own['point'], report)}")
        for own in report.get("worst", [])[1:]
    ]
    notes = [] if report["converged"] else ["Not converged: these are the bounds so far"]
    rows += [("Note", note) for note in notes + report["notes"]]
    return rows if report["limit"] is None else [*rows, ("Limit", verdict(report))]


def _place(point: list[float], report: Report) -> str:
    """Far from the origin it takes more digits to name a place."""
    far = max(map(abs, point)) / (report["diagonal"] or math.inf)
    digits = 6 + min(int(math.log10(max(far, 1))), 10)
    return f"({', '.join(f'{x:.{digits}g}' for x in point)})"


def as_text(report: Report | Failure) -> str:
    return "".join(f"{label:<14}{text}\n" for label, text in table_rows(report))


def write_json(value: Mapping[str, object], out: TextIO) -> None:
    print(json.dumps(value, indent=2), file=out)


def write_table(reports: list[Report | Failure], out: TextIO) -> None:
    writer = csv.writer(out, lineterminator="\n")
    writer.writerow(_COLUMNS)
    writer.writerows([_cell(report, keys) for keys in _COLUMNS.values()] for report in reports)


def write_vertex_table(path: Path, tables: list[VertexValues]) -> None:
    with path.open("w", encoding="utf-8", errors="replace", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(["file", "vertex", "x", "y", "z", "distance"])
        for table in tables:
            count, columns = (
                len(table.distances),
                [*table.vertices.T.tolist(), table.distances.tolist()],
            )
            writer.writerows(zip([_inert(table.name)] * count, range(count), *columns, strict=True))


def _cell(report: Report | Failure, keys: str) -> object:
    value: object = report
    for key in keys.split("."):
        value = value.get(key) if isinstance(value, dict) else None
    value = "; ".join(map(str, value)) if isinstance(value, list) else value
    return _inert(value) if isinstance(value, str) else value


def _inert(text: str) -> str:
    """A spreadsheet would run a cell that begins like a formula."""
    return (
        f"'{text}" if text.lstrip().startswith(tuple("=+-@")) or text[:1] in ("\t", "\r") else text
    )
