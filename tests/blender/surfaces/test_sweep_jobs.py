"""Pipes, threads, handrails, mouldings and cables, with what they should measure."""

import bpy
import numpy as np
import pytest
from mathutils import Matrix
from scenes import (
    SQUARE,
    add_spline,
    added,
    area,
    assert_refused,
    circle,
    curve,
    run,
    straight_sided,
    tools,
    vertices,
    volume,
)
from scipy.spatial import KDTree

HANDRAIL = [(0, 0, 0), (3, 0, 2), (3, 3, 4), (0, 3, 6)]


def ring(outer=1.0, inner=0.8):
    both, other = circle(outer), circle(inner)
    with bpy.context.temp_override(active_object=both, selected_editable_objects=[both, other]):
        bpy.ops.object.join()
    return both


@pytest.mark.parametrize("triangles", [False, True])
def test_a_ring_makes_a_pipe_by_every_tool(triangles):
    wall, fine = np.pi * 0.36, {"caps": True, "levels": 5, "triangles": triangles}
    swept = run("sweep", ring(), curve([(0, 0, 0), (10, 0, 0)]), **fine)
    assert volume(swept) == pytest.approx(10 * wall, rel=2e-3)
    assert volume(run("cylindrical", ring(), **fine)) == pytest.approx(wall, rel=2e-3)
    for share in (1, 0.5, 0.3, -0.8):
        torus = run(
            "revolve",
            ring(),
            center=(5, 0, 0),
            direction=(0, 1, 0),
            steps=100,
            angle=2 * np.pi * share,
            **fine,
        )
        assert volume(torus) == pytest.approx(35.5 * abs(share), rel=3e-3)
        assert not torus.split_tweak.warnings


def test_text_is_a_profile():
    text = added("Text", bpy.data.curves.new("Text", "FONT"))
    text.data.body, text.data.resolution_u = "B8 io%", 8
    evaluated = text.evaluated_get(bpy.context.evaluated_depsgraph_get())
    face = sum(polygon.area for polygon in evaluated.to_mesh().polygons)
    solid = run("sweep", text, curve([(0, 0, 0), (0, 3, 0)]), caps=True, straight=True)
    assert volume(solid) == pytest.approx(3 * face, rel=1e-3)


def test_profiles_with_holes_blend_only_with_their_like():
    path = curve([(0, 0, 0), (3, 0, 0)])
    cone = run("sweep", ring(1, 0.5), ring(2, 1), path, caps=True, levels=5)
    assert volume(cone) == pytest.approx(0.75 * np.pi * 7, rel=3e-3)
    assert_refused("differ in their outlines", "sweep", ring(), circle(1), path)


@pytest.mark.parametrize("roll", ["UPRIGHT", "FRENET"])
@pytest.mark.parametrize("pitch", [2, -2])
def test_a_thread_keeps_its_crest(roll, pitch):
    tools.add_preset(kind="HELIX", size=10, turns=6, pitch=pitch)
    helix, tooth = (
        bpy.context.object,
        straight_sided([(4.7, 0, -0.6), (5.7, 0, 0), (4.7, 0, 0.6)], True),
    )
    thread = run("sweep", tooth, helix, roll=roll, straight=True)
    rows = vertices(thread).reshape(-1, 3, 3)
    assert np.hypot(rows[..., 0], rows[..., 1]).max(axis=1) == pytest.approx(5.7, abs=3e-3)
    assert not thread.split_tweak.warnings


@pytest.mark.parametrize(
    "settings", [{}, {"corners": "ALL"}, {"straight": True}, {"segments_across": 10}]
)
def test_a_handrail_stays_level(settings):
    profile = straight_sided(SQUARE * (0.2, 0.05, 0), True)
    rail = run("sweep", profile, curve(HANDRAIL), roll="UPRIGHT", segments=4, **settings)
    rows = vertices(rail).reshape(-1, 4, 3)
    assert np.abs(rows[:, [0, 2], 2] - rows[:, [1, 3], 2]).max() < 1e-5
    assert np.linalg.norm(rows[:, 0] - rows[:, 1], axis=1).min() > 0.399
    assert not rail.split_tweak.warnings


def test_upright_goes_through_a_vertical_leg_and_round_a_loop():
    square = curve(SQUARE / 10, True)
    solid = {"roll": "UPRIGHT", "straight": True, "caps": True}
    step = curve([(0, 0, 0), (2, 0, 0), (2, 0, 2), (4, 0, 2)])
    assert volume(run("sweep", square, step, **solid)) == pytest.approx(0.24)
    assert volume(run("sweep", square, curve(SQUARE, True), **solid)) == pytest.approx(0.32)


def test_a_moulding_has_no_needless_rings():
    seven = [(0, 0), (0.3, 0), (0.3, 0.1), (0.2, 0.15), (0.15, 0.25), (0.1, 0.3), (0, 0.3)]
    profile = curve(np.insert(seven, 2, 0, axis=1), True, location=(9, 9, 9))
    for frame in (curve(SQUARE * (3, 2, 1), True), straight_sided(SQUARE * (3, 2, 1), True)):
        assert len(run("sweep", profile, frame, straight=True).data.polygons) == 28


@pytest.mark.parametrize("names", ["AB", "BA"])
@pytest.mark.parametrize("ways", [(1, 1, 1), (1, -1, 1), (-1, -1, 1), (1, 1, -1)])
def test_a_profile_stays_as_it_stands_on_two_rails(names, ways):
    rails = [
        curve([(0, y, 0), (5, y, 0)][::way], name=name)
        for y, name, way in zip((-1, 1), names, ways, strict=False)
    ]
    profile = straight_sided([(0, -1, 0), (0, -0.8, 1), (0, 1, 0)][:: ways[2]])
    points = vertices(run("sweep_rails", *rails, profile))
    assert points[points[:, 2] > 0.999, 1] == pytest.approx(-0.8)
    assert np.ptp(points[points[:, 2] > 0.999, 0]) == pytest.approx(5)


@pytest.mark.parametrize("is_one_object", [False, True])
def test_several_profiles_stay_where_they_stand(is_one_object):
    rails = [curve([(0, y, 0), (5, y, 0)], name=f"Rail {y}") for y in (-1, 1)]
    lines = np.array(
        [
            [(5, -1, 0), (5, 0.5, -1), (5, 1, 0)],
            [(1.3, 1, 0), (1.7, 0, 2), (2.1, -1, 0)],
            [(0, -1, 0), (0, -0.8, 1), (0, 1, 0)],
        ]
    )
    profiles = [curve(line) for line in lines[: 1 if is_one_object else 3]]
    for line in lines[len(profiles) :]:
        add_spline(profiles[0], line)
    surface = run("sweep_rails", *rails, *profiles, corners="ALL")
    assert KDTree(vertices(surface)).query(lines.reshape(-1, 3))[0].max() < 1e-4
    rails[0].location.y -= 3  # They remain the rails.
    assert vertices(surface)[:, 1].min() == pytest.approx(-4)


@pytest.mark.parametrize("settings", [{"levels": 5}, {"segments": 63}])
@pytest.mark.parametrize("start", [0, 0.4])
def test_a_circle_round_the_axis_makes_one_sphere(start, settings):
    profile = circle(1)
    profile.data.transform(Matrix.Rotation(start, 4, "Z"))
    sphere = run("revolve", profile, axis="Y", steps=128, **settings)
    assert (volume(sphere), area(sphere)) == pytest.approx((4.19, 4 * np.pi), rel=3e-3)
    assert "segments" not in settings or len(sphere.data.polygons) == 63 * 128
    assert not sphere.split_tweak.warnings


@pytest.mark.parametrize("rule", ["JAREK", "BSPLINE", "FOUR_POINT"])
def test_points_on_the_axis_stay_on_it(rule):
    cup = run("revolve", curve([(0, 0, 0), (1, 0, 0), (1, 0, 2), (0, 0, 2)], True), rule=rule)
    on_axis = vertices(cup)[np.hypot(*vertices(cup)[:, :2].T) < 1e-6]
    assert sorted(on_axis[:, 2]) == [0, 2]
    assert volume(cup) > 0


def test_more_than_half_a_turn_of_a_whole_circle_is_one_sphere_too():
    sphere = run("revolve", circle(1), axis="Y", steps=128, levels=5, angle=5)
    assert area(sphere) == pytest.approx(4 * np.pi, rel=3e-3)


def test_a_doubled_point_at_a_corner_is_mitred():
    elbow = curve([(0, 0, 0), (2, 0, 0), (2, 0, 0), (2, 2, 0)])
    assert volume(run("tube", elbow, segments=4, straight=True, caps=True)) == pytest.approx(0.08)


def test_a_tube_has_its_radius_sides_taper_and_lengths():
    line = curve([(0, 0, 0), (0, 0, 10)])
    cable = run("tube", line, radius=0.5, segments=6, caps=True, uv_lengths=True)
    hexagon = 1.5 * np.sqrt(3) * 0.25
    assert volume(cable) == pytest.approx(10 * hexagon)
    uvs = np.array([corner.uv for corner in cable.data.uv_layers.active.data])
    assert uvs.max(axis=0) == pytest.approx((3, 10))
    cable.split_tweak.settings.taper = 0.5
    assert volume(cable) == pytest.approx(10 * hexagon * 7 / 12)
    loop = run("tube", circle(2), radius=0.1, segments=40, segments_across=90)
    assert len(loop.data.polygons) == 3600
    assert volume(loop) == pytest.approx(2 * np.pi**2 * 2 * 0.01, rel=6e-3)


def test_a_bend_that_is_too_tight_is_told():
    assert "passes through itself" in run("tube", circle(1), radius=1.3).split_tweak.warnings[0]
    assert not run("tube", circle(1), radius=0.9).split_tweak.warnings


@pytest.mark.parametrize("tool", ["sweep", "sweep_rails", "revolve", "ruled", "cylindrical"])
def test_every_surface_takes_exact_counts(tool):
    arc = [(1, 0, 0), (2, 0, 1), (1, 0, 2)]
    sources = {"sweep": 2, "sweep_rails": 3, "ruled": 2}.get(tool, 1)
    surface = run(
        tool,
        *(curve(arc, location=(0, 3 * n, 0)) for n in range(sources)),
        segments=11,
        segments_across=7,
    )
    assert len(surface.data.polygons) == 77
