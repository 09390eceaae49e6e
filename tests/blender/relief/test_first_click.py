"""What the interface starts Relief and Fill with."""

import bpy
import numpy as np
import pytest
from scenes import SQUARE, addon, area, curve, first_click, run, vertices


def text(body="Hello 8"):
    bpy.ops.object.text_add()
    bpy.context.object.data.body = body
    return bpy.context.object


@pytest.mark.parametrize("size", [1, 40])
def test_text_is_raised_as_its_letters(size):
    letters = text()
    letters.scale, letters.rotation_euler.x = (size,) * 3, np.pi / 2
    shown = letters.evaluated_get(bpy.context.evaluated_depsgraph_get()).to_mesh()
    ink = sum(face.area for face in shown.polygons) * size**2
    result = first_click("relief", letters)
    depth, heights = result.split_tweak.relief.depth, -vertices(result)[:, 1]
    assert (heights.min(), heights.max()) == pytest.approx((0, depth), abs=1e-5 * size)
    raised = [f for f in result.data.polygons if heights[list(f.vertices)].mean() > depth / 50]
    assert sum(-f.area * f.normal.y for f in raised) == pytest.approx(ink, rel=0.03)
    assert not result.split_tweak.warnings


@pytest.mark.parametrize(("edge", "halfway"), [("BEVEL", 0.5), ("ROUND", 0.75**0.5)])
def test_a_filled_ring_has_its_edge_and_its_hole(edge, halfway):
    ring = curve(SQUARE * 4, True), curve(SQUARE, True)
    points = vertices(run("relief", *ring, filled=True, edge=edge, radius=1, depth=2))
    out = np.abs(points[:, :2]).max(axis=1)
    assert not points[(out < 1) | (out > 4), 2].any()
    slope = (out > 3) & (out < 4)
    profile = {"BEVEL": lambda d: d, "ROUND": lambda d: np.sqrt(1 - (1 - d) ** 2)}[edge]
    assert profile(0.5) == pytest.approx(halfway)
    assert points[slope, 2] == pytest.approx(2 * profile(4 - out[slope]), abs=2e-3)


def test_outlines_that_overlap_are_no_higher_and_have_no_seam():
    squares = curve(SQUARE, True), curve(SQUARE, True, location=(1, 0.2, 0))
    points = vertices(run("relief", *squares, filled=True, radius=0.2, depth=1))
    inner = (np.abs(points[:, 0] - 0.5) < 1.2) & (np.abs(points[:, 1]) < 0.5)
    assert points[inner, 2] == pytest.approx(1) and points[:, 2].max() == pytest.approx(1)


def test_an_upright_drawing_is_not_seen_edge_on():
    wave = curve([(0, 3, 0), (1, 3, 1), (2, 3, 0)])
    points = vertices(run("relief", wave))
    assert (points[:, 1].min(), points[:, 1].max()) == pytest.approx((2.9, 3), abs=1e-3)
    assert np.ptp(points[:, 2]) == pytest.approx(1.8)


def test_the_flat_view_tells_the_modes_apart():
    relief = run("relief", curve([(0, 0, 0), (1, 0, 0)], name="A"), curve([(0, 1, 0)], name="B"))
    relief.split_tweak.layers[1].mode = "PUSH"
    flat = addon("tools.relief.flat_view")
    edge, line, dot = flat.strokes_of(addon("live.tool").result_of(relief), bpy.context)
    assert np.ptp(edge.points, axis=0) == pytest.approx([1.8, 1.8, 0])
    assert (line.kind, dot.kind) == ("LINES", "POINTS") and line.colour != dot.colour


def test_fill_leaves_the_holes_of_letters_open():
    letters = text("8")
    shown = letters.evaluated_get(bpy.context.evaluated_depsgraph_get()).to_mesh()
    ink = sum(face.area for face in shown.polygons)
    assert area(first_click("fill", letters)) == pytest.approx(ink, rel=0.01)


def test_the_pens_blank_sheet_has_every_default():
    tool, settings = addon("tools.relief.relief").Relief(), addon("tools.relief.settings")
    blank = addon("kit.generate").add_result(
        bpy.context, tool, [], settings.ReliefSettings(fit=False)
    )
    assert area(blank.object) == pytest.approx(16) and blank.settings.edge == "BEVEL"


@pytest.mark.parametrize("end", [(1, 2, 2), (0, 2, 2)])
def test_one_straight_stroke_that_rises_is_on_a_wall(end):
    points = vertices(first_click("relief", curve([(0, 2, 1), end])))
    assert points[:, 1].max() == pytest.approx(2) and np.ptp(points[:, 2]) > 1
