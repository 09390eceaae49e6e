"""A ray that swims through three poses, with a modifier for its tail. It needs no add-on."""

import sys
from pathlib import Path

import bpy

sys.path.append(str(Path(__file__).parent))
import sketches
import stage

tools = stage.begin()
scene = bpy.context.scene
scene.frame_end = 16

poses = []
for lift in (1.1, 0.1, -0.7):
    stage.select(*(stage.polygon(own, len(own) > 1, 0) for own in sketches.ray(lift)))
    tools.loft(levels=4)
    poses.append(stage.paint(bpy.context.object, (0.02, 0.06, 0.14)))
stage.select(*poses)
tools.animate_poses(loop=True, key_poses=True, through_all=True, hide_poses=True)

tail = stage.paint(stage.polygon(sketches.RAY_TAIL, False, 0.06, "Tail"), (0.02, 0.06, 0.14))
for point, radius in zip(tail.data.splines[0].points, (1.2, 0.7, 0.45, 0.3, 0.05), strict=True):
    point.radius = radius
stage.select(tail)
tools.add_modifier(kind="SMOOTH_CURVE")
bpy.ops.object.mode_set(mode="EDIT")
for number, point in enumerate(tail.data.splines[0].points):
    point.select = number > 1
tools.add_point_paths(waves_along=1)

scene.render.use_motion_blur, scene.render.motion_blur_shutter = True, 0.7
scene.frame_set(4)
stage.studio(-0.8, (0.12, 0.5, 0.6))
with stage.without_the_addon():
    stage.render("ray", (-0.65, 0, 0.1), (1, -0.75, 1.5), 6.2, 3.88)
