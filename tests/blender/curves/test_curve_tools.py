import bpy
import numpy as np
import pytest
from scenes import (
    SQUARE,
    added,
    addon,
    curve,
    editing,
    measured,
    mesh,
    run,
    spline_points,
    tools,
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


@pytest.mark.parametrize("smooth", [True, False])
def test_simplifying_a_stroke(smooth):
    t = np.linspace(0, 6, 900)
    stroke = curve(np.column_stack([t, np.abs(np.sin(t)), t / 9]), location=(3, 2, 1))
    controls = run("simplify_curve", stroke, tolerance=0.01, smooth=smooth)
    assert len(controls.data.splines[0].points) < (20 if smooth else 32)
    fitted = bpy.data.objects["Smooth Curve"] if smooth else controls
    assert measured(fitted, stroke)["hausdorff"]["upper"] <= 0.01
