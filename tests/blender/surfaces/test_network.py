"""Network, and Loft with guides, as live results."""

import json

import bpy
import networks
import numpy as np
import pytest
from networks import XS, YS, canoe, grid, line, sides
from panels import drawn
from quads import Quads
from scenes import (
    add_spline,
    added,
    addon,
    assert_refused,
    at,
    curve,
    editing,
    key_linearly,
    mesh,
    reopened,
    run,
    select,
    vertices,
    volume,
)
from scipy.spatial.transform import Rotation

SQUARE = (0, 0), (1, 0), (1, 1), (0, 1)


def objects(curves, kind="POLY"):
    closed = [np.allclose(own[0], own[-1]) for own in curves]
    return [
        curve(own[: len(own) - is_closed], is_closed, kind, f"Curve {number}")
        for number, (own, is_closed) in enumerate(zip(curves, closed, strict=True))
    ]


def quads(obj):
    shown = obj.evaluated_get(bpy.context.evaluated_depsgraph_get())
    assert not obj.split_tweak.problem
    return Quads(vertices(obj), [face.vertices[:] for face in shown.data.polygons])


def faces(obj):
    bpy.context.view_layer.update()
    return [face.vertices[:] for face in obj.data.polygons]


def marks(obj):
    return {
        name: np.reshape(own, (-1, 3)) for name, own in json.loads(obj.split_tweak.marks).items()
    }


def stated_distance(obj):
    return float(obj.split_tweak.figures.splitlines()[1].split()[0])


def uvs(obj):
    return np.array([corner.uv[:] for corner in obj.data.uv_layers[0].data]).reshape(-1, 4, 2)


def uv_area(obj):
    a, b, c, d = uvs(obj).swapaxes(0, 1)
    areas = ((c - a)[:, 0] * (d - b)[:, 1] - (c - a)[:, 1] * (d - b)[:, 0]) / 2
    assert areas.min() * areas.max() > 0
    return abs(areas.sum())


@pytest.mark.parametrize("tool", ["network", "loft"])
@pytest.mark.parametrize("kind", ["POLY", "BEZIER"])
def test_a_grid_gives_its_wave(tool, kind):
    curves, back = networks.shuffled(grid(networks.wave, XS, YS, 41), 1)
    result = run(tool, *objects(curves, kind), levels=5)
    x, y, z = back(vertices(result)).T
    assert np.abs(z - np.sin(x) * np.cos(y)).max() < 0.005
    assert "Warning" not in result.split_tweak.figures
    assert uv_area(result) == pytest.approx(1, abs=1e-4)
    assert len(marks(result)["crossings"]) == 20


def test_a_loft_of_four_edges_fills_them():
    x, y, z = vertices(run("loft", *objects(sides((0, 0, 0), (1, 0, 0), (1, 1, 1), (0, 1, 0))))).T
    assert np.abs(z - x * y).max() < 1e-6


def test_a_loft_with_guides_has_exact_counts_along_whole_curves():
    result = run("loft", *objects(grid(networks.wave, XS, YS)), segments=17, segments_across=23)
    assert len(faces(result)) == 17 * 23
    boat = run("loft", *objects(canoe()), segments=12, segments_across=40)
    assert len(quads(boat).border) == 2 * 40
    assert "Warning" not in boat.split_tweak.figures


@pytest.mark.parametrize("shape", ["meridians", "bend", "stack", "drape"])
def test_sections_that_touch_are_no_guides(shape):
    half, x = networks.arc((0, 0), 1, -90, 90), np.linspace(0, 4, 41)
    turns = [Rotation.from_euler("y", 0.4 * n).as_matrix() for n in range(4)]
    curves = {
        "meridians": [half @ turn.T for turn in turns],
        "bend": [(networks.ring(1) + np.array([0.8, 0, 0])) @ turn.T for turn in turns],
        "drape": [np.column_stack([x, np.sin(5 * x + n) / 3, 0 * x + n / 7]) for n in range(6)],
        "stack": [networks.ring(1, z / 1000) for z in range(4)],
    }[shape]
    sources = objects(curves)
    assert np.array_equal(
        *(vertices(run("loft", *sources, levels=1, guides=own)) for own in (True, False))
    )


def test_guides_can_be_added_to_a_loft_and_turned_off():
    *sections, left, keel, right = objects(canoe())
    result = run("loft", *sections)
    assert np.abs(vertices(result)[:, 0]).max() == pytest.approx(1.6)
    run("add_sources", left, keel, right, result)
    assert np.abs(vertices(result)[:, 0]).max() == pytest.approx(2)
    assert {"tolerance", "align_sections"} <= set(drawn("SPLIT_TWEAK_PT_recipe"))
    result.split_tweak.loft.guides = False
    assert not len(result.split_tweak.cells)


@pytest.mark.parametrize("tool", ["network", "loft"])
@pytest.mark.parametrize("triangles", [False, True])
def test_caps_close_a_tube(tool, triangles):
    curves = networks.turned(lambda z: 1 + 0 * z, [0, 1, 2], [0, 2, 4])
    result = run(tool, *objects(curves), levels=5, caps=True, triangles=triangles)
    assert volume(result) == pytest.approx(2 * np.pi, rel=2e-3)
    result.split_tweak.settings.flip_normals = True
    assert volume(result) == pytest.approx(-2 * np.pi, rel=2e-3)


def test_a_ball_stays_outward_when_its_curves_are_mirrored():
    sources = objects(networks.great_circles())
    result = run("network", *sources, segments=16)
    for source in sources:
        source.scale.x = -2
    assert volume(result) == pytest.approx(8 / 3 * np.pi, rel=0.04)
    assert 0.2 < uv_area(result) < 1


def test_uvs_in_real_length_follow_edits():
    sources = objects(grid(networks.plane, XS, YS, 2))
    result = run("network", *sources, uv_lengths=True)
    for source in sources:
        source.scale.x = 3
    bpy.context.view_layer.update()
    assert uv_area(result) == pytest.approx(12, rel=1e-4)


def test_a_crossing_slides_and_the_faces_stay():
    sources = objects(grid(networks.plane, XS, YS, 2))
    result = run("network", *sources)
    before = faces(result)
    sources[1].location.x = 0.5
    assert faces(result) == before
    assert np.isclose(vertices(result)[:, 0], 0.8).any()
    assert quads(result).area == pytest.approx(4)
    sources[1].location.x = 0.8
    assert faces(result) == before
    assert "changed their order" in result.split_tweak.problem
    assert len(marks(result)["fault"]) == 2
    run("align_sections", result)
    assert quads(result).area == pytest.approx(4)


def test_curves_that_part_are_named_and_the_surface_stays_between():
    sources = objects(grid(networks.plane, XS, YS, 2))
    result = run("network", *sources)
    before = faces(result)
    sources[2].location.z = 0.4
    assert faces(result) == before
    assert "'Curve 2' and" in result.split_tweak.figures
    assert stated_distance(result) == pytest.approx(0.4, abs=0.02)
    assert len(marks(result)["misses"]) == 4


def test_switching_a_direction_and_adding_points_change_nothing():
    sources = objects(grid(networks.wave, XS, YS, 9), "BEZIER")
    result = run("network", *sources)
    before, points = faces(result), vertices(result)
    for change in (bpy.ops.curve.switch_direction, bpy.ops.curve.subdivide):
        with editing(sources[1]):
            bpy.ops.curve.select_all(action="SELECT")
            change()
            bpy.context.view_layer.update()
        assert faces(result) == before
        assert np.abs(vertices(result) - points).max() < 5e-3


def test_a_ring_can_be_turned_and_a_guide_reversed():
    sources = objects(networks.turned(lambda z: 1 + z / 9, [0, 1, 3], [0, 1, 3, 4.5]))
    result = run("network", *sources)
    before = vertices(result)
    sources[1].rotation_euler.z = np.pi
    points = sources[4].data.splines[0].points
    for point, place in zip(points, [own.co[:] for own in points][::-1], strict=True):
        point.co = place
    assert np.abs(vertices(result) - before).max() < 1e-4


def test_a_curve_can_be_replaced():
    sources = objects(networks.great_circles())
    result = run("network", *sources)
    before = volume(result)
    bpy.data.objects.remove(sources[0])
    run("add_sources", *objects(networks.great_circles()[:1]), result)
    run("remove_source", result, index=0)
    assert volume(result) == pytest.approx(before, rel=1e-4)


def test_a_crease_stays_on_its_curve_when_another_is_deleted():
    drawing = curve(canoe()[0])
    for own in canoe()[1:]:
        add_spline(drawing, own)
    result = run("network", drawing)
    result.split_tweak.sections["Spline 8 of Curve"].sharp = True
    drawing.data.splines.remove(drawing.data.splines[2])
    bpy.context.view_layer.update()
    assert [entry.spline for entry in result.split_tweak.sections if entry.sharp] == [6]


def test_a_border_that_passes_through_a_mirror_is_not_caught():
    sources = objects(grid(networks.plane, XS, YS, 2, None))
    for source in sources:
        key_linearly(source, "delta_location", {1: 0.4, 5: 0}, index=0)
    result = run("network", *sources)
    result.location.x = 0
    result.modifiers.new("Mirror", "MIRROR")
    assert [np.abs(at(result, frame)[:, 0]).min() for frame in (1, 5, 1)] == pytest.approx(
        [0.4, 0, 0.4]
    )


def test_the_rungs_of_a_twisted_ladder_keep_their_order():
    turns = [Rotation.from_euler("z", 0.6 * n).as_matrix() for n in range(12)]
    rungs = [line((-1, 0, n / 20), (1, 0, n / 20)) @ turn.T for n, turn in enumerate(turns)]
    assert [own.source for own in run("loft", *objects(rungs)).split_tweak.sections] == [*range(12)]


def test_an_animation_bakes_and_does_not_depend_on_the_frame_before():
    sources = objects(grid(networks.plane, XS, YS, 2))
    key_linearly(sources[1], "location", {1: 0, 9: 0.4}, index=0)
    result = run("network", *sources, levels=1)
    forward = [at(result, frame) for frame in range(1, 10)]
    assert np.array_equal(at(result, 3), forward[2])
    baked = run("bake_animation", result, frame_end=9)
    assert np.abs(at(baked, 6) - forward[5]).max() < 1e-3


def test_a_cell_that_is_off_leaves_an_opening_and_changes_no_other(tmp_path):
    sources = objects(grid(networks.wave, XS, YS))
    result = run("network", *sources, segments=4)
    whole = vertices(result)
    middle = np.linalg.norm(marks(result)["cells"][:, :2] - (1.1, 1), axis=1).argmin()
    result.split_tweak.cells[middle].filled = False
    assert (len(faces(result)), quads(result).euler) == (11 * 16, 0)
    assert {tuple(own) for own in vertices(result)} < {tuple(own) for own in whole}
    result = reopened(tmp_path / "hole.blend")["Network"]
    run("add_sources", *objects(grid(networks.wave, (1.7,), (0, 2))[:1]), result)
    assert (len(faces(result)), quads(result).euler) == (14 * 16, 0)


def test_an_opening_can_be_filled():
    result = run("network", *objects(canoe()), levels=4)
    (deck,) = [cell for cell in result.split_tweak.cells if cell.is_opening]
    deck.filled = True
    # The hull's sections are half ellipses.
    x = np.linspace(-2, 2, 4001)
    expected = np.sum(np.pi / 2 * 0.45 * (1 - (x / 2) ** 2) * 0.35 * (1 - (x / 2) ** 6)) / 1000
    assert volume(result) == pytest.approx(expected, rel=0.05)


def test_a_crease_is_sharp():
    result = run("network", *objects(canoe()), segments=4)
    assert not any(edge.use_edge_sharp for edge in result.data.edges)
    result.split_tweak.sections[7].sharp = True
    bpy.context.view_layer.update()
    sharp = [edge.vertices[:] for edge in result.data.edges if edge.use_edge_sharp]
    assert len(sharp) == 7 * 4
    assert np.abs(vertices(result)[sharp][..., 1]).max() < 1e-6


def test_the_distance_in_the_recipe_is_the_true_one():
    curves = grid(networks.wave, XS, YS)
    curves[2] = curves[2] + (0, 0, 0.02)
    result = run("network", *objects(curves), levels=2)
    assert stated_distance(result) == pytest.approx(
        quads(result).distances(np.concatenate(curves)).max(), rel=0.05
    )
    assert len(marks(result)["near_misses"]) == 4


def test_grease_pencil_strokes():
    curves = networks.by_hand(grid(networks.wave, XS, YS, 90, (-0.15, 2.15)), 3, 0.02, 0.003)
    strokes = curve(curves[0])
    for own in curves[1:]:
        add_spline(strokes, own)
    select(strokes)
    bpy.ops.object.convert(target="GPENCIL" if bpy.app.version < (4, 3) else "GREASEPENCIL")
    result = run("network", bpy.context.object, segments=6)
    assert len(faces(result)) == 12 * 36
    assert quads(result).folds().max() < 14
    assert len(marks(result)["unused"])


@pytest.mark.parametrize("tool", ["network", "loft"])
@pytest.mark.parametrize("by_object", [False, True])
def test_a_border_stays_on_the_mirror_and_is_square_to_it(tool, by_object):
    # The stations end a little short of the keel's plane, and at a slant.
    sources = objects(
        [
            own + np.array([0, 0, 0.2]) * own[:, 1:2]
            for own in canoe((0.005, np.pi / 2), girth=(0.005, np.pi / 2))
        ]
    )
    result = run(tool, *sources, levels=5)
    mirror = result.modifiers.new("Mirror", "MIRROR")
    mirror.merge_threshold = 1e-6
    mirror.use_axis = (True, False, False) if by_object else (False, True, False)
    if by_object:
        mirror.mirror_object = added("Plane", None)
        mirror.mirror_object.rotation_euler.z = np.pi / 2

    def on_keel(points):
        return (np.abs(points[:, 1]) < 1e-6) & (np.abs(points[:, 0]) < 1.6)

    bpy.context.view_layer.update()
    before = quads(result)
    assert (before.euler, len(before.folds(on_keel)) > 100) == (1, True)
    result.split_tweak.settings.levels = 6
    assert quads(result).folds(on_keel).max() < 0.6 * before.folds(on_keel).max()
    result.split_tweak.settings.levels = 5
    for point in sources[6].data.splines[0].points[30:50]:
        point.co.y += 0.05
    bpy.context.view_layer.update()
    assert len(quads(result).border) == len(before.border)


def test_a_selected_mesh_under_the_curves_is_the_target():
    bpy.ops.mesh.primitive_ico_sphere_add(subdivisions=5)
    ball = bpy.context.object
    patch = sides(*networks.on_sphere(np.array([(1, 1, 2), (-1, 1, 2), (-1, -1, 2), (1, -1, 2)])))
    result = run("network", ball, *objects(patch))
    assert result.split_tweak.target == ball
    assert np.linalg.norm(vertices(result), axis=1) == pytest.approx(1, abs=2e-3)
    ball.scale, ball.hide_viewport = (1.1, 1.1, 1.1), True
    assert np.linalg.norm(vertices(result), axis=1) == pytest.approx(1.1, abs=2e-3)
    result.split_tweak.target = None
    assert np.linalg.norm(vertices(result), axis=1).max() == pytest.approx(1)
    result.split_tweak.target = result
    assert "its own source" in result.split_tweak.problem


def test_a_hole_in_a_mesh_is_a_boundary_and_no_target():
    bowl = mesh(
        [(0, 0, -1), *networks.ring(1)[:-1]], [(0, 1 + n, 1 + (n + 1) % 48) for n in range(48)]
    )
    result = run("network", bowl, *objects([networks.arc((0, 0), 1, 0, 180)[:, [0, 2, 1]]]))
    assert not result.split_tweak.target
    assert vertices(result)[:, 2].max() == pytest.approx(1, abs=0.01)


@pytest.mark.parametrize(
    ("curves", "message"),
    [
        (
            [*sides(*SQUARE)[:3], line((0, 1), (0, 0.3))],
            r"'Curve 0' and 'Curve 3' do not meet.*\(0, 0.*, 0\)",
        ),
        ([*sides(*SQUARE), line((0, 0), (1, 0))], "'Curve 0' and 'Curve 4' run along each other"),
        ([line(-axis, axis) for axis in np.eye(3)], "No surface can pass through 'Curve 0', "),
    ],
)
def test_a_refusal_leaves_only_a_mark(curves, message):
    assert_refused(message, "network", *objects(curves))
    (stroke,) = addon("tools.surfaces.network_marks").FEATURE.overlay(bpy.context)
    assert len(stroke.points)
    select()
    assert not list(addon("tools.surfaces.network_marks").FEATURE.overlay(bpy.context))


def test_a_missing_target_is_refused():
    assert_refused("no object 'Head'", "network", *objects(sides(*SQUARE)), target="Head")
