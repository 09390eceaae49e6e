"""`split-tweak simplify`: a lighter copy of a mesh file, within a guaranteed distance."""

import argparse
from pathlib import Path
from typing import TextIO

from ...core.checks import positive
from ...core.errors import InputError
from ...core.progress import drain
from ..bridge.context import current
from ..bridge.objects import discard, link, mesh_of, set_hidden
from ..files.reading import open_file
from ..files.writing import check_target, write_file
from ..tools.meshes.simplifying import simplify_steps
from .subcommand import Subparsers


def add_parser(commands: Subparsers) -> argparse.ArgumentParser:
    parser = commands.add_parser("simplify", help="fewest triangles within a guaranteed distance")
    add = parser.add_argument
    add("source", type=Path, metavar="IN")
    add("target", type=Path, metavar="OUT", help="any mesh format that Blender writes")
    add("--max", type=float, required=True, metavar="D", help="the furthest that it may stray")
    add(
        "--lods",
        type=int,
        choices=range(1, 13),
        default=1,
        metavar="N",
        help="write OUT_LOD1 to OUT_LODN, each with twice the last one's D",
    )
    return parser


def run(options: argparse.Namespace, out: TextIO) -> int:
    positive(options.max, "--max")
    targets = [
        options.target.with_stem(f"{options.target.stem}_LOD{n + 1}") for n in range(options.lods)
    ]
    targets = targets if options.lods > 1 else [options.target]
    for target in targets:
        check_target(target, options.source)
    open_file(options.source)
    context = current()
    sources = [
        o
        for o in context.view_layer.objects
        if o.type == "MESH" and o.visible_get() and mesh_of(o).polygons
    ]
    if not sources:
        raise InputError(f"'{options.source}' has no mesh with faces")
    chains = drain(simplify_steps(sources, context, options.max, options.lods))
    for source in sources:  # For a .blend, which is written whole.
        set_hidden(source, True)
    for target, level in zip(targets, zip(*chains, strict=True), strict=True):
        for simplified in level:
            link(context, simplified.object)
        write_file(target, [simplified.object for simplified in level])
        print(
            *(simplified.summary() for simplified in level), f"Wrote {target}", sep="\n", file=out
        )
        for simplified in level:
            discard(simplified.object)
    return 0
