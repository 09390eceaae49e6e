"""A result follows its sources as its own scene has them, or the viewport says why not."""

import bpy
import pytest
from scenes import added, addon, key_linearly, run, select, stacked_squares, vertices


def notices():
    bpy.context.view_layer.update()
    return addon("ui.notices").notices(bpy.context)[1:]


def top(obj):
    return max((obj.matrix_world @ vertex.co).z for vertex in obj.data.vertices)


@pytest.fixture
def rings():
    return stacked_squares()


@pytest.fixture
def tube(rings):
    return run("loft", *rings, levels=1)


def from_library(path, link):
    """The whole scene, as a collection in an empty file."""
    collection = bpy.data.collections.new("Asset")
    for obj in bpy.context.scene.objects:
        collection.objects.link(obj)
    bpy.data.libraries.write(str(path), {collection})
    bpy.ops.wm.read_homefile(use_empty=True)
    with bpy.data.libraries.load(str(path), link=link) as (_, wanted):
        wanted.collections = ["Asset"]
    return wanted.collections[0]


def test_a_hand_edit_and_a_pause_are_told_whatever_is_active(rings, tube):
    select(added("Bystander", None))
    assert not notices()
    tube.data.vertices[0].co.x += 1
    assert notices() == ["Loft: Not rebuilt, as that would lose your hand edits"]
    run("rebuild", tube, overwrite=True)
    assert not notices()
    tube.split_tweak.live = False
    assert notices() == ["Loft: Paused"]


@pytest.mark.parametrize("how", ["linked", "instanced", "overridden"])
def test_a_result_from_another_file_says_that_it_is_frozen(tube, how, tmp_path):
    asset, context = from_library(tmp_path / "asset.blend", link=True), bpy.context
    if how == "instanced":
        empty = added("Instance", None)
        empty.instance_type, empty.instance_collection = "COLLECTION", asset
    else:
        context.scene.collection.children.link(asset)
    if how == "overridden":
        context.view_layer.update()
        asset.override_hierarchy_create(context.scene, context.view_layer, do_fully_editable=True)
        if asset in context.scene.collection.children[:]:
            context.scene.collection.children.unlink(asset)
        assert context.scene.objects["Loft"].override_library
    assert any(line.startswith("Loft: Linked from another file") for line in notices())


def test_a_fault_in_one_rebuild_is_shown_and_stops_no_other(rings, tube, monkeypatch, capfd):
    ruled = run("ruled", *rings)
    with monkeypatch.context() as patch:
        patch.setattr(type(addon("live.tool").LIVE_TOOLS["loft"]), "build", lambda *_: 1 / 0)
        rings[1].location.z = 3
        assert "ZeroDivisionError" in notices()[0]
    assert "internal error in 'Loft'" in capfd.readouterr().err
    assert (top(tube), top(ruled)) == pytest.approx((1, 3))
    rings[1].location.z = 4
    assert not notices()
    assert top(tube) == pytest.approx(4)


def test_another_scene_with_the_source_does_not_rebuild_it(rings, tube):
    key_linearly(rings[1], "location", {1: 1, 11: 11}, index=2)
    home, other = bpy.context.scene, bpy.data.scenes.new("Other")
    home.frame_set(3)
    other.collection.objects.link(rings[1])
    with addon("live.evaluation").in_scene(other):
        other.frame_set(9)
        assert top(tube) == pytest.approx(3)
        tube.split_tweak.settings.levels = 2
        assert (len(tube.data.polygons), top(tube)) == pytest.approx((64, 3))
        rings[1].data.splines[0].points[0].co.z = 1
        bpy.context.view_layer.update()
    assert vertices(tube)[:, 2].max() > 3.5


def test_a_disabled_result_has_caught_up_when_it_is_shown(rings, tube):
    for obj in (tube, *rings):
        obj.hide_viewport = True
    bpy.context.view_layer.update()
    rings[1].location.z = 3
    bpy.context.view_layer.update()
    tube.hide_viewport = False
    assert vertices(tube)[:, 2].max() == pytest.approx(3)


def test_a_chain_follows_through_disabled_results(rings):
    key_linearly(rings[1], "location", {1: 1, 11: 11}, index=2)
    smooth = [run("smooth_curve", ring) for ring in rings]
    tube = run("loft", *smooth)
    for obj in (*smooth, *rings):
        obj.hide_viewport = True
    bpy.context.scene.frame_set(5)
    assert top(tube) == pytest.approx(5)
    rings[1].delta_location.z = 1
    assert vertices(tube)[:, 2].max() == pytest.approx(6)


def key_parent(ring):
    ring.parent = added("Parent", None)
    bpy.context.view_layer.update()
    key_linearly(ring.parent, "location", {1: 0, 5: 1}, index=2)


def key_hook(ring):
    hook = ring.modifiers.new("Hook", "HOOK").object = added("Hook", None)
    bpy.context.view_layer.update()
    key_linearly(hook, "location", {1: 0, 5: 1}, index=2)


ANIMATIONS = {
    "object": lambda ring: key_linearly(ring, "location", {1: 1, 5: 2}, index=2),
    "point": lambda ring: key_linearly(ring.data.splines[0].points[0], "co", {1: 0, 5: 1}, index=2),
    "driver": lambda ring: setattr(ring.driver_add("location", 2).driver, "expression", "frame"),
    "parent": key_parent,
    "hook": key_hook,
}


@pytest.mark.parametrize("how", ANIMATIONS)
def test_lock_interface_comes_on_when_a_source_is_animated(rings, tube, how):
    render = bpy.context.scene.render
    rings[1].location.z = 2
    bpy.context.view_layer.update()
    assert not render.use_lock_interface
    ANIMATIONS[how](rings[1])
    bpy.context.view_layer.update()
    assert render.use_lock_interface


@pytest.mark.parametrize("is_animated", [False, True])
def test_lock_interface_suits_an_appended_result(rings, tube, is_animated, tmp_path):
    if is_animated:
        ANIMATIONS["object"](rings[1])
    asset = from_library(tmp_path / "asset.blend", link=False)
    bpy.context.scene.collection.children.link(asset)
    bpy.context.view_layer.update()
    assert bpy.context.scene.render.use_lock_interface == is_animated


def test_a_render_can_write_while_blender_forbids_it():
    """It does so during a poll, as while a panel draws."""
    obj, seen = bpy.data.objects.new("Moved", None), []

    class TEST_OT_ban(bpy.types.Operator):
        bl_idname, bl_label = "test.ban", "Ban"

        @classmethod
        def poll(cls, context):
            with pytest.raises(AttributeError, match="Writing to ID"):
                obj.location.x = 1
            addon("bridge.write_access").with_write_access(lambda: setattr(obj, "pass_index", 7))
            seen.append(obj.pass_index)
            return True

    bpy.utils.register_class(TEST_OT_ban)
    bpy.ops.test.ban.poll()
    bpy.utils.unregister_class(TEST_OT_ban)
    assert seen == [7]
