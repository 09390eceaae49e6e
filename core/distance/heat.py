"""The mesh and the values of a heat map."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Indices, as_indices, index_range
from ..grouping import welded
from ..progress import Steps, drain
from .points import confirmed_distances
from .shape import Shape
from .space import Pair, Space
from .vectors import cross, largest_of_three, length, squared_sides, turned

# Sides are halved down to this share of the diagonal, while the mesh has fewer triangles than this.
_FINEST_SIDE = 1 / 128
_REFINE_BELOW = 60_000
_BINS = 24


@dataclass(frozen=True)
class HeatMap:
    """A finer copy of a mesh, with the distance to another at each vertex."""

    vertices: Floats  # (n, 3)
    triangles: Indices  # (m, 3); a repeated corner makes a segment or a point
    values: Floats  # (n,)

    @property
    def is_cloud(self) -> bool:
        return bool((self.triangles[:, 1:] == self.triangles[:, :1]).all())

    def vertex_areas(self) -> Floats:
        if self.is_cloud:
            return np.zeros(len(self.values))
        corners = self.vertices.T.take(self.triangles.T, axis=1)
        areas = length(cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])) / 6
        return np.bincount(self.triangles.ravel(), areas.repeat(3), len(self.values)).astype(float)


def histogram(maps: list[HeatMap], low: float, high: float) -> Floats:
    """The share of the area in equal bins. The first and the last have all that lies beyond."""
    values, weights = _weighted(maps)
    bins = np.clip((values - low) / (high - low or 1.0) * _BINS, 0, _BINS - 1).astype(np.int64)
    return np.bincount(bins, weights, _BINS) / weights.sum()


def usual_reach(maps: list[HeatMap], limit: float | None) -> float:
    """A range for the colours that a few peaks do not use up."""
    values, weights = _weighted(maps)
    order = np.abs(values).argsort()
    sizes, totals = np.abs(values[order]), np.cumsum(weights[order], dtype=float)
    usual, most = float(sizes[np.searchsorted(totals, 0.95 * totals[-1])]), float(sizes[-1])
    reach = usual if 1e-3 * most < usual < most / 1.3 else most
    return max(reach, min(most, 3 * limit), 1.5 * limit) if limit else reach


def _weighted(maps: list[HeatMap]) -> tuple[Floats, Floats]:
    weights = np.concatenate([heat.vertex_areas() for heat in maps])
    return np.concatenate([heat.values for heat in maps]), weights + (not weights.any())


def heat_map_steps(pair: Pair, peak: Floats, signed: bool) -> Steps[HeatMap]:
    """Of A. Its `peak` is the point that is furthest from B, and becomes a vertex."""
    points, triangles = pair.a.points, pair.a.triangles
    space = Space.around(points)
    side, finest = space.diagonal / 2, space.diagonal * _FINEST_SIDE
    while side >= finest > 0 and not pair.a.is_cloud and triangles.shape[1] < _REFINE_BELOW:
        points, triangles = _bisect_longer_than(side, points, triangles)
        side /= 2
        yield 0.0
    if not pair.a.is_cloud:
        peak = pair.space.enter(peak[:, None])[:, 0]
        points, triangles = _with_vertex_at(peak, points, triangles, space)
    values = yield from confirmed_distances(points, pair.b, signed and pair.b.has_faces)
    return HeatMap(pair.space.leave(points.T), triangles.T, values * pair.space.unit)


def _bisect_longer_than(side: float, points: Floats, triangles: Indices) -> tuple[Floats, Indices]:
    """Halve longest sides. Both faces on an edge come to halve it, so no crack remains."""
    old_count, finished = points.shape[1], []
    while triangles.size:
        sides = squared_sides(points.take(triangles, axis=1))
        is_long = sides.max(axis=0) > side**2
        finished.append(triangles[:, ~is_long])
        start, end, apex = turned(triangles[:, is_long], largest_of_three(sides[:, is_long]))
        middle = points.shape[1] + index_range(len(start))
        points = np.concatenate([points, (points[:, start] + points[:, end]) / 2], axis=1)
        apex = np.where((apex == start) | (apex == end), middle, apex)  # Segments stay segments.
        triangles = np.concatenate([[start, middle, apex], [middle, end, apex]], axis=1)
    kept, added = np.unique(welded(points[:, old_count:]), return_inverse=True)
    numbers = np.concatenate([index_range(old_count), old_count + added])
    points = np.concatenate([points[:, :old_count], points[:, old_count + kept]], axis=1)
    return points, numbers.take(np.concatenate(finished, axis=1))


def _with_vertex_at(
    peak: Floats, points: Floats, triangles: Indices, space: Space
) -> tuple[Floats, Indices]:
    """Part the triangle that holds `peak` into a fan around it."""
    if length(points - peak[:, None]).min() <= 1e-9 * space.diagonal:
        return points, triangles
    _, (holder,) = drain(Shape(space.enter(points), triangles).nearest(space.enter(peak[:, None])))
    corners, new = list(dict.fromkeys(triangles[:, holder].tolist())), points.shape[1]
    following = corners[1:] + corners[:1] if len(corners) == 3 else [new] * len(corners)
    fan = as_indices([corners, following, [new] * len(corners)])
    triangles = np.concatenate([np.delete(triangles, holder, axis=1), fan], axis=1)
    return np.concatenate([points, peak[:, None]], axis=1), triangles
