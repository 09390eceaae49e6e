"""The paper's figure 5: three surfaces from the same three triangles."""

import math
import sys
from pathlib import Path

import bpy

sys.path.append(str(Path(__file__).parent))
import stage

TRIANGLE = [(1.3, 0, 0), (2.9, 0, -0.9), (2.9, 0, 0.9)]
SURFACES = (
    (-5.6, "BSPLINE", "BSPLINE", stage.ORANGE),
    (0, "FOUR_POINT", "FOUR_POINT", stage.GREEN),
    (6.2, "BSPLINE", "FOUR_POINT", stage.BLUE),
)

tools = stage.begin()
for x, along, across, colour in SURFACES:
    triangles = [stage.polygon(TRIANGLE, thickness=0.025) for _ in range(3)]
    for number, triangle in enumerate(triangles):
        triangle.location.x, triangle.rotation_euler.z = x, math.radians(70 + 120 * number)
    stage.select(*triangles)
    tools.loft(rule=along, rule_across=across, closed=True, levels=5)
    stage.paint(bpy.context.object, colour)
stage.render("figure_5", (0.4, 0, 0.2), (0, -1, 1.3), 19, 6.5)
