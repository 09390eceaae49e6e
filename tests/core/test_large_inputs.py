"""Each subject on over 65,536 items, where a product of two indices does not fit into 32 bits."""

import numpy as np
import pytest
from shapes import grid_triangles, sphere

from split_tweak import core
from split_tweak.core.animation.poses import pose_motion
from split_tweak.core.curves.smoothing import Polygon, Smoothing
from split_tweak.core.meshes.check import examine
from split_tweak.core.paths import edge_chains
from split_tweak.core.planar.regions import Regions
from split_tweak.core.relief.marks import Brush, Mark, heights_at
from split_tweak.core.relief.sheet import relief_sheet
from split_tweak.core.surfaces.loft import Across, loft
from split_tweak.core.surfaces.patches import grid_order
from split_tweak.core.surfaces.rows import Density
from split_tweak.core.surfaces.sections import Section

MANY = 70_000
SQUARE = np.array([(1, 1), (-1, 1), (-1, -1), (1, -1)], float)


def circle(count):
    turns = np.arange(count) * 2 * np.pi / count
    return np.column_stack([np.cos(turns), np.sin(turns), 0 * turns])


def volume(vertices, triangles):
    return np.linalg.det(vertices[triangles]).sum() / 6


@pytest.mark.parametrize("width", [np.int32, np.int64])
def test_distance(width):
    vertices, triangles = sphere(200, bumps=0.1)
    mesh = vertices, triangles.astype(width)
    assert len(triangles) == 160_000
    assert core.point_distances(vertices[triangles[::3]].mean(axis=1), mesh).max() < 1e-12
    assert core.within_distance(mesh, mesh, 1e-6)


def test_distance_to_a_far_corner():
    side = np.linspace(0, 1, 280)
    flat = np.stack([*np.meshgrid(side, side), np.zeros((280, 280))], -1).reshape(-1, 3)
    sheet, raised = (flat, grid_triangles(280, 280)), np.add(flat, (0, 0, 0.5))
    raised[-1, 2], raised[-300, 2] = 0.75, 0.25
    assert core.minimum_distance((raised, sheet[1]), sheet).distance == pytest.approx(0.25)
    found = core.hausdorff_distance((raised, sheet[1]), sheet, tolerance=1e-3).a_to_b
    assert found.lower <= 0.75 <= found.upper <= 0.751


def test_planar():
    places = np.indices((135, 135)).reshape(2, -1).T * 3.0
    corners = places[:, None] + SQUARE
    found = core.arrange(np.stack([corners, np.roll(corners, 1, axis=1)], 2).reshape(-1, 2, 2))
    assert (len(found.edges), found.areas.tolist()) == (72_900, [4] * 135**2)
    regions = Regions.of(found, np.ones(135**2, bool), merge=True)
    assert (len(regions), set(regions.rings.sizes.tolist())) == (135**2, {4})


def test_planar_gaps():
    ring = circle(MANY)[:, :2]
    dashes = np.stack([ring[0::2], ring[1::2]], axis=1)
    assert core.arrange(dashes, gap=1.2 * 2 * np.pi / MANY).areas == pytest.approx([np.pi])


def test_curves():
    points = core.refine(circle(MANY), 2, closed=True, sharp=[MANY - 1])
    assert np.abs(np.linalg.norm(points, axis=1) - 1).max() < 1e-8
    assert np.array_equal(points[-4], circle(MANY)[-1])
    order = np.random.default_rng(0).permutation(MANY).astype(np.int64)
    ((found, closed),) = edge_chains(np.column_stack([order[:-1], order[1:]]))
    assert not closed
    assert found.tolist() in (order.tolist(), order[::-1].tolist())


def test_surfaces():
    rings = [
        Section.of(Polygon(np.add(circle(40), (0, 0, z)), True), Smoothing(), False) for z in (0, 1)
    ]
    tube = loft(rings, Density(3), Across(Smoothing(), Density(8), closed=False))
    faces = tube.grid.connectivity()
    found = examine(faces.corners, faces.sizes)
    assert (len(faces.sizes), found.faults, found.boundary_loops) == (320 * 256, "", 2)

    numbers = np.random.default_rng(0).permutation(270 * 270).astype(np.int64).reshape(270, 270)
    edges = np.concatenate(
        [np.stack([n[:-1], n[1:]], -1).reshape(-1, 2) for n in (numbers, numbers.T)]
    )
    order = grid_order(numbers.size, edges, numbers[0, :0], "The grid")
    assert any(
        np.array_equal(np.rot90(n, k), order) for n in (numbers, numbers.T) for k in range(4)
    )


def test_implicit_and_meshes():
    ball = core.implicit_surface("sphere(1.9)", resolution=140)
    assert len(ball[0]) > MANY
    assert volume(*ball) == pytest.approx(4 / 3 * np.pi * 1.9**3, rel=1e-3)
    vertices, triangles = core.subdivide(ball[0], ball[1].astype(np.int32))
    assert len(vertices) - len(triangles) / 2 == 2  # Euler's formula.
    assert np.abs(np.linalg.norm(vertices, axis=1) - 1.9).max() < 1e-3


def test_relief():
    ridge = Mark(np.array([(0, 0, 1), (1, 0, 1.0)]), Brush(0.02, 0.1, "LINEAR"))
    sheet = relief_sheet([ridge], [], np.array([(0, -0.7), (1, 0.7)]), 0.015, 0.3, 600_000)
    assert len(sheet.points) > 65_536
    assert volume(*sheet.solid(0.5)) == pytest.approx(1.4 * 0.5 + 0.02 * 0.1, rel=1e-4)
    far = Mark(np.add(ridge.path, (0, 1e8, 0)), ridge.brush)
    assert heights_at(np.array([(0.5, 1e8 + 0.01)]), [far]) == pytest.approx(0.05, rel=1e-5)


def test_animation():
    poses = np.array([circle(MANY) * size for size in (1, 2, 3)])
    motion = pose_motion(poses, Smoothing(), 1, 90_001, loop=False)
    halfway = motion.rest + np.tensordot(
        motion.weights[motion.times == 45_001][0], motion.offsets, 1
    )
    assert np.abs(halfway - poses[1]).max() < 1e-12
