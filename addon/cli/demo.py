"""`split-tweak demo`: curves to surface to animation to distance, through the public operators."""

import argparse
import json
from pathlib import Path
from typing import Any, TextIO

import bpy
import numpy as np

from ...core.curves.smoothing import Polygon
from ..bridge import studio
from ..bridge.objects import link, new_object, select_only, set_hidden
from ..bridge.solids import read_solids
from ..bridge.splines import add_poly
from ..report import distance_rows
from ..tools.presets import torus_triangles

_LAST_FRAME = 48


def add_parser(commands: Any) -> Any:
    parser = commands.add_parser("demo", help="build, animate, measure and render a small scene")
    parser.add_argument(
        "folder",
        nargs="?",
        type=Path,
        default=Path("demo"),
        metavar="FOLDER",
        help="where demo.blend and demo.png go (default: demo)",
    )
    parser.add_argument("--width", type=int, default=1200, metavar="PIXELS", help="of the render")
    return parser


def run(options: argparse.Namespace, out: TextIO) -> int:
    folder = options.folder.resolve()
    folder.mkdir(parents=True, exist_ok=True)
    scene = studio.empty_scene()
    scene.frame_end = _LAST_FRAME
    context: Any = bpy.context
    tools: Any = bpy.ops.split_tweak  # type: ignore[attr-defined]

    triangles = [_triangle(number, polygon) for number, polygon in enumerate(torus_triangles())]
    torus, sibling = _torus(triangles, "Jarek", "JAREK"), _torus(triangles, "B-Spline", "BSPLINE")
    print(f"A torus of {len(torus.data.polygons)} quads from three triangles.", file=out)
    _measure(torus, sibling, out)
    sibling.split_tweak.stay_on_sources = False
    sibling.location.x -= 4.7

    for frame, height in ((1, 0.0), (_LAST_FRAME // 2, 0.7), (_LAST_FRAME, 0.0)):
        triangles[0].location.z = height
        triangles[0].keyframe_insert("location", frame=frame)
    studio.coloured(torus, "1f77d0")
    studio.coloured(sibling, "f08a24")
    select_only(context, torus, sibling)
    tools.bake_animation()
    bakes = context.selected_objects
    figures = bakes[0].split_tweak.figures.lower().replace("\n", ", ")
    print(f"\nOne triangle rises and falls for {_LAST_FRAME} frames. Baked: {figures}.", file=out)

    decimated, original = _suzanne("Suzanne Decimated", 0.06), _suzanne("Suzanne", 1.0)
    _measure(decimated, original, out)
    select_only(context, decimated, original)
    tools.heat_map()
    heat = context.object
    for entry in scene.split_tweak_heat.made:
        if entry.object != heat:
            _stand_legend(entry.object)

    scene.frame_set(_LAST_FRAME // 2)
    shown = read_solids(
        [*bakes, *triangles, *(e.object for e in scene.split_tweak_heat.made)],
        context.evaluated_depsgraph_get(),
    )
    size = max(options.width, 16), max(options.width, 16) // 3
    studio.set_up(np.concatenate([solid.vertices for solid in shown]), size, (0, -1, 0.55))
    select_only(context, *bakes)
    bpy.ops.wm.save_as_mainfile(filepath=str(folder / "demo.blend"), compress=True)
    print("\nRendering...", file=out, flush=True)
    studio.render(folder / "demo.png", samples=16)
    print(f"Wrote {folder / 'demo.blend'} and {folder / 'demo.png'}", file=out)
    return 0


def _triangle(number: int, polygon: Polygon) -> Any:
    obj = new_object(f"Triangle {number + 1}", "CURVE")
    add_poly(obj.data, Polygon(2 * polygon.points, closed=True))
    obj.data.bevel_depth = 0.025
    link(bpy.context, obj)
    return studio.coloured(obj, "23252b")


def _torus(triangles: list[Any], name: str, rule: str) -> Any:
    select_only(bpy.context, *triangles)
    bpy.ops.split_tweak.loft(rule=rule, closed=True, levels=3)  # type: ignore[attr-defined]
    torus: Any = bpy.context.object
    torus.name = f"{name} Torus"
    return torus


def _suzanne(name: str, ratio: float) -> Any:
    bpy.ops.mesh.primitive_monkey_add(size=3.2, location=(5.0, 0, 0.3), rotation=(-0.5, 0, -0.3))
    obj: Any = bpy.context.object
    obj.name = name
    obj.modifiers.new("Subdivision", "SUBSURF").levels = 2
    obj.modifiers.new("Decimate", "DECIMATE").ratio = ratio
    return obj


def _stand_legend(legend: Any) -> None:
    legend.location, legend.rotation_euler, legend.scale = (
        (7.4, -1.0, -0.7),
        (1.07, 0, 0),
        [3.2] * 3,
    )
    set_hidden(legend, False)


def _measure(a: Any, b: Any, out: TextIO) -> None:
    select_only(bpy.context, a, b)
    bpy.ops.split_tweak.measure()  # type: ignore[attr-defined]
    scene: Any = bpy.context.scene
    print(f"\n{a.name} (A) against {b.name} (B)", file=out)
    for label, text in distance_rows(json.loads(scene.split_tweak.measurements[0].report), scene):
        print(f"  {label:<13}{text}", file=out)
