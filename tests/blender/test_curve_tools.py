import json

import bpy
import numpy as np
import pytest
from scenes import (
    SQUARE,
    added,
    addon,
    assert_refused,
    curve,
    editing,
    measured,
    mesh,
    run,
    spline_points,
    tools,
    vertices,
    volume,
)

from split_tweak.core import refine


def test_marks_on_a_curve_follow_their_points():
    source = curve(SQUARE, True)
    result = run("smooth_curve", source, rule="BSPLINE")
    with editing(source):
        for number, mark in ((1, "SHARP"), (2, "THROUGH")):
            bpy.ops.curve.select_all(action="DESELECT")
            source.data.splines[0].points[number].select = True
            tools.mark_points(mark=mark)
        expected = refine(SQUARE, 3, "bspline", True, sharp=[1], through=[2])
        assert spline_points(result) == pytest.approx(expected, abs=1e-6)
        bpy.ops.curve.select_all(action="SELECT")
        bpy.ops.curve.subdivide()
        (polygon,) = addon("bridge.polygons").read_polygons(
            source, bpy.context.evaluated_depsgraph_get()
        )
        # Blender 4.2 copies a mark to the new point before it.
        assert (polygon.sharp[-1], polygon.through[-1]) == (2, 4)
        tools.mark_points(mark="NONE")
        assert np.abs(spline_points(result)).sum(axis=1).max() < 1.8
        bpy.ops.curve.select_all(action="DESELECT")
        with pytest.raises(RuntimeError, match="No point"):
            tools.mark_points()


@pytest.mark.parametrize("kind", ["mesh", "curves"])
def test_marks_on_other_sources(kind):
    if kind == "mesh":
        source = mesh(SQUARE, edges=[(0, 1), (1, 2), (2, 3)])
    else:
        source = added("Hair", bpy.data.hair_curves.new("Hair"))
        source.data.add_curves([4])
        source.data.attributes["position"].data.foreach_set("vector", SQUARE.ravel())
    result = run("smooth_curve", source)
    with editing(source):
        getattr(bpy.ops, kind).select_all(action="SELECT")
        tools.mark_points(mark="SHARP")
        assert np.abs(spline_points(result)).max(axis=1) == pytest.approx(1)
    assert np.abs(spline_points(result)).max(axis=1) == pytest.approx(1)


@pytest.mark.parametrize(
    ("kind", "count"), [("POLYGON", 32), ("PATCH", 25 * 25), ("TUBE", 32 * 17), ("TORUS", 24 * 24)]
)
def test_presets(kind, count):
    bpy.context.scene.cursor.location = (0, 0, 5)
    controls = run("add_preset", kind=kind)
    (result,) = set(bpy.data.objects) - {controls}
    assert len(vertices(result)) == count
    assert kind != "TORUS" or volume(result) > 0
    controls.location.z += 10
    assert vertices(result)[:, 2].mean() == pytest.approx(15, abs=0.5)


@pytest.mark.parametrize("smooth", [True, False])
def test_simplifying_a_stroke(smooth):
    t = np.linspace(0, 6, 900)
    stroke = curve(np.column_stack([t, np.abs(np.sin(t)), t / 9]), location=(3, 2, 1))
    controls = run("simplify_curve", stroke, tolerance=0.01, smooth=smooth)
    assert len(controls.data.splines[0].points) < (20 if smooth else 32)
    fitted = bpy.data.objects["Smooth Curve"] if smooth else controls
    assert measured(fitted, stroke)["hausdorff"]["upper"] <= 0.01


def test_the_figures_of_the_square():
    study, scene = addon("tools.study"), bpy.context.scene
    result = run("smooth_curve", curve(SQUARE, True), rule="BSPLINE")
    lines = study.figure_lines(study.subjects(result, bpy.context), scene)
    assert lines[1:] == ["Area -32.2%", "From polygon 0.4714 m"]


def test_overlays():
    source, shown = (
        curve(np.column_stack([np.arange(12), np.arange(12) % 2, np.zeros(12)])),
        bpy.context.scene.split_tweak_study,
    )
    run("smooth_curve", source, rule="BSPLINE")

    def strokes(only):
        for name in ("rules", "steps", "hulls", "reach"):
            setattr(shown, name, name == only)
        return list(addon("tools.study").overlay(bpy.context))

    assert [s.points[64 * 5, 1] for s in strokes("rules")] == pytest.approx(
        [2 / 3, 21 / 26, 1], abs=0.01
    )
    arrows = strokes("steps")[2].points.reshape(-1, 6, 3)
    assert arrows[2, :2] == pytest.approx(np.array([(2, 0, 0), (2, 0.25, 0)]))
    assert sum(len(s.points) for s in strokes("hulls")) == 11 * 96
    with editing(source):
        bpy.ops.curve.select_all(action="DESELECT")
        source.data.splines[0].points[5].select = True
        (lit,) = strokes("reach")
        assert (lit.points[:, 0].min(), lit.points[:, 0].max()) == pytest.approx((3, 7))


def test_the_crossing_test():
    eight = curve(SQUARE[[0, 2, 1, 3]], True, location=(5, 0, 0))
    run("test_crossings", curve(SQUARE, True), run("smooth_curve", eight), eight)
    points = json.loads(bpy.context.scene.split_tweak_study.crossings)["points"]
    assert np.array(points) == pytest.approx(np.array([(5, 0, 0)]), abs=1e-4)
    assert_refused(
        "not in one plane", "test_crossings", eight, curve(SQUARE, True, location=(0, 0, 1))
    )
