import numpy as np
import pytest
import shapely

from split_tweak.core.planar.painting import Paint, painted
from split_tweak.core.planar.pens import Pen, stroked


def areas(paints):
    drawing, tops = painted(paints)
    return np.bincount(tops + 1, drawing.arrangement.areas, len(paints) + 1)[1:]


@pytest.mark.parametrize("seed", range(5))
def test_each_shape_shows_where_it_is_clipped_and_not_covered(seed):
    corners = np.random.default_rng(seed).random((6, 3, 2))
    a, b, c, d, e, f = map(shapely.Polygon, corners)
    clips = (Paint([corners[3]]), Paint([corners[4]])), (Paint([corners[5]]),)
    found = areas([Paint([*corners[:2]], is_even_odd=True), Paint([corners[2]], clips=clips)])
    top = c & (d | e) & f
    assert found == pytest.approx([((a ^ b) - top).area, top.area], abs=1e-6)


@pytest.mark.parametrize("seed", range(6))
def test_a_round_pen_leaves_what_is_near_its_line(seed):
    line, closed = np.random.default_rng(seed).random((6, 2)), bool(seed % 2)
    near = (shapely.LinearRing if closed else shapely.LineString)(line).buffer(0.05, 64)
    loops = stroked(line, closed, Pen(0.1, "round", "round"))
    assert areas([Paint(loops)])[0] == pytest.approx(near.area, rel=2e-3)


@pytest.mark.parametrize(
    ("pen", "area"),
    [
        (Pen(2), 40),
        (Pen(2, "square"), 44),
        (Pen(2, join="bevel"), 39.5),
        (Pen(2, miter_limit=1.4), 39.5),
    ],
)
def test_caps_and_joins(pen, area):
    corner = np.array([(0, 0), (10, 0), (10, 10.0)])
    assert areas([Paint(stroked(corner, False, pen))])[0] == pytest.approx(area)
