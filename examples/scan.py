"""A partial, noisy and misplaced scan: aligned with its model, judged, and shown as a heat map."""

import json
import sys
from pathlib import Path

import bpy

sys.path.append(str(Path(__file__).parent))
import sketches
import stage

tools = stage.begin()
bpy.ops.mesh.primitive_monkey_add()
bpy.ops.object.subdivision_set(level=3)
bpy.ops.object.convert(target="MESH")
model = bpy.context.object
scan = stage.mesh("Scan", sketches.scan_of(model.data, 130_000).tolist(), [])
scan.location, scan.rotation_euler = (3, 1, -2), (1, 2, 3)

stage.select(scan, model)
tools.align()
tools.measure(direction="A_TO_B", limit=0.005, percentile=99.5)
report = json.loads(bpy.context.scene.split_tweak.measurements[0].report)
print("Passed:", report["passed"], report["percentile"])

stage.studio(-1.05)
stage.aim((0.65, 0, 0), (0.25, -1, 0.35), 4.4, 2.75)  # The legend goes beside what the camera sees.
tools.heat_map(limit=0.005, signed=True, range=0.04)
stage.render("scan", (0.65, 0, 0), (0.25, -1, 0.35), 4.4, 2.75)
