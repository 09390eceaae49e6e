"""A baked file renders without the add-on as the live one did with it."""

import bpy
import numpy as np
import pytest
from commands import command
from scenes import (
    SQUARE,
    added,
    addon_disabled,
    curve,
    key_linearly,
    mesh,
    run,
    select,
    stacked_squares,
    tools,
)
from shapes import cube

FRAMES = 1, 3, 5


def stage(scene):
    scene.camera = bpy.data.objects.new("Camera", bpy.data.cameras.new("Camera"))
    scene.collection.objects.link(scene.camera)
    scene.camera.location, scene.camera.rotation_euler = (0, -16, 1), (np.pi / 2, 0, 0)
    scene.render.engine, scene.cycles.samples, scene.cycles.use_denoising = "CYCLES", 4, False
    scene.render.resolution_x = scene.render.resolution_y = 48
    scene.render.film_transparent, scene.frame_end = True, 5


def outlines(folder):
    """The alpha of each frame of each scene."""
    found = []
    for scene in bpy.data.scenes:
        for frame in FRAMES if scene.camera else ():
            bpy.context.scene.frame_current, scene.render.filepath = (
                frame,
                str(folder / "frame.png"),
            )
            bpy.ops.render.render(write_still=True, scene=scene.name)
            image = bpy.data.images.load(scene.render.filepath)
            found.append(np.array(image.pixels)[3::4])
            bpy.data.images.remove(image)
    return np.array(found)


def gathered(*objects):
    collection = bpy.data.collections.new("Asset")
    for obj in objects:
        obj.users_collection[0].objects.unlink(obj)
        collection.objects.link(obj)
    return collection


def instance(collection, x):
    empty = added("Instance", None, (x, 0, 0))
    empty.instance_type, empty.instance_collection = "COLLECTION", collection


def active_collection_is_not_rendered(tube, rings):
    helpers = gathered(*rings)
    bpy.context.scene.collection.children.link(helpers)
    helpers.hide_render, layer = True, bpy.context.view_layer
    layer.active_layer_collection = layer.layer_collection.children[0]


def a_second_scene_shares_the_collection(tube, rings):
    shared, other = gathered(tube, *rings), bpy.data.scenes.new("Other")
    stage(other)
    for scene in bpy.data.scenes:
        scene.collection.children.link(shared)


def it_is_only_instanced(tube, rings):
    asset = gathered(tube, *rings)
    instance(asset, -3)
    instance(asset, 3)


def it_is_disabled_in_viewports(tube, rings):
    for obj in (tube, *rings):
        obj.hide_viewport = True


def its_visibility_is_keyed(tube, rings):
    key_linearly(tube, "hide_render", {1: False, 3: True, 5: False})


def a_parent_moves_it_with_its_sources(tube, rings):
    parent = added("Parent", None)
    for obj in (tube, *rings):
        obj.parent = parent
    key_linearly(parent, "rotation_euler", {1: 0, 5: 1}, index=1)


def it_has_a_linked_duplicate(tube, rings):
    bpy.ops.object.duplicate(linked=True)
    bpy.context.object.location.x = 3


def it_cuts_another_object(tube, rings):
    tube.split_tweak.settings.caps, tube.hide_render = True, True
    mesh(*cube(1, (1, 0, 2))).modifiers.new("Cut", "BOOLEAN").object = tube


def a_source_has_other_render_levels(tube, rings):
    box = mesh(*cube(3), location=(3.5, 0, 0))
    box.modifiers.new("Subdivision", "SUBSURF").levels, box.hide_render = 0, True
    run("subdivide_mesh", box, levels=1)


def the_viewport_is_simplified(tube, rings):
    a_source_has_other_render_levels(tube, rings)
    bpy.data.objects["Mesh"].modifiers[0].levels = 2
    bpy.context.scene.render.use_simplify, bpy.context.scene.render.simplify_subdivision = True, 0


def it_is_a_keyed_curve_with_a_parent(tube, rings):
    source = curve(SQUARE[:, [0, 2, 1]], True, location=(-3, 0, 0))
    key_linearly(source, "scale", {1: 1, 5: 2}, index=2)
    smooth = run("smooth_curve", source, movable=True)
    smooth.modifiers.new("Array", "ARRAY").show_viewport = False
    smooth.data.bevel_depth, smooth.parent = 0.2, added("Parent", None, (0, 0, 1))
    key_linearly(smooth, "rotation_euler", {1: 0, 5: 1}, index=1)


SET_UPS = (
    active_collection_is_not_rendered,
    a_second_scene_shares_the_collection,
    it_is_only_instanced,
    it_is_disabled_in_viewports,
    its_visibility_is_keyed,
    a_parent_moves_it_with_its_sources,
    it_has_a_linked_duplicate,
    it_cuts_another_object,
    a_source_has_other_render_levels,
    the_viewport_is_simplified,
    it_is_a_keyed_curve_with_a_parent,
)


@pytest.fixture
def rings():
    rings = stacked_squares()
    key_linearly(rings[1], "location", {1: 1, 5: 4}, index=2)
    stage(bpy.context.scene)
    return rings


@pytest.fixture
def tube(rings):
    return run("loft", *rings, levels=1, movable=True)


@pytest.mark.parametrize("set_up", SET_UPS, ids=lambda set_up: set_up.__name__)
def test_the_renders_agree_when(set_up, tube, rings, tmp_path):
    set_up(tube, rings)
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "live.blend"))
    live = outlines(tmp_path)
    assert np.abs(live[0] - live[2]).sum() > 5
    assert command("bake", tmp_path / "live.blend", tmp_path / "baked.blend")[0] == 0
    with addon_disabled():
        bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "baked.blend"))
        assert np.abs(outlines(tmp_path) - live).sum(axis=1).max() < 0.6


def test_a_linked_result_that_moves_is_refused_by_name(tube, rings, tmp_path, capfd):
    bpy.data.libraries.write(str(tmp_path / "asset.blend"), {gathered(tube, *rings)})
    bpy.ops.wm.read_homefile(use_empty=True)
    with bpy.data.libraries.load(str(tmp_path / "asset.blend"), link=True) as (_, wanted):
        wanted.collections = ["Asset"]
    instance(wanted.collections[0], 0)
    bpy.context.scene.frame_end = 5
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "live.blend"))
    assert command("bake", tmp_path / "live.blend", tmp_path / "baked.blend")[0] == 2
    assert "'Loft' is linked" in capfd.readouterr().err
    assert not (tmp_path / "baked.blend").exists()


def cuts_as_a_collection(tube):
    cut = mesh(*cube()).modifiers.new("Cut", "BOOLEAN")
    cut.operand_type, cut.collection = "COLLECTION", gathered(tube)


def is_hidden_by_a_strip(tube):
    key_linearly(tube, "hide_render", {1: False, 3: True, 5: False})
    animation = tube.animation_data
    animation.nla_tracks.new().strips.new("Strip", 1, animation.action)
    animation.action = None


def is_a_turning_pose(tube):
    run("animate_poses", tube, run("loft", *stacked_squares(), levels=1), space="TURNING")


@pytest.mark.parametrize("set_up", [cuts_as_a_collection, is_hidden_by_a_strip, is_a_turning_pose])
def test_what_a_bake_cannot_replace_is_refused_by_name(set_up, tube, tmp_path, capfd):
    set_up(tube)
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "live.blend"))
    assert command("bake", tmp_path / "live.blend", tmp_path / "baked.blend")[0] == 2
    assert (
        "'Animated Poses'" if set_up is is_a_turning_pose else "'Loft'"
    ) in capfd.readouterr().err


def test_a_bake_has_the_collections_and_parent_of_its_result(tube):
    tube.parent, tube.visible_shadow = added("Parent", None), False
    bpy.data.collections.new("Also").objects.link(tube)
    baked = run("bake_animation", tube)
    assert set(baked.users_collection) == set(tube.users_collection)
    assert (baked.parent, baked.visible_shadow, baked.hide_render) == (tube.parent, False, False)
    assert tools.bake_animation() == {"FINISHED"}
    assert (baked.hide_render, tube.hide_render) == (False, True)


def test_deleting_a_bake_brings_its_result_back(tube):
    select(run("bake_animation", tube))
    bpy.ops.object.delete()
    assert (tube.hide_render, tube.hide_get()) == (False, False)
