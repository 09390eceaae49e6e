"""Networks in the real interface: drawn with the pen, mirrored, edited and opened."""

import bpy
import interface as ui
import networks
import numpy as np
from bpy_extras.view3d_utils import location_3d_to_region_2d
from stage import curve, picture, select, shot


def _on_screen(point):
    region = ui.region("WINDOW")
    x, y = location_3d_to_region_2d(region, ui.viewport().spaces.active.region_3d, point)
    return round(region.x + x), round(region.y + y)


def _look(axis, at, distance):
    view = ui.viewport().spaces.active.region_3d
    with ui.in_viewport():
        bpy.ops.view3d.view_axis(type=axis)
    view.view_location, view.view_distance = at, distance


def a_fender_drawn_with_the_pen():
    ui.clear()
    _look("FRONT", (1.65, 0, 0.4), 2.9)
    with ui.in_viewport():
        bpy.ops.curve.primitive_bezier_curve_add(enter_editmode=True)
        bpy.ops.curve.delete(type="VERT")
        bpy.ops.wm.tool_set_by_id(name="builtin.draw")
    yield 0.5
    strokes = [
        *networks.fender(),
        networks.line((1, 0.55), (1, 0.88), count=9),
        networks.line((2.4, 0.2), (2.5, 0.7), count=9),
    ]
    for stroke in networks.by_hand(strokes, 4, 0.012):
        places = [_on_screen((x, 0, z)) for x, z, _ in stroke]
        yield from ui.move(*places[0])
        ui.window().event_simulate("LEFTMOUSE", "PRESS", x=places[0][0], y=places[0][1])
        for x, y in places:
            yield from ui.move(x, y)
        ui.window().event_simulate("LEFTMOUSE", "RELEASE", x=x, y=y)
        yield 0.2
    with ui.in_viewport():
        bpy.ops.wm.tool_set_by_id(name="builtin.select_box")
        bpy.ops.object.mode_set(mode="OBJECT")
    yield from select(bpy.context.object.name)
    yield from ui.click("network")
    result = bpy.data.objects["Network"]
    area = sum(face.area for face in result.data.polygons)
    assert abs(area - 1.195) < 0.06, area
    assert "Nothing is bounded by Spline 8" in result.split_tweak.figures
    result.show_wire = result.show_all_edges = True
    yield from picture("network_marks")


def a_canoe_mirrored_edited_and_opened():
    ui.clear()
    _look("BOTTOM", (0.6, 0, 0), 6)
    halves = networks.canoe((0, np.pi / 2), girth=(0, np.pi / 2))
    names = [curve(f"Line {n}", own).name for n, own in enumerate(halves)]
    yield from select(*names)
    yield from ui.click("network")
    result = bpy.data.objects["Network"]
    count = len(result.data.polygons)
    result.modifiers.new("Mirror", "MIRROR").use_axis = False, True, False
    yield 0.3
    assert "mirror in Y" in result.split_tweak.figures

    yield from select("Line 3")
    for key, more in (
        ("G", {}),
        ("X", {}),
        ("PERIOD", {"unicode": "."}),
        ("ONE", {"unicode": "1"}),
        ("RET", {}),
    ):
        yield from ui.press(key, **more)
    result = bpy.data.objects["Network"]
    assert len(result.data.polygons) == count
    assert any(abs(vertex.co.x + result.location.x - 0.5) < 2e-3 for vertex in result.data.vertices)

    yield from select("Network")
    with ui.in_viewport():
        bpy.ops.split_tweak.pick_cells("INVOKE_DEFAULT")
    yield from ui.press("LEFTMOUSE", _on_screen((0.1, 0.25, -0.2)))
    yield from shot("network_cells")
    yield from ui.press("ESC")
    assert len(bpy.data.objects["Network"].data.polygons) < count
    yield from ui.press("Z", ctrl=True)
    assert len(bpy.data.objects["Network"].data.polygons) == count
    yield from ui.unfold("recipe")
    yield from shot("network_recipe")
    yield from ui.unfold(None)
    ui.viewport().spaces.active.region_3d.view_rotation = (0.8, 0.46, 0.2, 0.33)
    ui.viewport().spaces.active.region_3d.view_location = 0, 0, 0
    ui.viewport().spaces.active.region_3d.view_perspective = "PERSP"


PARTS = [a_fender_drawn_with_the_pen, a_canoe_mirrored_edited_and_opened]
