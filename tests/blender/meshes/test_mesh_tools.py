import io
import json

import bmesh
import bpy
import numpy as np
import pytest
from scenes import addon, assert_refused, measured, mesh, run, tools, vertices, volume
from shapes import cube


def monkey(levels=0):
    bpy.ops.mesh.primitive_monkey_add()
    obj = bpy.context.object
    for name in ("Fur", "Skin"):
        obj.data.materials.append(bpy.data.materials.new(name))
    for face in obj.data.polygons:
        face.material_index = face.center.x > 0
    if levels:
        obj.modifiers.new("Finer", "SUBSURF").levels = levels
    return obj


def finned():
    corners, faces = cube()
    return mesh([*corners, (-3, -3, 0), (9, 9, 9)], [*faces, (0, 1, 8)], name="Finned")


def test_simplify_keeps_its_promise_its_uvs_and_its_materials():
    source = monkey(1)
    source.scale = (3, -1, 2)
    first = run("simplify", source, tolerance=0.05, lods=2)
    second = bpy.data.objects["Suzanne_LOD2"]
    assert 3936 / 2 > len(first.data.polygons) > len(second.data.polygons)
    for obj, tolerance in ((first, 0.05), (second, 0.1)):
        assert 0.7 * tolerance < measured(obj, source)["hausdorff"]["lower"] <= tolerance
        assert (obj.data.uv_layers.keys(), obj.data.materials.keys()) == (
            ["UVMap"],
            ["Fur", "Skin"],
        )
    assert (len(bpy.data.objects), len(bpy.data.meshes)) == (3, 3)
    assert_refused("no faces", "simplify", mesh([(0, 0, 0)]))


def test_a_cancelled_simplify_leaves_nothing():
    steps = addon("tools.meshes.simplifying").simplify_steps([monkey()], bpy.context, 0.05, 2)
    while next(steps) < 0.6:
        pass
    steps.close()
    assert (len(bpy.data.objects), len(bpy.data.meshes)) == (1, 1)


def test_the_simplify_command(tmp_path):
    monkey(1)
    source, target, out = str(tmp_path / "in.obj"), str(tmp_path / "out.stl"), io.StringIO()
    bpy.ops.wm.obj_export(filepath=source)
    command = addon("cli.commands").run
    assert command(["simplify", source, target, "--max", "0.03"], out) == 0
    assert "3,936 triangles became" in out.getvalue()
    assert [
        command(["distance", source, target, "--max", limit], out) for limit in ("0.03", "0.01")
    ] == [0, 1]


@pytest.mark.parametrize("scheme", ["LOOP", "BUTTERFLY", "BLEND", "CATMULL_CLARK"])
def test_subdividing_suzanne(scheme):
    source = monkey()
    result = run("subdivide_mesh", source, scheme=scheme, levels=1)
    shown = result.evaluated_get(bpy.context.evaluated_depsgraph_get()).data
    assert len(shown.polygons) == (1968 if scheme == "CATMULL_CLARK" else 4 * 968)
    assert all(face.material_index == (face.center.x > 0) for face in shown.polygons)
    uvs = [
        np.array([corner.uv for corner in data.uv_layers[0].data]) for data in (source.data, shown)
    ]
    assert np.ptp(uvs[1], axis=0) == pytest.approx(np.ptp(uvs[0], axis=0), abs=0.02)
    source.data.vertices[0].co.z = 9
    assert vertices(result)[:, 2].max() > 3
    result.split_tweak.subdivide_mesh.scheme = "BUTTERFLY"
    assert (vertices(result)[:, 2].max(), len(result.modifiers)) == (pytest.approx(9), 0)


@pytest.mark.parametrize("scheme", ["LOOP", "BUTTERFLY"])
def test_sharp_edges_stay_sharp(scheme):
    bpy.ops.mesh.primitive_cube_add()
    source = bpy.context.object
    source.scale.x = -2
    for edge in source.data.edges:
        edge.use_edge_sharp = True
    result = run("subdivide_mesh", source, scheme=scheme)
    assert (volume(result), sum(edge.use_edge_sharp for edge in result.data.edges)) == (
        pytest.approx(16),
        48,
    )


def test_check_and_select():
    source = run("check_mesh", finned())
    report = json.loads(bpy.context.scene.split_tweak_check.report)
    assert (report["manifold"], report["FINS"], report["LOOSE"], report["genus"]) == (
        False,
        1,
        1,
        None,
    )
    for finding, expected in (("FINS", [0, 1]), ("LOOSE", [9]), ("BORDERS", [0, 1, 8])):
        tools.select_finding(finding=finding)
        assert [v.index for v in bmesh.from_edit_mesh(source.data).verts if v.select] == expected
    bpy.ops.object.mode_set(mode="OBJECT")
    assert_refused("'Finned' is not .* 1 fin", "subdivide_mesh", source)
    run("heat_map", mesh(*cube(1)), source, signed=True)
    assert "1 fin" in bpy.context.scene.split_tweak_heat.warning


def test_an_implicit_surface_is_live():
    result = run("implicit_surface", formula="sphere(1.5)")
    assert volume(result) == pytest.approx(4.5 * np.pi, rel=0.003)
    settings = result.split_tweak.implicit_surface
    settings.formula = "sphere(1"
    assert "position 9" in result.split_tweak.problem
    assert volume(result) == pytest.approx(4.5 * np.pi, rel=0.003)
    settings.close, settings.formula = True, "z"
    assert volume(result) == pytest.approx(32, rel=0.001)
    assert_refused("from 2 to 512", "implicit_surface", resolution=513)


def test_every_preset_is_a_closed_solid():
    for preset, (_, formula) in addon("tools.meshes.implicit_surface").PRESETS.items():
        result = run("implicit_surface", preset=preset, resolution=24)
        assert (result.split_tweak.implicit_surface.formula, volume(result) > 0) == (formula, True)


def test_a_level_set_from_a_file(tmp_path):
    path = tmp_path / "ball.npy"
    np.save(path, np.asfortranarray(np.linalg.norm(np.mgrid[-20:21, -21:21, -22:21], axis=0)))
    result = run("implicit_surface", filepath=str(path), level=15, spacing=(0.1, 0.1, 0.2))
    assert volume(result) == pytest.approx(9 * np.pi, rel=0.005)
    assert vertices(result).mean(axis=0) == pytest.approx((2, 2.1, 4.4), abs=0.01)
    for content, message in (
        (np.zeros((4, 4)), "not a 3D grid"),
        (np.array([{}]), "cannot be read"),
    ):
        np.save(path, content)
        assert_refused(message, "implicit_surface", filepath=str(path))
