import bpy
import numpy as np
import pytest
from scenes import SQUARE, add_spline, assert_refused, curve, run, vertices, volume
from scipy.spatial import KDTree

SOLID = {"corners": "ALL", "caps": True}
ELBOW = [(0, 0, 0), (2, 0, 0), (2, 2, 0)]
LINE = [(0, 0, 0), (4, 0, 0)]
FLAG = np.array([(0, 0, 0), (0.4, 0, 0), (0, 0.1, 0)])


def rings(result, count):
    return vertices(result).reshape(-1, count, 3)


@pytest.mark.parametrize("levels", [0, 2, 6])
def test_a_mitred_elbow(levels):
    pipe = run(
        "sweep", curve(SQUARE / 10, True), curve(ELBOW), levels=0, levels_across=levels, **SOLID
    )
    assert volume(pipe) == pytest.approx(0.16)
    # Faces that folded over inside the corner would add area.
    assert sum(face.area for face in pipe.data.polygons) == pytest.approx(4 * 0.8 + 0.08)


def test_a_mitred_frame_and_repeated_points():
    frame = run("sweep", curve(SQUARE / 10, True), curve(SQUARE, True), **SOLID)
    assert volume(frame) == pytest.approx(8 * 0.04)
    repeated = run("sweep", curve(SQUARE / 10, True), curve(np.repeat(ELBOW, 2, axis=0)), **SOLID)
    assert volume(repeated) == pytest.approx(0.16)


def test_a_rectangle_does_not_roll():
    path = curve([*ELBOW, (2, 2, 2)])
    swept = run(
        "sweep", curve(SQUARE * (0.2, 0.05, 0), True), path, levels=0, levels_across=2, **SOLID
    )
    for leg, axis in enumerate(np.eye(3)):
        lines = np.diff(rings(swept, 4)[4 * leg : 4 * leg + 5], axis=0)
        assert np.cross(lines, axis) == pytest.approx(0, abs=1e-6)
    assert np.ptp(rings(swept, 4)[0], axis=0) == pytest.approx((0, 0.4, 0.1))
    assert volume(swept) == pytest.approx(6 * 0.04)


def test_frames_minimise_rotation_on_a_helix():
    """Against the Frenet frame they fall behind by the torsion times the length."""
    t = np.linspace(0, 2 * np.pi, 400)
    helix = np.column_stack([np.cos(t), np.sin(t), t / 2])
    swept = run("sweep", curve(SQUARE / 10, True), curve(helix), levels=0)
    spokes = (rings(swept, 4)[:, 0] - helix)[1:-1]
    normals = -(helix * (1, 1, 0))[1:-1]
    binormals = np.cross(np.gradient(helix, t, axis=0)[1:-1] / np.sqrt(1.25), normals)
    angles = np.unwrap(np.arctan2((spokes * binormals).sum(1), (spokes * normals).sum(1)))
    assert angles - angles[0] == pytest.approx(-(t[1:-1] - t[1]) * 0.5 / np.sqrt(1.25), abs=2e-3)


def test_a_closed_knot_has_no_seam():
    t = np.arange(12) * np.pi / 6
    knot = np.column_stack(
        [np.sin(t) + 2 * np.sin(2 * t), np.cos(t) - 2 * np.cos(2 * t), -np.sin(3 * t)]
    )
    swept = run(
        "sweep",
        curve(SQUARE / 5, True),
        curve(knot, True),
        levels=0,
        levels_across=5,
        twist=7,
        scale=2,
    )
    spokes = rings(swept, 4) - rings(swept, 4).mean(axis=1, keepdims=True)
    steps = np.linalg.norm(np.roll(spokes, -1, axis=0) - spokes, axis=2).max(axis=1)
    assert steps[-1] < 2 * np.median(steps)
    assert volume(swept) > 0


@pytest.mark.parametrize("tilt", [0, 0.7])
def test_radius_and_tilt_agree_with_blenders_bevel(tilt):
    profile, path = curve(FLAG, True), curve(LINE)
    path.data.splines[0].points[1].radius, path.data.splines[0].points[1].tilt = 2, tilt
    swept = vertices(run("sweep", profile, path, levels=0, placement="ORIGIN"))
    path.data.bevel_mode, path.data.bevel_object = "OBJECT", profile
    assert KDTree(vertices(path)).query(swept)[0].max() < 1e-5


def test_twist_and_scale():
    swept = run(
        "sweep", curve(SQUARE, True), curve(LINE), levels=0, levels_across=1, twist=np.pi, scale=3
    )
    spokes = rings(swept, 4)[:, 0, 1] + 1j * rings(swept, 4)[:, 0, 2]
    assert spokes / spokes[0] == pytest.approx([1, 2j, -3], abs=1e-5)


def test_several_profiles_blend_and_several_paths_are_each_swept():
    small, large = curve(SQUARE / 2, True, name="1"), curve(SQUARE[::-1], True, name="2")
    path = curve(LINE, location=(0, 9, 0))
    assert volume(run("sweep", small, large, path, **SOLID)) == pytest.approx(4 * 7 / 3)
    add_spline(path, [(0, 5, 0), (0, 5, 2)])
    assert volume(run("sweep", small, path, triangles=True, **SOLID)) == pytest.approx(6)


def test_profiles_that_stand_on_the_path_are_met_where_they_are():
    upright = FLAG[:, [2, 0, 1]] + (0, 0.1, 0.05)
    profiles = [
        curve(upright * size, True, location=(x, 0, 0)) for x, size in ((4, 1), (0, 1), (1, 2))
    ]
    swept = run("sweep", *profiles, curve(LINE), levels=0, levels_across=2)
    assert swept.split_tweak.sweep.placement == "IN_PLACE"
    assert KDTree(vertices(swept)).query(np.vstack([vertices(p) for p in profiles]))[0].max() < 1e-5


def test_two_rails():
    rails = curve([(0, -1, 0), (4, -2, 0)]), curve([(4, 2, 0), (2, 1.5, 0), (0, 1, 0)])
    roof = run(
        "sweep_rails", *rails, curve([(-1, 0, 0), (0, 1, 0), (1, 0, 0)]), corners="ALL", levels=0
    )
    points = rings(roof, 3)
    assert points[:, 1] == pytest.approx(np.array([(0, 0, 1), (2, 0, 1.5), (4, 0, 2)]))
    assert np.abs(points[:, [0, 2], 1]) == pytest.approx(np.array([[1], [1.5], [2]]).repeat(2, 1))
    box = run("sweep_rails", *rails, curve(SQUARE / 2, True), keep_height=True, **SOLID)
    assert volume(box) == pytest.approx(12)


def test_two_closed_rails():
    inner, outer = curve(SQUARE, True), curve(np.roll(2 * SQUARE, 1, axis=0)[::-1], True)
    assert volume(
        run("sweep_rails", inner, outer, curve(SQUARE / 2, True), keep_height=True, **SOLID)
    ) == pytest.approx(12)


def test_bad_input():
    profile = curve(SQUARE, True)
    assert_refused("the path last", "sweep", profile)
    assert_refused("'Still' has no length", "sweep", profile, curve([(1, 1, 1)] * 3, name="Still"))
    assert_refused("'Dot', is a single point", "sweep", profile, curve([(1, 1, 1)], name="Dot"))
    assert_refused("20,000,000", "sweep", profile, curve(LINE), levels=12)
    assert_refused("two rails are needed, not 1", "sweep_rails", curve(LINE), profile)
    assert not bpy.data.meshes


def test_a_swaying_stem_does_not_flip():
    stem = curve([(0, 0, 0), (0, 0, 2)])
    swept = run("sweep", curve(FLAG, True, location=(5, 0, 0)), stem)
    upright = vertices(swept)
    for lean in (-0.01, 0.01):
        stem.data.splines[0].points[1].co.x = lean
        assert vertices(swept) == pytest.approx(upright, abs=0.02)
