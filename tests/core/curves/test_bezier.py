import numpy as np
import pytest
from scipy.interpolate import BPoly, CubicSpline
from shapes import naive_distances, polyline

from split_tweak.core import (
    InputError,
    bezier_derivative,
    bezier_points,
    bezier_split,
    fit_bezier,
    patch_points,
)
from split_tweak.core.curves.arcs import joined_arcs
from split_tweak.core.curves.bezier import BezierCurve
from split_tweak.core.curves.fitting import fitted
from split_tweak.core.curves.smoothing import Polygon, Smoothing
from split_tweak.core.curves.smoothness import CONTINUITIES, continuities, curvatures

T = np.linspace(0, 1, 9)


def scattered(*shape, seed=0):
    return np.random.default_rng(seed).normal(size=shape)


def joints(curve):
    return {CONTINUITIES[n] for n in continuities(curve)[1]}


@pytest.mark.parametrize("degree", [0, 1, 3, 7, 40])
def test_any_degree_against_scipy(degree):
    controls = scattered(5, degree + 1, 2)
    expected = BPoly(controls[4][:, None], [0, 1])
    assert bezier_points(controls, T)[4] == pytest.approx(expected(T))
    assert bezier_points(bezier_derivative(controls), T)[4] == pytest.approx(expected(T, nu=1))
    before, after = bezier_split(controls, 0.3)
    assert bezier_points(before, T)[4] == pytest.approx(expected(0.3 * T))
    assert bezier_points(after, T)[4] == pytest.approx(expected(0.3 + 0.7 * T))


def test_a_patch_its_derivatives_and_its_halves():
    net = scattered(4, 3, 3)
    across, along = (BPoly(np.eye(n)[:, None], [0, 1]) for n in (4, 3))

    def expected(u, v, du=0):
        return np.einsum("ui,vj,ijk->uvk", across(u, du), along(v), net)

    assert patch_points(net, T, T[:4]) == pytest.approx(expected(T, T[:4]))
    assert patch_points(bezier_derivative(net, axis=-3), T, T) == pytest.approx(expected(T, T, 1))
    assert patch_points(bezier_split(net, 0.5, axis=-3)[0], T, T) == pytest.approx(
        expected(T / 2, T)
    )


@pytest.mark.parametrize("closed", [False, True])
@pytest.mark.parametrize("method", ["c2", "c2_chord"])
def test_the_c2_spline_is_scipys(method, closed):
    points = scattered(9, 3) * np.geomspace(1e-2, 10, 9)[:, None]
    line = np.vstack([points, points[: int(closed)]])
    steps = np.linalg.norm(np.diff(line, axis=0), axis=1) ** (method == "c2_chord")
    times = np.append(0, np.cumsum(steps))
    expected = CubicSpline(times, line, bc_type="periodic" if closed else "natural")
    found = bezier_points(fit_bezier(points, method, closed), T)
    assert found == pytest.approx(expected(times[:-1, None] + steps[:, None] * T), abs=1e-12)


@pytest.mark.parametrize(
    ("method", "kind"), [("c2", "C2"), ("c1", "C1"), ("g1", "G1"), ("four_point", "G0")]
)
@pytest.mark.parametrize("closed", [False, True])
def test_each_method_has_its_continuity(method, kind, closed):
    assert joints(
        BezierCurve.of_segments(fit_bezier(scattered(10, 3), method, closed), closed)
    ) == {kind}


def test_f_mill_tangents():
    points = scattered(6, 2)
    spans = fit_bezier(points, "c1")
    assert spans[1:, 1] - spans[1:, 0] == pytest.approx((points[2:] - points[:-2]) / 6)


@pytest.mark.parametrize("count", [2, 3, 4, 7, 8, 9])
def test_a_cubic_through_each_four_points(count):
    points = scattered(count, 2)
    spans = fit_bezier(points, "four_point")
    for number, span in enumerate(spans):
        own = points[3 * number : 3 * number + 4]
        assert bezier_points(span, np.linspace(0, 1, len(own))) == pytest.approx(own)


def test_repeated_and_too_few_points():
    points = scattered(4, 3)
    assert fit_bezier(points.repeat(2, axis=0), "g1") == pytest.approx(fit_bezier(points, "g1"))
    with pytest.raises(InputError, match="too few distinct points: 1"):
        fit_bezier(points[[0, 0, 0]])
    with pytest.raises(InputError, match="one of c2"):
        fit_bezier(points, "c9")


def test_a_quarter_circle():
    curve, error = joined_arcs([(2, np.pi / 2)], 1e-3)
    assert (curve.spans, curve.right[0, 1] / 2, error / 2) == (
        1,
        pytest.approx(0.5523, abs=5e-5),
        pytest.approx(2.7e-4, abs=5e-6),
    )


@pytest.mark.parametrize("sweep", [0.01, -2, 2 * np.pi, 20])
@pytest.mark.parametrize("tolerance", [1e-2, 1e-7])
def test_the_radial_error_is_the_true_one(sweep, tolerance):
    curve, error = joined_arcs([(3, sweep)], tolerance)
    assert np.abs(np.linalg.norm(curve.sample(8), axis=1) - 3).max() == pytest.approx(
        error, rel=1e-3, abs=1e-14
    )
    assert error <= tolerance
    assert curve.closed == (sweep == 2 * np.pi)


def test_two_arcs_make_an_s():
    curve, _ = joined_arcs([(1, np.pi / 2), (2, -np.pi / 2)], 1e-6)
    assert curve.knots[-1] == pytest.approx((-2, 3, 0))
    assert "G0" not in joints(curve)
    assert np.linalg.norm(curvatures(curve, 2)[1][[0, -1]], axis=1) == pytest.approx(
        [1, 0.5], rel=1e-3
    )


def test_the_comb_of_a_subdivision_curve():
    curve = Smoothing(1).curve(Polygon(scattered(6, 3), True))
    exact = curvatures(curve.as_bezier(), 3)[1].reshape(6, 9, 3)[:, :8].reshape(-1, 3)
    assert curvatures(curve, 3)[1] == pytest.approx(exact, rel=0.04, abs=0.02)
    assert (joints(curve), joints(Smoothing(0).curve(Polygon(scattered(6, 3), True)))) == (
        {"C2"},
        {"C1"},
    )


@pytest.mark.parametrize("seed", range(8))
def test_a_fit_keeps_its_promise_and_its_corners(seed):
    closed, noise = bool(seed % 2), 2e-3 * (seed > 3)
    source = Smoothing().curve(Polygon(scattered(7, 3, seed=seed), closed, sharp=np.array([3])))
    points = source.sample(6) + noise * scattered(len(source.sample(6)), 3)
    curve, error = fitted(Polygon(points, closed, sharp=np.array([192])), 0.02, 1.5)
    dense = curve.sample(6)
    there, back = (
        naive_distances(points, polyline(dense, closed)),
        naive_distances(dense, polyline(points, closed)),
    )
    assert max(there.max(), back.max()) - 5e-4 <= error <= 0.02
    assert np.linalg.norm(curve.knots[curve.corners] - points[192], axis=1).min() < 1e-9
    assert curve.spans <= 16


def test_a_fit_finds_few_spans():
    one = bezier_points([(0, 0, 0), (1, 2, 0), (3, 2, 1), (4, 0, 0)], np.linspace(0, 1, 500))
    assert fitted(Polygon(one, False), 5e-3, 1)[0].spans == 1
    turns = np.arange(2000) * np.pi / 1000
    circle, _ = fitted(
        Polygon(np.column_stack([np.cos(turns), np.sin(turns), 0 * turns]), True), 3e-4, 1
    )
    assert (circle.spans, "G0" in joints(circle)) == (4, False)
    square, error = fitted(
        Polygon(np.array([(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0.0)]), True), 1e-3, 1
    )
    assert (square.spans, error < 1e-4) == (4, True)
    assert fitted(Polygon(scattered(30, 3), False), 1e-3, 3.2)[1] <= 1e-3
