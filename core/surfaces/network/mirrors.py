"""A border on a mirror's plane: it stays on it, and the surface meets it at a right angle."""

from typing import NamedTuple

import numpy as np

from ...arrays import Floats, Mask, index_range
from ...geometry import row_dots, unit
from .layout import Layout
from .lines import first_step, smoothstep

# A wire that is further askew than the first is bent less, and from the second not at all.
_SLANTS = np.radians([25, 35])


class Mirror(NamedTuple):
    normal: Floats
    offset: float
    edges: Mask  # Those that lie on it.

    def heights(self, points: Floats) -> Floats:
        return points @ self.normal - self.offset

    def flattened(self, points: Floats) -> Floats:
        return points - self.heights(points)[..., None] * self.normal


def held_to(mirror: Mirror, layout: Layout, points: Floats) -> Floats:
    """The samples, with the border on the plane and the wires that end on it bent to suit."""
    edge, tails = layout.edge_of, layout.structure.tails
    borders = np.flatnonzero(mirror.edges.repeat(2))
    is_held, rise = np.isin(tails, tails[borders]), smoothstep(layout.times)
    lifts = mirror.heights(points[layout.ends]) * is_held
    points = (
        points
        - ((1 - rise) * lifts[2 * edge] + rise * lifts[2 * edge + 1])[:, None] * mirror.normal
    )
    points[mirror.edges[edge]] = mirror.flattened(points[mirror.edges[edge]])

    slopes = (
        first_step(points[layout.first_samples(index_range(len(tails)))])
        * layout.steps.repeat(2)[:, None]
    )
    border_at = np.zeros(len(tails), np.int64)
    border_at[tails[borders]] = borders
    normals = unit(np.cross(slopes[border_at[tails]], mirror.normal))
    slants = row_dots(slopes, normals)
    angles = np.arctan2(np.abs(slants), np.abs(slopes @ mirror.normal))
    shares = 1 - smoothstep((angles - _SLANTS[0]) / (_SLANTS[1] - _SLANTS[0]))
    changes = -(slants * shares * (is_held & ~mirror.edges.repeat(2)))[:, None] * normals
    for end, times in enumerate((layout.times, 1 - layout.times)):
        points += (times * (1 - times) ** 3)[:, None] * changes[2 * edge + end]
    return points


def reflect_slopes(mirror: Mirror, layout: Layout, slopes: Floats) -> None:
    """Gives the empty side of its edges the slopes of the other half."""
    samples = np.flatnonzero(mirror.edges[layout.edge_of])
    empty = (layout.structure.cell_of[2 * layout.edge_of[samples]] >= 0).astype(np.int64)
    own = slopes[1 - empty, samples]
    slopes[empty, samples] = own - 2 * (own @ mirror.normal)[:, None] * mirror.normal
