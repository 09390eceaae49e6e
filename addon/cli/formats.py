"""Reports as text, JSON and CSV."""

import csv
import json
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TextIO

from ...core.arrays import Floats
from ..tools.distance.report import Failure, Report, distance_rows, sampled_rows, verdict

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
}


@dataclass(frozen=True)
class VertexValues:
    name: str
    vertices: Floats
    distances: Floats


def table_rows(report: Report | Failure) -> list[tuple[str, str]]:
    rows = [("A", report["a"] or "-"), ("B", report["b"] or "-")]
    if "error" in report:
        return [*rows, ("Error", report["error"])]
    peaks = {"A to B": report["hausdorff"]["a_to_b"], "B to A": report["hausdorff"]["b_to_a"]}
    for label, text in distance_rows(report):
        if label in peaks:
            point = ", ".join(f"{x:.6g}" for x in peaks[label]["point"])
            text = f"{text}, at ({point})"
        rows.append((label, text))
    rows += [
        (f"Sampled {label}", f"{there} from A, {back} from B")
        for label, there, back in sampled_rows(report)
    ]
    notes = [] if report["converged"] else ["Not converged: these are the bounds so far"]
    rows += [("Note", note) for note in notes + report["notes"]]
    return rows if report["limit"] is None else [*rows, ("Limit", verdict(report))]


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
    value = "; ".join(value) if isinstance(value, list) else value
    return _inert(value) if isinstance(value, str) else value


def _inert(text: str) -> str:
    """A spreadsheet would run a cell that begins like a formula."""
    return (
        f"'{text}" if text.lstrip().startswith(tuple("=+-@")) or text[:1] in ("\t", "\r") else text
    )
