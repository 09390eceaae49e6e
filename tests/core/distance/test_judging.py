import numpy as np
import pytest
from scipy.spatial import cKDTree
from shapes import TRIANGLE, cube, moved, pyramid_and_base, sheet, sphere

from split_tweak.core import InputError, hausdorff_distance, point_distances, threads
from split_tweak.core.distance.beyond import faces_beyond
from split_tweak.core.distance.comparison import Terms, comparison_steps
from split_tweak.core.distance.space import shapes_in_one_space
from split_tweak.core.progress import Budget, drain


def compared(a, b, **terms):
    return drain(comparison_steps(shapes_in_one_space(a, b), Terms(**terms), Budget()))


def test_every_point_of_a_cloud_counts():
    random = np.random.default_rng(0)
    a, b = random.random((35_000, 3)), random.random((3_000, 3)) + 0.1
    there, back = cKDTree(b).query(a)[0], cKDTree(a).query(b)[0]
    precision, recall = np.mean(there <= 0.05), np.mean(back <= 0.05)
    found = compared((a, None), (b, None), threshold=0.05).metrics([0, 0])
    assert {name: own.value for name, own in found.items()} == pytest.approx(
        {
            "chamfer": there.mean() + back.mean(),
            "chamfer_squared": np.mean(there**2) + np.mean(back**2),
            "assd": np.append(there, back).mean(),
            "hd95": max(np.percentile(own, 95) for own in (there, back)),
            "precision": precision,
            "recall": recall,
            "f_score": 2 * precision * recall / (precision + recall),
        }
    )
    assert not any(own.error for own in found.values())


def test_sampled_figures_hold_the_truth_within_their_errors():
    # Over a ramp the distance is uniform from -1 to 3.
    (points, faces), floor = sheet(9, 0), (TRIANGLE[0] * 99 - (0, 50, 0), TRIANGLE[1])
    points[:, 2] = 4 * points[:, 0] - 1
    found = compared((points, faces), floor, ways=("a_to_b",)).spreads["a_to_b"].figures()
    truths = 1.25, (7 / 3) ** 0.5, 2.8, 1, 4 / 12**0.5
    for (value, error), truth in zip(found.values(), truths, strict=True):
        assert abs(value - truth) <= error < 0.03


def test_areas_and_volumes():
    corners, faces = moved(cube(3), 1, offset=40)
    soup = corners[faces].reshape(-1, 3), np.arange(36).reshape(-1, 3)
    closed, tube = compared(soup, (corners, faces[4:])).sizes()
    assert (closed, tube) == (pytest.approx((54, 27)), (pytest.approx(36), None))


def test_one_direction_a_percentile_and_a_cutoff():
    points = np.column_stack([np.random.default_rng(0).random((200, 2)), np.ones(200)])
    points[:2, 2] = 56, 1.05
    cloud, one_way = (points, None), {"ways": ("a_to_b",), "limit": 0.1}
    assert compared(cloud, cube(), **one_way).passed is False
    assert compared(cloud, cube(), **one_way, percentile=99).passed
    found = compared(cloud, cube(), **one_way, cutoff=5)
    assert (found.passed, found.spreads["a_to_b"].left_out) == (True, 1)
    assert found.deviations.each[0].lower == pytest.approx(0.05)
    assert compared(cloud, cube(), limit=0.1, percentile=99).passed is False
    with pytest.raises(InputError, match="Every point"):
        compared(cube(9), cube(), cutoff=1e-3)


def test_the_worst_places_are_separate_peaks():
    x, y = np.mgrid[0:1:60j, 0:1:60j].reshape(2, -1)
    z = sum(
        h * np.exp(-200 * ((x - c) ** 2 + (y - c) ** 2))
        for h, c in ((0.1, 0.2), (0.06, 0.5), (0.08, 0.8))
    )
    places = compared(
        (np.column_stack([x, y, z]), None), sheet(0, 0), ways=("a_to_b",)
    ).worst_places()
    assert [own.point[0] for own in places] == pytest.approx([0.2, 0.8, 0.5], abs=0.01)


def test_a_face_is_beyond_where_only_its_middle_is():
    pyramid, base = pyramid_and_base()
    found = [
        drain(faces_beyond(shapes_in_one_space(base, pyramid), limit)) for limit in (0.099, 0.0996)
    ]
    assert [own.tolist() for own in found] == [[True, True], [False, False]]


@pytest.mark.parametrize("seed", range(2))
def test_the_faces_beyond_are_those_that_fail_alone(seed):
    (points, faces), target = moved(sphere(5), seed), sphere(12, bumps=0.03)
    found = drain(faces_beyond(shapes_in_one_space((points, faces), target), 0.07))
    alone = [
        hausdorff_distance((points, [face]), target, 1e-5).a_to_b.lower > 0.07 for face in faces
    ]
    assert (found.tolist(), 0 < found.sum() < len(faces)) == (alone, True)


def test_threads_change_no_figure(monkeypatch):
    points, target, found = np.random.default_rng(0).normal(size=(50_000, 3)), cube(), []
    for count in (1, 3):
        monkeypatch.setattr(threads, "WORKERS", count)
        found.append(point_distances(points, target, signed=True))
    beyond = np.abs(points) - 1
    assert np.array_equal(*found)
    assert found[0] == pytest.approx(
        np.linalg.norm(beyond.clip(0), axis=1) + beyond.max(axis=1).clip(None, 0)
    )


def test_a_cutoff_cannot_flatter():
    cloud = [(0, 0, 1), (0, 0, 1), (0, 0, 1), (0, 0, 9)], None
    found = compared(cloud, cube(), ways=("a_to_b",), cutoff=2, threshold=1)
    assert found.metrics([0, 1])["precision"].value == 0.75
    with pytest.raises(InputError, match="beyond the limit"):
        compared(cloud, cube(), cutoff=1, limit=1)


def test_a_cloud_on_both_sides_crosses():
    inner = [(0.1, 0.1, 0.1), (0.2, 0.3, 0.1)]
    assert compared((inner, None), cube()).clearance.relation == "a_inside_b"
    assert compared(([*inner, (0, 0, 3)], None), cube()).clearance.relation == "touching"


def test_loose_points_beside_faces_are_remarked():
    mixed = [(0, 0, 0), (1, 0, 0), (0, 1, 0), (5, 5, 5)], [(0, 1, 2), (3, 3, 3)]
    assert "without its 1 loose points" in compared(mixed, cube()).remarks()[0]


@pytest.mark.parametrize(("size", "height"), [(0.5, 0.9), (0.5, 0.11), (0.02, 0.12), (3, 0.2)])
def test_a_large_face_just_beyond_the_cutoff_is_left_out(size, height):
    def deviation(lowest):
        stray = size * square + (0, 0, height)
        stray[0, 2] = lowest
        a = np.vstack([np.add(square, (0, 0, 0.001)), stray]), [(0, 1, 2), (4, 5, 6)]
        floor = 5 * square, [(0, 1, 2), (0, 2, 3)]
        return compared(a, floor, ways=("a_to_b",), cutoff=0.1).deviations.each[0].lower

    square = np.array([(-1.0, -1, 0), (1, -1, 0), (1, 1, 0), (-1, 1, 0)])
    assert (deviation(height), deviation(0.09)) == pytest.approx((0.001, height), abs=1e-4)


def test_a_face_counts_if_only_its_middle_is_within_the_cutoff():
    roof = [(-9, -9, 1.05), (9, -7, 1.05), (3, 9, 1.05), (0, 0, 1), (0.1, 0, 1), (0, 0.1, 1)]
    found = compared((roof, [(0, 1, 2), (3, 4, 5)]), cube(), ways=("a_to_b",), cutoff=0.1)
    assert found.deviations.each[0].lower > 8


@pytest.mark.parametrize(
    ("offset", "is_turned", "volume"), [(5, False, 28), (0.5, True, 26), (5, True, None)]
)
def test_a_part_that_faces_inward_is_a_cavity_or_has_no_volume(offset, is_turned, volume):
    (outer, faces), (inner, _) = cube(3), cube(1)
    parts = np.vstack([faces, 8 + (faces[:, ::-1] if is_turned else faces)])
    for own in (parts, parts[:, ::-1]):
        found = compared((np.vstack([outer, inner + offset]), own), cube()).sizes()[0][1]
        assert found == (volume and pytest.approx(volume))
