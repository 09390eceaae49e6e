import json

import bpy
import numpy as np
import pytest
from scenes import (
    SQUARE,
    addon,
    assert_refused,
    circle,
    curve,
    editing,
    mesh,
    run,
)


def test_the_figures_of_the_square():
    lessons, scene = addon("tools.learn.lessons"), bpy.context.scene
    result = run("smooth_curve", curve(SQUARE, True), rule="BSPLINE")
    lines = lessons.figure_lines(lessons.specimens(result, bpy.context), scene)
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
        return list(addon("tools.learn.overlays").overlay(bpy.context))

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


@pytest.mark.parametrize("kind", ["bezier", "nurbs"])
def test_what_is_drawn_is_examined(kind):
    lessons, circles = addon("tools.learn.lessons"), []
    for x in (-0.9, 0.9):
        getattr(bpy.ops.curve, f"primitive_{kind}_circle_add")(location=(x, 0, 0))
        circles.append(bpy.context.object)
    run("test_crossings", *circles)
    points = np.array(json.loads(bpy.context.scene.split_tweak_study.crossings)["points"])
    assert np.sort(points[:, 1]) == pytest.approx([-(0.19**0.5), 0.19**0.5], abs=2e-3)
    found = lessons.specimens(circles[0], bpy.context)
    (line,) = lessons.figure_lines(found, bpy.context.scene)
    assert float(line.split()[1]) == pytest.approx(2 * np.pi, abs=1e-3)


def test_marks_on_a_mesh_source_are_explained():
    source, lessons = mesh(SQUARE, [range(4)]), addon("tools.learn.lessons")
    marks = source.data.attributes.new("split_tweak_mark", "INT", "POINT").data
    marks[0].value = 1
    run("smooth_curve", source, rule="BSPLINE")
    (specimen,) = lessons.specimens(source, bpy.context)
    assert max(np.abs(own.points).max() for own in lessons.hulls(specimen)) == pytest.approx(1)
    marks[2].value = 2
    source.data.update_tag()
    bpy.context.view_layer.update()
    (specimen,) = lessons.specimens(source, bpy.context)
    moves = next(lessons.one_step(specimen, 1)).points.reshape(-1, 2, 3)
    (moved,) = moves[(moves[:, 0] != moves[:, 1]).any(axis=1)]
    assert moved == pytest.approx(np.array([(-1, -1, 0), (-1.5, -1.5, 0)]))
    with editing(source):
        bpy.ops.mesh.select_all(action="SELECT")
        assert len(lessons.specimens(source, bpy.context)[0].selected) == 4


def test_circles_that_touch_on_their_seams_meet_once():
    run("test_crossings", circle(1), circle(1, (2, 0, 0)))
    assert len(json.loads(bpy.context.scene.split_tweak_study.crossings)["points"]) == 1
