"""An end point keyed from z = 0 to 1 over frames 1 to 11 is at 0.5 on frame 6, however seen."""

import io

import bpy
import numpy as np
import pytest
from scenes import added, addon, addon_disabled, at, curve, key_linearly, run, vertices

EXPORTS = {
    "glb": (
        lambda path: bpy.ops.export_scene.gltf(filepath=path, use_selection=True),
        "import_scene.gltf",
        {},
    ),
    "fbx": (
        lambda path: bpy.ops.export_scene.fbx(
            filepath=path,
            use_selection=True,
            bake_anim_use_all_actions=False,
            bake_anim_use_nla_strips=False,
            bake_anim_simplify_factor=0,
        ),
        "import_scene.fbx",
        {"anim_offset": 0},
    ),
    "usdc": (
        lambda path: bpy.ops.wm.usd_export(
            filepath=path, selected_objects_only=True, export_animation=True
        ),
        "wm.usd_import",
        {},
    ),
    "abc": (
        lambda path: bpy.ops.wm.alembic_export(filepath=path, selected=True),
        "wm.alembic_import",
        {},
    ),
}


def height(obj, time):
    return at(obj, time)[:, 2].max()


@pytest.fixture
def flag():
    """A sheet that hangs below z = 0, with its top right corner rising."""
    bpy.context.scene.frame_end = 11
    edge = curve([(-1, 0, 0), (0, 0, 0), (1, 0, 0)], name="Edge")
    key_linearly(edge.data.splines[0].points[2], "co", {1: 0, 11: 1}, index=2)
    return run("loft", edge, curve([(-1, 0, -1), (0, 0, -1), (1, 0, -1)]), corners="ALL")


def rendered(folder, frames, **render):
    """The alpha of each frame, 100 pixels to a unit, from z = -0.2 up."""
    scene = bpy.context.scene
    scene.camera = added("Camera", bpy.data.cameras.new("Camera"), (0.95, -5, 0.5))
    scene.camera.rotation_euler.x, scene.camera.data.type, scene.camera.data.ortho_scale = (
        np.pi / 2,
        "ORTHO",
        1.4,
    )
    settings = {
        "engine": "CYCLES",
        "resolution_x": 10,
        "resolution_y": 140,
        "film_transparent": True,
    }
    for name, value in (settings | render).items():
        setattr(scene.render, name, value)
    scene.cycles.samples, scene.cycles.use_denoising, scene.render.filepath = (
        16,
        False,
        f"{folder}/#",
    )
    scene.frame_start, scene.frame_end, scene.frame_step = frames.start, frames[-1], frames.step
    bpy.ops.render.render(animation=True)
    return [
        np.array(bpy.data.images.load(f"{folder}/{n}.png").pixels)[3::4].reshape(140, 10)
        for n in frames
    ]


def test_live_in_any_frame_order(flag):
    assert [height(flag, time) for time in (6, 11, 2, 6.5, 1, 6)] == pytest.approx(
        [0.5, 1, 0.1, 0.55, 0, 0.5], abs=1e-6
    )


@pytest.mark.parametrize("hidden", [False, True])
def test_in_the_pixels_of_a_render(flag, tmp_path, hidden):
    bpy.data.objects["Edge"].hide_render = hidden
    heights = [alpha[:, 8].sum() / 100 - 0.2 for alpha in rendered(tmp_path, range(1, 12, 5))]
    assert heights == pytest.approx([0, 0.5 * 0.985, 0.985], abs=0.01)


def test_an_animated_setting_reaches_a_render(tmp_path):
    profile = curve([(0, -0.5, 0), (0, 0.5, 0)])
    swept = run("sweep", profile, curve([(0, 0, 0.5), (1, 0, 0.5)]), placement="CENTER")
    key_linearly(swept.split_tweak.sweep, "scale", {1: 1, 11: 0})
    assert np.ptp(at(swept, 6)[-9:, 2]) == pytest.approx(0.5)
    heights = [alpha[:, 8].sum() / 100 for alpha in rendered(tmp_path, range(1, 12, 5))]
    assert heights == pytest.approx([1, 0.5075, 0.015], abs=0.01)


def test_hooks_and_drivers_in_playback():
    source, handle = curve([(0, 0, 0), (1, 0, 0), (2, 0, 0)]), added("Handle", None)
    hook = source.modifiers.new("Hook", "HOOK")
    hook.object = handle
    hook.vertex_indices_set([2])
    handle.driver_add("location", 2).driver.expression = "(frame - 1) / 10"
    assert height(run("smooth_curve", source), 6) == pytest.approx(0.5)


def test_a_bake_blurs(flag, tmp_path):
    run("bake_animation", flag)
    (alpha,) = rendered(tmp_path, range(6, 7), use_motion_blur=True, motion_blur_shutter=2)
    assert np.count_nonzero((alpha[:, 8] > 0.02) & (alpha[:, 8] < 0.98)) == pytest.approx(19, abs=3)


@pytest.mark.parametrize("kind", EXPORTS)
@pytest.mark.parametrize("how", ["baked", "poses"])
def test_after_export_and_import(flag, tmp_path, kind, how):
    if kind == "glb" and bpy.app.version < (4, 3):
        pytest.skip("The 4.2 wheel crashes at exit after a glTF export")
    if how == "baked":
        expected, moving = {3: 0.2, 6: 0.5, 11: 1}, run("bake_animation", flag)
    else:  # The 4-point rule overshoots, so some of its weights are negative.
        poses = [
            run("loft", curve([(-1, 0, z), (1, 0, z)]), curve([(-1, 0, -1), (1, 0, -1)]))
            for z in (0, 0, 1, 0)
        ]
        moving = run("animate_poses", *poses, rule="FOUR_POINT", frame_start=1, frame_end=13)
        bpy.context.scene.frame_end, expected = 13, {3: -1 / 16, 7: 9 / 16, 9: 1}
    export, importer, options = EXPORTS[kind]
    assert {frame: height(moving, frame) for frame in expected} == pytest.approx(expected, abs=1e-5)
    bpy.context.scene.frame_set(1)
    path = str(tmp_path / f"flag.{kind}")
    export(path)
    bpy.ops.wm.read_homefile(use_empty=True)
    module, name = importer.split(".")
    getattr(getattr(bpy.ops, module), name)(filepath=path, **options)
    (imported,) = [
        obj for obj in bpy.context.scene.objects if obj.type == "MESH" and obj.visible_get()
    ]
    assert {frame: height(imported, frame) for frame in expected} == pytest.approx(
        expected, abs=1e-4
    )


def test_the_command_readies_a_file_for_a_farm(flag, tmp_path):
    run("smooth_curve", curve([(5, 0, 0), (6, 1, 0), (7, 0, 0)]))
    source, target, out = str(tmp_path / "in.blend"), str(tmp_path / "out.blend"), io.StringIO()
    bpy.ops.wm.save_as_mainfile(filepath=source)
    command = addon("cli.commands").run
    assert [
        command(["bake", *files], out)
        for files in ((source, source), (target, source), (source, target))
    ] == [2, 2, 0]
    assert out.getvalue().startswith("Loft Baked: 1 shape key, within")
    with addon_disabled():
        bpy.ops.wm.open_mainfile(filepath=target)
        shown = {obj.name for obj in bpy.data.objects if not obj.hide_render}
        assert shown == {"Edge", "Curve", "Curve.001", "Smooth Curve", "Loft Baked"}
        assert height(bpy.data.objects["Loft Baked"], 6) == pytest.approx(0.5)
        assert len(vertices(bpy.data.objects["Smooth Curve"])) == 17
