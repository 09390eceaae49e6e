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


def picture(name, zoom=1.0):
    """For the manual: the visible objects alone, as large as they fit, and well lit."""
    space = ui.viewport().spaces.active
    view, overlay, shading = space.region_3d, space.overlay, space.shading
    hidden = [(space, f"show_{own}") for own in ("region_ui", "region_toolbar", "gizmo")]
    hidden += [(overlay, f"show_{own}") for own in ("floor", "axis_x", "axis_y", "ortho_grid")]
    hidden += [(overlay, f"show_{own}") for own in ("text", "cursor", "object_origins")]
    changes = dict.fromkeys([*hidden, (overlay, "show_relationship_lines")], False)
    changes |= {
        (shading, "show_cavity"): True,
        (shading, "cavity_type"): "BOTH",
        (shading, "background_type"): "VIEWPORT",
    }
    changes |= {
        (shading, "background_color"): (0.02, 0.025, 0.04),
        (space, "show_region_hud"): False,
    }
    before = {own: getattr(*own) for own in changes if own[1] != "background_color"}
    place = view.view_location.copy(), view.view_distance
    with ui.in_viewport():
        for own, value in changes.items():
            setattr(*own, value)
    yield 0.3
    with ui.in_viewport():
        bpy.ops.view3d.view_all()
    view.view_distance /= zoom
    yield from ui.screenshot(FOLDER / f"{name}.png", crop=(0.01, 0.99, 0.06, 0.93), trim=True)
    with ui.in_viewport():
        for own, value in before.items():
            setattr(*own, value)
    view.view_location, view.view_distance = place
    yield 0.5


def window_is_busy():
    return any("SPLIT_TWEAK" in operator.bl_idname for operator in ui.window().modal_operators)
