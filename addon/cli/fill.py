"""`split-tweak fill`: the faces of an SVG drawing, as a mesh."""

import argparse
import math
from pathlib import Path
from typing import Any, TextIO

import bpy

from ...core.checks import InputError, positive
from ..bridge.exports import check_target, write_file
from ..bridge.files import open_svg
from ..live.tool import WARNING
from ..tools.fill import KEEP_ITEMS, Fill
from ..tools.generate import add_result


def add_parser(commands: Any) -> Any:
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
    settings = {name: getattr(options, name) for name in ("gap", "thickness", "merge", "triangles")}
    settings["keep"] = options.keep.upper().replace("-", "_")
    result = add_result(bpy.context, Fill(), open_svg(options.source), settings)
    faces, loose_ends, *warnings = result.split_tweak.figures.splitlines()
    if not result.data.polygons:
        raise InputError(f"'{options.source}' encloses no face, and has {loose_ends}: try --gap")
    write_file(options.target, [result])
    notes = [f"Note: {text.removeprefix(WARNING)}" for text in warnings]
    print(f"Wrote {options.target}: {faces}, {loose_ends}", *notes, sep="\n", file=out)
    return 0
