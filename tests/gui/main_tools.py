"""The walk through curves, surfaces, animation and distance."""

import json

import bpy
import interface as ui
import numpy as np
import scenes
from stage import FOLDER, SQUARE, curve, picture, select, shot, window_is_busy


def top(name):
    return max(
        (bpy.data.objects[name].matrix_world @ v.co).z for v in bpy.data.objects[name].data.vertices
    )


def lofting_and_editing():
    for z, size in enumerate((1, 0.5, 1)):
        curve(f"Ring {z}", SQUARE * size, True, (0, 0, z - 1))
    yield from select("Ring 0", "Ring 1", "Ring 2")
    yield from ui.click("loft")
    assert top("Loft") == 1
    yield from ui.unfold("recipe")
    yield from shot("loft", 5.5, crop=(0.22, 0.98, 0.12, 0.93))
    yield from ui.unfold(None)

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
    yield from shot("marks", 7, crop=(0.2, 0.75, 0.2, 0.9))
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
    yield from picture("learn")
    shown.rules, shown.steps, shown.hulls, shown.reach = False, False, True, True
    yield from ui.press("TAB")
    bpy.data.objects["Polygon"].data.splines[0].points[3].select = True
    bpy.data.objects["Smooth Curve"].split_tweak.smooth_curve.rule = "BSPLINE"
    yield from picture("hulls")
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
    yield from picture("sweep")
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
    for name in ("Loft", "Loft.001", "Loft.002"):
        bpy.data.objects[name].hide_set(False)
        bpy.data.objects[name].display_type = "WIRE"
    bpy.context.scene.frame_set(7)
    yield from ui.scroll_to_top()
    yield from picture("poses")

    ui.clear()
    with ui.in_viewport():
        bpy.ops.split_tweak.add_preset(kind="PATCH", size=4)
    yield from select("Patch Controls")
    yield from ui.click("add_point_paths")
    assert len(bpy.data.collections["Patch Controls Paths"].objects) == 2 * 16
    yield from picture("point_paths")
    yield from select("Loft", "Patch Controls Path 1")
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
    stored.use_limit, stored.limit = True, 0.006
    yield from select("Decimated", "Suzanne")
    yield from ui.click("measure")
    yield from ui.wait_until(lambda: bpy.context.scene.split_tweak.measurements)
    assert json.loads(bpy.context.scene.split_tweak.measurements[0].report)["passed"] is False
    yield from ui.move(*ui.middle())
    yield from shot("measure", 4.6, crop=(0.06, 0.98, 0, 0.93))
    facing = ui.viewport().spaces.active.region_3d.view_rotation.copy()
    yield from ui.click("frame_witnesses(pair='B_TO_A'", column=0.8)
    assert ui.viewport().spaces.active.region_3d.view_distance < 1.5
    ui.viewport().spaces.active.region_3d.view_rotation = facing
    ui.viewport().spaces.active.region_3d.view_location = (0, 0, 0)
    yield from ui.scroll_to_top()
    yield from ui.click("heat_map")
    yield from ui.wait_until(lambda: "Decimated Heat Map" in bpy.data.objects)
    for step in (0, 2):
        yield from ui.move(ui.middle()[0] + 150 + step, ui.middle()[1])
    assert scenes.addon("tools.distance.heat_overlay")._pointers
    yield from shot("heat_map", 4.6, crop=(0.06, 0.75, 0, 0.9))
    yield from ui.click("remove_heat_map")

    yield from select("Decimated", "Suzanne")
    bpy.data.objects["Decimated"].rotation_euler = 1, 2, 3
    yield from ui.scroll_to_top()
    yield from ui.click("align(")
    yield from ui.wait_until(lambda: not window_is_busy())
    assert bpy.data.objects["Decimated"].rotation_euler.to_quaternion().angle < 0.02
    yield from ui.click("select_beyond")
    yield from ui.wait_until(lambda: bpy.context.mode == "EDIT_MESH")
    assert 0 < bpy.data.objects["Decimated"].data.total_face_sel < 500
    yield from ui.click("measure")
    yield from ui.wait_until(lambda: not window_is_busy())
    assert bpy.context.scene.split_tweak.measurements[0].b.name == "Suzanne"
    yield from ui.press("TAB", ui.middle())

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


PARTS = [lofting_and_editing, rendering_and_baking, curves_and_sweeps, animating, measuring]
