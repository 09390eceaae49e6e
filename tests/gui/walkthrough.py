"""Uses the add-on as a person would, in the real interface: ZIP FOLDER_FOR_SCREENSHOTS."""

import json
import os
import re
import sys
from pathlib import Path

import bpy
import numpy as np

sys.path.insert(0, str(Path(__file__).parents[1] / "support"))
import interface as ui

ARCHIVE, FOLDER = (Path(argument).resolve() for argument in sys.argv[-2:])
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


def top(name):
    return max(
        (bpy.data.objects[name].matrix_world @ v.co).z for v in bpy.data.objects[name].data.vertices
    )


def shot(name, distance=None):
    if distance:
        ui.viewport().spaces.active.region_3d.view_distance = distance
    yield from ui.screenshot(FOLDER / f"{name}.png")


def lofting_and_editing():
    for z, size in enumerate((1, 0.5, 1)):
        curve(f"Ring {z}", SQUARE * size, True, (0, 0, z - 1))
    yield from select("Ring 0", "Ring 1", "Ring 2")
    yield from ui.click("loft")
    assert top("Loft") == 1
    yield from ui.scroll_to_top()
    yield from shot("loft", 8)

    yield from select("Ring 2")
    yield from ui.press("TAB")
    bpy.data.objects["Ring 2"].data.splines[0].points[0].select = True
    yield from ui.press("G")
    yield from ui.press("Z")
    x, y = ui.middle()
    yield from ui.move(x, y + 120)
    yield 0.3
    dragged = top("Loft")
    assert dragged > 1.2, "The loft must follow during the drag"
    yield from ui.press("LEFTMOUSE", (x, y + 120))
    yield from ui.press("Z", ctrl=True)
    assert top("Loft") == 1
    yield from ui.press("Z", ctrl=True, shift=True)
    assert abs(top("Loft") - dragged) < 1e-5
    yield from ui.click("mark_points(mark='SHARP'", column=0.2)
    yield from shot("marks")
    assert any(edge.use_edge_sharp for edge in bpy.data.objects["Loft"].data.edges), (
        bpy.data.objects["Loft"].split_tweak.problem
    )
    yield from ui.press("TAB")

    yield from ui.press("G")
    yield from ui.press("Z")
    yield from ui.press("ONE", unicode="1")
    yield from ui.press("RET")
    raised = top("Loft")
    yield from ui.press("Z", ctrl=True)
    assert abs(top("Loft") - (raised - 1)) < 1e-5
    assert not bpy.data.objects["Loft"].split_tweak.problem
    yield from ui.press("DEL")
    assert "deleted" in bpy.data.objects["Loft"].split_tweak.problem
    yield from ui.press("Z", ctrl=True)
    assert not bpy.data.objects["Loft"].split_tweak.problem


def rendering_and_baking():
    scene, ring = bpy.context.scene, bpy.data.objects["Ring 0"]
    for frame, z in ((1, -1), (6, -2)):
        ring.location.z = z
        ring.keyframe_insert("location", frame=frame)
    scene.camera = bpy.data.objects.new("Camera", bpy.data.cameras.new("Camera"))
    scene.collection.objects.link(scene.camera)
    scene.camera.location, scene.camera.rotation_euler = (0, -12, 0), (np.pi / 2, 0, 0)
    scene.render.engine, scene.cycles.samples, scene.cycles.use_denoising = "CYCLES", 1, False
    scene.render.resolution_x = scene.render.resolution_y = 64
    scene.render.film_transparent, scene.frame_end = True, 6
    scene.render.filepath = str(FOLDER / "frames" / "#")
    bpy.context.preferences.view.render_display_type = "NONE"
    yield from ui.press("F12", ctrl=True)
    yield from ui.wait_until(lambda: not bpy.app.is_job_running("RENDER"))
    covered = [
        sum(bpy.data.images.load(str(FOLDER / f"frames/{n}.png")).pixels[:][3::4])
        for n in (1, 3, 6)
    ]
    assert covered[0] < covered[1] < covered[2], covered

    yield from select("Loft")
    yield from ui.click("bake_animation")
    yield from ui.wait_until(lambda: "Loft Baked" in bpy.data.objects)
    yield from shot("bake")


def curves_and_sweeps():
    ui.clear()
    curve(
        "Polygon", [(-2, -1.5, 0), (2, -1.5, 0), (2, 0, 0), (0, 0, 0), (0, 2, 0), (-2, 2, 0)], True
    )
    yield from select("Polygon")
    yield from ui.click("smooth_curve")
    assert len(bpy.data.objects["Smooth Curve"].data.splines[0].points) == 48
    yield from ui.scroll_to_top()
    yield from shot("smooth_curve", 9)
    with ui.in_viewport():
        bpy.ops.view3d.view_axis(type="TOP")
    shown = bpy.context.scene.split_tweak_study
    shown.rules = shown.steps = True
    yield from select("Polygon")
    yield from ui.unfold("study")
    yield from ui.click("test_crossings")
    assert shown.crossings
    yield from shot("learn", 7)
    shown.rules, shown.steps, shown.hulls, shown.reach = False, False, True, True
    yield from ui.press("TAB")
    bpy.data.objects["Polygon"].data.splines[0].points[3].select = True
    bpy.data.objects["Smooth Curve"].split_tweak.smooth_curve.rule = "BSPLINE"
    yield from shot("hulls")
    yield from ui.press("TAB")
    shown.hulls = False
    yield from ui.unfold(None)
    ui.viewport().spaces.active.region_3d.view_rotation = (0.8, 0.46, 0.2, 0.33)
    yield from select("Smooth Curve")
    yield from ui.click("apply")
    yield from ui.scroll_to_top()
    yield from ui.click("simplify_curve")
    assert len(bpy.data.objects["Smooth Curve Controls"].data.splines[0].points) < 24

    curve("Profile", SQUARE / 5, True)
    yield from select("Profile", "Polygon")
    yield from ui.click("sweep(")
    assert len(bpy.data.objects["Sweep"].data.polygons) == 32 * 48
    yield from ui.scroll_to_top()
    yield from shot("sweep")
    curve(
        "Rail",
        1.5 * np.array([p.co[:3] for p in bpy.data.objects["Polygon"].data.splines[0].points]),
        True,
    )
    yield from select("Polygon", "Rail", "Profile")
    yield from ui.click("sweep_rails")
    assert len(bpy.data.objects["Sweep Two Rails"].data.polygons) == 32 * 48


def animating():
    ui.clear()
    bpy.context.scene.frame_end = 24
    for number, kind in enumerate(("TUBE", "TUBE", "TUBE")):
        with ui.in_viewport():
            bpy.ops.split_tweak.add_preset(kind=kind)
        bpy.context.view_layer.objects.active.location = (2 * number - 2, 0, number % 2)
    yield from select("Loft", "Loft.001", "Loft.002")
    yield from ui.click("animate_poses")
    assert len(bpy.data.objects["Animated Poses"].data.shape_keys.key_blocks) == 4
    bpy.context.scene.frame_set(7)
    yield from ui.scroll_to_top()
    yield from shot("poses", 10)

    ui.clear()
    with ui.in_viewport():
        bpy.ops.split_tweak.add_preset(kind="PATCH", size=4)
    yield from select("Patch Controls")
    yield from ui.click("add_point_paths")
    assert len(bpy.data.objects) == 2 + 2 * 16
    yield from shot("point_paths", 8)
    yield from select("Loft", "Point Path")
    yield from ui.click("move_along")
    assert bpy.data.objects["Loft"].animation_data.action
    yield from select("Loft")
    yield from ui.click("smooth_keys")
    assert any("before" in action.name for action in bpy.data.actions)


def measuring():
    ui.clear()
    ui.viewport().spaces.active.region_3d.view_rotation = (0.76, 0.6, 0.15, 0.19)
    for name, ratio in (("Decimated", 0.06), ("Suzanne", 1)):
        with ui.in_viewport():
            bpy.ops.mesh.primitive_monkey_add()
        monkey = bpy.context.view_layer.objects.active
        monkey.name = name
        monkey.modifiers.new("Finer", "SUBSURF").levels = 2
        monkey.modifiers.new("Fewer", "DECIMATE").ratio = ratio
    stored = bpy.context.scene.split_tweak
    stored.use_limit, stored.limit = True, 0.02
    yield from select("Decimated", "Suzanne")
    yield from ui.click("measure")
    yield from ui.wait_until(lambda: bpy.context.scene.split_tweak.measurements)
    assert json.loads(bpy.context.scene.split_tweak.measurements[0].report)["passed"] is False
    yield from shot("measure", 5)
    yield from ui.click("frame_witnesses(pair='B_TO_A'", column=0.8)
    assert ui.viewport().spaces.active.region_3d.view_distance < 1
    ui.viewport().spaces.active.region_3d.view_location = (0, 0, 0)
    yield from ui.scroll_to_top()
    yield from ui.click("heat_map")
    yield from ui.wait_until(lambda: "Decimated Heat Map" in bpy.data.objects)
    yield from shot("heat_map", 7)
    yield from ui.click("remove_heat_map")

    for name, levels in (("Decimated", 4), ("Suzanne", 5)):
        bpy.data.objects[name].modifiers["Finer"].levels = levels
        bpy.data.objects[name].modifiers["Fewer"].ratio = 1
    yield from select("Decimated", "Suzanne")
    bpy.context.scene.split_tweak.use_frames = False
    assert bpy.context.scene.split_tweak.measurements[0].is_stale()
    bpy.context.scene.split_tweak.measurements.clear()
    yield from ui.click("measure")
    assert window_is_busy()
    yield from shot("progress")
    yield from ui.press("ESC")
    yield from ui.wait_until(lambda: not window_is_busy())
    assert not json.loads(bpy.context.scene.split_tweak.measurements[0].report)["converged"]
    yield from shot("cancelled")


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
    yield from shot("fill", 9)
    switches = bpy.context.scene.split_tweak_fill
    switches.sidewalks = switches.tree = switches.parts = True
    bpy.data.objects["Fill"].display_type = "WIRE"
    yield from shot("sidewalks")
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
    yield from shot("comb", 9)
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
    yield from shot("revolve", 11)


def meshing():
    ui.clear()
    ui.viewport().spaces.active.region_3d.view_rotation = (0.76, 0.6, 0.15, 0.19)
    with ui.in_viewport():
        bpy.ops.mesh.primitive_monkey_add()
    yield from ui.unfold("meshes")
    yield from ui.click("check_mesh")
    yield from ui.click("select_finding(finding='BORDERS'")
    assert bpy.data.objects["Suzanne"].data.total_edge_sel == 42
    yield from shot("check", 5)
    yield from ui.press("TAB")
    yield from ui.click("subdivide_mesh")
    bpy.data.objects["Subdivided Mesh"].split_tweak.subdivide_mesh.scheme = "BUTTERFLY"
    bpy.data.objects["Suzanne"].hide_set(True)
    yield from ui.unfold(None)
    yield from shot("subdivide")
    yield from ui.unfold("meshes")
    yield from ui.click("simplify(")
    yield from ui.press("RET", at=ui.pointer)
    yield from ui.wait_until(lambda: "Subdivided Mesh Simplified" in bpy.data.objects)
    assert len(bpy.data.objects["Subdivided Mesh Simplified"].data.polygons) < 15_000

    ui.clear()
    yield from ui.click("implicit_surface")
    presets = sys.modules["bl_ext.user_default.split_tweak.addon.tools.implicit"].PRESETS
    bpy.data.objects["Implicit Surface"].split_tweak.implicit_surface.formula = presets["GYROID"][1]
    yield from ui.unfold(None)
    yield from shot("implicit", 8)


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
    yield from ui.screenshot(FOLDER / "relief.png", whole=True)
    yield from ui.press("ESC", at=wave[0])
    assert not window_is_busy()
    assert not bpy.data.objects["Relief"].split_tweak.problem
    yield from ui.click("relief_image")
    assert bpy.data.images["Relief Height"].size[:] == (1024, 1024)
    yield from select("Relief Pull")
    yield from ui.click("relief(")
    yield from ui.unfold(None)
    yield from shot("relief_recipe")


def window_is_busy():
    return any("SPLIT_TWEAK" in operator.bl_idname for operator in ui.window().modal_operators)


def everything():
    FOLDER.mkdir(parents=True, exist_ok=True)
    yield from ui.start(str(ARCHIVE))
    ui.clear()
    parts = [
        lofting_and_editing,
        rendering_and_baking,
        curves_and_sweeps,
        animating,
        measuring,
        filling,
        designing,
        meshing,
        drawing,
    ]
    for part in (part for part in parts if re.search(os.environ.get("ONLY", ""), part.__name__)):
        try:
            yield from part()
        except Exception:
            yield from shot("failure")
            raise
        print(f"{part.__name__}: done", flush=True)


ui.play(everything())
