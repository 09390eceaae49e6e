import bpy
import gallery
import numpy as np
import pytest
from panels import drawn
from scenes import (
    SQUARE,
    added,
    curve,
    editing,
    key_linearly,
    reopened,
    run,
    select,
    stacked_squares,
    tools,
    vertices,
)


def top(obj):
    return vertices(obj)[:, 2].max()


def update():
    bpy.context.view_layer.update()


@pytest.fixture
def rings():
    return stacked_squares()


@pytest.fixture
def tube(rings):
    return run("loft", *rings, levels=2)


def test_one_edit_is_one_rebuild_and_idling_none(rings, tube, rebuilds):
    rings[1].location.z = 3
    assert top(tube) == pytest.approx(3)
    assert tube.dimensions.z == pytest.approx(3)
    added("Bystander", None).location.x = 1
    for frame in (2, 3):
        bpy.context.scene.frame_set(frame)
        update()
    assert rebuilds == [tube.name]


def test_edit_mode_is_followed(rings, tube):
    with editing(rings[1]):
        bpy.ops.curve.select_all(action="SELECT")
        bpy.ops.transform.translate(value=(0, 0, 2))
        assert top(tube) == pytest.approx(3)
    assert top(tube) == pytest.approx(3)


def test_the_recipe_can_be_edited(tube):
    tube.split_tweak.loft.levels = 1
    assert len(vertices(tube)) == 8 * 3
    tube.split_tweak.loft.levels = 20
    assert "20,000,000" in tube.split_tweak.problem
    assert len(vertices(tube)) == 8 * 3
    tube.split_tweak.loft.levels = 1
    assert not tube.split_tweak.problem


@pytest.mark.parametrize("with_modifier", [False, True])
def test_a_chain_updates_in_order(rings, rebuilds, with_modifier):
    first = run("smooth_curve", rings[1])
    if with_modifier:
        first.modifiers.new("Hook", "HOOK")
    second = run("smooth_curve", first, levels=1)
    tube = run("loft", rings[0], second, levels=1)
    first.name, second.name, tube.name = "C", "B", "A"
    update()
    rebuilds.clear()
    rings[1].location.z = 5
    assert top(tube) == pytest.approx(5)
    assert rebuilds == ["C", "B", "A"]


def test_apply_freezes_it(rings, tube):
    run("apply", tube)
    rings[1].location.z = 3
    assert top(tube) == pytest.approx(1)
    assert not tube.is_property_set("split_tweak")
    assert (rings[0].users, tube.animation_data, list(tube.keys())) == (1, None, [])


def test_pausing(rings, tube):
    tube.split_tweak.live = False
    rings[1].location.z = 3
    assert top(tube) == pytest.approx(1)
    run("rebuild", tube)
    rings[1].location.z = 4
    assert top(tube) == pytest.approx(3)
    tube.split_tweak.live = True
    assert top(tube) == pytest.approx(4)


def test_a_result_stays_on_its_sources_until_it_is_freed(rings, tube):
    for obj in (*rings, tube):
        obj.location.z += 10
    assert top(tube) == pytest.approx(11)
    tube.split_tweak.stay_on_sources = False
    tube.location.z += 5
    rings[1].location.z += 1
    assert top(tube) == pytest.approx(17)


@pytest.mark.parametrize("how", ["viewport", "data"])
def test_a_deleted_source_keeps_the_geometry_and_says_so(rings, tube, how):
    select(rings[1])
    bpy.ops.object.delete() if how == "viewport" else bpy.data.objects.remove(rings[1])
    update()
    assert "'Ring 1' was deleted" in tube.split_tweak.problem
    assert top(tube) == pytest.approx(1)
    tube.split_tweak.sources[1].object = curve(SQUARE, True, location=(0, 0, 2))
    assert (top(tube), tube.split_tweak.problem) == (pytest.approx(2), "")


def test_a_cycle_keeps_the_geometry_and_says_so(rings):
    first = run("smooth_curve", rings[0], levels=1)
    second = run("smooth_curve", first, levels=1)
    first.split_tweak.sources[0].object = second
    assert "its own source" in first.split_tweak.problem
    assert (len(vertices(first)), len(vertices(second))) == (8, 16)
    first.split_tweak.sources[0].object = rings[1]
    assert (top(second), first.split_tweak.problem, second.split_tweak.problem) == (1, "", "")


@pytest.mark.parametrize("how", ["hide_set", "hide_viewport", "exclude"])
def test_a_hidden_source_is_still_followed(rings, tube, how):
    if how == "exclude":
        shelf = bpy.data.collections.new("Shelf")
        bpy.context.scene.collection.children.link(shelf)
        shelf.objects.link(rings[1])
        bpy.context.scene.collection.objects.unlink(rings[1])
        bpy.context.view_layer.layer_collection.children["Shelf"].exclude = True
    else:
        rings[1].hide_set(True) if how == "hide_set" else setattr(rings[1], how, True)
    update()
    rings[1].location.z = 3
    assert top(tube) == pytest.approx(3)
    handle = added("Handle", None)
    hook = rings[1].modifiers.new("Hook", "HOOK")
    hook.object = handle
    hook.vertex_indices_set(range(4))
    update()
    handle.location.z = 5
    assert top(tube) == pytest.approx(8)


@pytest.mark.parametrize("edit", ["vertex", "uv", "shape key"])
def test_hand_edits_are_not_overwritten(rings, tube, edit):
    if edit == "vertex":
        tube.data.vertices[5].co.x += 1
    elif edit == "uv":
        tube.data.uv_layers[0].data[0].uv = (7, 7)
    else:
        tube.shape_key_add()
    rings[1].location.z = 3
    assert top(tube) == pytest.approx(1)
    assert "would lose your" in tube.split_tweak.problem
    run("rebuild", tube, overwrite=True)
    assert (top(tube), tube.split_tweak.problem) == (pytest.approx(3), "")


def test_painted_data_survives_a_move_and_is_guarded_from_new_faces(rings, tube):
    tube.data.attributes.new("wear", "FLOAT", "POINT").data[3].value = 0.5
    rings[1].location.z = 3
    assert top(tube) == pytest.approx(3)
    tube.split_tweak.loft.levels = 3
    assert "attributes" in tube.split_tweak.problem
    assert tube.data.attributes["wear"].data[3].value == 0.5


def test_looking_at_a_result_in_edit_mode_is_no_hand_edit(rings, tube):
    smoothed = run("smooth_curve", rings[1])
    for result in (tube, smoothed):
        with editing(result):
            update()
    tube.split_tweak.loft.levels = 3
    rings[1].location.z = 3
    assert (top(tube), top(smoothed)) == pytest.approx((3, 3))


def test_materials_and_modifiers_survive_every_rebuild(tube):
    for name in ("Low", "High"):
        tube.data.materials.append(bpy.data.materials.new(name))
    for face in tube.data.polygons:
        face.material_index = face.center.z > 0
    tube.modifiers.new("Shell", "SOLIDIFY")
    tube.split_tweak.loft.levels = 3
    assert len(vertices(tube)) == 2 * 32 * 9
    assert [material.name for material in tube.data.materials] == ["Low", "High"]
    assert all(face.material_index == (face.center.z > 0) for face in tube.data.polygons)


def test_rename_and_duplicate(rings, tube):
    rings[1].name = "Renamed"
    select(*rings, tube)
    bpy.ops.object.duplicate()
    copy, copied_ring = bpy.context.object, bpy.data.objects["Renamed.001"]
    update()
    rings[1].location.z, copied_ring.location.z = 2, 3
    assert (top(tube), top(copy)) == pytest.approx((2, 3))


def test_a_linked_duplicate_is_an_instance(rings, tube):
    select(tube)
    bpy.ops.object.duplicate(linked=True)
    copy = bpy.context.object
    copy.location.z += 10
    rings[1].location.z = 2
    assert (top(tube), top(copy)) == pytest.approx((2, 12))


def test_converting_a_result_lets_it_go(rings):
    result = run("smooth_curve", rings[1])
    bpy.ops.object.convert(target="MESH")
    rings[1].location.z = 2
    assert (top(result), result.split_tweak.tool) == (1, "")


def test_save_reload_and_append(tube, tmp_path, rebuilds):
    path = tmp_path / "tube.blend"
    objects = reopened(path)
    update()
    assert not rebuilds
    objects["Ring 1"].location.z = 2
    assert top(objects["Loft"]) == pytest.approx(2)
    bpy.ops.wm.read_homefile(use_empty=True)
    bpy.ops.wm.append(directory=f"{path}/Object/", filename="Loft")
    update()
    bpy.data.objects["Ring 1"].location.z = 3
    assert top(bpy.data.objects["Loft"]) == pytest.approx(3)


def test_undo_and_redo(rings, tube):
    bpy.ops.ed.undo_push(message="Before")
    rings[1].location.z = 2
    bpy.ops.ed.undo_push(message="Moved")
    assert top(tube) == pytest.approx(2)
    for step, expected in ((bpy.ops.ed.undo, 1), (bpy.ops.ed.redo, 2)):
        step()
        assert top(bpy.data.objects["Loft"]) == pytest.approx(expected)
        assert not bpy.data.objects["Loft"].split_tweak.problem


def test_a_recipe_from_a_newer_release_is_left_alone(rings, tube):
    tube.split_tweak.format = 99
    before = vertices(tube)
    rings[1].location.z = 2
    assert np.array_equal(vertices(tube), before)
    select(tube)
    assert not tools.rebuild.poll()


def test_sources_can_be_added_and_removed(rings, tube):
    run("add_sources", curve(SQUARE, True, location=(0, 0, 4)), tube)
    assert top(tube) == pytest.approx(4)
    run("remove_source", tube, index=0)
    assert np.ptp(vertices(tube)[:, 2]) == pytest.approx(3)


def test_applying_transforms_is_no_hand_edit(rings, tube):
    smoothed = run("smooth_curve", rings[1])
    select(*rings, tube, smoothed)
    bpy.ops.object.transform_apply()
    update()
    rings[1].location.z = 2
    assert (top(tube), top(smoothed)) == pytest.approx((3, 3))


def test_a_renamed_linked_duplicate_stays_the_instance(rings, tube):
    select(tube)
    bpy.ops.object.duplicate(linked=True)
    copy = bpy.context.object
    copy.name, copy.location.z = "A", 10.5
    rings[1].location.z = 2
    assert (top(tube), top(copy)) == pytest.approx((2, 12))
    run("apply", tube)
    rings[1].location.z = 3
    assert top(tube) == pytest.approx(2)


@pytest.mark.parametrize("closed", [False, True])
def test_switching_a_sections_direction_changes_nothing(closed):
    sections = [curve(SQUARE * (1, 2, 1), closed, location=(0, 0, z)) for z in range(2)]
    result = run("loft", *sections)
    before = vertices(result)
    with editing(sections[1]):
        bpy.ops.curve.select_all(action="SELECT")
        bpy.ops.curve.switch_direction()
        update()
    assert vertices(result) == pytest.approx(before, abs=1e-6)


@pytest.mark.parametrize("how", ["reopened", "copied", "driven"])
def test_an_animated_setting_counts_from_the_very_first_frame(how, tmp_path):
    block = run("implicit_surface", formula="z - 0.1", resolution=8)
    if how == "driven":
        block.driver_add("split_tweak.implicit_surface.high", 0).driver.expression = "frame * 0.3"
    else:
        key_linearly(block.split_tweak.settings, "high", {1: 1, 10: 3}, index=0)
    name = block.name
    if how == "copied":
        copy = block.copy()
        copy.data, name = block.data.copy(), copy.name
        bpy.context.scene.collection.objects.link(copy)
    else:
        reopened(tmp_path / "keyed.blend")
    bpy.context.scene.frame_set(10)
    assert max(v.co.x for v in bpy.data.objects[name].data.vertices) == pytest.approx(3, abs=0.01)


@pytest.mark.parametrize("tool", gallery.RECIPES)
def test_sources_can_be_removed_until_the_tool_refuses(tool):
    gallery.add(tool)
    select(next(obj for obj in bpy.data.objects if obj.split_tweak.tool == tool))
    with pytest.raises(RuntimeError, match="to spare"):
        for _ in range(4):
            tools.remove_source(index=0)


def test_a_paused_result_that_is_converted_becomes_an_ordinary_object():
    fill = gallery.add("fill")
    fill.split_tweak.live = False
    bpy.ops.object.convert(target="CURVE")
    assert not tools.rebuild.poll()
    assert not drawn("SPLIT_TWEAK_PT_recipe")
