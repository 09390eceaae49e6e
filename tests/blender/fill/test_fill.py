import io

import bpy
import numpy as np
import pytest
from scenes import (
    SQUARE,
    add_spline,
    added,
    addon,
    assert_refused,
    curve,
    mesh,
    run,
    vertices,
    volume,
)

SHIFT = np.array([1, 1, 0])


def area(obj):
    bpy.context.view_layer.update()
    assert not obj.data.copy().validate()
    return sum(face.area for face in obj.data.polygons)


def values(obj, name):
    return [item.value for item in obj.data.attributes[name].data]


@pytest.mark.parametrize(
    ("keep", "expected", "faces"),
    [
        ("ALL", 7, 3),
        ("NON_ZERO", 7, 3),
        ("EVEN_ODD", 6, 2),
        ("UNION", 7, 1),
        ("INTERSECTION", 1, 1),
        ("DIFFERENCE", 3, 1),
    ],
)
@pytest.mark.parametrize("one_object", [False, True])
def test_two_squares(keep, expected, faces, one_object):
    first = curve(SQUARE, True, name="Z")
    others = (
        []
        if one_object and add_spline(first, SQUARE + SHIFT, True)
        else [curve(SQUARE + SHIFT, True)]
    )
    result = run("fill", *others, first, keep=keep)
    assert (area(result), len(result.data.polygons)) == (pytest.approx(expected), faces)
    assert keep != "DIFFERENCE" or vertices(result).min() == -1


def test_attributes_and_colours():
    result = run(
        "fill",
        curve(SQUARE, True),
        curve(SQUARE + SHIFT, True),
        curve(SQUARE / 4 - SHIFT / 2, True),
    )
    rows = set(zip(*(values(result, name) for name in ("face", "depth", "area")), strict=True))
    assert sorted(row[1:] for row in rows) == [(0, 1), (0, 2.75), (0, 3), (1, 0.25)]
    colours = result.data.color_attributes["Color"].data
    colour = {
        values(result, "area")[face.index]: colours[face.loop_start].color[:]
        for face in result.data.polygons
    }
    assert colour[1] not in (colour[3], colour[2.75])
    assert colour[0.25] != colour[2.75]


@pytest.mark.parametrize("triangles", [False, True])
@pytest.mark.parametrize("thickness", [0.5, -0.5])
def test_a_frame_with_thickness_in_a_tilted_mirrored_plane(triangles, thickness):
    source = curve(2 * SQUARE, True, location=(30, -20, 5))
    add_spline(source, SQUARE, True)
    source.rotation_euler, source.scale.x = (0.3, 1, 2), -1
    result = run("fill", source, keep="EVEN_ODD", thickness=thickness, triangles=triangles)
    assert volume(result) == pytest.approx(6, abs=1e-4)
    assert triangles == all(len(face.vertices) == 3 for face in result.data.polygons)


def test_a_hash_sign_of_mesh_edges_turned_in_space():
    ends = [(0, 1, 0), (3, 1, 0), (1, 2, 0), (2, 2, 0), (1, 0, 0), (1, 3, 0), (2, 0, 0), (2, 3, 0)]
    for turn in np.random.default_rng(0).uniform(0, 3, (8, 3)):
        source = mesh(ends, edges=np.arange(8).reshape(4, 2).tolist())
        source.rotation_euler = turn
        assert area(run("fill", source)) == pytest.approx(1, abs=1e-5)


def test_a_leak_is_shown_and_the_gap_mends_it():
    leaky = curve([(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0), (0, 0.001, 0)])
    result = run("fill", leaky)
    assert (area(result), result.split_tweak.figures) == (0, "0 faces\n2 loose ends")
    (marks,) = addon("tools.fill.overlays").overlay(bpy.context)
    assert np.sort(marks.points[:, 1]) == pytest.approx([0, 0.001])
    result.split_tweak.fill.gap = 0.002
    assert (area(result), result.split_tweak.figures) == (pytest.approx(1), "1 face\n0 loose ends")
    leaky.scale.x = 2
    assert area(result) == pytest.approx(2)


def test_text_is_filled_as_blender_fills_it():
    text = added("Text", bpy.data.curves.new("Text", "FONT"))
    text.data.body, text.data.resolution_u = "B8g&", 16
    result = run("fill", text, keep="NON_ZERO")
    assert area(result) == pytest.approx(
        sum(face.area for face in text.to_mesh().polygons), rel=1e-3
    )
    text.data.body = "o"
    assert area(result) == pytest.approx(
        sum(face.area for face in text.to_mesh().polygons), rel=1e-3
    )


def test_an_object_a_face():
    run("fill", curve(SQUARE, True), curve(SQUARE + SHIFT, True), separate=True)
    assert sorted(map(area, bpy.context.selected_objects)) == pytest.approx([1, 3, 3])
    assert "Fill" not in bpy.data.objects
    run("fill", curve(SQUARE, True), curve(SQUARE + SHIFT, True), thickness=2, separate=True)
    assert sorted(map(volume, bpy.context.selected_objects)) == pytest.approx([2, 6, 6])


def test_warnings_and_refusals():
    bent = curve(SQUARE + np.outer([1, 0, 1, 0], (0, 0, 0.5)), True)
    assert "0.25 m from one plane" in run("fill", bent).split_tweak.figures
    frame, slash = curve(SQUARE, True), curve([(-2, 0, 0), (2, 0.5, 0)], name="Slash")
    result = run("fill", frame, slash, keep="EVEN_ODD")
    assert (area(result), "Not all lines are closed" in result.split_tweak.figures) == (
        pytest.approx(4),
        True,
    )
    assert_refused("'Slash' is not a closed outline", "fill", slash, frame, keep="UNION")
    assert_refused("can be separated", "fill", slash, separate=True)
    assert_refused("limit of 2,000,000", "fill", curve(SQUARE, True, "BEZIER"), levels=30)


def test_the_learning_overlays():
    lines = [curve(SQUARE, True), curve([(1, 0, 0), (2, 0, 0)]), curve([(0, 0, 0), (0.5, 0, 0)])]
    run("fill", *lines)
    switches = bpy.context.scene.split_tweak_fill
    switches.loose_ends, switches.sidewalks, switches.parts = False, True, True
    *walks, skin, wounds, hair, cuts = addon("tools.fill.overlays").overlay(bpy.context)
    assert len({walk.colour for walk in walks}) == 3
    assert [len(part.points) // 2 for part in (skin, wounds, hair, cuts)] == [5, 0, 1, 1]


@pytest.mark.parametrize("suffix", ["obj", "STL", "ply", "fbx", "usdc", "abc", "blend"])
def test_the_command(tmp_path, suffix):
    drawing, target, out = tmp_path / "logo.svg", tmp_path / f"logo.{suffix}", io.StringIO()
    drawing.write_text(
        '<svg xmlns="http://www.w3.org/2000/svg" width="3000mm" height="3000mm" viewBox="0 0 3 3">'
        '<rect width="2" height="2"/><path d="M1 1h2v2h-2z"/></svg>'
    )
    command = addon("cli.commands").run
    assert command(["fill", str(drawing), str(target), "--keep", "even-odd"], out) == 0
    assert out.getvalue().endswith("2 faces, 0 loose ends\n")
    assert target.stat().st_size > 100
    if suffix in ("obj", "STL", "ply", "fbx"):
        corners = (solid := addon("files.reading").read_file(str(target)).solid).vertices[
            solid.triangles
        ]
        sides = np.diff(corners, axis=1)
        assert np.linalg.norm(
            np.cross(sides[:, 0], sides[:, 1]), axis=1
        ).sum() / 2 == pytest.approx(6, rel=1e-3)
    drawing.write_text("<svg")
    assert command(["fill", str(drawing), str(target)], out) == 2


def test_materials_and_groups_survive_an_edit():
    mover = curve(SQUARE + SHIFT, True)
    result = run("fill", curve(SQUARE, True), mover)
    next(face for face in result.data.polygons if face.area < 2).material_index = 1
    result.split_tweak.fill.thickness = 0.1
    result.vertex_groups.new()
    mover.location.x = 0.1
    assert (vertices(result)[:, 0].max(), result.split_tweak.problem) == (pytest.approx(2.1), "")
    assert [face.material_index for face in result.data.polygons if 0.8 < face.area < 1] == [1, 1]
    result.data.vertices[0].co.z = 5
    assert_refused("rebuild it first", "separate_faces", result)
