import bpy
import numpy as np
import pytest
from scenes import (
    SQUARE,
    add_spline,
    added,
    assert_refused,
    curve,
    editing,
    mesh,
    run,
    spline_points,
    tools,
    vertices,
)
from shapes import naive_distances, polyline

from split_tweak.core import refine

ZIGZAG = np.array([(0, 0, 0), (1, 2, 0), (2, 0, 1), (3, 2, 0), (5, 1, 0)], float)


@pytest.mark.parametrize("kind", ["POLY", "BEZIER", "NURBS"])
@pytest.mark.parametrize(
    ("settings", "corner", "edge"),
    [
        ({}, 0.875, 1.125),
        ({"rule": "BSPLINE"}, 0.75, 1),
        ({"rule": "FOUR_POINT"}, 1, 1.25),
        ({"rule": "BLEND", "blend": 0.25}, 0.9375, 1.1875),
    ],
)
def test_the_square(kind, settings, corner, edge):
    result = run("smooth_curve", curve(SQUARE, True, kind), levels=1, **settings)
    assert (result.type, result.data.splines[0].use_cyclic_u) == ("CURVE", True)
    assert spline_points(result)[:2].tolist() == [[corner, corner, 0], [0, edge, 0]]


def test_every_spline_of_every_object_in_world_space():
    first, second = curve(ZIGZAG, name="ü 一"), curve(SQUARE, True, name="Я")
    add_spline(first, SQUARE)
    first.parent = added("Parent", None, (1, 2, 3))
    first.scale, first.rotation_euler, second.location = (-2, 1, 0.5), (1, 2, 3), (5, 0, 0)
    result = run("smooth_curve", first, second, levels=2)
    for number, (source, own, closed) in enumerate(
        [(first, 0, False), (first, 1, False), (second, 0, True)]
    ):
        expected = refine(spline_points(source, own), 2, closed=closed)
        assert spline_points(result, number) == pytest.approx(expected, abs=1e-5)


def test_ends():
    source = curve(ZIGZAG)
    assert spline_points(run("smooth_curve", source))[[0, -1]] == pytest.approx(ZIGZAG[[0, -1]])
    trimmed = run("smooth_curve", source, ends="TRIM", rule="FOUR_POINT")
    assert spline_points(trimmed)[::8] == pytest.approx(ZIGZAG[1:-1])


def test_radius_tilt_bevel_and_materials_carry_over():
    source = curve(ZIGZAG[:2])
    source.data.splines[0].points[1].radius, source.data.splines[0].points[1].tilt = 3, 1
    source.data.bevel_depth = 0.25
    source.data.materials.append(bpy.data.materials.new("Brass"))
    result = run("smooth_curve", source, levels=1)
    assert [(p.radius, p.tilt) for p in result.data.splines[0].points] == [(1, 0), (2, 0.5), (3, 1)]
    assert (result.data.bevel_depth, result.data.materials[0].name) == (0.25, "Brass")
    result.data.bevel_depth = 0.5
    source.location.x = 1
    bpy.context.view_layer.update()
    assert result.data.bevel_depth == 0.5
    source.data.bevel_depth = 0.125
    bpy.context.view_layer.update()
    assert result.data.bevel_depth == 0.125


def test_a_filled_flat_curve_stays_filled():
    source = curve(SQUARE, True)
    source.data.dimensions, source.data.fill_mode, source.rotation_euler.x = "2D", "BOTH", 1
    result = run("smooth_curve", source, levels=6)
    assert sum(face.area for face in result.to_mesh().polygons) == pytest.approx(3.9323, abs=2e-3)


def test_a_tolerance_in_place_of_levels():
    result = run("smooth_curve", curve(ZIGZAG), tolerance=0.003)
    assert naive_distances(refine(ZIGZAG, 9), polyline(spline_points(result))).max() < 0.003
    assert len(spline_points(result)) <= 129


def test_bezier_output_is_the_limit_curve():
    result = run("smooth_curve", curve(ZIGZAG), rule="BSPLINE", output="BEZIER")
    result.data.splines[0].resolution_u = 8
    assert len(result.data.splines[0].bezier_points) == 5
    assert vertices(result) == pytest.approx(refine(ZIGZAG, 3, "bspline", snap=True), abs=1e-5)
    assert_refused("exact Bézier", "smooth_curve", curve(ZIGZAG), output="BEZIER")


def test_a_chain_of_mesh_edges_in_any_order():
    source = mesh(ZIGZAG[[0, 3, 1, 4, 2]], edges=[(1, 3), (2, 0), (4, 1), (2, 4)])
    assert spline_points(run("smooth_curve", source)) == pytest.approx(refine(ZIGZAG, 3))


def test_the_border_of_a_face():
    result = run("smooth_curve", mesh(SQUARE, [range(4)]), levels=1)
    assert sorted(np.abs(spline_points(result)).max(axis=1)) == [0.875] * 4 + [1.125] * 4


def test_the_newer_curves_type():
    source = added("Hair", bpy.data.hair_curves.new("Hair"))
    source.data.add_curves([5, 4])
    source.data.attributes["position"].data.foreach_set(
        "vector", np.vstack([ZIGZAG, SQUARE]).ravel()
    )
    result = run("smooth_curve", source)
    assert spline_points(result, 0) == pytest.approx(refine(ZIGZAG, 3))
    assert spline_points(result, 1) == pytest.approx(refine(SQUARE, 3))


def test_grease_pencil_strokes():
    source = curve(ZIGZAG, location=(0, 0, 2))
    run("smooth_curve", source)
    bpy.context.view_layer.objects.active = source
    source.select_set(True)
    bpy.ops.object.convert(target="GPENCIL" if bpy.app.version < (4, 3) else "GREASEPENCIL")
    drawing = next(obj for obj in bpy.data.objects if "PENCIL" in obj.type and obj.location.z == 2)
    found = spline_points(run("smooth_curve", drawing, rule="FOUR_POINT"))
    assert naive_distances(ZIGZAG + np.array([0, 0, 2]), polyline(found)).max() < 1e-4


def test_hooks_and_shape_keys_are_applied():
    source, handle = curve(ZIGZAG), added("Handle", None)
    source.shape_key_add()
    key = source.shape_key_add()
    key.data[0].co.z, key.value = 2, 0.5
    hook = source.modifiers.new("Hook", "HOOK")
    hook.object = handle
    hook.vertex_indices_set([4])
    result = run("smooth_curve", source)
    handle.location.z = 3
    assert spline_points(result)[[0, -1], 2] == pytest.approx([1, 3])


def test_bad_input():
    assert_refused("'Dot' has too few points: 1", "smooth_curve", curve(ZIGZAG[:1], name="Dot"))
    assert_refused(
        "'Pair'.*closed curve needs 3", "smooth_curve", curve(ZIGZAG[:2], True, name="Pair")
    )
    assert_refused(
        "'Void' has no points", "smooth_curve", added("Void", bpy.data.curves.new("", "CURVE"))
    )
    assert_refused(
        "'Odd' has a NaN", "smooth_curve", curve([(0, 0, 0), (np.nan, 0, 0)], name="Odd")
    )
    assert_refused("20,000,000", "smooth_curve", curve(ZIGZAG), levels=23)
    assert_refused("Select a curve", "smooth_curve", added("Empty", None))
    with editing(curve(ZIGZAG)), pytest.raises(RuntimeError, match="Object Mode"):
        tools.smooth_curve()


def test_the_bevel_follows_the_sources_scale():
    source = curve([(0, 0, 0), (1, 0, 0)])
    source.data.bevel_depth = 0.1
    result = run("smooth_curve", source)
    source.scale = (3, 3, 3)
    assert vertices(result)[:, 2].max() == pytest.approx(0.3)
