"""A tree that has lost faces must lead to an error, never to a figure."""

import numpy as np
import pytest
from shapes import messy_soup, naive_distances, sphere

from split_tweak import core
from split_tweak.core.distance import tree
from split_tweak.core.distance.space import shapes_in_one_space
from split_tweak.core.distance.witness import confirm_distance
from split_tweak.core.errors import ProofError

BALL = sphere(12)


@pytest.fixture
def lossy_tree(monkeypatch):
    sort = tree._sort_into_leaves

    def losing(centres, fans):
        order, splits = sort(centres, fans)
        return order % max(centres.shape[1] // 4, 1), splits

    monkeypatch.setattr(tree, "_sort_into_leaves", losing)


@pytest.mark.parametrize(
    "ask",
    [
        lambda: core.hausdorff_distance(BALL, BALL),
        lambda: core.hausdorff_distance(BALL, BALL, limit=0.01),
        lambda: core.within_distance(BALL, BALL, 0.01),
        lambda: core.point_distances(BALL[0], BALL),
        lambda: core.point_distances(BALL[0], BALL, signed=True),
        lambda: core.minimum_distance(([(0, 0, -2)], None), BALL),
        lambda: core.clearance(BALL, ([(0, 0, -2)], None)),
    ],
)
def test_lost_faces_are_an_error(lossy_tree, ask):
    with pytest.raises(ProofError, match="no distance is given") as raised:
        ask()
    assert not isinstance(raised.value, core.InputError)


@pytest.mark.parametrize("seed", range(10))
def test_the_check_takes_the_true_distance_and_no_other(seed):
    soup, point = messy_soup(seed, 40), np.random.default_rng(seed).normal(size=(1, 3))
    cloud, shape, space = shapes_in_one_space((point, None), soup)
    true = naive_distances(point, soup)[0] / space.unit
    confirm_distance(cloud.points[:, 0], shape, true, true)
    for wrong in (true - 1e-9, true + 1e-9, 2 * true, 0.0):
        with pytest.raises(ProofError):
            confirm_distance(cloud.points[:, 0], shape, wrong, wrong)
