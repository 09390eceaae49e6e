import numpy as np
import pytest
from scipy.spatial.transform import Rotation
from shapes import cube

from split_tweak.core.animation.turning import turning_motion
from split_tweak.core.curves.rules import RULES
from split_tweak.core.curves.smoothing import Smoothing

CORNERS = cube()[0]
THROUGH = Smoothing(RULES["four_point"])


def played(turning):
    """(time, vertex, 3), turned by SciPy."""
    shapes = turning.shapes.rest + np.tensordot(turning.shapes.weights, turning.shapes.offsets, 1)
    turns = Rotation.from_quat(np.roll(turning.turns, -1, axis=1)).as_matrix()
    return shapes @ turns.transpose(0, 2, 1) + turning.places[:, None]


def distances(points):
    return np.linalg.norm(points[..., None, :] - points[..., None, :, :], axis=-1)


@pytest.mark.parametrize("seed", range(12))
def test_rigid_poses_stay_rigid_and_are_passed_through(seed):
    random = np.random.default_rng(seed)
    count, loop, points = 2 + seed % 4, seed % 3 == 0, random.normal(size=(9, 3))
    turns = Rotation.random(count, random)
    poses = np.array([turn.apply(points) + random.normal(size=3) for turn in turns])
    frames = played(turning_motion(poses, THROUGH, 1, 200, loop))
    assert np.abs(distances(frames) - distances(points)).max() < 1e-9
    met = frames[:: (len(frames) - 1) // (count - 1 + loop)]
    assert np.abs(met - poses[np.arange(len(met)) % count]).max() < 1e-7


def test_poses_that_change_shape_too_are_passed_through():
    poses = np.random.default_rng(1).normal(size=(3, 7, 3))
    frames = played(turning_motion(poses, THROUGH, 1, 50, False))
    assert np.abs(frames[[0, len(frames) // 2, -1]] - poses).max() < 1e-9


@pytest.mark.parametrize("rule", RULES)
def test_a_loop_of_thirds_of_a_turn_spins_evenly(rule):
    poses = np.array([Rotation.from_euler("z", 120 * n, True).apply(CORNERS) for n in range(3)])
    frames = played(turning_motion(poses, Smoothing(RULES[rule]), 1, 30, True))
    expected = Rotation.from_rotvec(np.outer(np.linspace(0, 2 * np.pi, len(frames)), (0, 0, 1)))
    assert np.abs(frames - CORNERS @ expected.as_matrix().transpose(0, 2, 1)).max() < 1e-7


@pytest.mark.parametrize("points", [np.zeros((3, 3)), np.outer([0, 1, 2], (1, 1, 0))])
def test_a_point_or_a_line_that_only_moves_does_not_turn(points):
    turning = turning_motion(np.array([points, points + 1.0]), THROUGH, 1, 9, False)
    assert np.abs(np.abs(turning.turns[:, 0]) - 1).max() < 1e-6
