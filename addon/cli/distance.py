"""`split-tweak distance`: two files, or two folders of them."""

import argparse
from pathlib import Path
from typing import TextIO

from ...core.checks import positive
from ..files.access import check_exists
from ..files.reading import path_and_object
from ..files.writing import check_writable
from . import formats, html_report, workers
from .batch import Batch
from .file_units import unit_pair
from .pairing import folder_pairs, mesh_files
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
        "--direction",
        choices=("both", "a-to-b", "b-to-a"),
        default="both",
        help="a-to-b suits a partial scan",
    )
    add("--percentile", type=float, metavar="P", help="judge this percentile, and not the maximum")
    add("--cutoff", type=float, metavar="D", help="count the points beyond D, and leave them out")
    add(
        "--threshold", type=float, metavar="D", help="for the F-score (default: --max, or 1%% of B)"
    )
    add("--align", action="store_true", help="first move A onto B, from any pose")
    add("--scale", action="store_true", help="align, with a uniform scale")
    add("--refine", action="store_true", help="align, but only from the present placement")
    add("--jobs", type=int, default=1, metavar="N", help="measure N pairs of two folders at once")
    add("--worker", type=Path, help=argparse.SUPPRESS)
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
    if options.worker:
        return workers.work_in(options.worker)
    _check(options)
    a, b = Path(options.a), Path(options.b)
    by_folder = a.is_dir() and b.is_dir()
    batch = Batch(options)
    with batch.stopping_on_interrupt():
        if not by_folder:
            results = [batch.measure(options.a, options.b)]
        elif options.jobs > 1:
            results = workers.in_parallel(folder_pairs(a, b), batch)
        else:
            results = [batch.measure_or_explain(*pair) for pair in folder_pairs(a, b)]
    reports = [own.report for own in results]
    if options.per_vertex:
        tables = [
            formats.VertexValues(own.report["a"] or "", *own.vertices)
            for own in results
            if own.vertices
        ]
        formats.write_vertex_table(options.per_vertex, tables)
    if options.html:
        page = html_report.page(reports, {own.report["a"] or "": own.picture for own in results})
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
    positive(options.jobs, "--jobs")
    inputs = [path_and_object(name)[0] for name in (options.a, options.b)]
    for path in inputs:
        check_exists(path)
    inputs += [path for folder in inputs if folder.is_dir() for path in mesh_files(folder)]
    for path in filter(None, (options.per_vertex, options.html)):
        check_writable(path, *inputs)
