"""`split-tweak bake`: a copy of a .blend that plays without the add-on."""

import argparse
from pathlib import Path
from typing import TextIO

import bpy

from ...core.checks import positive
from ...core.errors import InputError
from ...core.progress import drain
from ..bridge.context import Context, current
from ..bridge.playback import checked_frames, frame_restored, go_to
from ..files.reading import open_blend
from ..files.writing import check_target, write_file
from ..live.baking import record, summary, write_baked
from ..live.recipe import Settings, recipe_of, results
from ..live.tool import Result, result_of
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

    lines = []
    for scene in bpy.data.scenes:
        layer = scene.view_layers[0]
        with bpy.context.temp_override(scene=scene, view_layer=layer):
            lines += _bake_scene(current(), options)
    if bpy.app.autoexec_fail and not options.trust_scripts:
        raise InputError(
            f"'{options.source}' has Python that may move its sources "
            f"({bpy.app.autoexec_fail_message}): add --trust-scripts if you trust the file"
        )
    write_file(options.target, [])
    print(*lines or ["No result needs baking."], f"Wrote {options.target}", sep="\n", file=out)
    return 0


def _bake_scene(context: Context, options: argparse.Namespace) -> list[str]:
    scene = context.scene
    first, last = options.frames or (scene.frame_start, scene.frame_end)
    checked_frames(first, last, least=1)
    candidates = []
    for obj in results(scene.objects):
        if obj.hide_render or not recipe_of(obj).live:
            continue
        if not (result := result_of(obj)):
            raise InputError(f"'{obj.name}' was made by a newer Split&Tweak")
        if result.tool.is_bakeable:
            candidates.append(result)
    moving = _rebuilt_in_playback(candidates, scene, first, last)
    recordings = [drain(record(obj, context, first, last, options.tolerance)) for obj in moving]
    bakes = [write_baked(obj, context, own) for obj, own in zip(moving, recordings, strict=True)]
    return [summary(baked) for baked in bakes]


def _rebuilt_in_playback(
    candidates: list[Result[Settings]], scene: bpy.types.Scene, first: int, last: int
) -> list[Result[Settings]]:
    """The others are ordinary data as they stand, shape keys and all."""
    states: dict[Result[Settings], set[str]] = {obj: set() for obj in candidates}
    with frame_restored(scene):
        for frame in range(first, last + 1) if candidates else ():
            go_to(scene, frame)
            for obj, seen in states.items():
                if obj.recipe.problem:
                    raise InputError(f"'{obj.name}' on frame {frame}: {obj.recipe.problem}")
                seen.add(obj.written.inputs)
    return [obj for obj, seen in states.items() if len(seen) > 1]
