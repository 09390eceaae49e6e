import bpy
import numpy as np
import pytest
from scenes import (
    SQUARE,
    addon,
    assert_refused,
    curve,
    measured,
    mesh,
    run,
    vertices,
)
from scipy.interpolate import CubicSpline
from scipy.spatial import KDTree

from split_tweak.core import patch_points

POINTS = np.array([(0, 0, 0), (1, 2, 0), (2, 0, 1), (3, 2, 0), (5, 1, 0)], float)


def bumpy(rows, columns):
    return np.stack(
        [*np.mgrid[:rows, :columns], np.random.default_rng(0).normal(size=(rows, columns)) / 4], -1
    )


def grid_mesh(net):
    """With its vertices in any order, facing up."""
    order = np.random.default_rng(1).permutation(net.size // 3)
    n = order.argsort().reshape(net.shape[:2])
    quads = np.stack([n[:-1, :-1], n[1:, :-1], n[1:, 1:], n[:-1, 1:]], -1).reshape(-1, 4)
    return mesh(net.reshape(-1, 3)[order], quads, name="Grid")


def test_a_fit_is_a_native_spline_that_follows_its_points():
    source = curve(POINTS)
    result = run("fit_bezier", source)
    (spline,) = result.data.splines
    assert (spline.type, {point.handle_left_type for point in spline.bezier_points}) == (
        "BEZIER",
        {"ALIGNED"},
    )
    expected = CubicSpline(np.arange(5), POINTS, bc_type="natural")(np.arange(49) / 12)
    assert vertices(result) == pytest.approx(expected, abs=1e-5)
    source.location.z = 1
    assert vertices(result)[:, 2] == pytest.approx(expected[:, 2] + 1, abs=1e-5)
    assert_refused("'Dot' has too few distinct", "fit_bezier", curve(POINTS[[0, 0]], name="Dot"))


def test_fewest_spans_of_a_split_tweak_curve():
    smoothed = run("smooth_curve", curve(SQUARE, True), levels=8)
    result = run("fit_bezier", smoothed, tolerance=0.002)
    result.data.splines[0].resolution_u = 128
    assert len(result.data.splines[0].bezier_points) <= 8
    assert measured(result, smoothed)["hausdorff"]["upper"] < 0.002


def test_an_arc_is_live_and_can_be_moved():
    bpy.context.scene.cursor.location = (0, 0, 3)
    arc = run("add_arc")
    assert arc.split_tweak.figures == "1 span\nRadial error 0.000273 m"
    arc.location.x = 5
    arc.split_tweak.add_arc.radius = 2
    assert vertices(arc)[[0, -1]] == pytest.approx(np.array([(7, 0, 3), (5, 2, 3)]), abs=1e-6)
    assert_refused("sweep must be", "add_arc", sweep=0)


@pytest.mark.parametrize("size", [(4, 4), (7, 4), (5, 6)])
@pytest.mark.parametrize("as_mesh", [False, True])
def test_a_patch_through_its_points(size, as_mesh):
    net = bumpy(*size)
    sources = (
        [grid_mesh(net)] if as_mesh else [curve(row[:: (-1) ** n]) for n, row in enumerate(net)]
    )
    smooth = run("bezier_patch", *sources, points="SMOOTH", levels=1)
    assert KDTree(vertices(smooth)).query(net.reshape(-1, 3))[0].max() < 1e-5
    result = run("bezier_patch", *sources, points="THROUGH", levels=6)
    assert measured(mesh(net.reshape(-1, 3)), result)["hausdorff"]["a_to_b"]["upper"] < 2e-3
    assert not as_mesh or np.mean([face.normal.z for face in result.data.polygons]) > 0


@pytest.mark.parametrize("size", [(4, 4), (3, 5), (7, 4)])
def test_a_patch_from_its_control_net(size):
    net, t = bumpy(*size), np.linspace(0, 1, 5)
    found = vertices(run("bezier_patch", grid_mesh(net), levels=2))
    expected = patch_points(net[:4], t, t).reshape(-1, 3)
    assert KDTree(found).query(expected)[0].max() < 1e-5


def test_a_grid_that_is_not_rectangular():
    assert_refused("rows of a grid need equally many", "bezier_patch", curve(POINTS), curve(SQUARE))
    assert_refused("each side needs 2", "bezier_patch", curve(POINTS))
    torn = grid_mesh(bumpy(4, 4))
    faces = [face.vertices[:] for face in torn.data.polygons]
    for broken in (faces[1:], [*faces[1:], faces[0][:3], (*faces[0][2:], faces[0][0])]):
        assert_refused("not one rectangular grid", "bezier_patch", mesh(vertices(torn), broken))


def test_smoothness_overlays():
    run("fit_bezier", curve(POINTS), method="C1")
    shown, overlay = bpy.context.scene.split_tweak_inspect, addon("tools.bezier.smoothness").overlay
    shown.joints = True
    assert [len(stroke.points) for stroke in overlay(bpy.context)] == [0, 0, 3, 0]
    shown.joints, shown.construction, shown.t = False, True, 0.25
    assert list(overlay(bpy.context))[-1].points == pytest.approx(
        vertices(bpy.context.object)[3::12], abs=1e-5
    )
    run("add_arc", tolerance=1e-6)
    shown.construction, shown.comb = False, True
    radii = np.linalg.norm(list(overlay(bpy.context))[-1].points, axis=1)
    assert radii == pytest.approx(1 + np.sqrt(2) / 10, abs=1e-3)
