"""`split-tweak bake`: a copy of a .blend that plays without the add-on."""

import argparse
from pathlib import Path
from typing import Any, TextIO

import bpy

from ...core.checks import InputError, positive
from ...core.progress import drain
from ..bridge.exports import check_target, write_file
from ..bridge.files import open_blend
from ..bridge.keyframes import frame_restored, go_to
from ..live.baking import is_bakeable, record, summary, write_baked
from ..live.changes import results
from ..tools.operators import checked_frames


def add_parser(commands: Any) -> Any:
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
            lines += _bake_scene(bpy.context, options)
    if bpy.app.autoexec_fail and not options.trust_scripts:
        raise InputError(
            f"'{options.source}' has Python that may move its sources "
            f"({bpy.app.autoexec_fail_message}): add --trust-scripts if you trust the file"
        )
    write_file(options.target, [])
    print(*lines or ["No result needs baking."], f"Wrote {options.target}", sep="\n", file=out)
    return 0


def _bake_scene(context: Any, options: argparse.Namespace) -> list[str]:
    scene = context.scene
    first, last = options.frames or (scene.frame_start, scene.frame_end)
    checked_frames(first, last, least=1)
    shown = [obj for obj in results(scene.objects) if not obj.hide_render and obj.split_tweak.live]
    for obj in shown:
        if not obj.split_tweak.live_tool:
            raise InputError(f"'{obj.name}' was made by a newer Split&Tweak")
    moving = _rebuilt_in_playback([obj for obj in shown if is_bakeable(obj)], scene, first, last)
    recordings = [drain(record(obj, context, first, last, options.tolerance)) for obj in moving]
    bakes = [write_baked(obj, context, own) for obj, own in zip(moving, recordings, strict=True)]
    return [summary(baked) for baked in bakes]


def _rebuilt_in_playback(candidates: list[Any], scene: Any, first: int, last: int) -> list[Any]:
    """The others are ordinary data as they stand, shape keys and all."""
    states: dict[Any, set[str]] = {obj: set() for obj in candidates}
    with frame_restored(scene):
        for frame in range(first, last + 1) if candidates else ():
            go_to(scene, frame)
            for obj, seen in states.items():
                if obj.split_tweak.problem:
                    raise InputError(f"'{obj.name}' on frame {frame}: {obj.split_tweak.problem}")
                seen.add(obj.data.split_tweak.inputs)
    return [obj for obj, seen in states.items() if len(seen) > 1]
