import numpy as np
import pytest
from shapes import cube, grid_triangles, messy_soup, moved, naive_distances, samples, sheet, sphere

from split_tweak.core import hausdorff_distance, subdivide
from split_tweak.core.meshes.simplify.preparing import classes_of, largest_frame
from split_tweak.core.meshes.simplify.search import Simplifier
from split_tweak.core.progress import drain


def simplified(shape, limit, keys=None):
    vertices, triangles = shape
    return drain(Simplifier(vertices, classes_of(vertices)[triangles], keys).within(limit))


def normals(vertices, triangles):
    a, b, c = vertices[triangles].swapaxes(0, 1)
    return np.cross(b - a, c - a)


@pytest.mark.parametrize("seed", range(4))
def test_the_bound_holds_and_nothing_is_turned_over(seed):
    scale, limit = 10.0 ** (3 * seed - 5), 0.01 * (1 + seed)
    shape = moved(sphere(20, bumps=0.08), seed, scale, 50 * scale)
    found = simplified(shape, limit * scale)
    result = found.vertices, found.triangles
    for one, other in ((shape, result), (result, shape)):
        distances = naive_distances(samples(one, 1, seed) / scale, (other[0] / scale, other[1]))
        assert distances.max() <= found.error / scale <= limit
    assert hausdorff_distance(shape, result).lower > 0.7 * limit * scale
    outward = found.vertices[found.triangles].mean(axis=1) - 50 * scale
    assert ((normals(*result) * outward).sum(axis=1) > 0).all()
    assert len(found.vertices) - len(found.triangles) / 2 == 2


def test_a_sphere_needs_about_as_few_triangles_as_the_best_inscribed_mesh():
    # Equilateral triangles on the sphere that sag by 0.02 have a circumradius of 0.2.
    inscribed = 4 * np.pi / (3 * np.sqrt(3) / 4 * 0.2**2)
    assert len(simplified(sphere(40), 0.02).triangles) < 1.1 * inscribed


def test_flat_parts_need_only_their_corners():
    assert len(simplified(sheet(300, 1), 1e-4).triangles) == 2
    corners, faces = cube()
    for _ in range(3):
        a, b, c = corners[faces].swapaxes(0, 1)
        x, y, z = (a + b) / 2, (b + c) / 2, (c + a) / 2
        corners = np.stack([a, x, z, x, b, y, z, y, c, x, y, z], axis=1).reshape(-1, 3)
        faces = np.arange(len(corners), dtype=np.int64).reshape(-1, 3)
    assert len(simplified((corners, faces), 1e-3).triangles) == 12


def test_the_line_between_two_materials_stays():
    x, y = np.mgrid[0:1:21j, 0:1:21j].reshape(2, -1)
    vertices, triangles = np.column_stack([x, y, 0 * x]), grid_triangles(21, 21)
    is_inner = (np.abs(vertices[triangles].mean(axis=1)[:, :2] - 0.5) < 0.25).all(axis=1)
    found = simplified((vertices, triangles), 1e-3, is_inner.astype(np.int64)[:, None].repeat(3, 1))
    areas = normals(found.vertices, found.triangles)[:, 2] / 2
    assert areas[is_inner[found.origins]].sum() == pytest.approx(0.25, abs=2e-3)
    assert len(found.triangles) <= 14
    assert found.from_vertices.of(vertices) == pytest.approx(found.vertices, abs=2e-3)


@pytest.mark.parametrize("seed", range(4))
def test_soups_fins_and_slivers_keep_the_bound(seed):
    parts = messy_soup(seed), subdivide(*cube(), 2)[:2]
    vertices = np.vstack([parts[0][0], parts[1][0]])
    triangles = np.vstack([parts[0][1][3:], parts[1][1] + 36, [(36, 37, 0), (36, 37, 5)]])
    found = simplified((vertices, triangles), 0.1)
    assert hausdorff_distance((vertices, triangles), (found.vertices, found.triangles)).lower <= 0.1


def test_the_largest_frame_stretches_as_much_as_any_instance():
    random = np.random.default_rng(0)
    maps, ways = random.normal(size=(5, 3, 3)), random.normal(size=(3, 200))
    assert (
        np.linalg.norm(largest_frame(maps) @ ways, axis=0)
        >= np.linalg.norm(maps @ ways, axis=1) - 1e-12
    ).all()
