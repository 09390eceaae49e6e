"""The edges of a network as its wires now lie, before anything is filled in."""

from collections.abc import Collection, Sequence

import numpy as np

from ...arrays import Floats, as_indices, index_range
from ...geometry import lengths, onto_segments
from .approaches import summed
from .layout import Batch, Layout
from .lines import hermite, points_on
from .refitting import followed_anyhow
from .sheets import Sheet
from .struts import with_struts
from .wires import Wires


class Frame:
    def __init__(self, layout: Layout, wires: Wires, creased_wires: Sequence[int] = ()) -> None:
        self.layout, self._given, structure = layout, wires, layout.structure
        self._creased_wires = creased_wires
        self.is_creased = np.isin(structure.edge_wires, as_indices(creased_wires))
        for face in (structure.faces[number] for number in {cell.face for cell in structure.cells}):
            self.is_creased[as_indices(face.loop if face.is_lid else []) // 2] = True
        # Odd, and more than the segments, so that some of its points lie between the vertices.
        steps = max(
            32, int(layout.counts.max()) + 1, int(12 * max(e.bend for e in structure.edges))
        )
        self.wires, self.followed = followed_anyhow(
            structure.junctions, wires, steps | 1, structure.tolerance
        )
        creased = np.flatnonzero(self.is_creased).tolist()
        carriers, sheets = with_struts(
            self.followed.joined, structure.struts, structure.edges, structure.faces, creased
        )
        self.sheets = {n: sheets[c.face] for n, c in enumerate(structure.cells) if c.face in sheets}
        which, starts, ends = layout.parts
        self.sizes = lengths(np.diff(carriers, axis=1)).sum(axis=1)[which] * (ends - starts)
        edge = layout.edge_of
        self.shares = starts[edge] + self._paced() * (ends - starts)[edge]
        self.points = points_on(carriers, which[edge], self.shares)

    def at(self, layout: Layout) -> "Frame":
        """The same at another density."""
        return Frame(layout, self._given, self._creased_wires)

    def sheets_of(self, batch: Batch) -> list[tuple[int, Sheet]]:
        """Of its cells that have one, each with its place in the batch."""
        cells = batch.cells.tolist() if self.sheets else []
        return [(row, self.sheets[cell]) for row, cell in enumerate(cells) if cell in self.sheets]

    def face_centres(self) -> Floats:
        layout = self.layout
        means = np.add.reduceat(self.points, layout.firsts) / (layout.steps + 1)[:, None]
        edges, faces = layout.structure.face_edges
        return summed(faces, means[edges], 0) / np.bincount(faces)[:, None]

    def places_in(self, faces: Collection[int]) -> Floats:
        """Points spread inside those, each nearer to its own centre than to a neighbour's."""
        if not faces:
            return np.zeros((0, 3))
        edges, owners = self.layout.structure.face_edges
        is_wanted = np.isin(owners, as_indices(list(faces)))
        middles = self.points[(self.layout.firsts + self.layout.steps // 2)[edges[is_wanted]]]
        return 0.6 * self.face_centres()[owners[is_wanted]] + 0.4 * middles

    def heights_above(self, normal: Floats, offset: float) -> Floats:
        """How far each border edge strays from a plane; infinite for the other edges."""
        furthest = np.maximum.reduceat(np.abs(self.points @ normal - offset), self.layout.firsts)
        is_border = np.count_nonzero(self.layout.corner_counts.reshape(-1, 2), axis=1) == 1
        return np.where(is_border, furthest, np.inf)

    def distance_from_wires(self, vertices: Floats) -> float:
        """The furthest that a wire is from its line of the mesh, where it bounds a cell."""
        layout, drawn = self.layout, self.followed.drawn
        samples, arcs = layout.drawn_samples
        keys = 2 * layout.parts[0][layout.edge_of[samples]] + self.shares[samples]
        line, points = vertices.take(layout.vertex_at[samples], axis=0), drawn[arcs].reshape(-1, 3)
        wanted = (2 * arcs[:, None] + np.linspace(1e-9, 1 - 1e-9, drawn.shape[1])).ravel()
        after = np.searchsorted(keys, wanted)
        found = onto_segments(points, line.take(after - 1, axis=0), line.take(after, axis=0))[1]
        # A wire that was bent lengthwise is nearer to a segment beside its own.
        worst = np.flatnonzero(found > found.max() / 8)
        if self.followed.gaps.max() < found.max() / 4:
            return float(found.max())
        near = np.clip(after[worst, None] + index_range(-4, 5), 1, len(keys) - 1)
        is_own = keys[near] // 2 == keys[near - 1] // 2
        distances = onto_segments(points[worst, None], line[near - 1], line[near])[1]
        found[worst] = np.where(is_own, distances, np.inf).min(axis=1)
        return float(found.max())

    def _paced(self) -> Floats:
        """The samples' shares of their edges: even, but with no jump of pace inside a side."""
        layout = self.layout
        if not len(layout.passing):
            return layout.times
        paces = (self.sizes / layout.counts)[layout.passing // 2]
        speeds = np.ones(len(layout.ends))
        speeds[layout.passing] = 2 * paces[:, ::-1] / paces.sum(axis=1, keepdims=True)
        _, rise, first, second = hermite(layout.times).T
        return rise + first * speeds[2 * layout.edge_of] + second * speeds[2 * layout.edge_of + 1]
