from fractions import Fraction

import numpy as np
import pytest
import shapely
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import connected_components

from split_tweak.core import InputError, PointSet, arrange
from split_tweak.core.graphs import colouring
from split_tweak.core.planar import streets
from split_tweak.core.planar.exact import orientation
from split_tweak.core.planar.winding import Winding


def loop(*points):
    return np.stack([points, np.roll(points, -1, axis=0)], axis=1).astype(float)


def square(side, x=0.0, y=0.0):
    return loop((0, 0), (side, 0), (side, side), (0, side)) + np.array([x, y])


def checked(*groups, gap=0.0):
    found = arrange(np.concatenate(groups), gap)
    count = len(found.vertices)
    islands, _ = connected_components(
        coo_matrix((np.ones(len(found.edges)), found.edges.T), (count, count)), False
    )
    assert count - len(found.edges) + len(found.faces) == islands == found.island_count
    return found


def areas(found):
    return sorted(face.area for face in found.faces)


def shapely_areas(segments, least=1e-11):
    lines = shapely.linestrings(segments[(segments[:, 0] != segments[:, 1]).any(axis=1)])
    faces = shapely.get_parts(shapely.polygonize(shapely.get_parts(shapely.union_all(lines))))
    return sorted(area for area in shapely.area(faces) if area > least)


HASH = np.array([[(0, 1), (3, 1)], [(0, 2), (3, 2)], [(1, 0), (1, 3)], [(2, 0), (2, 3)]], float)


def test_a_hash_sign():
    found = checked(HASH)
    assert (areas(found), len(found.loose_ends), found.faces[0].neighbours) == ([1], 8, [-1])
    assert (len(found.unbounded.holes), found.unbounded.neighbours) == (1, [0])


def test_two_squares():
    found = checked(square(2), square(2, 1, 1))
    winding = Winding(found)
    assert areas(found) == [1, 3, 3]
    assert found.areas[winding.numbers() != 0].sum() == 7
    assert found.areas[winding.is_odd(np.zeros(8, int))[0][:, 0]].sum() == 6


@pytest.mark.parametrize("outer", [1, -1])
@pytest.mark.parametrize("inner", [1, -1])
def test_a_square_in_a_square(outer, inner):
    found = checked(square(4)[:, ::outer], square(2, 1, 1)[:, ::inner])
    assert [(face.area, face.depth, len(face.holes)) for face in found.faces] == [
        (12, 0, 1),
        (4, 1, 0),
    ]
    assert Winding(found).numbers().tolist() == [outer, outer + inner]
    assert found.areas[Winding(found).is_odd(np.zeros(8, int))[0][:, 0]].sum() == 12


def test_overlaps_duplicates_and_zero_lengths():
    found = checked(
        square(2),
        square(2),
        square(1, 2, 0.5),
        [[(-1, 0), (1, 0)], [(5, 5), (5, 5)], [(1, 0), (1, 2)]],
    )
    assert areas(found) == [1, 2, 2]
    assert not arrange([]).faces
    assert not len(arrange([[(1, 1), (1, 1)]]).vertices)


def test_many_lines_through_one_point_that_no_float_holds():
    ends = np.array(
        [(x, y) for x in range(1, 7) for y in range(-6, 7) if np.gcd(3 * x - 1, 3 * y - 1) == 1],
        float,
    )
    found = checked(np.stack([ends, 1 - 2 * ends], axis=1))  # All pass through (1/3, 1/3).
    assert (np.bincount(found.edges.ravel()).max(), len(found.faces)) == (2 * len(ends), 0)


def test_an_island_on_a_bridge_and_a_dead_end():
    found = checked(square(6), square(2, 2, 2), [[(0, 3), (2, 3)], [(5, 1), (5, 5)]])
    assert areas(found) == [4, 32]
    outer, inner = PointSet.of(found, [0, 1]).polygons(merge=False)
    assert (len(outer.outline), len(outer.holes), len(inner.holes)) == (5, 1, 0)


@pytest.mark.parametrize("turn", [0, 0.5])
def test_deep_nesting(turn):
    rotation = np.array([[np.cos(turn), np.sin(turn)], [-np.sin(turn), np.cos(turn)]])
    found = checked(*(square(2 * n, -n, -n) @ rotation for n in range(1, 1501)))
    assert areas(found) == pytest.approx(8 * np.arange(1, 1501) - 4)
    assert sorted(face.depth for face in found.faces) == list(range(1500))


@pytest.mark.parametrize("seed", range(25))
@pytest.mark.parametrize("kind", ["long", "short", "integer", "boxes"])
def test_agreement_with_shapely(seed, kind):
    random = np.random.default_rng(seed)
    segments = {
        "long": lambda: random.random((30, 2, 2)),
        "short": lambda: random.random((300, 1, 2)) + random.normal(size=(300, 2, 2)) / 14,
        "integer": lambda: random.integers(0, 7, (25, 2, 2)).astype(float),
        "boxes": lambda: np.concatenate(
            [
                loop((x - r, y), (x, y - r), (x + r, y), (x, y + r)) if r % 2 else square(r, x, y)
                for x, y, r in random.integers(1, (30, 30, 1 + seed % 4 * 6 + 2), (25, 3))
            ]
        ),
    }[kind]()
    found = checked(segments)
    assert [area for area in areas(found) if area > 1e-11] == pytest.approx(
        shapely_areas(segments), abs=1e-11
    )
    kept = np.flatnonzero(random.random(len(found.faces)) < 0.6)
    for merge in (False, True):
        for polygon in PointSet.of(found, kept).polygons(merge):
            shape = shapely.Polygon(polygon.outline, polygon.holes)
            assert shape.is_valid
            assert shape.area == pytest.approx(polygon.area)
    colours, sides = (
        colouring(len(found.faces) + 1, *(found.edge_faces.T + 1)),
        found.edge_faces + 1,
    )
    assert np.array_equal(colours[sides[:, 0]] == colours[sides[:, 1]], sides[:, 0] == sides[:, 1])


@pytest.mark.parametrize("seed", range(15))
def test_nearly_degenerate_input_keeps_eulers_formula(seed):
    random = np.random.default_rng(seed)
    grid = np.concatenate([random.integers(0, 5, (30, 2, 2)), square(6, -1, -1)])
    turn = np.linalg.qr(random.normal(size=(2, 2)))[0]
    found = checked(grid @ turn + seed % 3 * 1e6)
    assert found.areas.sum() == pytest.approx(36)


def test_map_sized_coordinates():
    segments = np.random.default_rng(0).integers(0, 1000, (20, 2, 2)) / 64
    assert areas(checked(segments + np.array([5e6, 4e7]))) == pytest.approx(
        areas(checked(segments)), abs=1e-12
    )


def test_orientation_is_exact():
    c = 0.5 + np.mgrid[:16, :16].reshape(2, -1) * 2.0**-53
    a, b = np.full_like(c, 12), np.full_like(c, 24)
    expected = [np.sign(Fraction(y) - Fraction(x)) for x, y in c.T]
    assert orientation(a, b, c).tolist() == expected


def test_a_gap_in_a_square():
    leaky = square(1)
    leaky[-1, 1] = (0, 0.001)
    assert (len(checked(leaky).faces), len(checked(leaky).loose_ends)) == (0, 2)
    assert not checked(leaky, gap=0.0009).faces
    mended = checked(leaky, gap=0.002)
    assert (areas(mended), len(mended.loose_ends), Winding(mended).numbers().tolist()) == (
        [1],
        0,
        [1],
    )


@pytest.mark.parametrize("seed", range(8))
def test_gaps_of_every_kind(seed):
    random = np.random.default_rng(seed)
    turn = np.linalg.qr(random.normal(size=(2, 2)))[0]
    wall = [[(1, 1e-3 * (seed % 2)), (1, 2 - 1e-3)]]
    assert areas(checked(square(2) @ turn, wall @ turn, gap=0.002)) == pytest.approx([2, 2])
    cells = np.concatenate([square(1, x, y) for x in range(3) for y in range(3)])
    shaken = np.unique(np.sort(cells, axis=1), axis=0)
    shaken += (shaken[:, ::-1] - shaken) * random.uniform(1e-4, 1e-3, (len(shaken), 2, 1))
    assert areas(checked(shaken @ turn, gap=0.003)) == pytest.approx([1] * 9, abs=0.005)


def test_a_gap_leaves_connected_lines_alone():
    angles = np.linspace(0, 5, 500)
    arc = loop(*np.column_stack([np.cos(angles), np.sin(angles)]))[:-1]
    for lines in (arc, HASH * 0.001, np.concatenate([square(1), square(1, 1.001)])):
        assert len(checked(lines, gap=0.1).edges) == len(checked(lines).edges)


def test_the_parts_of_a_set():
    found = checked(square(4), [[(4, 2), (6, 2)], [(1, 1), (2, 1)]])
    middles = found.vertices[found.edges].mean(axis=1).tolist()
    crack, top, whisker = (middles.index(point) for point in ([1.5, 1], [2, 4], [5, 2]))
    edges = [edge for edge in range(len(middles)) if edge not in (crack, top)]
    s = PointSet.of(found, [0], edges, range(len(found.vertices)))
    parts = [s.cuts, s.wounds, s.hair]
    assert [np.flatnonzero(part.edges).tolist() for part in parts] == [[crack], [top], [whisker]]
    assert (s.skin.edges.sum(), found.vertices[s.hair.vertices].tolist()) == (4, [[6, 2]])
    assert (s.closure.edges.all(), np.flatnonzero(~s.regularised.edges).tolist()) == (
        True,
        [whisker],
    )
    (polygon,) = s.polygons()
    assert (polygon.area, polygon.holes) == (16, [])


@pytest.mark.parametrize("seed", range(5))
def test_the_six_parts_divide_the_plane(seed):
    random = np.random.default_rng(seed)
    found = checked(random.integers(0, 6, (15, 2, 2)))
    counts = len(found.faces) + 1, len(found.edges), len(found.vertices)
    s = PointSet.of(found, *(random.random(count) < 0.5 for count in counts))
    assert np.array_equal(s.boundary.edges, (s.skin | s.wounds | s.hair | s.cuts).edges)
    parts = s.interior, s.exterior, s.skin, s.wounds, s.hair, s.cuts
    for kind in ("faces", "edges", "vertices"):
        assert (sum(getattr(part, kind).astype(int) for part in parts) == 1).all()
        assert not getattr(
            s.regularised.hair | s.regularised.cuts | s.regularised.wounds, kind
        ).any()


def test_bad_input(monkeypatch):
    for segments, message in (
        (np.zeros((3, 2, 3)), "shape"),
        (HASH + np.nan, "NaN"),
        (HASH * 1e200, "1e100"),
    ):
        with pytest.raises(InputError, match=message):
            arrange(segments)
    with pytest.raises(InputError, match="gap"):
        arrange(HASH, -1)
    monkeypatch.setattr(streets, "MAX_MEETINGS", 3)
    with pytest.raises(InputError, match="more than 3 times"):
        arrange(HASH)


@pytest.mark.parametrize(("gap", "areas"), [(1.9, []), (2.1, [4]), (3, [4]), (100, [4])])
def test_a_gap_of_any_width_closes_an_open_outline(gap, areas):
    points = np.array([(1, 1), (-1, 1), (-1, -1), (1, -1)])
    segments = np.stack([points[:-1], points[1:]], axis=1)
    assert [face.area for face in arrange(segments, gap).faces] == pytest.approx(areas)
    assert not arrange(segments[:2], gap).faces
