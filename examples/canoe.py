"""A canoe from stations, a keel and a sheer line: mirrored, given thickness, and duplicated."""

import sys
from pathlib import Path

import bpy

sys.path.append(str(Path(__file__).parent))
import sketches
import stage

tools = stage.begin()
stage.select(*(stage.polygon(own, False, 0, name) for name, own in sketches.canoe().items()))
tools.loft(levels=4, movable=True)
canoe = stage.paint(bpy.context.object, (0.55, 0.04, 0.02))
canoe.modifiers.new("Mirror", "MIRROR").use_axis = False, True, False
planks = canoe.modifiers.new("Planks", "SOLIDIFY")
planks.thickness, planks.material_offset, planks.material_offset_rim = 0.025, 1, 1
canoe.data.materials.append(stage.material((0.62, 0.36, 0.14)))

bpy.ops.object.duplicate()
second = bpy.context.object
second.data.materials[0] = stage.material((0.02, 0.22, 0.16))
second.location.y, second.location.z, second.rotation_euler.x = (
    1.25,
    0.58 - second.location.z,
    3.1416,
)

stage.studio()
stage.render("canoe", (0, 0.55, 0.25), (0.9, -1, 0.62), 5.2, 3.25)
