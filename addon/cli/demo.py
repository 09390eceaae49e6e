"""`split-tweak demo`: curves to surface to animation to distance, through the public operators."""

import argparse
from pathlib import Path
from typing import TextIO, cast

import bpy
import numpy as np

from ...core.curves.smoothing import Polygon
from ...core.surfaces.presets import torus_triangles
from ..bridge.context import current, operator
from ..bridge.objects import (
    active_object,
    curve_of,
    link,
    mesh_of,
    new_object,
    select_only,
)
from ..bridge.solids import read_solids
from ..bridge.splines import add_poly
from ..files.importing import empty_scene
from ..live.recipe import recipe_of
from ..tools.distance.heat_map import HEAT
from ..tools.distance.rows import distance_rows
from ..tools.distance.stored import DISTANCES
from . import studio
from .subcommand import Subparsers

_LAST_FRAME = 48


def add_parser(commands: Subparsers) -> argparse.ArgumentParser:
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
    scene = empty_scene()
    scene.frame_end = _LAST_FRAME
    context = current()

    triangles = [_triangle(number, polygon) for number, polygon in enumerate(torus_triangles())]
    torus, sibling = _torus(triangles, "Jarek", "JAREK"), _torus(triangles, "B-Spline", "BSPLINE")
    print(f"A torus of {len(mesh_of(torus).polygons)} quads from three triangles.", file=out)
    _measure(torus, sibling, out)
    recipe_of(sibling).stay_on_sources = False
    sibling.location.x -= 4.7

    for frame, height in ((1, 0.0), (_LAST_FRAME // 2, 0.7), (_LAST_FRAME, 0.0)):
        triangles[0].location.z = height
        triangles[0].keyframe_insert("location", frame=frame)
    studio.coloured(torus, "1f77d0")
    studio.coloured(sibling, "f08a24")
    select_only(context, torus, sibling)
    operator("split_tweak.bake_animation")()
    bakes = context.selected_objects
    figures = recipe_of(bakes[0]).figures.lower().replace("\n", ", ")
    print(f"\nOne triangle rises and falls for {_LAST_FRAME} frames. Baked: {figures}.", file=out)

    decimated, original = _suzanne("Suzanne Decimated", 0.06), _suzanne("Suzanne", 1.0)
    _measure(decimated, original, out)
    select_only(context, decimated, original)
    operator("split_tweak.heat_map")()
    heat, legend = (entry.object for entry in HEAT.of(scene).made if entry.object)
    _stand_legend(legend)

    scene.frame_set(_LAST_FRAME // 2)
    shown = read_solids(
        [*bakes, *triangles, heat, legend],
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


def _triangle(number: int, polygon: Polygon) -> bpy.types.Object:
    obj = new_object(f"Triangle {number + 1}", "CURVE")
    add_poly(curve_of(obj), Polygon(2 * polygon.points, closed=True))
    curve_of(obj).bevel_depth = 0.025
    link(current(), obj)
    return studio.coloured(obj, "23252b")


def _torus(triangles: list[bpy.types.Object], name: str, rule: str) -> bpy.types.Object:
    select_only(current(), *triangles)
    operator("split_tweak.loft")(rule=rule, closed=True, levels=3)
    torus = active_object(current())
    torus.name = f"{name} Torus"
    return torus


def _suzanne(name: str, ratio: float) -> bpy.types.Object:
    bpy.ops.mesh.primitive_monkey_add(size=3.2, location=(5.0, 0, 0.3), rotation=(-0.5, 0, -0.3))
    obj = active_object(current())
    obj.name = name
    cast(bpy.types.SubsurfModifier, obj.modifiers.new("Subdivision", "SUBSURF")).levels = 2
    cast(bpy.types.DecimateModifier, obj.modifiers.new("Decimate", "DECIMATE")).ratio = ratio
    return obj


def _stand_legend(legend: bpy.types.Object) -> None:
    legend.location, legend.rotation_euler, legend.scale = (
        (7.4, -1.0, -0.7),
        (1.07, 0, 0),
        [3.2] * 3,
    )
    legend.hide_viewport = False


def _measure(a: bpy.types.Object, b: bpy.types.Object, out: TextIO) -> None:
    select_only(current(), a, b)
    operator("split_tweak.measure")()
    scene = current().scene
    print(f"\n{a.name} (A) against {b.name} (B)", file=out)
    for label, text in distance_rows(DISTANCES.of(scene).measurements[0].parsed, scene):
        print(f"  {label:<13}{text}", file=out)
