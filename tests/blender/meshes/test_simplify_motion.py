"""What moves, or is made by nodes, keeps the triangles that it needs."""

import json

import bpy
import numpy as np
import pytest
from commands import command, distance
from scenes import added, addon, key_linearly, mesh, run, vertices
from shapes import cube, grid_triangles, sphere

from split_tweak.core import hausdorff_distance

X, Y = np.mgrid[-1:1:15j, -1:1:15j].reshape(2, -1)
FLAT, FACES = np.column_stack([X, Y, 0 * X]), grid_triangles(15, 15)
BUMP = np.column_stack([X, Y, np.maximum(0.5 - X**2 - Y**2, 0) / 2])


def saved(path):
    opened = addon("files.importing").Opened(has_animation=bool(len(bpy.data.actions)))
    addon("files.writing").write_file(path, list(bpy.data.objects), opened)
    return path


def simplified(source, suffix, limit):
    """Opens the result, and returns its mesh."""
    target = source.with_name(f"b{suffix}")
    assert command("simplify", source, target, "--max", limit)[0] == 0
    addon("files.importing").open_file(target, at_rest=False)
    return next(own for own in bpy.data.objects if own.type == "MESH")


def shown(obj):
    return vertices(obj), [own.vertices for own in obj.data.loop_triangles]


def sheet_with_a_bump():
    sheet = mesh(FLAT, FACES)
    sheet.shape_key_add(name="Basis")
    key = sheet.shape_key_add(name="Bump")
    key.value = 0
    key.data.foreach_set("co", BUMP.ravel())
    return sheet


@pytest.mark.parametrize("suffix", [".glb", ".blend"])
def test_a_flat_sheet_keeps_its_morph(tmp_path, suffix):
    sheet_with_a_bump()
    sheet = simplified(saved(tmp_path / f"a{suffix}"), suffix, 0.02)
    sheet.data.shape_keys.key_blocks["Bump"].value = 1
    assert hausdorff_distance(shown(sheet), (BUMP, FACES)).upper < 0.06
    assert len(sheet.data.polygons) < 0.6 * len(FACES)


def test_the_bound_holds_for_each_nodes_weights(tmp_path):
    sheet_with_a_bump()
    document = json.loads((source := saved(tmp_path / "a.gltf")).read_bytes())
    document["nodes"].append({"mesh": 0, "weights": [1], "translation": [5, 0, 0]})
    document["scenes"][0]["nodes"].append(1)
    source.write_text(json.dumps(document), encoding="utf-8")
    bound = command("simplify", source, tmp_path / "b.glb", "--max", 0.02)[1].split()[-3]
    assert distance(source, tmp_path / "b.glb")[1]["hausdorff"]["lower"] <= float(bound) <= 0.02


@pytest.mark.parametrize("suffix", [".glb", ".blend"])
def test_a_straight_limb_still_bends_at_its_joint(tmp_path, suffix):
    limb, rig = mesh(FLAT, FACES), added("Rig", bpy.data.armatures.new("Rig"))
    bpy.context.view_layer.objects.active = rig
    bpy.ops.object.mode_set(mode="EDIT")
    lower = np.clip(0.5 + 2 * X, 0, 1)
    for name, weights in (("Upper", 1 - lower), ("Lower", lower)):
        rig.data.edit_bones.new(name).tail = 0, 1, 0
        group = limb.vertex_groups.new(name=name)
        for number, weight in enumerate(weights):
            group.add([number], weight, "REPLACE")
    bpy.ops.object.mode_set(mode="OBJECT")
    limb.parent = limb.modifiers.new("Rig", "ARMATURE").object = rig
    limb = simplified(saved(tmp_path / f"a{suffix}"), suffix, 0.01)
    limb.parent.pose.bones["Lower"].location.z = 0.5
    raised = np.column_stack([X, Y, lower / 2]), FACES
    assert hausdorff_distance(shown(limb), raised).upper < 0.1
    assert len(limb.data.polygons) < 0.6 * len(FACES)


@pytest.mark.parametrize("suffix", [".glb", ".blend"])
def test_what_grows_is_simplified_at_its_largest(tmp_path, suffix):
    ball = mesh(*sphere(12))
    for axis in range(3):
        key_linearly(ball, "scale", {0: 0.001, 1: 0.001, 9: 1}, axis)
    bpy.context.scene.frame_set(1)
    ball = simplified(saved(tmp_path / f"a{suffix}"), suffix, 0.05)
    bpy.context.scene.frame_set(9)
    assert 0.02 < hausdorff_distance(shown(ball), sphere(12)).lower <= 0.05


@pytest.mark.parametrize("suffix", [".usda", ".abc", ".fbx"])
def test_a_move_reaches_gltf_on_time(tmp_path, suffix):
    key_linearly(mesh(*cube()), "location", {1: 0, 9: 8}, 0)
    bpy.context.scene.frame_end = 9
    source = saved(tmp_path / f"a{suffix}")
    box = simplified(source, ".glb", 0.01)
    bpy.context.scene.frame_set(5)
    assert vertices(box)[:, 0].mean() == pytest.approx(4, abs=1e-3)


def test_the_instances_of_nodes_are_kept_and_hidden_objects_named(tmp_path):
    graph, points = addon("nodes.graph"), mesh([(0, 0, 0), (5, 0, 0)], name="Points")
    with graph.Group("Scatter", "") as group:
        ball = graph.node("MeshUVSphere", {"Segments": 16, "Rings": 8})[0]
        inputs = {0: group.input("Geometry", "GEOMETRY", ""), "Instance": ball}
        group.output(geometry=graph.node("InstanceOnPoints", inputs)[0])
    points.modifiers.new("Scatter", "NODES").node_group = group.tree
    mesh(*cube(), name="Spare").hide_set(True)
    bpy.ops.wm.save_as_mainfile(filepath=str(source := tmp_path / "a.blend"))
    assert np.ptp(vertices(run("simplify", points, tolerance=0.1))[:, 0]) == pytest.approx(
        7, abs=0.2
    )
    assert "Realize" not in bpy.data.node_groups
    text = command("simplify", source, tmp_path / "b.glb", "--max", 0.1)[1]
    assert ("448 triangles became" in text, "left out: 'Spare'" in text) == (True, True)
    assert distance(source, tmp_path / "b.glb", "--max", 0.1)[0] == 0
