"""Networks whose curves miss each other, overshoot and tremble."""

import networks
import numpy as np
import pytest
from network_meshes import assert_fills, built
from networks import XS, YS, by_hand, canoe, grid

from split_tweak.core.curves.smoothing import Polygon
from split_tweak.core.surfaces.network.strokes import is_shaky

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
seeds = pytest.mark.parametrize("seed", range(3))


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("tremor", [0, 0.003])
def test_a_grid_drawn_by_hand(seed, tremor):
    curves = by_hand(grid(networks.wave, XS, YS, reach=(-0.15, 2.15)), seed, 0.03, tremor)
    mesh = built(curves, seed, segments=6)
    x, y, z = mesh.vertices.T
    assert (len(mesh.quads), mesh.euler) == (12 * 36, 1)
    assert np.abs(z - np.sin(x) * np.cos(y)).max() < 0.05
    assert np.abs(mesh.vertices[:, :2] - 1).max() < 1.04
    assert mesh.folds().max() < 14


@pytest.mark.parametrize("seed", range(12))
def test_a_canoe_and_a_ball_drawn_by_hand(seed):
    boat = built(by_hand(canoe(), seed, 0.012, 0.001), seed, segments=4)
    assert (len(boat.quads), boat.euler) == (10 * 16 + 4 * 12, 1)
    circles = [own[:-1][np.arange(50) % 48] for own in networks.great_circles()]  # They overlap.
    ball = built(by_hand(circles, seed, 0.03), seed, segments=4)
    assert (len(ball.border), ball.euler) == (0, 2)


@pytest.mark.parametrize("seed", range(6))
def test_ends_that_fall_short_are_joined(seed):
    random = np.random.default_rng(seed)
    curves = [
        own[random.integers(2) : 61 - random.integers(2)] for own in grid(networks.plane, XS, YS)
    ]
    mesh = built(curves, seed, segments=4)
    assert len(mesh.quads) == 12 * 16
    assert_fills(mesh, 4, rel=0.02)


@seeds
@pytest.mark.parametrize("tremor", [0.005, 0.01])
def test_a_tremor_as_large_as_the_spacing_is_steadied(seed, tremor):
    mesh = built(by_hand(grid(networks.wave, XS, YS, 121), seed, 0.01, tremor), seed)
    x, y, z = mesh.vertices.T
    assert np.abs(z - np.sin(x) * np.cos(y)).max() < 0.05
    assert mesh.folds().max() < 20


def test_a_gear_is_no_tremor():
    t = np.arange(161) * np.pi / 80
    radii = 1 + 0.03 * (np.arange(161) // 2 % 2)
    assert not is_shaky(
        Polygon(np.column_stack([np.cos(t), np.sin(t), 0 * t]) * radii[:, None], False)
    )
