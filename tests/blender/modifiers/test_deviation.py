"""The Deviation group against closed forms and libigl."""

import bpy
import numpy as np
import pytest
from noding import evaluated, values
from scenes import addon, addon_disabled, assert_refused, curve, mesh, run, vertices


def box_distances(points, half):
    beyond = np.abs(points) - half
    return np.linalg.norm(beyond.clip(0), axis=1) + beyond.max(axis=1).clip(max=0)


@pytest.mark.parametrize("scale", [(1, 1, 1), (2, 2, 2), (-2, 2, 2), (1, 3, 0.5), (1, -3, 0.5)])
def test_signed_distances_are_in_world_units(scale):
    bpy.ops.mesh.primitive_cube_add(location=(1, 2, 3), rotation=(0.3, 0.2, 1))
    box, points = bpy.context.object, np.random.default_rng(0).uniform(-2, 2, (300, 3))
    cloud = mesh(points, location=(1, 2, 3))
    box.scale, cloud.scale = scale, (2, 1, -1.5)
    run("add_modifier", cloud, box, kind="DEVIATION")
    addon("nodes.library").set_inputs(cloud.modifiers[0], {"Signed": True})
    with addon_disabled():
        local = (vertices(cloud) - box.location) @ np.array(box.rotation_euler.to_matrix())
        found = values(evaluated(cloud), "distance")
    assert found == pytest.approx(box_distances(local, np.abs(scale)), abs=1e-5)


def test_it_has_the_heat_maps_colours_and_follows_edit_mode():
    bpy.ops.mesh.primitive_plane_add(size=9)
    floor, heights = bpy.context.object, np.array([0.005, 0.015, 0.02, 0.5])
    tile = mesh(np.column_stack([(0, 1, 1, 0), (0, 0, 1, 1), heights]), [range(4)])
    run("add_modifier", tile, floor, kind="DEVIATION")
    expected = addon("tools.distance.scale").Scale(0, 0.03, False, 0.01).colours(heights)
    assert values(evaluated(tile), "Deviation") == pytest.approx(expected, abs=1e-4)
    assert tile.data.color_attributes.active_color_name == "Deviation"

    bpy.context.view_layer.objects.active = tile
    floor.select_set(False)
    with addon_disabled():
        bpy.ops.object.mode_set(mode="EDIT")
        bpy.ops.mesh.select_all(action="SELECT")
        bpy.ops.transform.translate(value=(0, 0, 1))
        shown = tile.evaluated_get(bpy.context.evaluated_depsgraph_get()).to_mesh()
        assert values(shown, "distance") == pytest.approx(heights + 1, abs=1e-6)


def test_a_cloud_is_a_reference_and_none_changes_nothing():
    probe = run("add_modifier", mesh([(0, 0, 0)]), kind="DEVIATION")
    assert "distance" not in evaluated(probe).attributes
    cloud = mesh([(3, 4, 0), (9, 9, 9)])
    addon("nodes.library").set_inputs(probe.modifiers[0], {"Reference": cloud})
    assert values(evaluated(probe), "distance") == pytest.approx([5])
    line = curve([(0, 0, 0), (1, 0, 0)])
    assert_refused("'Curve' is not a mesh", "add_modifier", line, cloud, kind="DEVIATION")


def test_a_reference_that_the_nodes_cannot_follow_is_refused():
    first, second = mesh([(0, 0, 0)], name="First"), mesh([(0, 0, 1)], name="Second")
    line = curve([(0, 0, 0), (1, 0, 0)])
    assert_refused("'Curve' has no faces", "add_modifier", first, line, kind="DEVIATION")
    run("add_modifier", first, second, kind="DEVIATION")
    assert_refused("'First' already shows", "add_modifier", second, first, kind="DEVIATION")
    assert (len(second.modifiers), values(evaluated(first), "distance")) == (0, pytest.approx([1]))
