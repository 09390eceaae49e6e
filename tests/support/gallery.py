"""One small result of every tool.

    python tests/support/gallery.py FILE.blend

saves them. Do that with the oldest supported Blender, once for each new recipe format.
"""

import sys
from pathlib import Path

import bpy
import numpy as np
from scenes import SQUARE, curve, key_linearly, mesh, run, stacked_squares
from shapes import cube

ZIGZAG = np.array([(0, 0, 0), (1, 2, 0), (2, 0, 1), (3, 2, 0)], float)


def _rows():
    return [curve(ZIGZAG[:, [0, 2, 1]] + (0, 2 * y, 0)) for y in range(2)]


# For each live tool: its operator, its sources, and its settings.
RECIPES = {
    "smooth_curve": (
        "smooth_curve",
        lambda: [curve(ZIGZAG)],
        {"rule": "BLEND", "blend": 0.25, "levels": 2},
    ),
    "loft": (
        "loft",
        lambda: stacked_squares(3),
        {"levels": 1, "caps": True, "rule_across": "BSPLINE"},
    ),
    "network": (
        "network",
        lambda: [curve(SQUARE, True), curve([(1, 1, 0), (0, 0, 1), (-1, -1, 0)], kind="BEZIER")],
        {"levels": 1},
    ),
    "sweep": ("sweep", lambda: [curve(SQUARE / 5, True), curve(ZIGZAG)], {"levels": 1, "twist": 1}),
    "sweep_rails": (
        "sweep_rails",
        lambda: [*_rows(), curve(ZIGZAG[:3] * (1, 1, 0))],
        {"levels": 1},
    ),
    "tube": ("tube", lambda: [curve(ZIGZAG)], {"levels": 1, "segments": 5, "taper": 0.5}),
    "revolve": ("revolve", lambda: [curve(ZIGZAG)], {"levels": 1, "steps": 5, "axis": "X"}),
    "ruled": ("ruled", _rows, {"levels": 1}),
    "cylindrical": ("cylindrical", lambda: [curve(SQUARE, True, "BEZIER")], {"levels": 1}),
    "animate_poses": ("animate_poses", lambda: [mesh(*cube(1)), mesh(*cube(2))], {"frame_end": 4}),
    "point_path": ("add_point_paths", lambda: [curve(ZIGZAG[:2])], {"frame_end": 4}),
    "ride": (
        "move_along",
        lambda: [mesh(*cube()), curve(ZIGZAG)],
        {"frame_end": 4, "follow": True},
    ),
    "fill": (
        "fill",
        lambda: [curve(SQUARE, True), curve(SQUARE + np.array([1, 1, 0]), True)],
        {"keep": "EVEN_ODD"},
    ),
    "fit_bezier": ("fit_bezier", lambda: [curve(ZIGZAG)], {"method": "G1"}),
    "add_arc": ("add_arc", list, {"sweep": 4}),
    "bezier_patch": ("bezier_patch", _rows, {"levels": 2, "points": "THROUGH"}),
    "subdivide_mesh": ("subdivide_mesh", lambda: [mesh(*cube())], {"levels": 1, "scheme": "BLEND"}),
    "implicit_surface": ("implicit_surface", list, {"formula": "torus(1.2, 0.6)", "resolution": 8}),
    "relief": ("relief", lambda: [curve(ZIGZAG)], {"radius": 0.8, "budget": 200}),
}


def add(tool):
    operator, sources, settings = RECIPES[tool]
    return run(operator, *sources(), **settings)


def save(path):
    bpy.ops.wm.read_homefile(use_empty=True)
    for tool in RECIPES:
        add(tool)
    aside = run("loft", *stacked_squares(), levels=1, movable=True)
    aside.name, aside.location.x = "Aside", 5
    poses = mesh(*cube(1)), mesh(*cube(2))
    poses[1].rotation_euler.z = 2
    run("animate_poses", *poses, frame_end=4, space="TURNING", movable=True)
    rings = stacked_squares()
    key_linearly(rings[1], "location", {1: 1, 11: 2}, index=2)
    run("bake_animation", run("loft", *rings, levels=1), frame_end=11)
    box = run("simplify", mesh(*cube(3), name="Box"))
    run("check_mesh", box)
    run("measure", mesh(*cube(1), name="Pebble"), box, limit=1)
    # The scene alone: a whole file would also hold screens, and the folders that they last showed.
    bpy.data.libraries.write(str(path), {bpy.context.scene}, compress=True)


if __name__ == "__main__":
    import scenes

    import split_tweak

    scenes.MODULE = "split_tweak"
    split_tweak.register()
    save(Path(sys.argv[1]).resolve())
    split_tweak.unregister()
