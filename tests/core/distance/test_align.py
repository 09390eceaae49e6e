import numpy as np
import pytest
from shapes import cube, grid_triangles, moved, sheet, sphere

from split_tweak.core import InputError, align


def pebble():
    """Without any symmetry. Its diagonal is about 4."""
    points, triangles = sphere(24, bumps=0.1)
    x, y, z = points.T
    return np.column_stack([1.4 * x + 0.3 * y**2, y + 0.3 * x * z, 0.8 * z + 0.2 * x**3]), triangles


def scan(seed, is_half=False, count=12_000):
    random, (vertices, triangles) = np.random.default_rng(seed), pebble()
    corners = vertices[random.choice(triangles, count)]
    points = np.einsum("nk,nkd->nd", random.dirichlet((1, 1, 1), count), corners)
    points = points[points @ random.normal(size=3) > 0] if is_half else points
    strays = random.uniform(-2, 2, (len(points) // 50, 3))
    return np.vstack([points + 0.002 * random.normal(size=points.shape), strays]), None


def missed_by(matrix, points, wanted):
    return np.linalg.norm(points @ matrix[:3, :3].T + matrix[:3, 3] - wanted, axis=1).max()


@pytest.mark.parametrize("seed", range(4))
def test_a_noisy_scan_comes_back_from_any_pose(seed):
    true = scan(seed, is_half=seed > 0)
    lost = moved(true, seed, offset=(5e5, 5e6, 3))
    found = align(lost, scan(9) if seed == 3 else pebble())
    assert missed_by(found.matrix, lost[0], true[0]) < 0.004
    assert (found.is_poor, found.is_ambiguous, found.overlap > 0.95) == (False, False, True)
    assert found.residual == pytest.approx(0.002, rel=1 if seed == 3 else 0.25)


def test_a_whole_goes_onto_its_part_and_always_in_the_same_way():
    lost, half = moved(pebble(), 1), scan(1, is_half=True)
    matrix = align(lost, half).matrix
    assert missed_by(matrix, lost[0], pebble()[0]) < 0.004
    assert np.array_equal(matrix, align(lost, half).matrix)


@pytest.mark.parametrize("size", [1, 25.4])
def test_a_copy_returns_exactly(size):
    lost = moved(pebble(), 2, size, 7)
    found = align(lost, pebble(), scale=size != 1)
    assert missed_by(found.matrix, lost[0], pebble()[0]) < 1e-6
    assert found.scale == pytest.approx(1 / size)


def test_of_equal_poses_the_nearest_is_taken():
    corners, faces = cube()
    box = corners * (4, 2, 1)
    turned = box @ np.array([(0.96, 0.28, 0), (-0.28, 0.96, 0), (0, 0, 1)]) + 0.5
    found = align((turned, faces), (box, faces))
    assert (missed_by(found.matrix, turned, box) < 1e-6, found.is_ambiguous) == (True, True)
    assert missed_by(align((turned, faces), (box, faces), refine=True).matrix, turned, box) < 1e-6


@pytest.mark.slow
def test_doubts_are_told():
    turn, z = np.mgrid[0 : 2 * np.pi : 65j, 0:3:2j].reshape(2, -1)
    pipe = np.column_stack([np.cos(turn), np.sin(turn), z]), grid_triangles(65, 2)
    for shape in (pipe, sheet(20, 0)):
        found = align(moved(shape, 0), shape)
        assert (found.is_ambiguous, found.residual < 2e-3) == (True, True)
    assert align(cube(), pebble()).is_poor
    with pytest.raises(InputError, match="Mesh A is a single point"):
        align(([(1, 2, 3)], None), cube())


@pytest.mark.parametrize("seed", range(3))
def test_a_small_boss_tells_the_poses_of_a_plate_apart(seed):
    corners, faces = cube()
    corners = (corners - corners.min(axis=0)) / np.ptp(corners)
    boss = corners * (3, 3, 2) + (80, 45, 5)
    plate = np.vstack([corners * (100, 60, 5), boss]), np.vstack([faces, faces + 8])
    lost = moved(plate, seed)
    found = align(lost, plate)
    assert (missed_by(found.matrix, lost[0], plate[0]) < 1e-4, found.is_ambiguous) == (True, False)


def test_a_scan_in_another_unit_fits_poorly():
    assert align((scan(0)[0] * 1000, None), pebble()).is_poor
