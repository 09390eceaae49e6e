import numpy as np
import pytest
import shapely

from split_tweak.core import HalfEdgeMesh, InputError, loft, revolve, sweep
from split_tweak.core.planar.polygons import triangulated, without_holes

SQUARE = np.array([(1, 1), (-1, 1), (-1, -1), (1, -1)], float)


def volume(mesh):
    """Of a mesh in which every edge is met once each way."""
    sides = np.stack([mesh.triangles, np.roll(mesh.triangles, 1, axis=1)], axis=-1).reshape(-1, 2)
    assert sorted(sides.tolist()) == sorted(sides[:, ::-1].tolist())
    HalfEdgeMesh(*mesh)
    return np.linalg.det(mesh.vertices[mesh.triangles]).sum() / 6


def star(random, count, centre=(0, 0), size=1.0):
    turns = (np.arange(count) + random.uniform(0, 0.8, count)) * 2 * np.pi / count
    return centre + size * random.uniform(0.6, 1, (count, 1)) * np.column_stack(
        [np.cos(turns), np.sin(turns)]
    )


def test_a_frustum_a_frame_and_a_cone():
    sections = [np.insert(SQUARE * size, 2, z, axis=1) for z, size in ((0, 1), (3, 2))]
    assert volume(loft(sections, rule="straight", caps=True)) == pytest.approx(28)
    path = np.insert(5 * SQUARE, 2, 0, axis=1)
    assert volume(
        sweep(SQUARE, path, rule="straight", holes=[SQUARE / 2], closed=True)
    ) == pytest.approx(120)
    cone = revolve([(0, 0), (1, 0), (0, 3)], rule="straight", steps=500)
    assert volume(cone) == pytest.approx(np.pi, rel=1e-4)
    assert volume(
        revolve([(0, 0), (1, 0), (0, 3)], rule="straight", steps=500, angle=1, caps=True)
    ) == pytest.approx(0.5, rel=1e-4)


@pytest.mark.parametrize("seed", range(20))
def test_caps_round_random_holes_have_shapelys_area(seed):
    random = np.random.default_rng(seed)
    centres = random.permutation([(x, y) for x in (-2, 0, 2) for y in (-2, 0, 2)])[: seed % 9 + 1]
    outline, holes = (
        star(random, 30, size=8),
        [star(random, 5 + seed % 7, at, 0.9)[::-1] for at in centres],
    )
    points, expected = np.vstack([outline, *holes]), shapely.Polygon(outline, holes).area
    faces = without_holes(points, [len(ring) for ring in (outline, *holes)])
    assert all(shapely.Polygon(points[face]).is_valid for face in faces)
    triangles = np.concatenate([points[face][triangulated(points[face])] for face in faces])
    assert shapely.area(shapely.polygons(triangles)).sum() == pytest.approx(expected)
    prism = sweep(outline, [(0, 0, 0), (1, 2, 2)], rule="straight", holes=holes, caps=True)
    assert volume(prism) == pytest.approx(3 * expected)


@pytest.mark.parametrize("seed", range(10))
def test_no_overshoot_stays_between_random_sections(seed):
    random = np.random.default_rng(seed)
    heights, sizes = np.cumsum(random.uniform(0.05, 5, 6)), random.uniform(0.2, 3, (6, 2))
    sections = [
        np.insert(SQUARE * size, 2, z, axis=1) for z, size in zip(heights, sizes, strict=True)
    ]
    mesh = loft(
        sections, 4, "straight", rule_across="no_overshoot", segments=4, segments_across=200
    )
    x, y, z = np.abs(mesh.vertices).T
    span = np.clip(np.searchsorted(heights, z) - 1, 0, 4)
    bounds = np.sort([sizes[span], sizes[span + 1]], axis=0)
    assert (np.column_stack([x, y]) >= bounds[0] - 1e-6).all()
    assert (np.column_stack([x, y]) <= bounds[1] + 1e-6).all()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: loft([np.eye(3)]), "a loft needs 2"),
        (lambda: loft([SQUARE, SQUARE]), "Section 0 needs 3 coordinates"),
        (lambda: loft([np.eye(3), 2 * np.eye(3)], levels=40), "limit"),
        (lambda: sweep(SQUARE, np.eye(3), holes=[SQUARE + 5]), "Hole 0 does not lie inside"),
        (lambda: sweep(SQUARE, np.eye(3), roll="up"), "roll"),
        (lambda: revolve([(0, 0), (0, 1)]), "lies on the axis"),
        (lambda: revolve([(1, 0), (1, np.nan)]), "NaN"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(InputError, match=message):
        call()
