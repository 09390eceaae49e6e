"""Small helpers on points in rows, shared by curves, surfaces and animation."""

import numpy as np

from .arrays import Floats, Indices, index_range


def transformed(points: Floats, matrix: Floats) -> Floats:
    """The first three coordinates through a 4 x 4 `matrix`; any others stay as they are."""
    if np.array_equal(matrix, np.eye(4)):
        return np.asarray(points, np.float64)
    linear = np.eye(points.shape[-1])
    linear[:3, :3] = matrix[:3, :3].T
    moved = points.astype(np.float64, copy=False) @ linear
    for axis in range(3):  # Three long loops are faster than many of length three.
        moved[..., axis] += matrix[axis, 3]
    return moved


def mean_scale(matrix: Floats) -> float:
    return float(np.linalg.norm(matrix[:3, :3]) / np.sqrt(3))


def lengths(vectors: Floats) -> Floats:
    return np.sqrt(row_dots(vectors, vectors))


def row_dots(u: Floats, v: Floats) -> Floats:
    return np.einsum("...i,...i->...", u, v)


def unit(vectors: Floats) -> Floats:
    """Scaled to length 1; a zero vector stays zero."""
    return vectors / np.maximum(lengths(vectors), 1e-300)[..., None]


def with_closing_point(points: Floats, closed: bool) -> Floats:
    return np.concatenate([points, points[:1]]) if closed else points


def arc_lengths(points: Floats) -> Floats:
    """The distance along a polyline to each of its points, by the first three coordinates."""
    return np.concatenate([[0.0], np.cumsum(lengths(np.diff(points[:, :3], axis=0)), dtype=float)])


def interpolated(at: Floats, positions: Floats, points: Floats) -> Floats:
    """The rows of `points`, which stand at the rising `positions`, blended linearly."""
    before = np.clip(np.searchsorted(positions, at, side="right") - 1, 0, len(positions) - 2)
    share = (at - positions[before]) / np.maximum(np.diff(positions)[before], 1e-300)
    share = np.clip(share, 0.0, 1.0)[:, None]
    return (1 - share) * points[before] + share * points[before + 1]


def chain(count: int, closed: bool) -> Indices:
    """The segments (m, 2) that join `count` points in order. One point is a segment of its own."""
    starts = index_range(count if closed else max(count - 1, 1))
    return np.stack([starts, (starts + 1) % count], axis=1)


def onto_segments(points: Floats, starts: Floats, ends: Floats) -> tuple[Floats, Floats]:
    """The share of the way along its segment at which each point is nearest, and the distance."""
    along, offsets = ends - starts, points - starts
    shares = np.clip(row_dots(offsets, along) / (row_dots(along, along) + 1e-300), 0, 1)
    return shares, lengths(offsets - shares[..., None] * along)


def area_vector(loop: Floats) -> Floats:
    """The normal of a closed (n, 3) polygon, as long as its area."""
    centred = loop - loop.mean(axis=0)
    return np.cross(centred, np.roll(centred, -1, axis=0)).sum(axis=0) / 2


def plane_axes(points: Floats) -> Floats:
    """Right-handed rows: the points' widest direction, the next widest, and their normal."""
    centred = points - points.mean(axis=0)
    widest, second, _ = np.linalg.eigh(centred.T @ centred)[1].T[::-1]
    return np.array([widest, second, np.cross(widest, second)])


def plane_normal(points: Floats) -> Floats:
    """Of their best plane, or 0 if they are too nearly in a line to have one."""
    widest, second, normal = plane_axes(points)
    return normal * (np.ptp(points @ second) > 1e-4 * np.ptp(points @ widest) > 0)


def perpendicular(directions: Floats) -> Floats:
    """Unit vectors across the unit `directions`: as near to +Z as can be, or else to +Y."""
    upright = np.abs(directions[..., 2:]) > 1 - 1e-6
    up = np.where(upright, [0.0, 1.0, 0.0], [0.0, 0.0, 1.0])
    return unit(up - row_dots(up, directions)[..., None] * directions)


def carried(vectors: Floats, start: Floats, end: Floats) -> Floats:
    """`vectors` after the least rotation that takes the unit vector `start` to `end`."""
    halfway = start + end
    opposed = lengths(halfway)[..., None] < 1e-9
    halfway = unit(np.where(opposed, np.cross(start, perpendicular(start)), halfway))
    for mirror in (start, halfway):
        vectors = vectors - 2 * row_dots(vectors, mirror)[..., None] * mirror
    return vectors


def is_invertible(matrix: Floats) -> bool:
    return bool(np.isfinite(matrix).all() and np.linalg.matrix_rank(matrix[:3, :3]) == 3)


def is_mirroring(matrix: Floats) -> bool:
    return bool(np.linalg.det(matrix[:3, :3]) < 0)


def into_frame(axes: Floats, origin: Floats) -> Floats:
    """The matrix to coordinates along the rows of `axes`, counted from `origin`."""
    return np.vstack([np.column_stack([axes, -axes @ origin]), [0, 0, 0, 1]])


def box_diagonal(points: Floats) -> float:
    return float(lengths(np.ptp(points, axis=0)))
