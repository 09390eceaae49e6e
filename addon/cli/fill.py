"""`split-tweak fill`: the faces of an SVG drawing, as a mesh."""

import argparse
import math
from pathlib import Path
from typing import TextIO

from ...core.checks import positive
from ...core.errors import InputError
from ..bridge.context import current
from ..bridge.objects import mesh_of
from ..files.reading import open_svg
from ..files.writing import check_target, write_file
from ..kit.generate import add_result
from ..tools.fill.fill import Fill
from ..tools.fill.settings import KEEP_ITEMS, FillSettings
from .subcommand import Subparsers


def add_parser(commands: Subparsers) -> argparse.ArgumentParser:
    parser = commands.add_parser(
        "fill",
        help="fill the faces of an SVG drawing",
        description="Lengths are in metres, as Blender imports the drawing.",
    )
    add, rules = parser.add_argument, [item[0].lower().replace("_", "-") for item in KEEP_ITEMS]
    add("source", type=Path, metavar="IN.svg")
    add("target", type=Path, metavar="OUT", help="any mesh format that Blender writes, or .blend")
    add("--keep", choices=rules, default="all", help="which faces (default: all)")
    add("--gap", type=float, default=0.0, metavar="D", help="join loose ends within D")
    add("--thickness", type=float, default=0.0, metavar="D", help="make a slab")
    add("--merge", action="store_true", help="join adjacent faces")
    add("--triangles", action="store_true", help="triangles in place of n-gons")
    return parser


def run(options: argparse.Namespace, out: TextIO) -> int:
    positive(options.gap, "--gap", allow_zero=True)
    if not math.isfinite(options.thickness):
        raise InputError("--thickness must be a finite number")
    check_target(options.target, options.source)
    settings = FillSettings(
        keep=options.keep.upper().replace("-", "_"),
        gap=options.gap,
        thickness=options.thickness,
        merge=options.merge,
        triangles=options.triangles,
    )
    curves = open_svg(options.source)
    result = add_result(current(), Fill(), curves, settings)
    faces, loose_ends = result.recipe.figure_lines
    if not mesh_of(result.object).polygons:
        raise InputError(f"'{options.source}' encloses no face, and has {loose_ends}: try --gap")
    write_file(options.target, [result.object])
    notes = [f"Note: {text}" for text in result.recipe.warnings]
    print(f"Wrote {options.target}: {faces}, {loose_ends}", *notes, sep="\n", file=out)
    return 0
