"""Hulls, wings, bottles and rings, with what they should measure."""

import itertools
import json

import bpy
import numpy as np
import pytest
from mathutils import Euler
from scenes import (
    SQUARE,
    add_spline,
    area,
    assert_refused,
    circle,
    curve,
    mesh,
    run,
    straight_sided,
    tools,
    vertices,
    volume,
)
from scipy.spatial import KDTree
from shapes import naive_distances, polyline

from split_tweak.core.surfaces.abreast import look_abreast

BOTTLE = [(0, 0.2), (0.2, 0.7), (0.5, 1), (10, 1), (10.5, 0.5)]


def sharp_edges(obj):
    points = vertices(obj)
    return np.array([points[edge.vertices[:],] for edge in obj.data.edges if edge.use_edge_sharp])


def turn(objects, angles):
    matrix = Euler(angles).to_matrix()
    for obj in objects:
        obj.location, obj.rotation_euler = matrix @ obj.location, angles
    return np.array(matrix)


@pytest.mark.parametrize("order", list(itertools.permutations(range(5)))[::29])
def test_lines_of_unequal_length_go_side_by_side(order):
    lines = [curve([(x, 0, 0), (x, 6 if x % 2 else 10, 0)]) for x in order]
    turn(lines, (order[0], order[1], 0))
    assert area(run("loft", *lines, rule_across="STRAIGHT")) == pytest.approx(32)


def test_waterlines_go_by_height_although_the_upper_ones_are_short():
    starts, heights = [11, 0, 0, 0, 17, 17, 17], [0, 0.5, 1, 1.5, 2, 2.5, 3]
    lines = [
        curve([(x, 0, z), ((x + 35) / 2, 1 + z, z), (35, 0, z)])
        for x, z in zip(starts, heights, strict=True)
    ]
    assert [entry.source for entry in run("loft", *lines).split_tweak.sections] == [*range(7)]


def test_waterlines_side_by_side_stay_on_their_hull():
    """The hull is y = sin(pi x / 30) at every height, and the forecastle begins halfway."""
    lines = []
    for z, start in enumerate([0, 0, 0, 15, 15, 15]):
        x = np.arange(start, 31)
        lines.append(curve(np.column_stack([x, np.sin(np.pi * x / 30), z + 0 * x])))
    assert look_abreast([vertices(line) for line in lines])
    hull = run("loft", *lines, rule="FOUR_POINT", rule_across="NO_OVERSHOOT", abreast=True)
    x, y, _ = vertices(hull)[vertices(hull)[:, 0] > 16].T
    assert y == pytest.approx(np.sin(np.pi * x / 30), abs=0.01)
    assert not hull.split_tweak.warnings


@pytest.mark.parametrize("triangles", [False, True])
@pytest.mark.parametrize("objects", [1, 2, 4])
def test_rings_loft_into_a_pipe(objects, triangles):
    rings = [circle(radius, (0, 0, z)) for z in (0, 4) for radius in (1.5, 2)]
    for group in np.array_split(rings, objects) if objects < 4 else ():
        with bpy.context.temp_override(active_object=group[0], selected_editable_objects=[*group]):
            bpy.ops.object.join()
    pipe = run("loft", *bpy.data.objects, caps=True, levels=5, triangles=triangles)
    assert volume(pipe) == pytest.approx(21.99, rel=2e-3)
    assert area(pipe) == pytest.approx(2 * np.pi * (3.5 * 4 + 1.75), rel=2e-3)
    assert not pipe.split_tweak.warnings


def test_any_nesting_and_outlines_side_by_side():
    plates = []
    for z in (0, 2):
        plates.append(curve(SQUARE * 4, True, location=(0, 0, z)))
        outlines = [(1.5, -2, 2), (1, -2, 2), (0.5, -2, 2), (1, 2, 2), (1, 2, -2), (1, 7, 0)]
        for size, x, y in outlines[:: 1 if z else -1]:
            add_spline(plates[-1], SQUARE * size + (x, y, 0), True)
    solid = run("loft", *plates, caps=True, straight=True)
    assert volume(solid) == pytest.approx(2 * (64 - 9 + 4 - 1 - 4 - 4 + 4))
    solid.scale.x = -1
    assert volume(solid) == pytest.approx(2 * 54)


@pytest.mark.parametrize(
    "rings",
    [
        [(0.5, 0), (1, 0), (1.5, 0.3), (2, 0.3)],
        [(2, 0), (1, 0), (1, 1), (0.3, 1)],
        [(1, 0), (1, 2), (2, 2), (2, 3)],
    ],
)
def test_the_steps_of_a_plate_a_hat_and_a_shaft_are_no_holes(rings):
    recipe = run("loft", *(circle(r, (0, 0, z)) for r, z in rings)).split_tweak
    assert recipe.figures == "32 by 25 points"


def test_a_hole_in_one_section_alone_is_told():
    rim = curve(2 * SQUARE, True, location=(0, 0, 1))
    add_spline(rim, 1.8 * SQUARE, True)
    bowl = run("loft", curve(SQUARE, True), rim)
    assert "a hole needs its like" in bowl.split_tweak.warnings[0]


@pytest.mark.parametrize("angles", [(0, 0, 0), (0.7, 0.3, 1), (np.pi / 4, 0, 0)])
@pytest.mark.parametrize(
    "shape", [BOTTLE, [(0, 1), (1, 0.5), (2, 1)], [(0, 1), (5, 1), (5.1, 0.2), (9, 0.2)]]
)
def test_no_overshoot_however_it_is_turned(shape, angles):
    rings = [circle(r, (0, 0, z)) for z, r in shape]
    matrix = turn(rings, angles)
    bottle = run("loft", *rings, rule_across="NO_OVERSHOOT", levels=0, levels_across=7)
    points = (vertices(bottle) @ matrix).reshape(-1, 4, 3)[:, 0]
    line = np.column_stack([points[:, 2], np.hypot(*points[:, :2].T)])
    assert line[::128] == pytest.approx(np.array(shape), abs=1e-5)
    for start in range(0, len(line) - 1, 128):
        steps = np.diff(line[start : start + 129], axis=0)
        assert (steps * np.sign(steps.sum(axis=0)) > -1e-5).all()
    headings = np.angle(np.diff(line @ [1, 1j]))
    assert shape != BOTTLE or np.abs(np.diff(headings)).max() < 0.1


def test_no_overshoot_keeps_a_keel_in_its_plane_and_a_flat_side_flat():
    stations = [
        straight_sided([(x, 0, z), (x, y, z + 0.3), (x, y, 2)])
        for x, y, z in ((0, 0.2, 1), (1, 1, 0.2), (6, 1, 0), (7, 0.6, 0.5))
    ]
    points = vertices(run("loft", *stations, rule_across="NO_OVERSHOOT"))
    assert np.abs(points.reshape(-1, 17, 3)[:, :, 1]).min(axis=1).max() < 1e-6
    assert points[:, 1].max() < 1.02


@pytest.mark.parametrize(
    ("degrees", "size"), [(180, (1, 0.15)), (90, (0.4, 0.4)), (-180, (1, 0.15))]
)
@pytest.mark.parametrize("settings", [{}, {"rule_across": "NO_OVERSHOOT", "segments": 20}])
def test_a_ring_that_turns_closes_without_a_pinch(degrees, size, settings):
    sections = []
    for step in range(12):
        flat = (SQUARE[:, 0] * size[0] + 1j * SQUARE[:, 1] * size[1]) * np.exp(
            1j * np.radians(degrees * step / 12)
        )
        round_axis = (4 + flat.real) * np.exp(1j * np.pi * step / 6)
        sections.append(
            straight_sided(np.column_stack([round_axis.real, round_axis.imag, flat.imag]), True)
        )
    ring = run("loft", *sections, closed=True, **settings)
    rows = vertices(ring).reshape(96, -1, 3)
    rows -= rows.mean(axis=1, keepdims=True)
    areas = np.linalg.norm(np.cross(rows, np.roll(rows, 1, axis=1)).sum(axis=1), axis=1) / 2
    assert areas == pytest.approx(4 * size[0] * size[1], rel=0.06)
    assert volume(ring) == pytest.approx(4 * size[0] * size[1] * 8 * np.pi, rel=0.08)


def test_a_strip_with_half_a_turn_closes_as_a_mobius_band():
    lines = []
    for step in range(12):
        flat = np.array([-1, 1]) * np.exp(1j * np.pi * step / 12)
        round_axis = (4 + flat.real) * np.exp(1j * np.pi * step / 6)
        lines.append(curve(np.column_stack([round_axis.real, round_axis.imag, flat.imag])))
    rows = vertices(run("loft", *lines, closed=True, levels=2)).reshape(48, -1, 3)
    assert np.linalg.norm(rows[:, 0] - rows[:, -1], axis=1).min() > 1.9


STATIONS = [(0, 0), (1, 0.3), (1.075, 0.65), (1.15, 1)], [(0, 0), (0.5, 0.15), (1, 0.3), (1.15, 1)]


@pytest.mark.parametrize("settings", [{}, {"segments": 7}, {"straight": True}])
def test_corners_make_one_straight_chine(settings):
    sections = [straight_sided(np.insert(own, 0, 3 * x, axis=1)) for x, own in enumerate(STATIONS)]
    hull = run("loft", *sections, **settings)
    assert sharp_edges(hull)[..., 1:] == pytest.approx(
        np.broadcast_to((1, 0.3), (8, 2, 2)), abs=1e-5
    )
    assert area(hull) == pytest.approx(3 * (np.hypot(1, 0.3) + np.hypot(0.15, 0.7)))


def test_a_chine_fades_out_where_a_section_lacks_it():
    two = [(0, 0), (1, 0.2), (1.4, 0.8), (1.4, 1.5)]
    upper = [(0, 0), (1.4, 0.8), (1.4, 1.5)]
    sections = [
        straight_sided(np.insert(own, 0, x, axis=1))
        for x, own in enumerate([two, two, upper, upper])
    ]
    edges = sharp_edges(run("loft", *sections, rule_across="STRAIGHT", levels=2, levels_across=0))
    lengthwise = edges[np.ptp(edges[..., 0], axis=1) > 0.5]
    is_upper = np.isclose(lengthwise[..., 1:], (1.4, 0.8)).all(axis=(1, 2))
    assert (is_upper.sum(), (~is_upper).sum(), lengthwise[~is_upper, :, 0].max()) == (3, 2, 2)


@pytest.mark.parametrize(("around", "across"), [(4, 2), (7, 5), (33, 100)])
def test_exact_counts_keep_corners_and_sections(around, across):
    sections = [
        straight_sided(SQUARE * (2, 1, 1) * size + (0, 0, z), True)
        for z, size in ((0, 1), (1, 2), (5, 1))
    ]
    solid = run(
        "loft", *sections, segments=around, segments_across=across, rule_across="NO_OVERSHOOT"
    )
    assert len(solid.data.polygons) == around * across
    knots = [point.co[:] for own in sections for point in own.data.splines[0].bezier_points]
    assert KDTree(vertices(solid)).query(knots)[0].max() < 1e-5
    assert_refused("needs 4 segments or more", "loft", *sections, segments=3)
    assert_refused("needs 2 segments or more", "loft", *sections, segments_across=1)
    assert_refused("20,000,000", "loft", *sections, segments=10**5, segments_across=10**5)


def test_square_ends_make_a_round_elbow():
    start, end = circle(1, (3, 0, 0)), circle(1, (0, 0, 3))
    end.rotation_euler.y = np.pi / 2
    points = vertices(run("loft", start, end, start="SQUARE", end="SQUARE", levels=4))
    assert np.hypot(np.hypot(points[:, 0], points[:, 2]) - 3, points[:, 1]) == pytest.approx(
        1, abs=0.01
    )


def test_an_end_continues_the_faces_of_a_border():
    turns = np.linspace(0, 2 * np.pi, 16, endpoint=False)
    rim = np.column_stack([np.cos(turns), np.sin(turns), 0 * turns])
    cone = mesh([*rim, (0, 0, -1)], [(n, 16, (n + 1) % 16) for n in range(16)], name="A")
    top = circle(1, (0, 0, 3))
    rows = vertices(run("loft", cone, top, start="FACES", levels=1, levels_across=8)).reshape(
        257, -1, 3
    )
    assert naive_distances(rim, polyline(rows[0], True)).max() < 2e-3
    step = rows[1] - rows[0]
    assert np.hypot(*step[:, :2].T) / step[:, 2] == pytest.approx(1, abs=0.05)
    assert_refused("is not the border of any faces", "loft", cone, top, end="FACES")


def test_a_stored_recipe_keeps_its_reading_until_it_is_switched():
    rings = [circle(radius, (0, 0, z)) for z in (0, 4) for radius in (1.5, 2)]
    pipe = run("loft", *rings, holes=False)
    assert pipe.split_tweak.figure_lines != ["2 surfaces"]
    pipe.split_tweak.settings.holes = True
    assert pipe.split_tweak.figure_lines == ["2 surfaces"]


def test_crossings_are_marked_and_the_marks_go_with_them():
    rings = [curve(SQUARE, True, location=(0, 0, z)) for z in (0, 1, 2)]
    tube = run("loft", *rings, levels=2)
    assert not tube.split_tweak.warnings
    for corner, point in zip(SQUARE[[1, 0, 2, 3]], rings[2].data.splines[0].points, strict=True):
        point.co.xyz = corner
    bpy.context.view_layer.update()
    assert "passes through itself" in tube.split_tweak.warnings[0]
    assert min(z for _, _, z in json.loads(tube.split_tweak.flaws)) + tube.location.z > 1
    for corner, point in zip(SQUARE, rings[2].data.splines[0].points, strict=True):
        point.co.xyz = corner
    tools.rebuild()
    assert not tube.split_tweak.warnings
