"""`split-tweak bake`: a copy of a .blend that plays without the add-on."""

import argparse
from pathlib import Path
from typing import TextIO

import bpy

from ...core.checks import positive
from ...core.errors import InputError
from ..files.importing import open_blend
from ..files.writing import check_target, write_file
from ..live.baking import summary
from ..live.farm import baked_file
from .subcommand import Subparsers


def add_parser(commands: Subparsers) -> argparse.ArgumentParser:
    parser = commands.add_parser(
        "bake",
        help="bake every moving result of a .blend, for a render farm",
        description="Bakes each rendered result that is rebuilt during the scene's frames.",
    )
    parser.add_argument("source", type=Path, metavar="IN.blend")
    parser.add_argument("target", type=Path, metavar="OUT.blend")
    parser.add_argument(
        "--tolerance",
        type=float,
        default=0.0,
        metavar="T",
        help="the furthest a vertex may stray (default: 1e-4 of each diagonal)",
    )
    parser.add_argument(
        "--frames", type=int, nargs=2, metavar=("FIRST", "LAST"), help="default: each scene's own"
    )
    parser.add_argument(
        "--trust-scripts", action="store_true", help="let the file's Python drivers and scripts run"
    )
    return parser


def run(options: argparse.Namespace, out: TextIO) -> int:
    positive(options.tolerance, "--tolerance", allow_zero=True)
    if options.target.suffix.lower() != ".blend":
        raise InputError(f"'{options.target}' must be a .blend")
    check_target(options.target, options.source)
    open_blend(options.source, options.trust_scripts)

    with baked_file(options.frames, options.tolerance) as bakes:
        if bpy.app.autoexec_fail and not options.trust_scripts:
            raise InputError(
                f"'{options.source}' has Python that may move its sources "
                f"({bpy.app.autoexec_fail_message}): add --trust-scripts if you trust the file"
            )
        write_file(options.target, [])
    lines = [summary(baked) for baked in bakes] or ["No result needs baking."]
    print(*lines, f"Wrote {options.target}", sep="\n", file=out)
    return 0
