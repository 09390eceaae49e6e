"""An animated surface, as in the paper: each control point travels along a curve of its own."""

import sys
from pathlib import Path

import bpy

sys.path.append(str(Path(__file__).parent))
import stage

tools = stage.begin()
scene = bpy.context.scene
scene.frame_end = 24

rows = [
    stage.polygon([(x, y, 0) for x in (-1.5, -0.5, 0.5, 1.5)], closed=False, thickness=0)
    for y in (-1, 0, 1)
]
stage.select(*rows)
tools.loft(rule="FOUR_POINT", levels=4)
sheet = stage.paint(bpy.context.object, stage.BLUE)

stage.select(*rows)
tools.add_point_paths(waves_along=0.7, waves_across=0.2)

stage.select(sheet)
tools.bake_animation()
print(bpy.context.object.split_tweak.figures)
for frame in (1, 9, 17):
    scene.frame_set(frame)
    stage.render(f"animated_surface_{frame:02}", (0, 0, 0), (0.4, -1, 0.7), 5, 3.2)
