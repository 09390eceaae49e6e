import numpy as np
import pytest

from split_tweak.core.animation.motion import record_motion
from split_tweak.core.progress import drain


def played(motion, time):
    weights = [np.interp(time, motion.times, column) for column in motion.weights.T]
    return motion.rest + np.tensordot(weights, motion.offsets, 1)


@pytest.mark.parametrize("rank", [0, 1, 4])
def test_the_shapes_are_as_many_as_the_motion_has(rank):
    random = np.random.default_rng(rank)
    rest, shapes = random.normal(size=(50, 3)), random.normal(size=(rank, 50, 3))

    def vertices_at(time):
        return rest + np.tensordot(np.sin(time * np.arange(1, rank + 1) / 20), shapes, 1)

    motion, error = drain(record_motion(vertices_at, 1, 60, 2e-3))
    assert len(motion.offsets) == rank
    assert ((motion.weights >= 0) & (motion.weights <= 1)).all()
    worst = max(
        np.linalg.norm(played(motion, t) - vertices_at(t), axis=1).max()
        for t in random.uniform(1, 60, 300)
    )
    assert worst <= 1.05 * error + 1e-12
    assert error <= 2e-3


def test_a_looser_tolerance_takes_fewer_shapes():
    x = np.linspace(0, 1, 200)

    def bump_at(time):
        return np.column_stack([x, 0 * x, np.exp(-30 * (x - time / 40) ** 2)])

    counts = []
    for tolerance in (0.3, 0.03, 0.003):
        motion, error = drain(record_motion(bump_at, 0, 40, tolerance))
        assert (
            max(np.abs(played(motion, t) - bump_at(t)).max() for t in range(41))
            <= error
            <= tolerance
        )
        counts.append(len(motion.offsets))
    assert counts[0] < counts[1] < counts[2] < 14
