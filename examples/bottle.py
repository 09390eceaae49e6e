"""A bottle with a screw thread, and a handle that is bridged into its body."""

import sys
from pathlib import Path

import bpy

sys.path.append(str(Path(__file__).parent))
import sketches
import stage

tools = stage.begin()
stage.select(stage.polygon(sketches.BOTTLE, False, 0, "Outline"))
tools.revolve(steps=64)
tools.apply()
body = stage.paint(bpy.context.object, (0.02, 0.3, 0.42))

bpy.ops.object.mode_set(mode="EDIT")
bpy.ops.mesh.select_mode(type="FACE")
bpy.ops.mesh.select_all(action="DESELECT")
bpy.ops.object.mode_set(mode="OBJECT")
body.data.polygons.foreach_set("select", sketches.handle_patches(body.data.polygons))
bpy.ops.object.mode_set(mode="EDIT")
tools.bridge(segments_across=24)
bpy.ops.object.mode_set(mode="OBJECT")

bpy.context.scene.cursor.location.z = 3.2
tools.add_preset(kind="HELIX", size=0.7, turns=3, pitch=0.15)
helix = bpy.context.object
bpy.data.objects.remove(bpy.data.objects["Tube"])
stage.select(stage.polygon(sketches.THREAD, True, 0, "Tooth"), helix)
tools.sweep(roll="UPRIGHT", straight=True, caps=True)
stage.paint(bpy.context.object, (0.02, 0.3, 0.42))

stage.studio()
stage.render("bottle", (0.4, 0, 1.8), (0.15, -1, 0.3), 7.4, 4.63)
