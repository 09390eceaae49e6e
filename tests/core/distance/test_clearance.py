import numpy as np
import pytest
from shapes import TRIANGLE, cube, messy_soup, moved, naive_distances, samples, sheet, sphere

from split_tweak.core import Budget, clearance, minimum_distance


def joined(*meshes):
    starts = np.cumsum([0, *(len(vertices) for vertices, _ in meshes)])
    triangles = [mesh[1] + start for mesh, start in zip(meshes, starts, strict=False)]
    return np.vstack([vertices for vertices, _ in meshes]), np.vstack(triangles)


def test_cubes_apart():
    found = clearance(cube(1), cube(1, (3, 0, 0)))
    assert (found.distance, found.relation, found.converged) == (pytest.approx(2), "apart", True)
    assert (found.point_a[0], found.point_b[0]) == pytest.approx((0.5, 2.5))
    assert np.abs([found.point_a[1:], found.point_b[1:]]).max() <= 0.5


def test_concentric_cubes():
    found = clearance(cube(2), cube(1))
    assert (found.distance, found.relation) == (pytest.approx(0.5), "b_inside_a")
    assert clearance(cube(1), cube(2)).relation == "a_inside_b"
    inside_out = cube(2)[0], cube(2)[1][:, ::-1]
    assert clearance(cube(1), inside_out).relation == "a_inside_b"


def test_one_part_inside_is_inside_and_a_cavity_is_outside():
    shells = joined(cube(2), cube(2, (10, 0, 0)))
    assert clearance(joined(cube(0.5, (5, 0, 0)), cube(0.5)), shells).relation == "a_inside_b"
    hollow = joined(cube(4), (cube(3)[0], cube(3)[1][:, ::-1]))
    assert clearance(cube(1), hollow).relation == "apart"


def test_an_open_box_encloses_nothing():
    vertices, triangles = cube(2)
    assert clearance(cube(1), (vertices, triangles[2:])).relation == "apart"


def test_one_triangle_piercing_another():
    blade = np.array([(0, 0.5, -1), (0.1, 0.6, 1), (-0.1, 0.6, 1)]), np.array([(0, 1, 2)])
    found = clearance(TRIANGLE, blade)
    assert (found.distance, found.relation) == (0, "touching")
    for mesh in (TRIANGLE, blade):
        assert naive_distances([found.point_a, found.point_b], mesh).max() < 1e-14


@pytest.mark.parametrize("angle", [1, 1e-4, 1e-9, 0])
def test_segments_at_any_angle(angle):
    a = np.array([(-1, 0, 0), (1, 0, 0)]), [(0, 1)]
    b = np.array([(-1, -angle, 1e-7), (2, 2 * angle, 1e-7)]), [(0, 1)]
    assert minimum_distance(moved(a, 1), moved(b, 1)).distance == pytest.approx(1e-7, abs=1e-14)


def test_parallel_sheets():
    a, b = sheet(3000, 1), sheet(2000, 2)
    found = minimum_distance(moved(a, 3), moved((b[0] + (0, 0, 0.3), b[1]), 3))
    assert found.distance == pytest.approx(0.3, abs=1e-13)


def test_a_small_dent_between_nested_shells_is_found():
    vertices, triangles = sphere(50)
    vertices[2345] *= 0.9985
    inner = sphere(50, 0.8)
    expected = naive_distances(inner[0][[2345]], (vertices, triangles))[0]
    assert minimum_distance((vertices, triangles), inner).distance == pytest.approx(expected)


@pytest.mark.parametrize("seed", range(20))
def test_soups_against_samples(seed):
    a, b = messy_soup(seed), moved(messy_soup(seed + 100), seed, offset=seed / 8)
    found = minimum_distance(a, b)
    assert found.distance <= naive_distances(samples(a), b).min() + 1e-10
    assert found.distance == pytest.approx(np.linalg.norm(found.point_a - found.point_b), abs=1e-13)
    assert naive_distances([found.point_a], a)[0] + naive_distances([found.point_b], b)[0] < 1e-10
    assert found.distance == pytest.approx(minimum_distance(b, a).distance, abs=1e-13)


@pytest.mark.parametrize(("scale", "offset"), [(1, 1.5), (1, 9), (0.7, 0.02), (0.5, 0)])
def test_agreement_with_fcl(scale, offset):
    fcl = pytest.importorskip("fcl")
    meshes = sphere(40, bumps=0.02), moved(sphere(33, bumps=0.01), 5, scale, offset)
    objects = []
    for vertices, triangles in meshes:
        model = fcl.BVHModel()
        model.beginModel(len(vertices), len(triangles))
        model.addSubModel(vertices, triangles)
        model.endModel()
        objects.append(fcl.CollisionObject(model, fcl.Transform()))
    expected = fcl.distance(*objects, fcl.DistanceRequest(), fcl.DistanceResult())
    assert minimum_distance(*meshes).distance == pytest.approx(expected, abs=1e-12)


def test_a_spent_budget_leaves_an_interval():
    found = clearance(cube(1), cube(1, (3, 0, 0)), budget=Budget(seconds=0))
    assert (found.converged, found.relation) == (False, "unknown")
    assert found.lower <= 2 <= found.distance


def test_an_enclosed_part_is_found_among_others():
    wall = cube(8, (10, 0, 0))[0], cube()[1][:2]
    outer = joined(cube(2), wall, cube(1, (20, 9, 9)), cube(1, (-9, -9, -9)))
    inner = joined(cube(0.2, (3, 0, 0)), cube(0.2), cube(0.2, (9, 0, 0)))
    assert clearance(inner, outer).relation == "a_inside_b"


def test_a_small_gap_above_a_vast_floor_is_no_contact():
    assert (
        clearance(cube(1, (0, 0, 0.51)), (TRIANGLE[0] * 1e6 - (0, 1e5, 0), TRIANGLE[1])).relation
        == "apart"
    )
