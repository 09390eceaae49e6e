import numpy as np
import pytest
from scipy.spatial import ConvexHull
from shapes import (
    ROOT3,
    TRIANGLE,
    cube,
    exact_distance,
    moved,
    naive_distances,
    pyramid_and_base,
    sphere,
)

from split_tweak.core import Budget, hausdorff_distance, point_distances
from split_tweak.core.distance.comparison import Terms, comparison_steps
from split_tweak.core.distance.heat import heat_map_steps, histogram
from split_tweak.core.distance.space import shapes_in_one_space
from split_tweak.core.grouping import representatives
from split_tweak.core.progress import drain


def test_a_point_in_the_plane_of_a_face_is_outside():
    found = point_distances([(2, 0, 1), (0, 0, 0.5), (2, 2, 2), (1, 0, 0)], cube(), signed=True)
    assert found == pytest.approx([1, -0.5, ROOT3, 0])


@pytest.mark.parametrize("thickness", [1, 1e-5, 1e-9, 1e-13, 1e-16, 0])
def test_slivers_against_rational_arithmetic(thickness):
    random = np.random.default_rng(1)
    for _ in range(12):
        corners = random.normal(size=(3, 3))
        corners[2] = corners[0] + random.random() * (corners[1] - corners[0])
        corners[2] += thickness * random.normal(size=3)
        points = random.dirichlet((1, 1, 1), 4) @ corners
        points += random.normal(size=(4, 3)) * np.array([[1], [1e-4], [1e-9], [0]])
        expected = [exact_distance(point, corners) for point in points]
        assert point_distances(points, (corners, [(0, 1, 2)])) == pytest.approx(expected, abs=4e-15)


@pytest.mark.parametrize("rings", [2, 3, 5, 9, 16])
def test_near_and_far_points_against_brute_force(rings):
    mesh = sphere(rings, bumps=0.2)
    random = np.random.default_rng(rings)
    points = random.normal(size=(400, 3)) * 10 ** random.uniform(-2, 2, (400, 1))
    assert point_distances(points, mesh) == pytest.approx(naive_distances(points, mesh), abs=1e-12)


@pytest.mark.parametrize("seed", range(5))
def test_signs_around_a_spiky_soup(seed):
    random = np.random.default_rng(seed)
    hull = ConvexHull(random.normal(size=(7, 3)) * (3, 1, 0.2))
    corners = hull.points[hull.simplices]
    normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    backwards = (normals * hull.equations[:, :3]).sum(axis=1) < 0
    corners[backwards] = corners[backwards, ::-1]
    soup = corners.reshape(-1, 3), np.arange(corners.size // 3).reshape(-1, 3)
    points = random.normal(size=(2000, 3)) * (3, 1.5, 0.3)
    inside = (points @ hull.equations[:, :3].T + hull.equations[:, 3]).max(axis=1) < 0
    assert inside.any()
    assert np.array_equal(point_distances(points, soup, signed=True) < 0, inside)
    turned_in = soup[0], soup[1][:, ::-1]
    assert np.array_equal(point_distances(points, turned_in, signed=True) > 0, inside)


def test_sampled_statistics_are_weighted_by_area():
    """A ramp rising evenly from 0 to 1, with nearly all its vertices at the low end."""
    x = np.append(np.linspace(0, 0.01, 50), 1)
    vertices = np.array([(t, y, t) for t in x for y in (0, 1)])
    triangles = np.arange(len(vertices) - 2)[:, None] + [0, 1, 2]
    floor = 9 * np.array([(-1, -1, 0), (1, -1, 0), (0, 1, 0)]), [(0, 1, 2)]
    found = drain(
        comparison_steps(shapes_in_one_space((vertices, triangles), floor), Terms(), Budget())
    )
    ramp = found.spreads["a_to_b"].figures()
    assert tuple(ramp[name].value for name in ("mean", "rms", "percentile_95")) == pytest.approx(
        (0.5, 1 / ROOT3, 0.95), abs=0.01
    )


def test_sampled_statistics_of_a_curve_go_by_length():
    stick = np.array([(0, 0, 0), (0, 0, 0.01), (0, 0, 2)]), [(0, 1), (1, 2)]
    found = drain(comparison_steps(shapes_in_one_space(stick, TRIANGLE), Terms(), Budget()))
    assert found.spreads["a_to_b"].distances.mean() == pytest.approx(1, abs=0.02)


def test_a_heat_map_shows_a_peak_inside_a_face():
    pyramid, base = (moved(mesh, 2) for mesh in pyramid_and_base())
    peak = hausdorff_distance(TRIANGLE, (TRIANGLE[0], None)).a_to_b.point
    heat = drain(
        heat_map_steps(shapes_in_one_space(TRIANGLE, (TRIANGLE[0], None)), peak, signed=False)
    )
    assert heat.values.max() == pytest.approx(2 / ROOT3, abs=1e-5)
    assert histogram([heat], 0, 1).sum() == pytest.approx(1)
    heat = drain(
        heat_map_steps(shapes_in_one_space(base, pyramid), base[0].mean(axis=0), signed=True)
    )
    assert (heat.values.min(), heat.values.max()) == pytest.approx((-0.1 / np.sqrt(1.01), 0))


def test_a_heat_map_has_no_cracks():
    vertices, triangles = cube()
    box = vertices * (1, 0.3, 2), triangles
    heat = drain(
        heat_map_steps(
            shapes_in_one_space(box, TRIANGLE), np.array([1, 0.123, 0.456]), signed=False
        )
    )
    edges = np.sort(heat.triangles[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2), axis=1)
    assert set(np.unique(edges, axis=0, return_counts=True)[1]) == {2}
    assert np.linalg.det(heat.vertices[heat.triangles]).sum() / 6 == pytest.approx(4.8)


def test_grouping_agrees_with_sorting():
    rows = np.random.default_rng(0).integers(-20, 20, (2, 5000)) << 40
    chosen = representatives(*rows)
    assert np.array_equal(rows[:, chosen], rows)
    assert len(set(chosen)) == np.unique(rows, axis=1).shape[1]


@pytest.mark.parametrize("seed", range(6))
def test_a_noisy_sliver_has_no_say_in_the_sign(seed):
    corners = np.array([(0, 0, 0), (1, 0, 0), (0, 1, 0), (0, 0, 1), (2 / 3, 1 / 3, -1e-8)])
    faces = np.array([(0, 2, 1), (0, 1, 3), (0, 3, 2), (1, 4, 3), (4, 2, 3), (1, 2, 4)])
    points = np.random.default_rng(seed).normal(size=(2000, 3))
    inside = (points.min(axis=1) > 0) & (points.sum(axis=1) < 1)
    rounded = moved((corners, faces), seed)[0].astype(np.float32), faces
    assert np.array_equal(
        point_distances(moved((points, None), seed)[0], rounded, signed=True) < 0, inside
    )


def test_points_deep_inside_a_shell():
    mesh, points = sphere(30, bumps=0.001), np.random.default_rng(0).normal(size=(3000, 3)) / 6
    assert point_distances(points, mesh)[-150:] == pytest.approx(
        naive_distances(points[-150:], mesh), abs=1e-12
    )
