"""Run on ray.blend by a Blender that lacks the add-on: notes what moves, and whether it blurs."""

import json
import sys
from pathlib import Path

import bpy
import numpy as np

sys.path.append(str(Path(__file__).parents[1] / "support"))
import scenes

assert not dir(scenes.tools)
scene, folder, found = bpy.context.scene, Path(bpy.data.filepath).parent, {}
scene.camera = scenes.added("Camera", bpy.data.cameras.new("Camera"), (8, -8, 1))
scene.camera.rotation_euler = np.pi / 2, 0, np.pi / 4
scene.render.engine, scene.render.film_transparent = "CYCLES", True
scene.render.resolution_x, scene.render.resolution_y, scene.render.resolution_percentage = (
    320,
    200,
    100,
)
scene.cycles.samples, scene.cycles.use_denoising, scene.render.motion_blur_shutter = 8, False, 2
scene.render.filepath, scene.cycles.filter_width = str(folder / "ray_blur.png"), 0.01
movers = [bpy.data.objects[name] for name in ("Animated Poses", "Tail")]
for obj in movers:
    found[obj.name] = {"vertices": scenes.at(obj, 9).tolist()}
    for other in movers:
        other.hide_render = other != obj
    for key, scene.render.use_motion_blur in (("sharp", False), ("blurred", True)):
        bpy.ops.render.render(write_still=True)
        alpha = np.array(bpy.data.images.load(scene.render.filepath).pixels)[3::4]
        found[obj.name][key] = int(np.count_nonzero((alpha > 0.05) & (alpha < 0.95))) + 1
(folder / "ray.json").write_text(json.dumps(found), encoding="utf-8")
