"""A pen move on a small and a large sheet of equal density, and beside a full rebuild."""

import argparse
from itertools import count
from typing import Any

import numpy as np
from timing import blender, ms, race, row, table, versus

from split_tweak.addon.kit.generate import add_result
from split_tweak.addon.tools.relief.pen_stroke import PenStroke
from split_tweak.addon.tools.relief.relief import Relief
from split_tweak.addon.tools.relief.settings import ReliefSettings
from split_tweak.core.relief.brushes import Brush
from split_tweak.core.relief.marks import Canvas, Mark
from split_tweak.core.relief.sheet import relief_sheet

RADIUS = 0.2


def side_for(triangles: int) -> float:
    return float(np.sqrt(triangles / 2) * RADIUS / 3 + 1e-3)


def core_move(triangles: int) -> Any:
    box = np.array([(-0.5, -0.5), (0.5, 0.5)]) * side_for(triangles)
    canvas = Canvas(relief_sheet([], [], box, RADIUS, 1, 4_000_000).points, RADIUS)
    mark = Mark(np.array([(0, 0, 1), (0.05, 0.02, 1)]), Brush(RADIUS, 0.1, "SMOOTH"))
    return lambda: (canvas.press(mark), canvas.lift())


def run(options: argparse.Namespace) -> None:
    table("A pen move in the core", "50,000 triangles", "500,000 triangles", "Ratio")
    small, large = race(core_move(50_000), core_move(500_000))
    row(ms(small), ms(large), f"{large / small:.2f}")

    table("On 500,000 triangles in Blender", "Case", "A pen move", "A full rebuild", "Ratio")
    with blender() as bpy:
        settings = ReliefSettings(fit=False, size=[side_for(500_000)] * 2, budget=4_000_000)
        relief, steps = add_result(bpy.context, Relief(), [], settings), count()
        update = bpy.context.view_layer.update
        (rebuild,) = race(lambda: (bpy.ops.split_tweak.rebuild(overwrite=True), update()))
        stroke = PenStroke(relief, bpy.context, "PULL", 1.0)
        (move,) = race(lambda: (stroke.move(next(steps) / 20 % 10, 0, 1), update()))
        versus("With the mesh update", move, rebuild)
