"""`split-tweak fill`: the faces of an SVG drawing, as a mesh."""

import argparse
import math
from pathlib import Path
from typing import TextIO

from ...core.checks import positive
from ...core.errors import InputError
from ..bridge.context import current
from ..bridge.objects import mesh_of
from ..bridge.units import counted
from ..files.importing import empty_scene
from ..files.writing import check_target, write_file
from ..kit.generate import add_result
from ..tools.fill.drawings import SvgFile
from ..tools.fill.fill import Fill
from ..tools.fill.settings import KEEP_ITEMS, FillSettings
from .subcommand import Subparsers


def add_parser(commands: Subparsers) -> argparse.ArgumentParser:
    parser = commands.add_parser(
        "fill",
        help="fill the faces of an SVG drawing",
        description="Lengths are in metres, at the drawing's true size.",
    )
    add, rules = parser.add_argument, [item[0].lower().replace("_", "-") for item in KEEP_ITEMS]
    add("source", type=Path, metavar="IN.svg")
    add("target", type=Path, metavar="OUT", help="any mesh format that Blender writes, or .blend")
    add(
        "--keep",
        choices=["painted", *rules],
        help="which faces (default: painted, or all between mere lines)",
    )
    add("--strokes", action="store_true", help="paint the lines too, at their widths")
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
    drawing = SvgFile.at(options.source)
    keep = options.keep or (
        "painted" if options.strokes or (drawing.has_fills and not options.gap) else "all"
    )
    if options.strokes and keep != "painted":
        raise InputError("--strokes goes only with --keep painted")
    settings = FillSettings(
        keep=keep.upper().replace("-", "_"),
        gap=options.gap,
        thickness=options.thickness,
        merge=options.merge,
        triangles=options.triangles,
    )
    collection = empty_scene().collection
    if keep == "painted":
        obj, count, notes = drawing.painted_object(settings, options.strokes)
        collection.objects.link(obj)
        figures = counted(count, "face")
    else:
        curves, notes = drawing.curve_objects()
        for curve in curves:
            collection.objects.link(curve)
        result = add_result(current(), Fill(), curves, settings)
        obj, figures, notes = (
            result.object,
            ", ".join(result.recipe.figure_lines),
            notes + result.recipe.warnings,
        )
        if not mesh_of(obj).polygons:
            loose_ends = result.recipe.figure_lines[1]
            raise InputError(
                f"'{options.source}' encloses no face, and has {loose_ends}: try --gap"
            )
    current().view_layer.update()
    write_file(options.target, [obj])
    print(
        f"Wrote {options.target}: {figures}", *(f"Note: {own}" for own in notes), sep="\n", file=out
    )
    return 0
