import json
import re

import bpy
import numpy as np
import pytest
from commands import command, distance, write_obj
from scenes import added, addon, key_linearly, mesh, run, vertices
from shapes import cube, grid_triangles, sphere

from split_tweak.core import hausdorff_distance


def rigged_ball():
    """Its weight is its height from 0 to 1, and its shape key doubles X."""
    bpy.ops.mesh.primitive_uv_sphere_add()
    ball = bpy.context.object
    ball.name, ball.data.name = "Ball", "Ball Mesh"
    ball.data.shade_smooth()
    rig = added("Rig", bpy.data.armatures.new("Rig"))
    bpy.context.view_layer.objects.active = rig
    bpy.ops.object.mode_set(mode="EDIT")
    for name in ("Top", "Bottom"):
        rig.data.edit_bones.new(name).tail = 0, 0, 1
    bpy.ops.object.mode_set(mode="OBJECT")
    ball.parent = ball.modifiers.new("Rig", "ARMATURE").object = rig
    top, bottom = (ball.vertex_groups.new(name=name) for name in ("Top", "Bottom"))
    ball.shape_key_add(name="Basis")
    wide = ball.shape_key_add(name="Wide")
    wide.value = 0
    for vertex in ball.data.vertices:
        top.add([vertex.index], (1 + vertex.co.z) / 2, "REPLACE")
        bottom.add([vertex.index], (1 - vertex.co.z) / 2, "REPLACE")
        wide.data[vertex.index].co.x *= 2
    key_linearly(wide, "value", {1: 0, 9: 1})
    key_linearly(rig.pose.bones["Top"], "location", {1: 0, 9: 1}, 0)
    bpy.context.scene.frame_set(1)
    return ball


def assert_rigged(obj):
    points = np.array([own.co for own in obj.data.vertices])
    wide = np.array([own.co for own in obj.data.shape_keys.key_blocks["Wide"].data])
    top = obj.vertex_groups["Top"].index
    weights = [sum(g.weight for g in own.groups if g.group == top) for own in obj.data.vertices]
    assert len(obj.data.loop_triangles) < 500
    assert wide == pytest.approx(points * (2, 1, 1), abs=0.04)
    assert weights == pytest.approx((1 + points[:, 2]) / 2, abs=0.07)
    assert (obj.parent.name, obj.modifiers[0].object.name) == ("Rig", "Rig")
    assert obj.data.shape_keys.animation_data


@pytest.mark.parametrize("has_modifier", [False, True])
def test_the_copy_keeps_its_weights_and_shape_keys(has_modifier):
    ball = rigged_ball()
    if has_modifier:
        ball.modifiers.new("Split", "TRIANGULATE")
    bpy.context.scene.frame_set(1 if has_modifier else 9)
    copy = run("simplify", ball, tolerance=0.03)
    assert_rigged(copy)
    bpy.context.scene.frame_set(9)
    assert vertices(copy)[:, 0].max() == pytest.approx(vertices(ball)[:, 0].max(), abs=0.06)
    assert (ball.display_type, len(ball.data.polygons)) == ("WIRE", 512)


def test_uvs_and_seams_stay_in_place():
    bpy.ops.mesh.primitive_uv_sphere_add(segments=48, ring_count=24)
    ball = bpy.context.object
    for edge in ball.data.edges:
        edge.use_seam = all(abs(ball.data.vertices[n].co.z) < 1e-4 for n in edge.vertices)
    data = run("simplify", ball, tolerance=0.02, original="HIDE").data
    points, uvs = (
        np.array([data.vertices[own.vertex_index].co for own in data.loops]),
        np.array([own.uv for own in data.uv_layers[0].data]),
    )
    assert uvs[:, 1] == pytest.approx(
        0.5 + np.arcsin(points[:, 2] / np.linalg.norm(points, axis=1)) / np.pi, abs=0.02
    )
    assert np.ptp(uvs[:, 0].reshape(-1, 3), axis=1).max() < 0.5
    seam = np.array(
        [[data.vertices[n].co for n in own.vertices] for own in data.edges if own.use_seam]
    )
    assert np.abs(seam[..., 2]).max() <= 0.02
    assert np.linalg.norm(seam[:, 0] - seam[:, 1], axis=1).sum() == pytest.approx(
        2 * np.pi, rel=0.03
    )
    assert ball.hide_get() or ball.hide_viewport


@pytest.mark.parametrize(
    "way", [".glb .gltf", ".gltf .glb", ".blend .glb", ".glb .fbx", ".fbx .blend"]
)
def test_a_file_keeps_its_scene(tmp_path, way):
    ball, (source, target) = (
        rigged_ball(),
        (tmp_path / f"{n}{own}" for n, own in enumerate(way.split())),
    )
    mesh([(0, 0, 2), (0, 0, 3)], edges=[(0, 1)], name="Aerial").parent = ball.parent
    opened = addon("files.importing").Opened(has_animation=True)
    addon("files.writing").write_file(source, list(bpy.data.objects), opened)
    status, text = command("simplify", source, target, "--max", 0.03)
    assert (status, "Note" in text) == (0, False)
    assert distance(source, target, "--max", 0.03)[0] == 0
    addon("files.importing").open_file(target, at_rest=False)
    assert_rigged(next(own for own in bpy.data.objects if own.vertex_groups))
    assert "Ball" in bpy.data.objects
    assert bpy.data.objects["Aerial"].parent.animation_data


def test_every_clip_of_an_fbx_reaches_gltf(tmp_path):
    box = mesh(*cube())
    for axis in (0, 1):
        box.animation_data_clear()
        key_linearly(box, "location", {1: 0, 9: 1}, axis)
    bpy.ops.export_scene.fbx(filepath=str(tmp_path / "a.fbx"))
    command("simplify", tmp_path / "a.fbx", tmp_path / "b.gltf", "--max", 0.01)
    assert len(json.loads((tmp_path / "b.gltf").read_bytes())["animations"]) == 2


def test_what_a_format_cannot_hold_is_named(tmp_path):
    rigged_ball()
    mesh([(0, 0, 2), (0, 0, 3)], edges=[(0, 1)], name="Wire")
    bpy.ops.wm.save_as_mainfile(filepath=str(source := tmp_path / "a.blend"))
    text = command("simplify", source, tmp_path / "b.stl", "--max", 0.03)[1]
    assert ".stl cannot hold rigs, morphs, animation, the hierarchy, lines" in text
    command("simplify", source, tmp_path / "b.ply", "--max", 0.03)
    assert distance(source, tmp_path / "b.ply", "--max", 0.03)[0] == 0


@pytest.mark.parametrize("suffix", [".gltf", ".blend"])
def test_a_shared_mesh_is_simplified_once_for_its_largest_instance(tmp_path, suffix):
    small = mesh(*sphere(16), name="Small")
    added("Large", small.data, (9, 0, 0)).scale = 4, 4, 4
    source, target = tmp_path / f"a{suffix}", tmp_path / "b.gltf"
    addon("files.writing").write_file(source, list(bpy.data.objects))
    assert command("simplify", source, target, "--max", 0.1)[1].count("became") == 1
    assert len(json.loads(target.read_bytes())["meshes"]) == 1
    assert 0.06 < distance(source, target)[1]["hausdorff"]["lower"] <= 0.1


@pytest.mark.parametrize("suffix", [".obj", ".ply", ".stl", ".glb"])
@pytest.mark.parametrize(("size", "origin"), [(30, (5e5, 5.4e6, 300)), (1e-5, (0, 0, 0))])
def test_the_printed_bound_is_true_of_the_file(tmp_path, suffix, size, origin):
    x, y = np.mgrid[0:1:16j, 0:1:16j].reshape(2, -1)
    shape = size * np.column_stack([x, y, np.sin(3 * x) * y / 4]) + origin, grid_triangles(16, 16)
    target = tmp_path / f"b{suffix}"
    text = command("simplify", write_obj(tmp_path / "a.obj", shape), target, "--max", size / 300)[1]
    points, faces = addon("files.reading").read_file(str(target)).solid
    points = points if suffix == ".obj" else points[:, [0, 2, 1]] * (1, 1, -1)
    bound = float(re.search(r"within (\S+)", text)[1])
    assert (
        0.5 * bound < hausdorff_distance(shape, (points, faces)).lower <= bound <= 1.01 * size / 300
    )


def test_a_format_that_cannot_keep_the_bound_is_refused(tmp_path, capfd):
    far = write_obj(tmp_path / "a.obj", cube(2, (5e6, 0, 0)))
    assert command("simplify", far, tmp_path / "b.fbx", "--max", 0.01)[0] == 2
    assert "far from the origin" in capfd.readouterr().err


def test_textures_are_named_by_relative_paths(tmp_path):
    (tmp_path / "out").mkdir()
    bpy.data.images.new("Skin", 2, 2).save(filepath=str(tmp_path / "skin.png"))
    (tmp_path / "a.mtl").write_text("newmtl Skin\nmap_Kd skin.png\n", encoding="utf-8")
    source = write_obj(tmp_path / "a.obj", cube())
    source.write_bytes(b"mtllib a.mtl\nusemtl Skin\n" + source.read_bytes())
    command("simplify", source, tmp_path / "out/b.obj", "--max", 0.01)
    assert "map_Kd ../skin.png" in (tmp_path / "out/b.mtl").read_text(encoding="utf-8").replace(
        "\\", "/"
    )
    command("simplify", source, tmp_path / "c.glb", "--max", 0.01)
    command("simplify", tmp_path / "c.glb", tmp_path / "d.obj", "--max", 0.01)
    assert (tmp_path / (tmp_path / "d.mtl").read_text(encoding="utf-8").split()[-1]).is_file()
