from itertools import count, islice

import numpy as np
import pytest
from scipy.interpolate import BSpline, CubicSpline
from shapes import naive_distances, polyline

from split_tweak.core import InputError, refine, refine_stream, refine_to_tolerance
from split_tweak.core.curves.polylines import at_level, within
from split_tweak.core.curves.smoothing import Polygon, Smoothing

SQUARE = np.array([(1, 1), (-1, 1), (-1, -1), (1, -1)], float)
BLENDS = [0, 0.3, 0.5, 1, 1.5]


def scattered(count=7, dimension=3, seed=0):
    return np.random.default_rng(seed).normal(size=(count, dimension))


@pytest.mark.parametrize(
    ("rule", "corner", "edge", "area"),
    [
        ("four_point", 1, 1.25, 5.4919),
        ("jarek", 0.875, 1.125, 3.9323),
        ("bspline", 0.75, 1, 2.7111),
    ],
)
def test_the_square(rule, corner, edge, area):
    assert refine(SQUARE, 1, rule, closed=True)[:2].tolist() == [[corner, corner], [0, edge]]
    x, y = refine(SQUARE, 10, rule, closed=True).T
    assert (x @ np.roll(y, -1) - y @ np.roll(x, -1)) / 2 == pytest.approx(area, abs=1e-4)


@pytest.mark.parametrize(("rule", "degree"), [("bspline", 3), (1.5, 5)])
def test_convergence_to_scipys_bspline(rule, degree):
    points = scattered()
    spline = BSpline(
        np.arange(22 + degree) - 7 - (degree + 1) // 2, np.tile(points, (3, 1)), degree
    )
    errors = [
        np.abs(refine(points, k, rule, closed=True) - spline(np.arange(7 << k) / 2**k)).max()
        for k in (7, 8)
    ]
    assert errors[1] < 2e-5
    assert errors[0] / errors[1] == pytest.approx(4, rel=0.01)
    assert refine(points, 2, rule, True, snap=True) == pytest.approx(spline(np.arange(28) / 4))


@pytest.mark.parametrize("closed", [False, True])
def test_the_four_point_rule_keeps_its_points(closed):
    assert np.array_equal(refine(scattered(), 4, "four_point", closed)[::16], scattered())


def test_the_lectures_two_formulations_of_jareks_rule_agree():
    old = scattered()
    middles = (old + np.roll(old, -1, axis=0)) / 2
    bspline_move = ((middles + np.roll(middles, 1, axis=0)) / 2 - old) / 2
    four_point_move = (middles - (np.roll(middles, 1, 0) + np.roll(middles, -1, 0)) / 2) / 4
    move = ((np.roll(old, 1, axis=0) + np.roll(old, -1, axis=0)) / 2 - old) / 8
    found = refine(old, 1, closed=True)
    for expected in (old + bspline_move / 2, old + move):
        assert found[0::2] == pytest.approx(expected)
    for expected in (middles + four_point_move / 2, middles - (move + np.roll(move, -1, 0)) / 2):
        assert found[1::2] == pytest.approx(expected)


@pytest.mark.parametrize("s", BLENDS)
def test_pinned_ends_are_mirrored_and_trimmed_ends_are_the_papers(s):
    points = scattered()
    mirrored = np.pad(points, [(2, 2), (0, 0)], "reflect", reflect_type="odd")
    pinned = refine(points, 3, s)
    assert pinned == pytest.approx(refine(mirrored, 3, s, closed=True)[16:65])
    assert np.array_equal(pinned[[0, -1]], points[[0, -1]])
    assert np.array_equal(refine(points, 3, s, ends="trim"), refine(points, 3, s, True)[8:41])


@pytest.mark.parametrize(("s", "spans"), [(1, 4), (0, 6), (0.5, 6)])
def test_how_many_spans_a_point_moves(s, spans):
    moved = refine(np.eye(12)[:, [5]], 4, s, closed=True).reshape(12, 16)
    assert np.count_nonzero(np.abs(moved).max(axis=1)) == spans


@pytest.mark.parametrize("dimension", [1, 2, 5])
def test_any_dimension_and_affine_maps(dimension):
    points, matrix = scattered(), scattered(3, dimension, seed=1)
    assert refine(points @ matrix + 7, 3) == pytest.approx(refine(points, 3) @ matrix + 7)


def test_the_input_is_never_shared_or_changed():
    points = scattered()
    refine(points, 0)[:] = 0
    assert np.array_equal(points, scattered())


@pytest.mark.parametrize("s", BLENDS)
def test_a_corner_parts_the_curve(s):
    points = scattered()
    halves = np.vstack([refine(points[:4], 3, s)[:-1], refine(points[3:], 3, s)])
    assert refine(points, 3, s, sharp=[3]) == pytest.approx(halves)
    assert np.abs(refine(SQUARE, 3, s, True, sharp=range(4))).max(axis=1) == pytest.approx(1)


@pytest.mark.parametrize("s", BLENDS)
@pytest.mark.parametrize("closed", [False, True])
def test_passing_through_points(s, closed):
    points = scattered()
    assert refine(points, 2, s, closed, through=range(7))[::4] == pytest.approx(points, abs=1e-13)
    assert refine(points, 2, s, closed, sharp=[1], through=[2, -2])[[4, 8, 20]] == pytest.approx(
        points[[1, 2, 5]]
    )


def test_the_bspline_through_all_points_is_the_natural_spline():
    expected = CubicSpline(np.arange(7), scattered(), bc_type="natural")(np.arange(49) / 8)
    assert refine(scattered(), 3, "bspline", through=range(7)) == pytest.approx(expected)


@pytest.mark.parametrize("s", [*BLENDS, -0.5, 2.5])
def test_snapping_is_the_limit(s):
    found = refine(scattered(), 1, s, sharp=[2], snap=True)
    assert found == pytest.approx(refine(scattered(), 14, s, sharp=[2])[:: 1 << 13], abs=1e-6)


def test_uneven_points_do_not_double_back():
    line = np.array([[0], [1], [1.1], [10]])
    assert np.diff(refine(line, 5, "four_point"), axis=0).min() < 0
    found = refine(line, 5, spacing_aware=True)
    assert np.diff(found, axis=0).min() > 0
    assert found[::32] == pytest.approx(line)
    for seed in range(20):
        gaps = np.append(10 ** np.random.default_rng(seed).uniform(-5, 1, 8), [0, 1])
        found = refine(np.cumsum(gaps)[:, None], 5, spacing_aware=True)
        assert np.diff(found, axis=0).min() > -1e-12


@pytest.mark.parametrize("even", [False, True])
@pytest.mark.parametrize(
    "smoothing",
    [
        *map(Smoothing, BLENDS),
        Smoothing(snap=True),
        Smoothing(trim=True),
        Smoothing(spacing_aware=True),
    ],
)
def test_the_error_bound_holds_and_is_not_idle(smoothing, even):
    curve = smoothing.curve(Polygon(scattered(5), closed=False, sharp=np.array([2])))
    limit = curve.snapped().sample(8)
    (found,) = within([curve], 0.02, even)
    true = naive_distances(limit, polyline(found.points)).max()
    assert true <= found.error <= 0.02
    assert found.error < 8 * true


def test_refining_to_a_tolerance():
    found = refine_to_tolerance(SQUARE, 1e-4, "bspline", closed=True)
    assert (found.levels, len(found.points)) == (7, 512)
    assert found.error == pytest.approx(2 * np.sqrt(2) / 6 / 4**7, rel=0.3)
    with pytest.raises(InputError, match="more than 20,000,000"):
        refine_to_tolerance(SQUARE, 1e-18)


def test_even_spacing_keeps_corners():
    points = np.array([(0, 0), (1, 0.1), (3, 1), (3, 4), (0, 3.5)])
    smooth, cornered = (
        at_level([Smoothing().curve(Polygon(points, False, sharp=np.array(sharp, int)))], 5, True)[
            0
        ]
        for sharp in ([], [2])
    )
    steps = np.linalg.norm(np.diff(smooth.points, axis=0), axis=1)
    assert np.ptp(steps) < 1e-3 * steps.mean()
    assert np.linalg.norm(cornered.points - (3, 1), axis=1).min() < 1e-12


@pytest.mark.parametrize(("closed", "trim"), [(True, False), (False, False), (False, True)])
def test_a_bspline_is_exactly_its_bezier_segments(closed, trim):
    polygon = Polygon(scattered(), closed, sharp=np.array([3]))
    curve = Smoothing(1.0, trim, snap=True).curve(polygon)
    assert curve.as_bezier().sample(3) == pytest.approx(curve.sample(3))


@pytest.mark.parametrize("levels", [0, 1, 3])
@pytest.mark.parametrize("length", [3, 8])
def test_streaming_equals_refining(levels, length):
    points = scattered(length)
    assert np.array(list(refine_stream(iter(points), levels))) == pytest.approx(
        refine(points, levels)
    )
    loop = np.array(list(refine_stream(points, levels, 0.2, closed=True)))
    assert np.roll(loop, 2 ** (levels + 1) - 2, 0) == pytest.approx(
        refine(points, levels, 0.2, True)
    )


def test_streaming_reads_only_a_little_ahead():
    numbers = count()
    list(islice(refine_stream(((n, n % 2) for n in numbers), 4), 160))
    assert next(numbers) <= 10 + 5


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"points": []}, "empty"),
        ({"points": [(0, 0)]}, "too few points: 1"),
        ({"points": SQUARE[:2], "closed": True}, "closed curve needs 3"),
        ({"points": SQUARE[:3], "ends": "trim"}, "trimmed curve needs 4"),
        ({"points": [(0, 0), (np.inf, 1)]}, "NaN or infinite"),
        ({"points": [(0, 0), (1,)]}, "not a table"),
        ({"levels": -1}, "0 or more"),
        ({"levels": 1.5}, "whole number"),
        ({"levels": 23}, "20,000,000"),
        ({"levels": 10**12}, "20,000,000"),
        ({"rule": "chaikin"}, "'jarek' or a number"),
        ({"rule": np.nan}, "or a number"),
        ({"ends": "free"}, "'pin' or 'trim'"),
        ({"sharp": [4]}, "from 0 to 3"),
        ({"rule": 2, "through": [1]}, "from 0 to 1.5"),
    ],
)
def test_bad_input(arguments, message):
    with pytest.raises(InputError, match=message):
        refine(**{"points": SQUARE, "levels": 1, **arguments})
