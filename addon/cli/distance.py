"""`split-tweak distance`: two files, or two folders of them."""

import argparse
import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TextIO

from ...core.checks import positive
from ...core.distance.comparison import comparison_steps
from ...core.distance.points import point_distances
from ...core.errors import ExplainedError, InputError
from ...core.progress import Budget, drain
from ..files.access import check_exists
from ..files.reading import path_and_object, read_file
from ..files.writing import check_writable
from ..tools.distance.report import Failure, Report, as_report
from . import formats, html_report
from .file_units import in_same_units, unit_notes, unit_pair
from .pairing import allow_for_rounding, folder_pairs, in_same_axes, mesh_files
from .subcommand import Subparsers


def add_parser(commands: Subparsers) -> argparse.ArgumentParser:
    parser = commands.add_parser(
        "distance",
        help="measure two meshes, or two folders of them",
        description="The Hausdorff and minimum distance, with guaranteed bounds. Reads OBJ, STL, "
        "PLY, OFF, glTF, FBX, USD, Alembic, XYZ, PTS, CSV and .blend, and with an extra LAS, LAZ, "
        "E57 and 3MF; scene.blend:Name is one object.",
        epilog="Exit code: 0 done or passed, 1 beyond --max, 2 error or undecided.",
    )
    add = parser.add_argument
    add("a", metavar="A", help="a file or a folder")
    add("b", metavar="B", help="the reference: a file, or a folder with the same file names")
    add(
        "--tolerance",
        type=float,
        metavar="T",
        help="widest interval (default: 1e-6 of the diagonal)",
    )
    add("--max", type=float, metavar="D", help="fail if the Hausdorff distance is beyond D")
    add(
        "--seconds",
        type=float,
        metavar="S",
        help="time for each pair; then report the bounds so far",
    )
    add(
        "--up",
        choices=("y", "z", "y,z", "z,y"),
        metavar="AXIS",
        help="the up axis of files that name none: y, z, or one for each, as in y,z",
    )
    add(
        "--units",
        type=unit_pair,
        metavar="A,B",
        help="each file's unit, as in mm,m. Lengths are then in B's",
    )
    style = parser.add_mutually_exclusive_group()
    style.add_argument("--json", action="store_true", help="print one JSON object")
    style.add_argument("--csv", action="store_true", help="print a table with one row a pair")
    add(
        "--per-vertex",
        type=Path,
        metavar="FILE",
        help="write each vertex of A and its distance, as CSV",
    )
    add("--html", type=Path, metavar="FILE", help="write a report with a heat map")
    add("--signed", action="store_true", help="make those two negative behind B's faces")
    return parser


def run(options: argparse.Namespace, out: TextIO) -> int:
    _check(options)
    a, b = Path(options.a), Path(options.b)
    by_folder = a.is_dir() and b.is_dir()
    batch = _Batch(options)
    reports: list[Report | Failure]
    with batch.stopping_on_interrupt():
        if by_folder:
            reports = [batch.measure_or_explain(*pair) for pair in folder_pairs(a, b)]
        else:
            reports = [batch.measure(options.a, options.b)]
    if options.per_vertex:
        formats.write_vertex_table(options.per_vertex, batch.vertex_values)
    if options.html:
        page = html_report.page(reports, batch.pictures)
        options.html.write_text(page, encoding="utf-8", errors="replace")

    if options.json:
        formats.write_json({"format": 1, "pairs": reports} if by_folder else reports[0], out)
    elif options.csv:
        formats.write_table(reports, out)
    else:
        out.write("\n".join(map(formats.as_text, reports)))
    measured = [report for report in reports if "error" not in report]
    if batch.was_interrupted or len(measured) < len(reports):
        return 2
    verdicts = [report["passed"] for report in measured if report["limit"] is not None]
    return 1 if False in verdicts else 2 if None in verdicts else 0


def _check(options: argparse.Namespace) -> None:
    for name in ("tolerance", "max", "seconds"):
        if getattr(options, name) is not None:
            positive(getattr(options, name), f"--{name}", allow_zero=name != "tolerance")
    inputs = [path_and_object(name)[0] for name in (options.a, options.b)]
    for path in inputs:
        check_exists(path)
    inputs += [path for folder in inputs if folder.is_dir() for path in mesh_files(folder)]
    for path in filter(None, (options.per_vertex, options.html)):
        check_writable(path, *inputs)


class _Batch:
    def __init__(self, options: argparse.Namespace) -> None:
        self._options, self._budget = options, Budget()
        self.was_interrupted = False
        self.vertex_values: list[formats.VertexValues] = []
        self.pictures: dict[str, bytes] = {}

    @contextmanager
    def stopping_on_interrupt(self) -> Iterator[None]:
        """Ctrl-C ends the search, and the bounds so far are still reported."""

        def stop(*_: object) -> None:
            self.was_interrupted = True
            self._budget.cancel()
            signal.signal(signal.SIGINT, signal.SIG_DFL)

        before = signal.signal(signal.SIGINT, stop)
        try:
            yield
        finally:
            signal.signal(signal.SIGINT, before or signal.SIG_DFL)

    def measure_or_explain(self, a: Path | None, b: Path | None) -> Report | Failure:
        try:
            if a is None or b is None:
                raise InputError(f"'{a or b}' has no counterpart in the other folder")
            if self.was_interrupted:
                raise InputError(f"'{a}' was not measured, after Ctrl-C")
            return self.measure(str(a), str(b))
        except ExplainedError as error:
            print(f"split-tweak: {error}", file=sys.stderr)
            return {"a": str(a) if a else None, "b": str(b) if b else None, "error": str(error)}

    def measure(self, name_a: str, name_b: str) -> Report:
        options = self._options
        up = options.up and (options.up.split(",") * 2)[:2]
        file_a, file_b = read_file(name_a), read_file(name_b)
        file_a, in_units = in_same_units(file_a, file_b, options.units)
        a, b, turns = in_same_axes(file_a, file_b, up)
        self._budget = Budget(0 if self.was_interrupted else options.seconds)
        found = drain(comparison_steps(a, b, options.tolerance, options.max, self._budget))
        report = as_report(found, name_a, name_b, options.max)
        report["notes"] = [
            *dict.fromkeys(file_a.notes + file_b.notes),
            *turns,
            *(in_units or unit_notes(a, b)),
        ]
        allow_for_rounding(report, file_a.blur + file_b.blur)
        if options.per_vertex and not self.was_interrupted:
            values = point_distances(a.vertices, b, signed=options.signed)
            self.vertex_values.append(formats.VertexValues(name_a, a.vertices, values))
        if options.html and not self.was_interrupted:
            lies_down = file_a.suffix == ".obj" and a is file_a.solid and not up
            peak = found.hausdorff.a_to_b.point
            self.pictures[name_a] = html_report.heat_picture(a, b, peak, options.signed, lies_down)
        return report
