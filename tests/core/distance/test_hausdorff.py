import numpy as np
import pytest
from shapes import (
    ROOT3,
    TRIANGLE,
    cube,
    messy_soup,
    moved,
    naive_distances,
    polyline,
    pyramid_and_base,
    samples,
    sheet,
    sphere,
)

from split_tweak.core import Budget, InputError, hausdorff_distance, within_distance
from split_tweak.core.distance.cover import is_covered
from split_tweak.core.distance.hausdorff import hausdorff_steps
from split_tweak.core.distance.space import shapes_in_one_space
from split_tweak.core.progress import drain

FAN = np.array([(0, 1, 3), (1, 2, 4), (2, 0, 5)])
AROUND = np.vstack([TRIANGLE[0], [(0, -ROOT3, 0), (2, ROOT3, 0), (-2, ROOT3, 0)]]), FAN
TENT = np.vstack([TRIANGLE[0], [(0, 1 / ROOT3, np.sqrt(8 / 3))] * 3]), FAN
SKEW = np.array([(1, 1, 1), (1, -1, -1), (-1, -1, 1), (-1, 1, -1)], float)


def assert_holds(interval, value, width):
    assert interval.lower <= value * (1 + 1e-15)
    assert value * (1 - 1e-15) <= interval.upper <= interval.lower + width


@pytest.mark.parametrize("tolerance", [1e-3, 1e-6, 1e-11])
@pytest.mark.parametrize(("other", "value"), [(AROUND, 1 / ROOT3), (TENT, np.sqrt(8 / 27))])
def test_figure_10_peaks_inside_a_triangle(other, value, tolerance):
    assert naive_distances(TRIANGLE[0], other).max() < 1e-15
    found = hausdorff_distance(TRIANGLE, other, tolerance)
    assert found.converged
    assert_holds(found.a_to_b, value, tolerance)
    assert found.a_to_b.point == pytest.approx((0, 1 / ROOT3, 0), abs=5 * tolerance)


def test_a_quad_split_along_either_diagonal():
    found = hausdorff_distance((SKEW, [(0, 1, 2), (0, 2, 3)]), (SKEW, [(0, 1, 3), (1, 2, 3)]))
    assert found.tolerance == pytest.approx(1e-6 * 2 * ROOT3)
    for interval in (found, found.a_to_b, found.b_to_a):
        assert_holds(interval, 2 / ROOT3, found.tolerance)


def test_a_pyramid_against_its_base():
    found = hausdorff_distance(*pyramid_and_base(), limit=0.0998)
    assert_holds(found.a_to_b, 0.1, found.tolerance)
    assert_holds(found.b_to_a, 0.1 / np.sqrt(1.01), found.tolerance)
    assert found.within_limit is False


@pytest.mark.parametrize(
    ("limit", "verdict"), [(0, False), (0.0998, False), (0.1 - 1e-8, False), (0.1, True), (9, True)]
)
def test_a_limit_is_decided_however_coarse_the_tolerance(limit, verdict):
    assert within_distance(*pyramid_and_base(), limit) is verdict
    assert hausdorff_distance(*pyramid_and_base(), 0.5, limit=limit).within_limit is verdict


def test_a_limit_near_a_peak_inside_a_face():
    a, b = (SKEW, [(0, 1, 2), (0, 2, 3)]), (SKEW, [(0, 1, 3), (1, 2, 3)])
    assert within_distance(a, b, 2 / ROOT3 + 1e-7) is True
    assert within_distance(a, b, 2 / ROOT3 - 1e-7) is False


@pytest.mark.parametrize(("scale", "offset"), [(1e-200, 0), (1e-9, 0), (1e200, 0), (1, 2.0**30)])
def test_any_scale_and_far_from_the_origin(scale, offset):
    a, b = cube(2 * scale, offset), cube(scale, offset)
    found = hausdorff_distance(a, b)
    assert_holds(found.a_to_b, ROOT3 / 2 * scale, 4e-6 * scale)
    assert_holds(found.b_to_a, scale / 2, 4e-6 * scale)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("offset", [0, 1e-3])
def test_coincident_sheets_converge_under_any_rotation(seed, offset):
    a, b = sheet(300, 1), sheet(200, 2)
    found = hausdorff_distance(moved(a, seed), moved((b[0] + (0, 0, offset), b[1]), seed))
    assert found.converged
    assert found.lower - 1e-15 <= offset <= found.upper <= found.lower + found.tolerance


def test_a_copy_is_within_nothing():
    assert within_distance(sphere(12), sphere(12), 0) is True
    assert within_distance(moved(sheet(50, 1), 0), moved(sheet(70, 2), 0), 0) is True


def test_a_doubled_sheet_with_cracks_converges():
    fine = sheet(100, 3)
    jitter = 1e-9 * np.random.default_rng(0).normal(size=(fine[1].size, 3))
    soup = fine[0][fine[1]].reshape(-1, 3) + jitter
    doubled = soup, np.tile(np.arange(len(soup)).reshape(-1, 3), (2, 1))
    found = hausdorff_distance(sheet(20, 4), doubled)
    assert found.converged
    assert found.upper < 2e-6


@pytest.mark.parametrize("seed", range(12))
def test_one_missing_face_is_found(seed):
    """Its deepest point is its incentre."""
    vertices, triangles = sheet(400, seed)
    gone = np.abs(vertices[triangles].mean(axis=1)[:, :2] - 0.5).sum(axis=1).argsort()[seed]
    a, b, c = vertices[triangles[gone]]
    perimeter = sum(np.linalg.norm(side) for side in (a - b, b - c, c - a))
    inradius = np.linalg.norm(np.cross(b - a, c - a)) / perimeter
    holed = vertices, np.delete(triangles, gone, axis=0)
    found = hausdorff_distance(moved(sheet(40, 99), seed), moved(holed, seed))
    assert found.a_to_b.lower - 1e-14 <= inradius <= found.a_to_b.upper + 1e-14


@pytest.mark.parametrize("seed", range(6))
def test_a_covered_cell_is_really_that_near(seed):
    random = np.random.default_rng(seed)
    vertices, triangles = sheet(150, seed)
    vertices[:, 2] = 0.004 * random.normal(size=len(vertices))
    blanket = vertices, triangles[random.random(len(triangles)) > 0.03]
    cells, target, space = shapes_in_one_space(sheet(60, seed + 50), blanket)
    corners = cells.corners(np.arange(cells.face_count))
    covered = is_covered(corners, target, 0.012 / space.unit, np.full(cells.face_count, 0.004))
    assert 0 < covered.sum() < len(covered)
    points = samples((space.leave(cells.points.T), cells.triangles.T[covered]), 60)
    assert naive_distances(points, blanket).max() <= 0.012


def test_curves_and_clouds_are_measured_as_what_they_are():
    ends = np.array([(0, 0, 0), (4, 0, 0)])
    found = hausdorff_distance((ends, [(0, 1)]), (ends, None))
    assert_holds(found.a_to_b, 2, 4e-6)
    assert found.b_to_a.upper < 4e-6
    corners = hausdorff_distance(cube(), (cube()[0], np.empty((0, 3), int)))
    assert_holds(corners, np.sqrt(2), 4e-6)
    line, resampled = (polyline(np.linspace((0, 0, 0), (1, 2, 3), n)) for n in (7, 200))
    assert hausdorff_distance(line, resampled).upper < 4e-6


def test_single_points():
    assert hausdorff_distance(([(1, 2, 3)], None), ([(1, 2, 3)], None)).upper == 0
    assert_holds(hausdorff_distance(([(0, 0)], None), ([(3, 4)], None)), 5, 5e-6)


def test_unused_vertices_are_no_part_of_a_mesh():
    vertices, triangles = cube()
    assert (
        hausdorff_distance((np.vstack([(9, 9, 9), vertices]), triangles + 1), cube()).upper < 4e-6
    )


@pytest.mark.parametrize("seed", range(15))
def test_properties_of_messy_soups(seed):
    a, b, c = (messy_soup(3 * seed + i) for i in range(3))
    found = hausdorff_distance(a, b, 1e-7)
    assert found.converged
    for own, other, deviation in ((a, b, found.a_to_b), (b, a, found.b_to_a)):
        assert naive_distances(samples(own), other).max() <= deviation.upper + 1e-10
        assert naive_distances([deviation.point], own)[0] < 1e-10
        assert naive_distances([deviation.point], other)[0] == pytest.approx(deviation.lower)
        assert np.linalg.norm(deviation.point - deviation.nearest) == pytest.approx(deviation.lower)
    swapped = hausdorff_distance(b, a, 1e-7)
    assert swapped.b_to_a.lower == pytest.approx(found.a_to_b.lower, abs=1e-7)
    rigid = hausdorff_distance(moved(a, seed, offset=100), moved(b, seed, offset=100), 1e-7)
    assert rigid.lower == pytest.approx(found.lower, abs=1.1e-7)
    assert found.lower <= hausdorff_distance(a, c).upper + hausdorff_distance(c, b).upper


@pytest.mark.parametrize(("rings", "apart"), [(9, 0), (25, 0), (40, 0), (25, 5)])
def test_agreement_with_cascading_upper_bounds(rings, apart):
    peer = pytest.importorskip("cascading_upper_bounds")
    a, b = sphere(rings, bumps=0.1), sphere(70, bumps=0.1)
    b = b[0] + apart, b[1]
    found = hausdorff_distance(a, b)
    for own, other, deviation in ((a, b, found.a_to_b), (b, a, found.b_to_a)):
        arrays = [x for v, t in (own, other) for x in (v, _with_area(v, t).astype(np.int32))]
        lower, upper, *_ = peer.pompeiu_hausdorff(*arrays, found.tolerance, 1e6, False)
        assert deviation.lower <= max(lower, upper) + 1e-12
        assert lower <= deviation.upper + 1e-12


def _with_area(vertices, triangles):
    a, b, c = vertices[triangles].transpose(1, 0, 2)
    return triangles[np.linalg.norm(np.cross(b - a, c - a), axis=1) > 1e-12]


def test_the_interval_holds_wherever_the_search_is_cancelled():
    a, b = sphere(8, bumps=0.1), sphere(20, bumps=0.1)
    truth = hausdorff_distance(a, b, 1e-9)
    shares = list(hausdorff_steps(*shapes_in_one_space(a, b), None, None, Budget()))
    assert shares == sorted(shares)
    assert shares[-1] == pytest.approx(1)
    for pauses in range(len(shares)):
        budget = Budget()
        steps = hausdorff_steps(*shapes_in_one_space(a, b), None, None, budget)
        for _ in range(pauses):
            next(steps)
        budget.cancel()
        found = drain(steps)
        assert not found.converged
        for part, true in ((found.a_to_b, truth.a_to_b), (found.b_to_a, truth.b_to_a)):
            assert part.lower <= true.upper
            assert true.lower <= part.upper < 5


@pytest.mark.parametrize("budget", [{"seconds": 0}, {"megabytes": 0}])
def test_a_spent_budget_returns_the_interval_so_far(budget):
    found = hausdorff_distance(TRIANGLE, AROUND, budget=Budget(**budget))
    assert not found.converged
    assert found.a_to_b.lower <= 1 / ROOT3 <= found.a_to_b.upper
    assert within_distance(TRIANGLE, TENT, 1.7, budget=Budget(seconds=0)) is None


@pytest.mark.parametrize(
    ("mesh", "tolerance", "message"),
    [
        ((np.empty((0, 3)), []), None, "Mesh B is empty"),
        (([(0, 0, 0), (1, np.nan, 0)], None), None, "Mesh B has a NaN .* at point 1"),
        ((SKEW, [(0, 1, 4)]), None, "refers to vertex 4"),
        ((SKEW, [(0, 1, -1)]), None, "refers to vertex -1"),
        ((SKEW, [(0, 1, 2, 3)]), None, "rows of 3"),
        ((SKEW, [(0, 1, 2), (0, 1)]), None, "rows of 3"),
        (SKEW, None, "must be a pair"),
        (TRIANGLE, 0, "above zero"),
        (TRIANGLE, np.nan, "finite"),
        (TRIANGLE, 1e-15, "finer than floating point"),
    ],
)
def test_bad_input(mesh, tolerance, message):
    with pytest.raises(InputError, match=message):
        hausdorff_distance(TRIANGLE, mesh, tolerance)
