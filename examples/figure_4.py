"""The paper's figure 4: the three rules after one step, and in the limit."""

import sys
from pathlib import Path

import bpy

sys.path.append(str(Path(__file__).parent))
import stage

SQUARE = [(1, 1, 0), (-1, 1, 0), (-1, -1, 0), (1, -1, 0)]
ELL = [(1, 0, 0), (0, 0, 0), (0, 1, 0), (-1, 1, 0), (-1, -1, 0), (1, -1, 0)]
RULES = {"BSPLINE": stage.ORANGE, "JAREK": stage.BLUE, "FOUR_POINT": stage.GREEN}

tools = stage.begin()
for x, points, levels in ((-3, SQUARE, 1), (0, SQUARE, 6), (3, ELL, 6)):
    controls = stage.polygon(points, thickness=0.01)
    controls.location.x = x
    for rule, colour in RULES.items():
        stage.select(controls)
        tools.smooth_curve(rule=rule, levels=levels)
        stage.paint(bpy.context.object, colour).data.bevel_depth = 0.018
stage.render("figure_4", (0, 0, 0), (0, -1e-3, 1), 9, 3)
