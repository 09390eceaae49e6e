"""Meshes with known distances, and slow but plain oracles."""

from fractions import Fraction

import numpy as np

ROOT3 = np.sqrt(3)
TRIANGLE = np.array([(-1, 0, 0), (1, 0, 0), (0, ROOT3, 0)]), np.array([(0, 1, 2)])


def cube(side=2.0, centre=(0, 0, 0)):
    corners = np.array([(x, y, z) for x in (-1, 1) for y in (-1, 1) for z in (-1, 1)], float)
    quads = [(0, 1, 3, 2), (4, 6, 7, 5), (0, 4, 5, 1), (2, 3, 7, 6), (0, 2, 6, 4), (1, 5, 7, 3)]
    return corners * side / 2 + centre, np.array(quads)[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3)


def pyramid_and_base():
    vertices = np.array([(-1, -1, 0), (1, -1, 0), (1, 1, 0), (-1, 1, 0), (0, 0, 0.1)])
    sides = np.array([(0, 1, 4), (1, 2, 4), (2, 3, 4), (3, 0, 4)])
    return (vertices, sides), (vertices[:4], np.array([(0, 1, 2), (0, 2, 3)]))


def grid_triangles(rows, columns):
    number = np.arange(rows * columns).reshape(rows, columns)
    a, b, c, d = number[:-1, :-1], number[1:, :-1], number[1:, 1:], number[:-1, 1:]
    return np.stack([a, b, c, a, c, d], axis=-1).reshape(-1, 3)


def sphere(rings, radius=1.0, bumps=0.0):
    u, v = np.meshgrid(np.linspace(0, 2 * np.pi, 2 * rings + 1), np.linspace(0, np.pi, rings + 1))
    points = np.stack([np.cos(u) * np.sin(v), np.sin(u) * np.sin(v), np.cos(v)], -1).reshape(-1, 3)
    points *= radius + bumps * np.sin(5 * points).prod(axis=1, keepdims=True)
    return points.round(14), grid_triangles(rings + 1, 2 * rings + 1)


def sheet(count, seed):
    """The unit square, triangulated around random points."""
    from scipy.spatial import Delaunay

    flat = np.vstack(
        [np.random.default_rng(seed).random((count, 2)), np.mgrid[:2, :2].T.reshape(-1, 2)]
    )
    return np.column_stack([flat, np.zeros(len(flat))]), Delaunay(flat).simplices


def messy_soup(seed, count=12):
    """Ordinary triangles among slivers, segments, points and a duplicate."""
    random = np.random.default_rng(seed)
    corners = random.normal(size=(count, 1, 3)) / 2 + random.normal(size=(count, 3, 3)) / 2
    corners[0, 2] = corners[0, :2].mean(axis=0) + 1e-11 * random.normal(size=3)
    corners[1, 2] = corners[1, 1]
    corners[2, 1:] = corners[2, 0]
    corners[3] = corners[4]
    return corners.reshape(-1, 3), np.arange(3 * count).reshape(-1, 3)


def moved(mesh, seed, scale=1.0, offset=0.0):
    from scipy.spatial.transform import Rotation  # The interface's Python lacks it.

    turn = Rotation.random(random_state=seed).as_matrix()
    return (mesh[0] @ turn.T) * scale + offset, mesh[1]


def samples(mesh, each=200, seed=0):
    weights = np.random.default_rng(seed).dirichlet((0.7, 0.7, 0.7), each)
    return np.einsum("kc,tci->tki", weights, mesh[0][mesh[1]]).reshape(-1, 3)


def naive_distances(points, mesh):
    """Every point against every side and plane."""
    a, b, c = mesh[0][mesh[1]].transpose(1, 0, 2)
    points, best = np.asarray(points)[:, None], np.inf
    normal = np.cross(b - a, c - a)
    size = np.linalg.norm(normal, axis=1)
    inside = size > 1e-9
    for start, end in ((a, b), (b, c), (c, a)):
        along, offset = end - start, points - start
        t = np.clip((offset * along).sum(-1) / np.maximum((along**2).sum(-1), 1e-300), 0, 1)
        best = np.minimum(best, np.linalg.norm(offset - t[..., None] * along, axis=-1))
        inside = inside & ((np.cross(along, offset) * normal).sum(-1) >= 0)
    heights = np.abs(((points - a) * normal).sum(-1)) / np.maximum(size, 1e-300)
    return np.where(inside, heights, best).min(axis=1)


def exact_distance(point, corners):
    """In rational arithmetic, up to the final square root."""
    p, a, b, c = (np.array([Fraction(x) for x in row]) for row in (point, *corners))

    def cross(u, v):
        return np.roll(u, -1) * np.roll(v, -2) - np.roll(u, -2) * np.roll(v, -1)

    normal, sides = cross(b - a, c - a), ((a, b), (b, c), (c, a))
    if normal @ normal and all(cross(e - s, p - s) @ normal >= 0 for s, e in sides):
        return float(((p - a) @ normal) ** 2 / (normal @ normal)) ** 0.5
    shares = [min(max((p - s) @ (e - s) / ((e - s) @ (e - s) or 1), 0), 1) for s, e in sides]
    offsets = [p - s - t * (e - s) for (s, e), t in zip(sides, shares, strict=True)]
    return float(min(offset @ offset for offset in offsets)) ** 0.5


def polyline(points, closed=False):
    """As degenerate triangles, for the oracles."""
    starts = np.arange(len(points) - (not closed))
    padded = np.pad(points, [(0, 0), (0, max(0, 3 - points.shape[1]))])[:, :3]
    return padded, np.column_stack([starts, starts, (starts + 1) % len(points)])
