"""What is no network says why, and where."""

import networks
import numpy as np
import pytest
from networks import XS, YS, grid, line, ring, sides
from quads import Quads
from scipy.spatial import ConvexHull

from split_tweak.core import InputError, network

SQUARE = (0, 0), (1, 0), (1, 1), (0, 1)


def refusal(curves, message, **settings):
    with pytest.raises(InputError, match=message) as caught:
        network(curves, **settings)
    return np.array(caught.value.places)


def test_a_gap_is_named_and_marked():
    curves = [*sides(*SQUARE)[:3], line((0, 1), (0, 0.3))]
    places = refusal(curves, "Curve 0 and Curve 3 do not meet, but miss by 0.3")
    assert sorted(places[:, 1]) == pytest.approx([0, 0.3])
    assert Quads(*network(curves, tolerance=0.31)).euler == 1


@pytest.mark.parametrize(
    "curves",
    [[ring(1), ring(1, 1)], [ring(1), ring(0.5)], [line((0, 0), (1, 0)), line((0, 1), (1, 1))]],
)
def test_curves_that_do_not_meet(curves):
    refusal(curves, "Curve 0 and Curve 1 do not meet")


def test_a_missed_crossing_in_the_middle_is_no_tangle():
    curves = grid(networks.plane, XS, YS)
    curves[2][:, 2] = 0.3 * np.exp(-(((curves[2][:, 1] - 0.8) / 0.15) ** 2))
    assert refusal(curves, "Curve 2 and Curve 6 do not meet")[:, :2].mean(axis=0) == pytest.approx(
        [0.9, 0.8], abs=0.2
    )


def test_a_tolerance_that_is_too_small_says_so():
    refusal(networks.by_hand(sides(*SQUARE), 1, 0.02), "do not meet", tolerance=1e-4)


@pytest.mark.parametrize("apart", [0, 1e-3])
@pytest.mark.parametrize("share", [1, 0.5])
def test_curves_that_run_along_each_other(apart, share):
    places = refusal(
        [*sides(*SQUARE), line((0, apart), (share, apart))], "Curve 0 and Curve 4 run along"
    )
    assert np.abs(places[:, 1]).max() < 2e-3


def test_a_junction_that_no_surface_can_pass():
    axes = [line(-axis, axis) for axis in np.eye(3)]
    assert (
        np.abs(refusal(axes, "No surface can pass through Curve 0, Curve 1 and Curve 2")).max()
        < 1e-6
    )
    places = refusal([*networks.great_circles(), axes[2]], "No surface can pass through .*Curve 3")
    assert np.abs(places[0]) == pytest.approx([0, 0, 1], abs=1e-4)


def test_a_moebius_strip():
    def strip(u, v):
        return (
            (2 + v * np.cos(u / 2)) * np.cos(u),
            (2 + v * np.cos(u / 2)) * np.sin(u),
            v * np.sin(u / 2),
        )

    edge = np.column_stack(strip(np.linspace(0, 4 * np.pi, 97), 0.5))
    refusal([edge, *(line(edge[n], edge[n + 48]) for n in range(0, 48, 8))], "upside down")


def test_curves_that_enclose_nothing():
    refusal([line((0, 0), (1, 1))], "Curve 0 is open")
    refusal([line((-1, 0), (1, 0)), line((0, -1), (0, 1))], "Curve 0 and Curve 1")


def test_a_curve_that_bounds_nothing_is_named():
    with pytest.warns(UserWarning, match="Nothing is bounded by Curve 4"):
        mesh = network([*sides(*SQUARE), line((3, 0), (3, 1))])
    assert Quads(*mesh).area == pytest.approx(1)


def test_a_closed_curve_with_a_stub_is_filled():
    with pytest.warns(UserWarning, match="Nothing is bounded by Curve 1"):
        assert Quads(*network([ring(1), line((0, 0), (1, 0))], 5)).area == pytest.approx(
            np.pi, 1e-3
        )


def test_a_tube_keeps_three_sides():
    with pytest.warns(UserWarning, match="1 became 3"):
        assert Quads(*network(networks.turned(np.ones_like, [0, 1, 2], [0]), segments=1)).euler == 0


def test_an_impossible_count_is_said():
    with pytest.warns(UserWarning, match="5 became [46]"):
        network(sides(*networks.regular(3)), segments=5)


@pytest.mark.parametrize(
    ("curves", "settings", "message"),
    [
        ([], {}, "needs curves"),
        ([[(0, 0, 0)], [(1, 1, 1)]], {}, "single point"),
        ([[(0, 0), (1, 1)]], {}, "Curve 0 needs 3 coordinates"),
        ([[(0, 0, np.nan), (1, 1, 1)]], {}, "NaN"),
        (sides(*SQUARE), {"creases": [4]}, "creases"),
        (sides(*SQUARE), {"tolerance": -1}, "tolerance"),
        (sides(*SQUARE), {"tolerance": 5}, "tolerance"),
        (sides(*SQUARE), {"levels": 14}, "limit"),
        (sides(*SQUARE), {"levels": 64}, "limit"),
        (sides(*SQUARE), {"segments": 10**5}, "limit"),
        (sides(*SQUARE), {"target": (np.eye(3), None)}, "no faces"),
    ],
)
def test_bad_arguments(curves, settings, message):
    with pytest.raises(InputError, match=message):
        network(curves, **settings)


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("seed", range(30))
def test_a_scribble_gives_a_sound_mesh_or_a_message(seed):
    random = np.random.default_rng(seed)
    t = np.linspace(0, 1, 30)[:, None]
    curves = [
        sum(w * p for w, p in zip([(1 - t) ** 2, 2 * t * (1 - t), t**2], own, strict=True))
        for own in random.uniform(-1, 1, (3 + seed % 6, 3, 3)) * (1, 1, 0)
    ]
    try:
        mesh = Quads(*network(curves, 4))
    except InputError as error:
        assert "Curve" in str(error)
    else:
        assert mesh.normals[:, 2].min() > 0.999


def test_a_cell_that_its_target_stretches_is_said():
    points = networks.on_sphere(np.random.default_rng(0).normal(size=(2000, 3)))
    with pytest.warns(UserWarning, match="draw a curve over it"):
        network([networks.ring(0.995, 0.1)], target=(points, ConvexHull(points).simplices))
