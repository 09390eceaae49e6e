import numpy as np
import pytest
from shapes import naive_distances, polyline

from split_tweak.core.curves.crossings import crossings
from split_tweak.core.curves.learn import figures, moved_spans
from split_tweak.core.curves.smoothing import Polygon, Smoothing

SQUARE = np.array([(1, 1, 0), (-1, 1, 0), (-1, -1, 0), (1, -1, 0)], float)
SMOOTHINGS = [
    Smoothing(0),
    Smoothing(0.5),
    Smoothing(1),
    Smoothing(1.5),
    Smoothing(spacing_aware=True),
]


def flat(seed, count=7, closed=False, **marks):
    return Polygon(np.random.default_rng(seed).normal(size=(count, 3)) * (1, 1, 0), closed, **marks)


def naive_crossings(a, b=None):
    """Of two polylines, or of one with itself."""
    p, q = (line[:, 0] + 1j * line[:, 1] for line in (a, a if b is None else b))
    start, along, other, other_along = p[:-1, None], np.diff(p)[:, None], q[:-1], np.diff(q)
    sides = [((end - start) / along).imag for end in (other, other + other_along)]
    other_sides = [((end - other) / other_along).imag for end in (start, start + along)]
    hits = (sides[0] * sides[1] < 0) & (other_sides[0] * other_sides[1] < 0)
    return int((np.triu(hits, 2) if b is None else hits).sum())


@pytest.mark.parametrize("smoothing", SMOOTHINGS)
@pytest.mark.parametrize("closed", [False, True])
def test_each_span_stays_in_its_hull(smoothing, closed):
    curve = smoothing.curve(flat(1, closed=closed, sharp=np.array([3])))
    hulls, points = curve.hulls(), curve.snapped().sample(5)
    for span, (corners, margin) in enumerate(zip(hulls.points, hulls.margins, strict=True)):
        filled = corners, np.array([(0, 1, 2), (0, 1, 3), (0, 2, 3), (1, 2, 3)])
        assert naive_distances(points[32 * span : 32 * span + 33], filled).max() <= margin + 1e-12
    assert hulls.margins.any() == (smoothing.blend != 1 and not smoothing.spacing_aware)


@pytest.mark.parametrize("seed", range(10))
def test_crossings_against_dense_polylines(seed):
    a, b = (SMOOTHINGS[seed % 5].curve(flat(seed + k, 6)) for k in (0, 50))
    assert len(crossings(a, b).points) == naive_crossings(a.sample(7), b.sample(7))
    found = crossings(a)
    assert len(found.points) == naive_crossings(a.sample(7))
    assert naive_distances(found.points, polyline(a.sample(9))).max(initial=0) < 1e-3


def test_polygons_that_cross_may_have_curves_that_do_not():
    a, b = (Smoothing(1).curve(Polygon(SQUARE + shift, True)) for shift in (0, (1.5, 1.5, 0)))
    assert not len(crossings(a, b).points)
    far = crossings(a, Smoothing(1).curve(Polygon(SQUARE + np.array([3, 0, 0]), True)))
    assert (far.cleared_by_hulls, far.pairs) == (16, 16)
    assert not len(crossings(a).points)


def test_the_figures_of_the_square():
    found = figures(Polygon(SQUARE, True), Smoothing(0).curve(Polygon(SQUARE, True)))
    assert (found.area_change, found.distance) == pytest.approx((5.4919 / 4 - 1, 0.25), abs=1e-4)
    straight = Smoothing(corner_angle=0).curve(Polygon(SQUARE, False))
    assert figures(Polygon(SQUARE, False), straight).length == pytest.approx(6)


@pytest.mark.parametrize(
    ("blend", "sharp", "spans"),
    [(1, [], [4, 5, 6, 7]), (0.5, [], [3, 4, 5, 6, 7, 8]), (0.5, [7], [3, 4, 5, 6])],
)
def test_the_spans_that_a_point_moves(blend, sharp, spans):
    polygon = flat(0, 14, sharp=np.array(sharp, int))
    assert np.flatnonzero(moved_spans(polygon, Smoothing(blend), np.array([6]))).tolist() == spans
