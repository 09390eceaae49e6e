import csv
import json

import bmesh
import bpy
import numpy as np
import pytest
from commands import command, distance, write_obj
from scenes import (
    SQUARE,
    added,
    addon,
    assert_refused,
    measured,
    mesh,
    run,
    select,
    tools,
    vertices,
)
from shapes import cube, moved, pyramid_and_base, sphere

WEDGE = (
    np.array([(0, 0, 0), (3, 0, 0), (0, 2, 0), (0.3, 0.1, 1.0)]),
    [(0, 2, 1), (0, 1, 3), (1, 2, 3), (2, 0, 3)],
)


def steps_and_floor():
    """Three faces, 0.1, 0.2 and 0.3 over the floor."""
    corners = np.vstack([SQUARE / 2 + (2 * n + 1, 0, (n + 1) / 10) for n in range(3)])
    return mesh(corners, np.arange(12).reshape(3, 4), name="Steps"), mesh(
        SQUARE * 9, [range(4)], name="Floor"
    )


def test_align_moves_the_object_and_not_its_vertices():
    scan, model = mesh(*WEDGE, name="Scan"), mesh(*WEDGE, location=(1, 2, 3))
    scan.parent = added("Holder", None, (4, 0, 0))
    scan.rotation_euler, scan.parent.rotation_euler = (1, 2, 3), (0, 1, 0)
    run("align", scan, model)
    assert vertices(scan) == pytest.approx(vertices(model), abs=1e-5)
    assert np.array([own.co for own in scan.data.vertices]) == pytest.approx(WEDGE[0])
    scan.constraints.new("COPY_LOCATION").target = scan.parent
    before = scan.matrix_basis.copy()
    assert_refused("'Scan' cannot be moved", "align", scan, model)
    assert np.array(scan.matrix_basis) == pytest.approx(np.array(before), abs=1e-5)


def test_measuring_a_part():
    steps, floor = steps_and_floor()
    addon("tools.distance.parts").select_elements(steps, np.array([1], np.int64))
    steps.vertex_groups.new(name="Low").add(range(4), 1, "REPLACE")
    for settings, wanted in (
        ({"part": "SELECTION"}, 0.2),
        ({"vertex_group": "Low"}, 0.1),
        ({"direction": "A_TO_B"}, 0.3),
    ):
        found = measured(steps, floor, **settings)["hausdorff"]
        assert (found["lower"], found["b_to_a"]) == (pytest.approx(wanted), None)
    assert_refused("no vertex group 'High'", "measure", steps, floor, vertex_group="High")
    assert len(bpy.data.objects) == len(bpy.data.meshes) == 2


def test_mending_in_edit_mode():
    steps, floor = steps_and_floor()
    steps.modifiers.new("Mirror", "MIRROR")
    select(steps, floor)
    tools.select_beyond(limit=0.15, edit=True)
    faces = bmesh.from_edit_mesh(steps.data).faces
    assert [face.select for face in faces] == [False, True, True]
    bpy.ops.transform.translate(value=(0, 0, -0.1))
    tools.measure(direction="A_TO_B")
    report = json.loads(bpy.context.scene.split_tweak.measurements[0].report)
    assert (report["b"], report["hausdorff"]["lower"]) == ("Floor", pytest.approx(0.2))
    floor.select_set(False)
    tools.select_beyond(limit=0.15)
    assert [face.select for face in faces] == [False, False, True]


def test_select_beyond_finds_a_peak_inside_a_face():
    pyramid, (corners, _) = pyramid_and_base()
    base = mesh(corners, [range(4)])
    for limit in (0.099, 0.1):
        run("select_beyond", base, mesh(*pyramid), limit=limit)
        assert base.data.polygons[0].select == (limit < 0.1)


def test_a_place_is_framed_from_outside():
    points, faces = sphere(12)
    dented = points * np.where(points[:, :1] < -0.9, 0.8, 1)
    measured(mesh(dented, faces), mesh(points * 0.99, faces))
    tools.frame_place(number=0)
    view = addon("bridge.context").viewports(bpy.context.screen)[0].view
    assert view.view_rotation.to_matrix()[0][2] < -0.8


def test_a_tolerance_band():
    steps, floor = steps_and_floor()
    steps.location.z = -0.2
    heat = run("heat_map", steps, floor, limit=0.05, signed=True)
    values = np.array([own.value for own in heat.data.attributes["distance"].data])
    colours = np.array([own.color[:3] for own in heat.data.color_attributes[0].data])
    assert [
        set(colours[np.isclose(values, own, atol=1e-4)].argmax(axis=1)) for own in (-0.1, 0, 0.1)
    ] == [{2}, {1}, {0}]
    legend = bpy.data.objects["Heat Map Legend"]
    assert (legend.visible_get(), legend.hide_render) == (False, False)


def test_a_clouds_heat_map_has_dots_and_uses_the_measurements_trees(monkeypatch):
    cloud, floor = mesh(np.random.default_rng(0).random((50, 3))), mesh(SQUARE * 9, [range(4)])
    measured(cloud, floor)
    monkeypatch.delattr(addon("tools.distance.heat_objects"), "shapes_in_one_space")
    heat = run("heat_map", cloud, floor)
    assert [own.value for own in heat.data.attributes["distance"].data] == pytest.approx(
        vertices(cloud)[:, 2]
    )
    assert len(bpy.data.objects["Mesh Heat Dots"].data.polygons) == 400


def test_the_command_aligns_and_judges_one_way(tmp_path):
    part = moved((WEDGE[0], WEDGE[1][:3]), 1, offset=5)
    files = write_obj(tmp_path / "a.obj", part), write_obj(tmp_path / "b.obj", WEDGE)
    options = "--align", "--direction", "a-to-b", "--max", 1e-4
    status, report = distance(*files, *options)
    matrix = np.array(report["alignment"]["matrix"])
    assert (status, report["metrics"]["precision"]["value"]) == (0, 1)
    assert part[0] @ matrix[:3, :3].T + matrix[:3, 3] == pytest.approx(WEDGE[0], abs=1e-5)
    (row,) = csv.DictReader(command("distance", *files, *options, "--csv")[1].splitlines())
    assert (float(row["volume_b"]), row["b_to_a_upper"]) == (pytest.approx(1), "")
    assert command("distance", *files, "--align", "--max", 1e-4, "--percentile", 95)[0] == 1
    assert command("distance", *files, "--percentile", 101)[0] == 2


def test_jobs_give_the_same_and_survive_a_bad_file(tmp_path):
    for folder, size in (("a", 2), ("b", 3)):
        (tmp_path / folder).mkdir()
        for n in (1, 2, 3):
            write_obj(tmp_path / folder / f"{n}.obj", cube(n * size))
    (tmp_path / "a/2.obj").write_bytes(b"v 1 x\n")
    alone, together = (distance(tmp_path / "a", tmp_path / "b", "--jobs", n) for n in (1, 2))
    assert together == alone
    assert ["error" in own for own in together[1]["pairs"]] == [False, True, False]


def test_what_is_mended_keeps_its_reference_and_a_missing_part_is_named(capfd):
    original = mesh(SQUARE * 2, [range(4)], name="Original")
    retopology = mesh(SQUARE, [range(4)], name="Retopology")
    run("select_beyond", retopology, original, limit=0.1, edit=True)
    assert "misses a part of 'Original' by 1.41" in capfd.readouterr().out
    bpy.ops.object.mode_set(mode="OBJECT")
    bpy.ops.split_tweak.measure()
    assert bpy.context.scene.split_tweak.measurements[0].b == original


def test_a_place_that_single_precision_cannot_hold_is_told(capfd):
    scan, model = mesh(*moved(WEDGE, 1), name="Scan"), mesh(*WEDGE, location=(5e5, 4e6, 0))
    scan.data.transform(scan.matrix_world.Translation((0.1, 0.1, 0)))
    run("align", scan, model)
    assert "can place 'Scan' only to" in capfd.readouterr().out


def test_linked_duplicates_keep_each_others_faces_selected():
    steps, floor = steps_and_floor()
    twin = added("Twin", steps.data, (0, 0, -0.4))
    run("select_beyond", steps, twin, floor, limit=0.25)
    assert [face.select for face in steps.data.polygons] == [True, False, True]
