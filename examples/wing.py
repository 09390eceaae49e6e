"""A wing from two airfoil files: watertight, and exported for printing."""

import sys
from pathlib import Path

import bpy

sys.path.append(str(Path(__file__).parent))
import sketches
import stage

tools = stage.begin()
sections = []
for digits in ("4415", "2409"):
    tools.import_points(filepath=str(sketches.write_airfoil(stage.FOLDER, digits)))
    sections.append(bpy.context.object)
sections[1].location, sections[1].scale = (0.55, 2.4, 0.18), (0.5, 0.5, 0.5)

stage.select(*sections)
tools.loft(levels=2, caps=True)
stage.paint(bpy.context.object, (0.75, 0.77, 0.8))
tools.check_mesh()
bpy.ops.wm.stl_export(filepath=str(stage.FOLDER / "wing.stl"), export_selected_objects=True)

for section in sections:
    stage.paint(section, stage.ORANGE).data.bevel_depth = 0.008 / section.scale.x
stage.studio(-0.12, (0.1, 0.25, 0.5))
stage.render("wing", (0.6, 0.95, 0.05), (-0.95, -1, 0.6), 2.75, 1.72)
