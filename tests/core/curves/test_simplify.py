import numpy as np
import pytest
from shapes import naive_distances, polyline

from split_tweak.core.curves.simplify import SMOOTHING, simplified
from split_tweak.core.curves.smoothing import Polygon, Smoothing

SQUARE = np.array([(1, 1, 0), (-1, 1, 0), (-1, -1, 0), (1, -1, 0)], float)


def flat(seed, count=7, closed=False, **marks):
    return Polygon(np.random.default_rng(seed).normal(size=(count, 3)) * (1, 1, 0), closed, **marks)


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("corner_angle", [0, 1])
def test_a_simplified_curve_keeps_its_promise(seed, corner_angle):
    closed = bool(seed % 2)
    points = Smoothing().curve(flat(seed, closed=closed, sharp=np.array([2]))).sample(6)
    points = (points + 1e-3 * np.random.default_rng(seed).normal(size=points.shape)).repeat(
        1 + seed // 5, 0
    )
    sparse, error = simplified(Polygon(points, closed), 0.02, corner_angle)
    curve = SMOOTHING.curve(sparse).sample(5)
    there, back = (
        naive_distances(points, polyline(curve, closed)),
        naive_distances(curve, polyline(points, closed)),
    )
    assert max(there.max(), back.max()) - 1e-3 <= error <= 0.02
    assert len(sparse.points) < len(points) / 6


def test_simplifying_keeps_corners_and_survives_noise():
    dense = Smoothing(corner_angle=0).curve(Polygon(SQUARE, True)).sample(5)
    sparse, error = simplified(Polygon(dense, True), 1e-3, 1)
    assert (len(sparse.points), len(sparse.sharp)) == (4, 4)
    noise = flat(0, 40)
    sparse, error = simplified(noise, 1e-4, 3)
    assert np.array_equal(sparse.points, noise.points)
    assert error <= 1e-4
