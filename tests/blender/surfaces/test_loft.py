import itertools

import bpy
import numpy as np
import pytest
from scenes import (
    SQUARE,
    add_spline,
    addon,
    assert_refused,
    curve,
    run,
    select,
    stacked_squares,
    three_triangles,
    tools,
    vertices,
    volume,
)
from scipy.interpolate import BSpline
from scipy.spatial import KDTree
from shapes import naive_distances, polyline

from split_tweak.core import refine

UNIT = SQUARE / 2
SOLID = {"corners": "ALL", "caps": True}


def same_points(a, b, within=1e-5):
    return len(a) == len(b) and KDTree(a).query(b)[0].max() < within


def test_the_papers_torus():
    triangles = three_triangles()
    torus = run("loft", *triangles, closed=True, levels=3)
    assert (len(torus.data.vertices), len(torus.data.polygons)) == (24 * 24, 24 * 24)
    assert {len(face.vertices) for face in torus.data.polygons} == {4}
    assert volume(torus) > 0
    rows = np.array([refine(vertices(triangle), 3, closed=True) for triangle in triangles])
    expected = refine(rows.reshape(3, -1), 3, closed=True).reshape(-1, 3)
    assert same_points(vertices(torus), expected)


def test_a_torus_is_the_same_however_its_sections_were_drawn():
    expected = vertices(run("loft", *three_triangles(), closed=True))
    for seed in range(6):
        random, triangles = np.random.default_rng(seed), three_triangles()
        bpy.context.view_layer.update()
        redrawn = [
            np.roll(vertices(t), random.integers(3), 0)[:: random.choice([1, -1])]
            for t in triangles
        ]
        torus = run("loft", *(curve(redrawn[n], True) for n in random.permutation(3)), closed=True)
        assert same_points(vertices(torus), expected)
        assert volume(torus) > 0


def test_a_rule_and_level_for_each_direction():
    rings = stacked_squares(3)
    rings[1].scale = (2, 2, 2)
    tube = run("loft", *rings, rule="BSPLINE", levels=1, rule_across="FOUR_POINT", levels_across=2)
    assert len(tube.data.vertices) == 8 * 9
    assert [1.5, 1.5, 1] in vertices(tube).round(5).tolist()


@pytest.mark.parametrize("mirror", [1, -1])
def test_normals_point_outward(mirror):
    rings = stacked_squares(3)
    for ring in rings:
        ring.scale.x = mirror
    tube = run("loft", *rings)
    tube.scale.y = -mirror
    bpy.context.view_layer.update()
    assert all(face.normal.xy.dot(face.center.xy) > 0 for face in tube.data.polygons)
    tube.split_tweak.loft.flip_normals = True
    assert all(face.normal.xy.dot(face.center.xy) < 0 for face in tube.data.polygons)


@pytest.mark.parametrize("step", [1, -1])
def test_a_patch_faces_its_convex_side_or_up(step):
    for bulge, side in ((0, 1), (1, 1), (-1, -1)):
        arches = [curve([(-1, y, 0), (0, y, bulge), (1, y, 0)][::step]) for y in range(2)]
        assert all(face.normal.z * side > 0 for face in run("loft", *arches).data.polygons)


def test_an_all_bspline_patch_converges_to_scipys():
    net = np.stack([*np.mgrid[:5, :6], np.random.default_rng(0).normal(size=(5, 6)) / 3], axis=-1)
    patch = run("loft", *map(curve, net), rule="BSPLINE", ends="TRIM", levels=6)
    u, v = (
        BSpline(np.arange(n + 4) - 2, np.eye(n), 3)(np.linspace(1, n - 2, 64 * (n - 3) + 1))
        for n in (5, 6)
    )
    assert same_points(vertices(patch), np.einsum("ui,vj,ijk->uvk", u, v, net).reshape(-1, 3), 2e-4)


@pytest.mark.parametrize("levels", [0, 3])
@pytest.mark.parametrize("triangles", [False, True])
def test_squares_reversed_and_shifted_make_a_cube(levels, triangles):
    top = curve(np.roll(UNIT, 2, axis=0)[::-1], True, location=(0, 0, 1))
    cube = run("loft", curve(UNIT, True), top, levels=levels, triangles=triangles, **SOLID)
    assert volume(cube) == pytest.approx(1)
    assert triangles == all(len(face.vertices) == 3 for face in cube.data.polygons)
    sharp = [edge for edge in cube.data.edges if edge.use_edge_sharp]
    assert len(sharp) == 12 << levels


@pytest.mark.parametrize("start", range(7))
def test_four_points_and_seven_make_a_cube(start):
    seven = np.insert(UNIT, [1, 1, 3], [(0.3, 0.5, 0), (0.1, 0.5, 0), (-0.2, -0.5, 0)], axis=0)
    top = curve(np.roll(seven, start, axis=0)[::-1], True, location=(0, 0, 1))
    assert volume(run("loft", curve(UNIT, True), top, levels=start % 4, **SOLID)) == pytest.approx(
        1
    )


@pytest.mark.parametrize("triangles", [False, True])
def test_a_single_point_makes_a_tip(triangles):
    tips = [curve([(0, 0, z)]) for z in (3, -3)]
    pyramid = run("loft", curve(UNIT, True), tips[0], triangles=triangles, **SOLID)
    assert volume(pyramid) == pytest.approx(1)
    both = run(
        "loft", curve(UNIT, True), *tips, rule_across="STRAIGHT", triangles=triangles, **SOLID
    )
    assert volume(both) == pytest.approx(2)
    assert min(face.area for face in both.data.polygons) > 1e-4


def test_concave_caps_in_triangles():
    ell = [(0, 0, 0), (2, 0, 0), (2, 1, 0), (1, 1, 0), (1, 2, 0), (0, 2, 0)]
    prism = run(
        "loft", curve(ell, True), curve(ell, True, location=(0, 0, 1)), triangles=True, **SOLID
    )
    assert volume(prism) == pytest.approx(3)
    assert sum(face.area for face in prism.data.polygons) == pytest.approx(14)


@pytest.mark.parametrize("heights", list(itertools.permutations(range(4)))[::5])
def test_sections_are_ordered_in_space(heights):
    source = curve(UNIT + np.array([0, 0, heights[0]]), True)
    for z in heights[1:]:
        add_spline(source, UNIT + np.array([0, 0, z]), True)
    assert volume(run("loft", source, **SOLID)) == pytest.approx(3)


def test_concentric_rings_are_ordered_by_size():
    disc = run("loft", *(curve(SQUARE * size, True) for size in (2, 3, 1)), corners="ALL")
    assert sum(face.area * face.normal.z for face in disc.data.polygons) == pytest.approx(32)


@pytest.mark.parametrize("primitive", ["bezier_circle", "nurbs_circle"])
def test_circles_are_followed_as_drawn_and_meet_a_square_untwisted(primitive):
    getattr(bpy.ops.curve, f"primitive_{primitive}_add")(location=(0, 0, 1), rotation=(0, 0, 0.3))
    circle = bpy.context.object
    circle.data.resolution_u = 64
    result = run("loft", circle, curve(SQUARE, True), corners="ALL", levels=4, levels_across=0)
    points = vertices(result)
    top, bottom = points[points[:, 2] > 0.5], points[points[:, 2] < 0.5]
    assert naive_distances(top, polyline(vertices(circle), True)).max() < 1e-3
    turns = np.angle((top[:, 0] + 1j * top[:, 1]) / (bottom[:, 0] + 1j * bottom[:, 1]))
    assert abs(turns.mean()) < 0.11
    result.split_tweak.loft.as_drawn = False
    top = vertices(result)[vertices(result)[:, 2] > 0.5]
    assert np.ptp(np.linalg.norm(top[:, :2], axis=1)) > 0.05


@pytest.mark.parametrize("order", [2, 3, 4, 5])
@pytest.mark.parametrize("flags", list(itertools.product([False, True], repeat=3)))
def test_nurbs_are_read_as_blender_draws_them(order, flags):
    random = np.random.default_rng(order)
    source = curve(random.normal(size=(12, 3)), kind="NURBS")
    spline = source.data.splines[0]
    spline.use_cyclic_u, spline.use_endpoint_u, spline.use_bezier_u = flags
    spline.order_u, spline.resolution_u = order, 24
    for point in spline.points:
        point.co.w = random.uniform(0.5, 2)
    (polygon,) = addon("bridge.polygons").read_polygons(
        source, bpy.context.evaluated_depsgraph_get()
    )
    ours, blenders = polyline(polygon.drawn.sample(7), flags[0]), vertices(source)
    assert naive_distances(blenders, ours).max() < 2e-3
    assert naive_distances(ours[0][::8], polyline(blenders, flags[0])).max() < 0.15


def test_a_split_tweak_curve_brings_its_own_rule():
    rings = stacked_squares()
    smoothed = [
        run("smooth_curve", r, rule=rule, levels=5)
        for r, rule in zip(rings, ["BSPLINE", "FOUR_POINT"], strict=True)
    ]
    points = vertices(run("loft", *smoothed, levels=1)).round(5).tolist()
    assert len(points) == 8 * 3
    assert [0.75, 0.75, 0] in points
    assert [0, 1.25, 1] in points


def test_the_alignment_is_steady_and_can_be_edited():
    rings = stacked_squares(3)
    tube = run("loft", *rings, levels=0, **SOLID)
    recipe = tube.split_tweak
    rings[2].rotation_euler.z = np.pi / 2
    assert vertices(tube)[8] == pytest.approx((-1, 1, 2))
    recipe.sections[2].shift = 3
    assert vertices(tube)[8] == pytest.approx((1, 1, 2))
    recipe.sections[2].flip = True
    assert volume(tube) < 7
    tools.align_sections()
    assert volume(tube) == pytest.approx(8)
    tools.move_section(direction="DOWN")
    assert [entry.source for entry in recipe.sections] == [1, 0, 2]
    assert vertices(tube)[::4, 2].tolist() == [1, 0, 2]


def test_the_seam_stays_when_points_are_added():
    top = curve(np.roll(UNIT, 2, axis=0), True, name="Top", location=(0, 0, 1))
    cube = run("loft", curve(UNIT, True), top, **SOLID)
    select(top)
    bpy.ops.object.mode_set(mode="EDIT")
    bpy.ops.curve.select_all(action="SELECT")
    bpy.ops.curve.subdivide()
    bpy.ops.object.mode_set(mode="OBJECT")
    assert volume(cube) == pytest.approx(1)


@pytest.mark.parametrize("flags", list(itertools.product([False, True], repeat=4)))
def test_every_kind_of_grid_is_a_valid_mesh(flags):
    sections = three_triangles()
    for section in sections:
        section.data.splines[0].use_cyclic_u = flags[0]
    result = run("loft", *sections, levels=1, closed=flags[1], caps=flags[2], flip_normals=flags[3])
    assert not result.data.validate()
    if flags[0] + flags[1] + flags[2] >= 2:
        assert (volume(result) < 0) == flags[3]


def test_uvs_go_by_arc_length():
    rings = [curve(UNIT * (3, 1, 1), True, location=(0, 0, z)) for z in (0, 1, 4)]
    data = run("loft", *rings, levels=0, corners="ALL").data
    uvs = np.array([corner.uv for corner in data.uv_layers.active.data])
    assert np.unique(uvs[:, 0]) == pytest.approx([0, 3 / 8, 1 / 2, 7 / 8, 1])
    assert np.unique(uvs[:, 1]) == pytest.approx([0, 1 / 4, 1])
    assert all(face.use_smooth for face in data.polygons)


def test_bad_input():
    ring, other = stacked_squares()
    assert_refused("Too few sections .'Ring 0'.: a loft needs 2", "loft", ring)
    assert_refused("a closed loft needs 3", "loft", ring, other, closed=True)
    assert_refused("'Ring 0' is closed but 'Arc' is open", "loft", ring, curve(SQUARE, name="Arc"))
    assert_refused("single point", "loft", curve([(0, 0, 0)]), curve([(0, 0, 1)]))
    assert_refused("20,000,000", "loft", ring, other, levels=12)
    assert_refused("20,000,000", "loft", ring, other, levels=64)
