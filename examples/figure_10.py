"""The paper's figure 10: the greatest distance is in the middle of a triangle, at no vertex."""

import json
import sys
from pathlib import Path

import bpy

sys.path.append(str(Path(__file__).parent))
import stage

H = 3**0.5
CORNERS = [(-1, 0, 0), (1, 0, 0), (0, H, 0), (0, -H, 0), (2, H, 0), (-2, H, 0)]

tools = stage.begin()
pink = stage.paint(stage.mesh("Pink", CORNERS[:3], [(0, 1, 2)]), stage.PINK)
blue = stage.paint(stage.mesh("Blue", CORNERS, [(0, 3, 1), (1, 4, 2), (2, 5, 0)]), stage.BLUE)
stage.select(pink, blue)
tools.measure()

found = json.loads(bpy.context.scene.split_tweak.measurements[0].report)["hausdorff"]["a_to_b"]
print(
    f"Pink deviates from blue by {found['lower']:.6f} to {found['upper']:.6f}; 1/√3 is {1 / H:.6f}"
)
stage.polygon([found["point"], found["nearest"]], closed=False, thickness=0.02)
for end in ("point", "nearest"):
    bpy.ops.mesh.primitive_uv_sphere_add(radius=0.06, location=found[end])
    stage.paint(bpy.context.object, stage.INK)
stage.render("figure_10", (0, 0, 0), (0, -1e-3, 1), 9, 4)
