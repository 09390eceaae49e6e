"""The walk through the panels that start folded."""

import sys

import bpy
import interface as ui
import numpy as np
from stage import FOLDER, SQUARE, curve, picture, select, shot, window_is_busy


def filling():
    ui.clear()
    curve("Frame", SQUARE * (2.2, 1.6, 0), True)
    curve("Island", SQUARE * 0.4, True, (-1.3, 0.5, 0))
    curve("Diamond", [(0.2, 0, 0), (1.5, -1.2, 0), (2.8, 0, 0), (1.5, 1.2, 0)], True)
    curve("Road", [(-0.3, 2, 0), (-0.3, -1.55, 0)])
    curve("Lane", [(-2.2, -0.8, 0), (-1.2, -0.8, 0)])
    yield from select("Frame", "Island", "Diamond", "Road", "Lane")
    yield from ui.unfold("fill")
    yield from ui.click("fill")
    bpy.data.objects["Fill"].split_tweak.fill.gap = 0.1
    assert bpy.data.objects["Fill"].split_tweak.figures == "5 faces\n2 loose ends"
    with ui.in_viewport():
        bpy.ops.view3d.view_axis(type="TOP")
    yield from picture("fill")
    switches = bpy.context.scene.split_tweak_fill
    switches.sidewalks = switches.tree = switches.parts = True
    bpy.data.objects["Fill"].display_type = "WIRE"
    yield from picture("sidewalks")
    yield from ui.unfold(None)
    yield from ui.click("separate_faces")
    assert len(bpy.context.view_layer.objects.selected) == 5


def designing():
    ui.clear()
    curve("Points", [(-3, -1, 0), (-1.5, 1.2, 0), (0, -0.8, 0), (1, 0.4, 0), (2.6, 0.2, 0)])
    yield from ui.unfold("bezier")
    yield from select("Points")
    yield from ui.click("fit_bezier")
    shown = bpy.context.scene.split_tweak_inspect
    shown.comb = shown.joints = shown.construction = True
    with ui.in_viewport():
        bpy.ops.view3d.view_axis(type="TOP")
    yield from picture("comb")
    yield from ui.click("add_arc")
    assert len(bpy.data.objects["Arc"].data.splines[0].bezier_points) == 2

    ui.clear()
    ui.viewport().spaces.active.region_3d.view_rotation = (0.8, 0.46, 0.2, 0.33)
    for y in range(4):
        curve(f"Row {y}", [(x - 4.5, y - 2.5, (x in (1, 2)) * (1.5 - y % 3)) for x in range(4)])
    yield from select(*(f"Row {y}" for y in range(4)))
    yield from ui.click("bezier_patch")
    yield from ui.unfold(None)
    curve(
        "Vase",
        [(0, 0, 0), (1, 0, 0), (1.2, 0, 1), (0.2, 0, 1.8), (0.7, 0, 2.5)],
        location=(1, 1, -1),
    )
    made = {"ruled": ("Row 0", "Row 3"), "cylindrical": ("Row 0",), "revolve": ("Vase",)}
    for tool, sources in made.items():
        yield from select(*sources)
        yield from ui.click(tool)
        assert bpy.context.view_layer.objects.active.split_tweak.tool == tool
    bpy.data.batch_remove([bpy.data.objects[name] for name in ("Ruled", "Cylindrical")])
    yield from ui.scroll_to_top()
    yield from picture("revolve")


def meshing():
    ui.clear()
    ui.viewport().spaces.active.region_3d.view_rotation = (0.76, 0.6, 0.15, 0.19)
    with ui.in_viewport():
        bpy.ops.mesh.primitive_monkey_add()
    yield from ui.unfold("meshes")
    yield from ui.click("check_mesh")
    yield from ui.click("select_finding(finding='BORDERS'")
    assert bpy.data.objects["Suzanne"].data.total_edge_sel == 42
    yield from shot("check", 4, crop=(0.2, 0.98, 0.2, 0.93))
    yield from ui.press("TAB")
    yield from ui.click("subdivide_mesh")
    bpy.data.objects["Subdivided Mesh"].split_tweak.subdivide_mesh.scheme = "BUTTERFLY"
    bpy.data.objects["Suzanne"].hide_set(True)
    yield from ui.unfold(None)
    yield from picture("subdivide")
    yield from ui.unfold("meshes")
    yield from ui.click("simplify(")
    yield from ui.press("RET", at=ui.pointer)
    yield from ui.wait_until(lambda: "Subdivided Mesh Simplified" in bpy.data.objects)
    assert len(bpy.data.objects["Subdivided Mesh Simplified"].data.polygons) < 15_000

    ui.clear()
    yield from ui.click("implicit_surface")
    presets = sys.modules[
        "bl_ext.user_default.split_tweak.addon.tools.meshes.implicit_surface"
    ].PRESETS
    bpy.data.objects["Implicit Surface"].split_tweak.implicit_surface.formula = presets["GYROID"][1]
    yield from ui.unfold(None)
    yield from picture("implicit")


def lettering():
    ui.clear()
    with ui.in_viewport():
        bpy.ops.object.text_add(location=(-1.3, 0, 0))
    bpy.context.object.data.body = "Hello 8"
    yield from select("Text")
    yield from ui.unfold("relief")
    yield from ui.click("relief(")
    bpy.data.objects["Text"].hide_set(True)
    assert bpy.data.objects["Relief"].split_tweak.relief.filled
    ui.viewport().spaces.active.region_3d.view_rotation = (0.96, 0.28, 0, 0)
    yield from picture("relief_text")
    yield from ui.unfold(None)


def drawing():
    ui.clear()
    yield from ui.unfold("relief")
    yield from ui.click("relief_views")
    yield 1.0
    paper = min((a for a in ui.window().screen.areas if a.type == "VIEW_3D"), key=lambda a: a.x)
    yield from ui.click("draw_relief")
    centre = np.array([paper.x + paper.width // 2, paper.y + paper.height // 2])
    turns = np.linspace(0, 2 * np.pi, 40)
    ring = (centre + 130 * np.column_stack([np.cos(turns), np.sin(turns)])).astype(int).tolist()
    wave = (
        (centre + np.column_stack([28 * (turns - np.pi), 40 * np.sin(turns)])).astype(int).tolist()
    )

    def heights():
        return [vertex.co.z for vertex in bpy.data.objects["Relief"].data.vertices]

    yield from ui.drag(ring[:20], release=False)
    assert max(heights()) > 0.09, "The relief must grow while the pen moves"
    coarse = len(heights())
    yield from ui.drag(ring[20:], press=False)
    assert len(heights()) > coarse
    for key in ("THREE", "LEFT_BRACKET", "LEFT_BRACKET"):
        yield from ui.press(key, at=wave[0])
    yield from ui.drag(wave)
    assert min(heights()) < -0.09
    yield from ui.press("Z", at=wave[0], ctrl=True)
    assert min(heights()) == 0 < max(heights())
    yield from ui.drag(wave)
    assert bpy.data.objects["Relief"].split_tweak.relief.mode == "ETCH"
    yield from ui.press("TWO", at=wave[0])
    yield from ui.press("LEFTMOUSE", at=(int(centre[0]), int(centre[1]) + 80))
    yield from ui.screenshot(FOLDER / "relief.png", whole=True)
    view, bar = ui.viewport().spaces.active.region_3d, ui.region("UI")
    facing, strokes = view.view_rotation.copy(), sum(len(own.splines) for own in bpy.data.curves)
    yield from ui.drag([(bar.x - 50 - step, bar.y + bar.height - 50) for step in (0, 5, 15, 30)])
    assert view.view_rotation != facing, "The navigation gizmo must work"
    assert sum(len(own.splines) for own in bpy.data.curves) == strokes
    yield from ui.press("ESC", at=wave[0])
    assert not window_is_busy()
    assert not bpy.data.objects["Relief"].split_tweak.problem
    yield from ui.click("relief_image")
    assert bpy.data.images["Relief Height"].size[:] == (1024, 1024)
    yield from select("Relief Pull")
    yield from ui.click("relief(")
    yield from ui.unfold(None)
    yield from shot("relief_recipe")


PARTS = [filling, designing, meshing, lettering, drawing]
