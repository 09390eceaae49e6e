"""What the parts of the walkthrough share."""

import sys
from pathlib import Path

import bpy
import interface as ui
import numpy as np

FOLDER = Path(sys.argv[-1]).resolve()
SQUARE = np.array([(1, 1, 0), (-1, 1, 0), (-1, -1, 0), (1, -1, 0)], float)


def curve(name, points, closed=False, location=(0, 0, 0)):
    data = bpy.data.curves.new(name, "CURVE")
    data.dimensions = "3D"
    spline = data.splines.new("POLY")
    spline.points.add(len(points) - 1)
    spline.points.foreach_set("co", np.column_stack([points, np.ones(len(points))]).ravel())
    spline.use_cyclic_u = closed
    obj = bpy.data.objects.new(name, data)
    obj.location = location
    bpy.context.scene.collection.objects.link(obj)
    return obj


def select(*names):
    layer = bpy.context.view_layer
    layer.update()
    for obj in layer.objects:
        obj.select_set(obj.name in names)
    layer.objects.active = bpy.data.objects[names[-1]]
    with ui.in_viewport():
        bpy.ops.ed.undo_push()
    yield from ui.scroll_to_top()


def shot(name, distance=None, crop=(0, 1, 0, 1)):
    if distance:
        ui.viewport().spaces.active.region_3d.view_distance = distance
    yield from ui.screenshot(FOLDER / f"{name}.png", crop=crop)


def window_is_busy():
    return any("SPLIT_TWEAK" in operator.bl_idname for operator in ui.window().modal_operators)
