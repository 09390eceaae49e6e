"""Closed outlines raised as a whole: level inside, with an edge that falls to the outline."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Mask, index_range
from ..curves.smoothing import Polygon
from ..distance.points import point_distances
from ..geometry import lengths
from ..graphs import ranges
from ..planar.filling import Drawing
from .brushes import PROFILES, Brush


@dataclass(frozen=True)
class Plateau:
    """The brush's radius is the width of its edge."""

    border: Floats  # (segment, end, xy)
    brush: Brush

    @classmethod
    def inside(cls, outlines: list[Polygon], brush: Brush) -> Plateau | None:
        """Of outlines at z = 0. One within another is a hole, and those that overlap are joined."""
        drawing = Drawing.of([outlines], 4, 0.0)
        found = drawing.arrangement
        is_kept, _ = drawing.kept_faces(
            "NON_ZERO" if len(found.areas) > len(outlines) else "EVEN_ODD"
        )
        left, right = np.append(is_kept, False)[found.edge_faces].T
        border = drawing.in_space(found.vertices)[found.edges[left != right], :2]
        return cls(border, brush) if len(border) else None

    @property
    def path(self) -> Floats:
        return self.border.reshape(-1, 2)

    @property
    def legs(self) -> tuple[Floats, Floats]:
        return self.border[:, 0], self.border[:, 1]

    @property
    def length(self) -> float:
        return float(lengths(self.border[:, 1] - self.border[:, 0]).sum())

    def heights_at(self, points: Floats) -> Floats:
        heights, is_inside = np.zeros(len(points)), self._holds(points)
        if is_inside.any():
            border = self.path, index_range(len(self.path)).reshape(-1, 2)
            shares = point_distances(points[is_inside], border) / self.brush.radius
            heights[is_inside] = PROFILES[self.brush.profile](np.maximum(1 - shares, 0))
        return self.brush.depth * heights

    def _holds(self, points: Floats) -> Mask:
        """By the count of segments to the right. Each meets only the points at its own heights."""
        order = points[:, 1].argsort()
        firsts, stops = np.searchsorted(points[order, 1], np.sort(self.border[..., 1], axis=1)).T
        near = order[ranges(firsts, stops - firsts)]
        start, end = self.border.repeat(stops - firsts, axis=0).swapaxes(0, 1)
        shares = (points[near, 1] - start[:, 1]) / (end[:, 1] - start[:, 1])
        is_right = start[:, 0] + shares * (end[:, 0] - start[:, 0]) > points[near, 0]
        return np.bincount(near[is_right], minlength=len(points)) % 2 == 1
