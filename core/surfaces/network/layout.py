"""All about a network's mesh that does not change when its curves move."""

from collections import defaultdict
from functools import cached_property, lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...arrays import Floats, Indices, Mask, as_indices, index_range, run_starts
from ...graphs import ranges
from .density import Densities, counts_for
from .patches import Patch, patch_for
from .structure import Structure

_LEAST_STEPS = 6  # On an edge, to tell its slopes by.


class Batch(NamedTuple):
    """Cells that have equal patches."""

    patch: Patch
    cells: Indices
    samples: list[Indices]  # For each side, (cell, point).
    beside: list[Indices]  # The same, but on the right of an edge they count on past the last.
    leaving: Indices  # (cell, corner): the halves there.
    arriving: Indices
    vertices: Indices  # (cell, the patch's vertex)


@lru_cache(maxsize=8)
def layout_of(structure: Structure, densities: Densities) -> "Layout":
    return Layout(structure, densities)


class Layout:
    """Every edge has samples, of which some are vertices.

    The vertices are the nodes, then those inside edges, and then those inside cells.
    """

    def __init__(self, structure: Structure, densities: Densities) -> None:
        self.structure, self.densities = structure, densities
        self.counts, shapes = counts_for(structure, densities)
        self.fineness = -(-_LEAST_STEPS // int(self.counts.min()))
        self.steps = self.counts * self.fineness
        self.firsts = run_starts(self.steps + 1)
        self.edge_of = index_range(len(self.steps)).repeat(self.steps + 1)
        places = ranges(0 * self.steps, self.steps + 1)
        self.times = places / self.steps[self.edge_of]
        self.ends = np.column_stack([self.firsts, self.firsts + self.steps]).ravel()  # By half.

        nodes = np.unique(structure.tails, return_index=True)[1]
        inside = np.flatnonzero((places % self.fineness == 0) & (self.times % 1 > 0))
        self.vertex_samples = np.concatenate([self.ends[nodes], inside])
        self.vertex_at = np.full(len(places), -1, np.int64)
        self.vertex_at[self.ends], self.vertex_at[inside] = (
            structure.tails,
            len(nodes) + index_range(len(inside)),
        )

        # Pairs of halves that leave a node in opposite directions, within one side of a cell.
        passing = [
            (a ^ 1, b) for cell in structure.cells for side in cell.sides for a, b in pairwise(side)
        ]
        self.passing = as_indices(passing).reshape(-1, 2)
        self.batches: list[Batch] = []
        self.vertex_count = len(self.vertex_samples)
        by_shape = defaultdict(list)
        for cell, shape in enumerate(shapes):
            by_shape[shape, structure.cells[cell].seam].append(cell)
        for (shape, seam), cells in by_shape.items():
            self._add_batch(patch_for(shape, self.fineness, seam), cells)

    def samples_of(self, half: int) -> Indices:
        """From its tail to its head."""
        own = self.firsts[half // 2] + index_range(self.steps[half // 2] + 1)
        return own[::-1] if half % 2 else own

    def vertices_of(self, half: int) -> Indices:
        return self.vertex_at[self.samples_of(half)[:: self.fineness]]

    def first_samples(self, halves: Indices) -> Indices:
        """(half, 4)"""
        return self.ends[halves, None] + (1 - 2 * (halves[:, None] % 2)) * index_range(4)

    @cached_property
    def corner_counts(self) -> Indices:
        """Of the cell beside each half; 0 where there is none."""
        return as_indices([*(len(cell.sides) for cell in self.structure.cells), 0])[
            self.structure.cell_of
        ]

    @cached_property
    def is_bound(self) -> Mask:
        """Whether each edge has a cell beside it."""
        return np.count_nonzero(self.corner_counts.reshape(-1, 2), axis=1) > 0

    @cached_property
    def is_hollow(self) -> bool:
        """Whether it is closed, or a tube."""
        openings = [face for face in self.structure.faces if face.is_opening]
        is_closed = bool(self.corner_counts.all())
        return is_closed or (len(openings) > 1 and all(face.is_rim for face in openings))

    @cached_property
    def some_quads(self) -> Indices:
        """Enough to tell its outside by."""
        quads = np.concatenate([b.vertices[:, b.patch.quads].reshape(-1, 4) for b in self.batches])
        return quads[np.random.default_rng(0).permutation(index_range(len(quads)))[:500]]

    @cached_property
    def is_passed(self) -> Mask:
        """(half, left/right of its edge): whether that cell has no corner at the half's tail."""
        found = np.zeros((len(self.ends), 2), bool)
        back, onward = self.passing.T
        found[back, 1 - back % 2] = found[onward, onward % 2] = True
        return found

    @cached_property
    def parts(self) -> tuple[Indices, Floats, Floats]:
        """Each edge's carrier, and the shares of that at which it starts and ends."""
        carriers, starts, ends = np.array([edge[2:5] for edge in self.structure.edges], float).T
        return as_indices(carriers), starts, ends

    @cached_property
    def drawn_samples(self) -> tuple[Indices, Indices]:
        """Those that are vertices on the arcs beside a cell, in order; and those arcs."""
        carriers, starts, _ = self.parts
        edges = np.flatnonzero(self.is_bound & (self.structure.edge_wires >= 0))
        edges = edges[np.lexsort((starts[edges], carriers[edges]))]
        samples = ranges(self.firsts[edges], self.steps[edges] + 1)
        return samples[self.vertex_at[samples] >= 0], np.unique(carriers[edges])

    def _add_batch(self, patch: Patch, cells: list[int]) -> None:
        sample_count, beside = len(self.times), []
        for sides in zip(*(self.structure.cells[cell].sides for cell in cells), strict=True):
            rows = [
                [self.samples_of(half) + sample_count * (half % 2) for half in side]
                for side in sides
            ]
            beside.append(
                np.array(
                    [np.concatenate([*(own[:-1] for own in row), row[-1][-1:]]) for row in rows]
                )
            )
        samples = [own % sample_count for own in beside]
        ring = [self.vertex_at[own[:, : -1 : self.fineness]] for own in samples]
        inner = index_range(len(cells) * patch.inner_count).reshape(patch.inner_count, len(cells)).T
        vertices = np.hstack([*ring, self.vertex_count + inner])
        ends = as_indices(
            [[(side[0], side[-1]) for side in self.structure.cells[c].sides] for c in cells]
        )
        leaving, arriving = ends[..., 0], np.roll(ends[..., 1], 1, axis=1)
        self.batches.append(
            Batch(patch, as_indices(cells), samples, beside, leaving, arriving, vertices)
        )
        self.vertex_count += inner.size
