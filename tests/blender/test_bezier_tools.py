import bpy
import numpy as np
import pytest
from scenes import (
    SQUARE,
    addon,
    assert_refused,
    at,
    curve,
    key_linearly,
    measured,
    mesh,
    run,
    vertices,
    volume,
)
from scipy.interpolate import CubicSpline
from scipy.spatial import KDTree

from split_tweak.core import patch_points

SOLID = {"corners": "ALL", "caps": True}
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


def disc(steps, angle=2 * np.pi):
    return steps * np.sin(angle / steps) / 2


@pytest.mark.parametrize("closed", [False, True])
@pytest.mark.parametrize("angle", [2 * np.pi, -1.0])
def test_a_revolved_rectangle_has_clean_poles(closed, angle):
    profile = curve([(0, 0, 0), (1, 0, 0), (1, 0, 2), (0, 0, 2)], closed, location=(3, 4, 5))
    profile.rotation_euler = (1, 2, 3)
    result = run("revolve", profile, angle=angle, levels=1, **SOLID)
    assert volume(result) == pytest.approx(2 * disc(32, abs(angle)), rel=1e-5)
    assert min(face.area for face in result.data.polygons) > 1e-3
    assert result.data.uv_layers


def test_revolving_about_any_axis_with_caps():
    ring = run(
        "revolve", curve(SQUARE / 2, True), direction=(0, 1, 0), center=(-2, 0, 0), angle=1, **SOLID
    )
    assert volume(ring) == pytest.approx((2.5**2 - 1.5**2) * disc(32, 1))
    assert volume(
        run("revolve", curve([(0, 1, 0), (3, 1, 0)]), axis="X", caps=True)
    ) == pytest.approx(3 * disc(32))
    assert_refused("lies on the axis", "revolve", curve([(0, 0, 0), (0, 0, 1)]))
    assert_refused("20,000,000", "revolve", curve(POINTS), steps=10**7)


def test_ruled_and_cylindrical_surfaces():
    frustum = run(
        "ruled", curve(SQUARE, True), curve(SQUARE[::-1] / 2, True, location=(0, 0, 3)), **SOLID
    )
    assert volume(frustum) == pytest.approx(7)
    assert_refused("two curves, not 1", "ruled", curve(SQUARE))
    prism = run("cylindrical", curve(SQUARE, True), direction=(1, 1, -2), steps=3, **SOLID)
    assert volume(prism) == pytest.approx(8)
    prism.split_tweak.cylindrical.direction.z = -2.00002
    assert volume(prism) == pytest.approx(8.00008, abs=1e-5)
    key_linearly(prism.split_tweak.cylindrical, "direction", {1: 1, 11: 2}, index=2)
    assert at(run("bake_animation", prism, frame_end=11), 6)[:, 2].max() == pytest.approx(1.5)


def test_inspection():
    run("fit_bezier", curve(POINTS), method="C1")
    shown, overlay = bpy.context.scene.split_tweak_inspect, addon("tools.inspection").overlay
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
