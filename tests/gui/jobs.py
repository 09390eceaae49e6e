"""The five jobs of the tutorial, by its steps and with the interface's own settings."""

import json
import subprocess
import sys
from pathlib import Path

import bmesh
import bpy
import interface as ui
import numpy as np
import scenes
from habits import invoke, transform
from stage import FOLDER, curve, select, shot, window_is_busy

sys.path.append(str(Path(__file__).parents[2] / "examples"))
import sketches


def solid_of(obj):
    """Its volume and its Euler number, as evaluated. It must be closed."""
    made = bmesh.new()
    made.from_object(obj, bpy.context.evaluated_depsgraph_get())
    assert all(edge.is_contiguous for edge in made.edges), obj.name
    return made.calc_volume(signed=True), len(made.verts) - len(made.edges) + len(made.faces)


def assert_sound(obj):
    assert not obj.split_tweak.problem and not obj.split_tweak.warnings, obj.split_tweak.figures


def click_and_wait(call):
    yield from ui.click(call)
    yield from ui.wait_until(lambda: not window_is_busy())


def job_canoe():
    ui.clear()
    lines = sketches.canoe()
    yield from select(*(curve(name, np.array(own)).name for name, own in lines.items()))
    yield from ui.click("loft")
    canoe = bpy.context.object
    canoe.modifiers.new("Mirror", "MIRROR").use_axis = False, True, False
    yield 0.3
    skin = sum(face.area for face in canoe.data.polygons) * 2
    canoe.modifiers.new("Solidify", "SOLIDIFY").thickness = 0.01
    yield from select("Loft")
    volume, euler = solid_of(canoe)
    assert euler == 2 and abs(volume / (0.01 * skin) - 1) < 0.05, (volume, skin, euler)
    before = scenes.vertices(canoe)
    assert np.allclose(np.ptp(before, axis=0), (4.8, 0.9, 0.58), atol=0.02)
    yield from transform("G", "Z", "THREE")
    yield from transform("D", "Y", "THREE", shift=True)
    for name, offset in (("Loft", (0, 0, 3)), ("Loft.001", (0, 3, 3))):
        assert np.allclose(scenes.vertices(bpy.data.objects[name]), before + offset, atol=1e-4)
        assert_sound(bpy.data.objects[name])


def job_wing():
    ui.clear()
    for digits in ("4415", "2409"):
        with ui.in_viewport():
            scenes.tools.import_points(filepath=str(sketches.write_airfoil(FOLDER, digits)))
    bpy.context.object.scale = 0.5, 0.5, 0.5
    yield from select("naca2409")
    yield from transform("G", "Y", "THREE")
    yield from select("naca4415", "naca2409")
    yield from ui.click("loft")
    with ui.in_viewport():
        bpy.context.object.split_tweak.loft.caps = True
    yield 0.5
    assert_sound(bpy.context.object)
    with ui.in_viewport():
        bpy.ops.wm.stl_export(filepath=str(FOLDER / "wing.stl"), export_selected_objects=True)
        bpy.ops.wm.stl_import(filepath=str(FOLDER / "wing.stl"))
    # A section's area is 0.685 of its chord times its thickness, which both change evenly.
    shares = np.linspace(0, 1, 1001)
    expected = 3 * np.mean(0.685 * (1 - shares / 2) * (0.15 - 0.105 * shares))
    volume, euler = solid_of(bpy.context.object)
    assert euler == 2 and abs(volume / expected - 1) < 0.01, (volume, expected)


def job_bottle():
    ui.clear()
    yield from select(curve("Outline", np.array(sketches.BOTTLE)).name)
    yield from ui.click("revolve")
    body = bpy.context.object
    plain, _ = solid_of(body)
    yield from invoke("apply")
    yield from ui.press("TAB")
    with ui.in_viewport():
        bpy.ops.mesh.select_mode(type="FACE")
        bpy.ops.mesh.select_all(action="DESELECT")
    faces = bmesh.from_edit_mesh(body.data).faces
    for face, is_chosen in zip(faces, sketches.handle_patches(body.data.polygons), strict=True):
        face.select_set(is_chosen)
    bmesh.update_edit_mesh(body.data)
    yield from ui.click("bridge")
    yield from ui.press("TAB")
    volume, euler = solid_of(body)
    assert euler == 0 and volume > plain and scenes.vertices(body)[:, 0].max() > 1.3

    bpy.context.scene.cursor.location.z = 3.2
    yield from invoke("add_preset", kind="HELIX", size=0.7, turns=3, pitch=0.15)
    bpy.context.scene.cursor.location.z = 0
    yield from select("Tube")
    yield from ui.press("DEL")
    curve("Tooth", np.array(sketches.THREAD), True)
    yield from select("Tooth", "Helix Controls")
    yield from ui.click("sweep(")
    thread = bpy.context.object
    with ui.in_viewport():
        thread.split_tweak.sweep.straight = thread.split_tweak.sweep.caps = True
    yield 0.5
    assert_sound(thread)
    radii = np.hypot(*scenes.vertices(thread)[:, :2].T)
    assert solid_of(thread)[1] == 2 and np.allclose(np.abs(radii - 0.35), 0.0325, atol=1e-3)
    # The tooth's narrow side points outward.
    heights = scenes.vertices(thread)[:, 2]
    assert np.ptp(heights[radii > 0.35]) < np.ptp(heights[radii < 0.35])


def job_ray():
    ui.clear()
    scene = bpy.context.scene
    scene.frame_end = 16
    for number, lift in enumerate((1.1, 0.1, -0.7)):
        sections = enumerate(sketches.ray(lift))
        yield from select(
            *(curve(f"{number} {n}", np.array(s), len(s) > 1).name for n, s in sections)
        )
        yield from ui.click("loft")
    yield from select("Loft", "Loft.001", "Loft.002")
    yield from ui.click("animate_poses")
    ray = bpy.context.object
    with ui.in_viewport():
        ray.split_tweak.animate_poses.loop = True
    for frame, lift in ((1, 1.1), (6, 0.1), (12, -0.7), (17, 1.1)):
        points = scenes.at(ray, frame)
        assert np.allclose(points[points[:, 1].argmax()], (-0.5, 2.2, lift), atol=1e-4), frame
    assert solid_of(ray)[1] == 2 and bpy.data.objects["Loft"].hide_render

    tail = curve("Tail", np.array(sketches.RAY_TAIL))
    tail.data.bevel_depth = 0.04
    yield from select("Tail")
    yield from ui.unfold("modifiers")
    yield from ui.click("add_modifier(kind='SMOOTH_CURVE'")
    yield from ui.unfold(None)
    yield from ui.click("add_point_paths")
    shown = [scenes.at(own, 9) for own in (ray, tail)]
    assert np.ptp(shown[1] - scenes.at(tail, 5), axis=0)[2] > 0.2, "The tail must wave, not slide"

    bpy.ops.wm.save_as_mainfile(filepath=str(FOLDER / "ray.blend"), copy=True)
    script = Path(__file__).with_name("without_the_addon.py")
    command = [bpy.app.binary_path, "-b", "--factory-startup", FOLDER / "ray.blend", "-P", script]
    subprocess.run(command, check=True, capture_output=True)
    found = json.loads((FOLDER / "ray.json").read_text(encoding="utf-8"))
    for own, name in zip(shown, ("Animated Poses", "Tail"), strict=True):
        assert np.allclose(own, found[name]["vertices"], atol=1e-5)
        assert found[name]["blurred"] > 1.3 * found[name]["sharp"], found[name]["blurred"]
    scene.frame_set(1)


def job_scan():
    ui.clear()
    with ui.in_viewport():
        bpy.ops.mesh.primitive_monkey_add()
        bpy.ops.object.subdivision_set(level=2)
        bpy.ops.object.convert(target="MESH")
    model, points = bpy.context.object, sketches.scan_of(bpy.context.object.data)
    scan = scenes.mesh(points, name="Scan", location=(3, 1, -2))
    scan.rotation_euler = 1, 2, 3
    yield from select("Scan", "Suzanne")
    np.savetxt(FOLDER / "scan.xyz", scenes.vertices(scan))
    yield from click_and_wait("align(")
    assert np.abs(scenes.vertices(scan) - points).max() < 2e-3

    stored = bpy.context.scene.split_tweak
    stored.direction, stored.use_limit, stored.limit, stored.percentile = (
        "A_TO_B",
        True,
        0.005,
        99.5,
    )
    yield from click_and_wait("measure")
    report = json.loads(stored.measurements[0].report)
    assert report["passed"] is False and 0.02 < report["percentile"]["value"] < 0.05
    yield from click_and_wait("heat_map")
    yield from shot("scan_map", 4)
    yield from ui.click("remove_heat_map")

    yield from select("Suzanne")
    with ui.in_viewport():
        bpy.ops.wm.ply_export(filepath=str(FOLDER / "model.ply"), export_selected_objects=True)
    options = "--align --direction a-to-b --percentile 99.5 --max 0.005 --json".split()  # noqa: SIM905
    files = [FOLDER / "scan.xyz", FOLDER / "model.ply", "--html", FOLDER / "report.html"]
    bpy.ops.wm.save_userpref()
    done = subprocess.run(
        [bpy.app.binary_path, "-c", "split_tweak", "distance", *files, *options],
        capture_output=True,
    )
    printed = json.JSONDecoder().raw_decode(done.stdout.decode())[0]
    assert done.returncode == 1 and "scan.xyz: fail" in (FOLDER / "report.html").read_text("utf-8")
    assert abs(printed["percentile"]["value"] - report["percentile"]["value"]) < 1e-3

    retopology = scenes.added("Retopology", model.data.copy())
    retopology.data.vertices[100].co *= 1.1
    stored.percentile = 100
    yield from select("Retopology", "Suzanne")
    yield from click_and_wait("select_beyond")
    assert bpy.context.mode == "EDIT_MESH" and 3 <= retopology.data.total_face_sel <= 6
    vertices = bmesh.from_edit_mesh(retopology.data).verts
    vertices.ensure_lookup_table()
    vertices[100].co /= 1.1
    bmesh.update_edit_mesh(retopology.data)
    yield from click_and_wait("measure")
    assert json.loads(stored.measurements[0].report)["passed"] is True
    yield from ui.press("TAB")


def a_live_edit():
    """The frames of the README's animation."""
    ui.clear()
    sizes = (0.7, 0), (1.2, 0.9), (0.45, 2), (0.7, 2.7)
    with ui.in_viewport():
        rings = [scenes.circle(radius, (0, 0, z)) for radius, z in sizes]
    yield from select(*(own.name for own in rings))
    yield from invoke("loft", levels=4)
    bpy.context.object.color = 0.15, 0.45, 0.9, 1
    space, ring = ui.viewport().spaces.active, rings[1]
    space.shading.color_type, space.region_3d.view_rotation = "OBJECT", (0.8, 0.6, 0, 0)
    space.region_3d.view_location, space.region_3d.view_distance = (0.3, 0, 1.3), 7
    for own in rings:
        own.show_in_front = True
    yield from select(ring.name)
    for number, turn in enumerate(np.linspace(0, 2 * np.pi, 24, endpoint=False)):
        ring.scale = [1 - 0.45 * np.sin(turn / 2) ** 2] * 3
        ring.location.x, ring.rotation_euler.y = 0.55 * np.sin(turn), 0.25 * np.sin(turn)
        yield from shot(f"live_edit_{number:02}", crop=(0.17, 0.75, 0.15, 0.85))
    space.shading.color_type, space.region_3d.view_location = "MATERIAL", (0, 0, 0)


PARTS = [job_canoe, job_wing, job_bottle, job_ray, job_scan, a_live_edit]
