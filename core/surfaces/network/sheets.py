"""One smooth sheet over a face that had to be cut, so that its cuts do not show."""

import numpy as np

from ...arrays import Floats, as_indices, index_range
from ...distance.vectors import chunks
from ...geometry import area_vector, box_diagonal, perpendicular, unit
from .lines import points_on, smoothstep
from .structure import Edge

_PROBES = 96
# The sheet may curve as a whole, as a quadric, at this small price; a ring alone would not fix how.
_PRICE = 0.003


class Sheet:
    """Heights over the plane of a loop of halves, which bend as little as a thin plate's."""

    def __init__(self, carriers: Floats, edges: list[Edge], loop: list[int]) -> None:
        rim = _probes(carriers, edges, loop)
        self._axes, self._centre, self._size = axes_of(rim), rim.mean(axis=0), box_diagonal(rim)
        self._known = self._local(rim)
        rows = self._terms(self._known)
        system = np.vstack(
            [rows, np.column_stack([rows[:, -6:].T, -_PRICE * np.diag([0.0, 0, 0, 1, 1, 1])])]
        )
        heights = np.append(self._known[:, 2], np.zeros(6))
        self._weights = np.linalg.solve(system + 1e-12 * np.eye(len(system)), heights)

    def lifts(self, points: Floats) -> Floats:
        """What takes the (..., 3) points onto it."""
        own = self._local(points.reshape(-1, 3))
        heights = [self._terms(own[part]) @ self._weights for part in chunks(len(own), 1024)]
        rises = self._size * (np.concatenate([np.zeros(0), *heights]) - own[:, 2])
        return np.outer(rises, self._axes[2]).reshape(points.shape)

    def tangential(self, points: Floats, slopes: Floats) -> Floats:
        """The slopes at those points, as they become when all is lifted."""
        return slopes + (self.lifts(points + 1e-4 * slopes) - self.lifts(points)) / 1e-4

    def _local(self, points: Floats) -> Floats:
        return (points - self._centre) @ self._axes.T / self._size

    def _terms(self, points: Floats) -> Floats:
        x, y, _ = points.T
        squares = (points[:, :1] - self._known[:, 0]) ** 2 + (
            points[:, 1:2] - self._known[:, 1]
        ) ** 2
        return np.column_stack(
            [squares * np.sqrt(squares), np.ones(len(points)), x, y, x * x, x * y, y * y]
        )


def axes_of(loop: Floats) -> Floats:
    """Right-handed rows, of which the last is the normal of the loop."""
    normal = unit(area_vector(loop))
    return np.array([perpendicular(normal), np.cross(normal, perpendicular(normal)), normal])


def _probes(carriers: Floats, edges: list[Edge], loop: list[int]) -> Floats:
    """Points round a loop. They crowd towards the nodes, to give the sheet its plane there."""
    total, found = sum(edges[half // 2].length for half in loop), []
    for half in loop:
        edge = edges[half // 2]
        count = max(round(_PROBES * edge.length / total), 2)
        shares = smoothstep(index_range(count) / count)
        shares = edge.start + (1 - shares if half % 2 else shares) * (edge.end - edge.start)
        found.append(points_on(carriers, as_indices(edge.carrier), shares))
    return np.concatenate(found)
