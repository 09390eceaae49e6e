"""Surfaces through networks, against closed forms, in any pose, order and direction."""

import networks
import numpy as np
import pytest
import shapely
from network_meshes import assert_fills, built
from networks import XS, YS, canoe, grid, line, regular, ring, sides
from quads import Quads
from scipy.interpolate import CubicSpline
from scipy.spatial import ConvexHull

from split_tweak.core import hausdorff_distance, network

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
seeds = pytest.mark.parametrize("seed", range(3))


def assert_smooth(curves, levels=4, where=None, **settings):
    """Without a crease the folds between quads halve with their size."""
    coarse, fine = (
        built(curves, 0, own, **settings).folds(where).max() for own in (levels, levels + 1)
    )
    assert fine < 0.7 * coarse


@seeds
def test_four_edges_give_the_saddle(seed):
    mesh = built(sides((0, 0, 0), (1, 0, 0), (1, 1, 1), (0, 1, 0)), seed, segments=9)
    x, y, z = mesh.vertices.T
    assert len(mesh.quads) == 81
    assert np.abs(z - x * y).max() < 1e-9


@seeds
def test_an_uneven_grid_gives_its_wave(seed):
    mesh = built(grid(networks.wave, XS, YS), seed, segments=40)
    x, y, z = mesh.vertices.T
    assert len(mesh.quads) == 12 * 40**2
    assert mesh.distances(np.concatenate(grid(networks.wave, XS, YS, 211))).max() < 1e-4
    assert np.abs(z - np.sin(x) * np.cos(y)).max() < 0.004


def test_mesh_lines_do_not_kink_at_the_curves():
    def fan(u, v):
        return u * (1 + v) ** (1 + u / 3), v * (1 + u / 2), 0 * u

    vertices, quads = network(grid(fan, (0, 0.3, 1.2, 1.5), (0, 1, 1.4)), segments=32)
    mesh = Quads(vertices, quads)
    halves = np.concatenate([mesh.edges, mesh.edges[:, ::-1]])
    halves = halves[~np.isin(halves[:, 0], mesh.border)]
    ways = np.diff(vertices[halves[halves[:, 0].argsort()]], axis=1).reshape(-1, 4, 3)
    ways /= np.linalg.norm(ways, axis=2, keepdims=True)
    assert np.degrees(np.arccos(-(ways @ ways.swapaxes(1, 2)).min(axis=2).max())) < 2.5


@seeds
@pytest.mark.parametrize("circles", [3, 2])
def test_great_circles_give_the_sphere(seed, circles):
    mesh = built(networks.great_circles()[:circles], seed, segments=16)
    assert (len(mesh.border), mesh.euler, len(mesh.quads)) == (0, 2, 8 * 3 * 64)
    assert ((mesh.normals * mesh.centres).sum(axis=1) > 0.9).all()
    assert np.abs(np.linalg.norm(mesh.vertices, axis=1) - 1).max() < 0.02
    assert mesh.folds().max() < 8


@pytest.mark.parametrize("seed", range(6))
def test_any_triangles_on_a_sphere_give_a_smooth_ball(seed):
    random = np.random.default_rng(seed)
    turns = np.arange(14) * np.pi * (3 - 5**0.5)
    heights = np.linspace(-0.93, 0.93, 14)
    points = np.column_stack([np.cos(turns), np.sin(turns), heights / np.sqrt(1 - heights**2)])
    points = networks.on_sphere(networks.on_sphere(points) + random.normal(0, 0.08, (14, 3)))
    pairs = {
        tuple(sorted(p))
        for t in ConvexHull(points).simplices
        for p in zip(t, np.roll(t, 1), strict=True)
    }
    mesh = built([networks.on_sphere(line(*points[list(p)], count=13)) for p in pairs], seed, 4)
    assert (len(mesh.border), mesh.euler) == (0, 2)
    assert np.abs(np.linalg.norm(mesh.vertices, axis=1) - 1).max() < 0.02
    assert mesh.volume > 4
    assert mesh.folds().max() < 10


@seeds
@pytest.mark.parametrize("count", range(3, 9))
@pytest.mark.parametrize("is_one_curve", [False, True])
def test_a_polygon_is_filled(seed, count, is_one_curve):
    corners = regular(count)
    curves = [line(*corners, corners[0])] if is_one_curve else sides(*corners)
    assert_fills(built(curves, seed), count / 2 * np.sin(2 * np.pi / count))


@pytest.mark.parametrize("seed", range(24))
def test_a_polygon_with_reflex_corners_is_filled_without_a_fold(seed):
    random = np.random.default_rng(seed)
    count = 4 + seed % 5
    angles = (np.arange(count) + random.uniform(-0.3, 0.3, count)) * 2 * np.pi / count
    corners = random.uniform(0.25, 1, (count, 1)) * np.column_stack(
        [np.cos(angles), np.sin(angles)]
    )
    assert_fills(built(sides(*corners), seed), shapely.Polygon(corners).area)


T = np.linspace(0, 2 * np.pi, 97)
OUTLINES = {
    "lens": [networks.arc((0, -0.5), 1, 30, 150), networks.arc((0, 0.5), 1, 210, 330)],
    "crescent": [networks.arc((0, 0), 1, 0, 180), networks.arc((0, -1), 2**0.5, 135, 45)],
    "disc": [ring(1)],
    "ellipse": [ring(1) * (5, 1, 1)],
    "quarters": [networks.arc((0, 0), 1, a, a + 90) for a in range(0, 360, 90)],
    "drop": [np.column_stack([2 * np.sin(T / 2), 0.6 * np.sin(T), 0 * T])],
    "kidney": [
        (1 + 0.3 * np.cos(T))[:, None]
        * np.column_stack([np.cos(1.6 * np.sin(T)), np.sin(1.6 * np.sin(T)), 0 * T])
    ],
    "fender": networks.fender(),
}


@seeds
@pytest.mark.parametrize("name", OUTLINES)
def test_a_curved_outline_is_filled(seed, name):
    area = shapely.Polygon(np.concatenate(OUTLINES[name])).area
    assert_fills(built(OUTLINES[name], seed, 5), area, rel=4e-3)


def test_the_cuts_of_a_hollow_outline_do_not_show():
    curves = networks.lifted(networks.fender(), lambda x, y: -0.4 * y**2 - 0.08 * (x - 1) ** 2)
    x, y, z = built(curves, 1).vertices.T
    assert np.abs(z + 0.4 * y**2 + 0.08 * (x - 1) ** 2).max() < 0.01
    assert_smooth(curves)


@pytest.mark.parametrize("seed", range(12))
def test_t_junctions_are_watertight(seed):
    mesh = built(networks.bricks(seed), seed)
    assert_fills(mesh, 4)
    assert (mesh.border_length, mesh.euler, set(mesh.valences)) == (pytest.approx(8), 1, {4})


@pytest.mark.parametrize("seed", range(4))
def test_t_junctions_are_smooth(seed):
    curves = networks.lifted(networks.bricks(seed), lambda x, y: np.sin(x) * np.cos(y))
    x, y, z = built(curves, seed).vertices.T
    assert np.abs(z - np.sin(x) * np.cos(y)).max() < 0.06
    assert_smooth(curves)


@pytest.mark.parametrize("seed", range(12))
def test_cells_of_any_sides_give_the_plane(seed):
    sites = shapely.MultiPoint(np.random.default_rng(seed).uniform(0, 2, (9, 2)))
    box = shapely.box(0, 0, 2, 2)
    inner = shapely.voronoi_polygons(sites, extend_to=box, only_edges=True).intersection(box)
    curves = [line(*own.coords) for own in inner.geoms] + sides((0, 0), (2, 0), (2, 2), (0, 2))
    mesh = built(curves, seed, tolerance=1e-5)
    assert_fills(mesh, 4)
    assert mesh.border_length == pytest.approx(8)


@seeds
@pytest.mark.parametrize("guides", [2, 3, 5])
def test_a_canoe_comes_to_a_point_at_both_ends(seed, guides):
    curves = canoe(np.linspace(-np.pi / 2, np.pi / 2, guides))
    mesh = built(curves, seed, 5)
    assert mesh.euler == 1
    assert mesh.distances(np.concatenate(curves)).max() < 1e-3
    assert mesh.border_length == pytest.approx(
        2 * np.linalg.norm(np.diff(curves[-1], axis=0), axis=1).sum(), 1e-3
    )
    assert mesh.normals[mesh.centres[:, 2].argmin(), 2] < -0.99
    if guides > 2:
        assert mesh.folds(lambda at: np.abs(at[:, 0]) < 1.7).max() < 6
        true = np.column_stack(
            networks.hull(
                *(
                    own.ravel()
                    for own in np.meshgrid(np.linspace(-2, 2, 41), np.linspace(-1.5, 1.5, 9))
                )
            )
        )
        triangles = mesh.quads[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3)
        assert hausdorff_distance((true, None), (mesh.vertices, triangles)).a_to_b.upper < 0.01


@seeds
@pytest.mark.parametrize("angles", [(0,), (0.3,), (-0.6, 0.6)])
def test_sections_are_covered_beyond_their_guides(seed, angles):
    curves = canoe(angles)
    assert built(curves, seed, 5).distances(np.concatenate(curves[:6])).max() < 1e-3


@seeds
@pytest.mark.parametrize("angles", [[0], [0, 3], [0, 1, 3, 4.5]])
def test_closed_sections_give_a_tube(seed, angles):
    curves = networks.turned(lambda z: 1 + 0.1 * np.sin(2 * z), [0, 1, 2.5, 3], angles)
    mesh = built(curves, seed, 4)
    x, y, z = mesh.vertices.T
    assert (mesh.euler, set(mesh.valences)) == (0, {4})
    assert np.abs(np.hypot(x, y) - 1 - 0.1 * np.sin(2 * z)).max() < 0.2 / len(angles) ** 1.5
    assert ((mesh.normals * mesh.centres)[:, :2].sum(axis=1) > 0.5).all()


@seeds
def test_a_spindle_is_round_up_to_its_tips(seed):
    curves = networks.turned(
        lambda z: (1 - z**2) / 2, [-0.5, 0.1, 0.5], np.arange(4) * np.pi / 2, (-1, 1)
    )
    mesh = built(curves, seed, 5)
    x, y, z = mesh.vertices[np.abs(mesh.vertices[:, 2]) < 0.98].T
    assert (len(mesh.border), mesh.euler) == (0, 2)
    assert np.abs(2 * np.hypot(x, y) / (1 - z**2) - 1).max() < 0.025


@seeds
def test_closed_guides_give_a_torus(seed):
    def torus(u, v):
        return (2 + 0.7 * np.cos(v)) * np.cos(u), (2 + 0.7 * np.cos(v)) * np.sin(u), 0.7 * np.sin(v)

    mesh = built(
        grid(torus, [0, 1, 2.2, 3, 4, 5.2], [0.3, 2, 3.3, 5], reach=(0, 2 * np.pi)), seed, 4
    )
    assert (len(mesh.border), mesh.euler) == (0, 0)
    assert mesh.volume == pytest.approx(2 * np.pi**2 * 2 * 0.49, rel=0.02)


@seeds
def test_the_curves_own_corners_make_creases(seed):
    corners = np.indices((2, 2, 2)).reshape(3, -1).T
    edges = [
        line(a, b) for a in corners for b in corners if (b - a).sum() == np.abs(b - a).sum() == 1
    ]
    cube = built(edges, seed)
    assert (cube.volume, cube.area) == pytest.approx((1, 6))


@seeds
def test_a_chine_runs_from_corner_to_corner_without_a_guide(seed):
    stations = [line((x, -1, 1), (x, -1, 0), (x, 1, 0), (x, 1, 1)) for x in (0, 1, 3)]
    trough = built(stations + [line((0, y, 1), (3, y, 1)) for y in (-1, 1)], seed)
    assert trough.area == pytest.approx(12)
    assert set(trough.folds().round()) == {0, 90}


def test_a_marked_crease_frees_the_cells_beside_it():
    x = np.linspace(0, 2, 21)
    ridge = np.column_stack([x, 0 * x, 0.4 * x * (2 - x)])
    roof = [ridge, line((0, 0), (0, 1), (2, 1), (2, 0)), line((0, 0), (0, -1), (2, -1), (2, 0))]
    for creases, fold in (((), 0), ((0,), 2 * np.degrees(np.arctan(0.4)))):
        folds = Quads(*network(roof, segments=64, creases=creases)).folds(
            lambda at: abs(at[:, 1]) < 1e-9
        )
        assert folds.max() == pytest.approx(fold, abs=4)


def test_the_two_faces_of_a_thin_wing_are_not_joined():
    sections = [ring(1, x)[:, [2, 0, 1]] * (1, 0.5, 0.02) for x in (0, 1, 2)]
    guides = [line(sections[0][n], sections[2][n]) for n in (0, 12, 24, 36)]
    mesh = built(sections + guides, 0, segments=8)
    assert (mesh.euler, len(mesh.quads)) == (0, 8 * 64)


@seeds
@pytest.mark.parametrize("guides", [(0,), (0, 24), (24,)])
def test_a_wing_keeps_its_sharp_trailing_edge(seed, guides):
    t = np.linspace(0, 2 * np.pi, 49)
    foil = np.column_stack([0 * t, np.cos(t) / 2, 0.08 * np.sin(t) * np.sin(t / 2)])
    sections = [foil * (1 - x / 4) + (x, x / 3, 0) for x in (0, 1, 2)]
    mesh = built(
        sections + [line(sections[0][n], sections[2][n]) for n in guides],
        seed,
        segments=200,
        segments_across=4,
    )
    x = np.linspace(0, 2, 9)[:, None, None]
    true = (foil * (1 - x / 4) + x * (1, 1 / 3, 0)).reshape(-1, 3)
    triangles = mesh.quads[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3)
    assert mesh.euler == 0
    assert hausdorff_distance((true, None), (mesh.vertices, triangles)).a_to_b.lower < 2e-3


@pytest.mark.parametrize(
    "curves",
    [
        [ring(1) * (2, 1, 1), ring(1) * (1, 2, 1)],
        [ring(1) + np.array([0.6 * x, 0.6 * y, 0]) for x, y in regular(3)],
        [ring(1), ring(1) + np.eye(3)[0]],
        [line((1, 1), (-1, 1), (-1, -1), (1, -1), (1, 1)), line(*regular(4), (1, 0))],
    ],
)
def test_overlapping_rings_give_their_union_once(curves):
    area = shapely.union_all([shapely.Polygon(own[:, :2]) for own in curves]).area
    assert_fills(built(curves, 1, 5), area, rel=4e-3)


def test_one_guide_leads_a_tube_to_a_point():
    cone = built([ring(1), ring(0.5, 1), np.array([[0, 0, 2.0]]), line((1, 0, 0), (0, 0, 2))], 1, 5)
    x, y, z = cone.vertices.T
    assert (cone.euler, z.max()) == (1, pytest.approx(2))
    assert np.abs(np.hypot(x, y) - 1 + z / 2).max() < 0.01


def test_close_sections_that_cross_only_as_seen_from_above_are_not_joined():
    x = np.linspace(0, 10, 61)
    sections = [
        np.column_stack([x, np.sin(x * np.pi / 5) * (-0.8) ** n, 0 * x + n / 4]) for n in range(4)
    ]
    mesh = built(
        sections + [line((x, 0, 0), (x, 0, 0.75)) for x in (0, 10)],
        1,
        segments=20,
        segments_across=2,
    )
    assert mesh.euler == 1
    assert mesh.distances(np.concatenate(sections)).max() < 0.02


def test_a_tight_bend_gets_the_segments_that_it_needs():
    sections = [ring(1, x)[:, [2, 0, 1]] * (1, 0.5, 0.1) for x in (0, 3)]
    mesh = built(sections + [line(sections[0][n], sections[1][n]) for n in (0, 24)], 0)
    assert mesh.distances(sections[0]).max() < 0.004


def test_with_a_target_it_lies_on_that():
    target = network(networks.great_circles(), segments=48).triangulated()
    patch = sides(*networks.on_sphere(np.array([(1, 1, 2), (-1, 1, 2), (-1, -1, 2), (1, -1, 2)])))
    mesh = network(patch, target=target)
    assert hausdorff_distance((mesh.vertices, None), target).a_to_b.upper < 1e-6
    assert Quads(*mesh).folds().max() < 10


@pytest.mark.parametrize(("scale", "shift"), [(1e-4, 0), (1e4, 0), (1, 1e5)])
def test_size_and_place_do_not_matter(scale, shift):
    usual, other = network(canoe()), network([own * scale + shift for own in canoe()])
    assert len(other.quads) == len(usual.quads)
    assert Quads((other.vertices - shift) / scale, other.quads).area == pytest.approx(
        Quads(*usual).area
    )


def test_the_sections_are_the_first_direction():
    mesh = built(grid(networks.plane, XS, YS), 0, segments=3, segments_across=5)
    assert len(np.unique(mesh.vertices[:, 1].round(6))) == 3 * 3 + 1
    assert len(np.unique(mesh.vertices[:, 0].round(6))) == 4 * 5 + 1


@seeds
@pytest.mark.parametrize(
    "radii", [(2, 1, 0.4), (3, 1, 0.3), (2, 1, 0.2), (1, 1, 0.2), (6, 1, 0.5), (1, 1, 2)]
)
def test_two_outlines_give_their_ellipsoid(seed, radii):
    top, _, side = networks.great_circles()
    mesh = built([top * radii, side * radii], seed, 4)
    assert (len(mesh.border), mesh.euler) == (0, 2)
    assert np.abs(np.linalg.norm(mesh.vertices / radii, axis=1) - 1).max() < 0.04


@seeds
@pytest.mark.parametrize("outlines", [1, 4])
@pytest.mark.parametrize("radii", [(2, 1, 0.5), (4, 1, 0.3)])
def test_a_surfboard_keeps_its_thickness_up_to_its_ends(seed, outlines, radii):
    x, y, z = ring(1).T
    turns = np.arange(outlines) * np.pi / outlines
    curves = [np.column_stack([x, y * np.cos(own), y * np.sin(own)]) for own in turns]
    curves += [
        np.column_stack([z + at, x, y]) * (1, *[(1 - at**2) ** 0.5] * 2) for at in (-0.5, 0, 0.5)
    ]
    mesh = built([own * radii for own in curves], seed, 4)
    assert (len(mesh.border), mesh.euler) == (0, 2)
    assert np.abs(np.linalg.norm(mesh.vertices / radii, axis=1) - 1).max() < 0.12


@seeds
def test_a_fish_is_no_wider_than_its_outlines(seed):
    t = np.linspace(0, 2 * np.pi, 97)
    x, girth = 2 * np.cos(t), np.sin(t) * (1 - 0.7 * np.cos(t))
    outlines = np.column_stack([x, 0.2 * girth, 0 * t]), np.column_stack([x, 0 * t, 0.5 * girth])
    mesh = built(outlines, seed)
    assert (len(mesh.border), mesh.euler) == (0, 2)
    assert np.ptp(mesh.vertices, axis=0) == pytest.approx(np.ptp(np.vstack(outlines), axis=0), 0.05)


@seeds
def test_a_vase_is_as_round_opposite_its_one_guide(seed):
    def radius(z):
        return 0.7 + 0.25 * np.sin(2 * z)

    mesh = built(networks.turned(radius, np.linspace(0, 3, 7), [0]), seed, 4)
    x, y, z = mesh.vertices[np.abs(mesh.vertices[:, 2] - 1.5) < 1].T
    assert np.abs(np.hypot(x, y) - radius(z)).max() < 0.025


@seeds
def test_a_shoe_does_not_balloon_at_its_heel(seed):
    def drawn(*points):
        along = np.linspace(0, 1, len(points))
        ends = "periodic" if points[0] == points[-1] else "natural"
        return CubicSpline(along, points, bc_type=ends)(np.linspace(0, 1, 12 * len(points) - 11))

    heel, toe, back, front = (0, 0, 0), (2.8, 0, 0), (0.1, 0, 1.1), (1, 0, 1.1)
    left, top, right = (2, 0.5, 0), (2, 0, 0.42), (2, -0.45, 0)
    inner, outer = [(0.3, 0.35, 0), (1.2, 0.35, 0)], [(1.2, -0.25, 0), (0.3, -0.35, 0)]
    curves = [
        drawn(heel, *inner, left, toe, right, *outer, heel),
        drawn(back, (0.55, 0.22, 1.1), front, (0.55, -0.22, 1.1), back),
        drawn(heel, (-0.07, 0, 0.4), back),
        drawn(front, (1.3, 0, 0.75), top, (2.65, 0, 0.25), toe),
        drawn(left, (2, 0.4, 0.3), top, (2, -0.37, 0.3), right),
    ]
    vertices = built(curves, seed).vertices
    assert np.ptp(vertices[vertices[:, 0] < 1, 1]) < 1
