import json

import bpy
import numpy as np
import pytest
from scenes import (
    SQUARE,
    addon,
    assert_refused,
    curve,
    editing,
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
