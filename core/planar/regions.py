"""Faces as clean polygons: without dead ends, and with rings that never touch themselves."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Floats, Indices, Mask, index_range, run_starts
from ..graphs import components, ranges
from ..grouping import compacted, representatives
from ..packing import packed
from ..paths import trace_cycles
from .arrangement import Arrangement
from .circuits import Circuits


@dataclass(frozen=True)
class CleanPolygon:
    outline: Floats  # (n, 2), counter-clockwise
    holes: list[Floats]  # Clockwise.
    area: float


@dataclass(frozen=True)
class Regions:
    """Kept faces, each by itself or merged with its kept neighbours.

    The rings are sorted by region, and each region's outline comes before its holes.
    """

    arrangement: Arrangement
    of_faces: Indices  # -1 for a face that is left out, and last for the unbounded one.
    rings: Circuits
    ring_counts: Indices

    @classmethod
    def of(
        cls, arrangement: Arrangement, kept: Mask, merge: bool, kinds: Indices | None = None
    ) -> "Regions":
        """With `kinds`, one for each face, only those of one kind merge."""
        kept, sides = np.append(kept, False), arrangement.edge_faces
        label = index_range(len(kept))
        if merge:
            joints = sides[kept[sides].all(axis=1)]
            if kinds is not None:
                joints = joints[kinds[joints[:, 0]] == kinds[joints[:, 1]]]
            label = components(len(kept), *joints.T)
        firsts = np.flatnonzero(kept & (label == index_range(len(kept))))
        of_faces = np.where(kept, np.searchsorted(firsts, label), -1)

        left, tails = of_faces[sides.ravel()], arrangement.edges.ravel()
        borders = arrangement.around[left[arrangement.around] != left[arrangement.around ^ 1]]
        rings = _untouching(Circuits.traced(tails, borders), tails)
        region = left[rings.half_edges[rings.starts]]
        order = np.lexsort([-rings.areas(arrangement.network.vertices, tails), region])
        order = order[region[order] >= 0]
        sizes = rings.sizes[order]
        rings = Circuits(rings.half_edges[ranges(rings.starts[order], sizes)], run_starts(sizes))
        return cls(arrangement, of_faces, rings, np.bincount(region[order], minlength=len(firsts)))

    def __len__(self) -> int:
        return len(self.ring_counts)

    @cached_property
    def first_rings(self) -> Indices:
        return run_starts(self.ring_counts)

    @cached_property
    def areas(self) -> Floats:
        return np.bincount(self.of_faces[:-1] + 1, self.arrangement.areas, 1)[1:].astype(float)

    def rings_of(self, region: int) -> list[Indices]:
        """Vertex numbers."""
        numbers = self.first_rings[region] + index_range(self.ring_counts[region])
        return [self.arrangement.edges.ravel()[self.rings.of(ring)] for ring in numbers]

    def polygons(self) -> list[CleanPolygon]:
        rings = ([self.arrangement.vertices[r] for r in self.rings_of(n)] for n in range(len(self)))
        return [
            CleanPolygon(own[0], own[1:], area)
            for own, area in zip(rings, self.areas.tolist(), strict=True)
        ]


def _untouching(circuits: Circuits, tails: Indices) -> Circuits:
    """Where a circuit visits a vertex twice, as round a hole that touches the outline, part it.

    Each visit then leaves by the way that the visit before it did, which closes every loop.
    """
    half_edges = circuits.half_edges
    keys = packed(index_range(len(circuits)).repeat(circuits.sizes), tails[half_edges])
    _, group = compacted(representatives(keys))
    visits = np.flatnonzero(np.bincount(group)[group] > 1)
    if not len(visits):
        return circuits
    visits = visits[group[visits].argsort(kind="stable")]
    firsts = np.flatnonzero(np.diff(group[visits], prepend=-1))
    before = index_range(len(visits)) - 1
    before[firsts] = np.append(firsts[1:], len(visits)) - 1
    successor, exit_of = index_range(len(half_edges)) + 1, index_range(len(half_edges))
    successor[circuits.starts + circuits.sizes - 1] = circuits.starts
    exit_of[visits] = visits[before]
    order, starts = trace_cycles(exit_of[successor])
    return Circuits(half_edges[order], starts)
