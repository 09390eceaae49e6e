"""The faces of a network's mesh, with the user's openings and finish."""

from dataclasses import replace
from functools import cached_property, lru_cache

import numpy as np

from ...arrays import Complex, Floats, Indices, as_indices, running_total
from ...meshes.connectivity import Connectivity
from ...planar.polygons import triangulated
from ..surface import Finish
from .layout import Layout
from .sheets import axes_of
from .unfolding import unfolded


@lru_cache(maxsize=8)
def tiling_of(
    layout: Layout, off: frozenset[int], creased: tuple[int, ...], finish: Finish
) -> "Tiling":
    return Tiling(layout, off, creased, finish)


class Tiling:
    """The faces that are `off` are left out, but still shape those beside them."""

    def __init__(
        self, layout: Layout, off: frozenset[int], creased: tuple[int, ...], finish: Finish
    ) -> None:
        self.layout, self.off, self.creased, self.finish = layout, off, creased, finish
        structure = layout.structure
        is_on = np.array([cell.face not in off for cell in structure.cells], bool)
        self._shown = [(batch, is_on[batch.cells]) for batch in layout.batches]
        quads = np.concatenate(
            [b.vertices[on][:, b.patch.quads].reshape(-1, 4) for b, on in self._shown]
        )
        is_used = np.zeros(layout.vertex_count, bool)
        is_used[quads] = True
        self.kept = slice(None) if is_used.all() else np.flatnonzero(is_used)
        self._numbers = np.where(is_used, running_total(is_used) - 1, -1)
        self.quads = self._numbers[quads]
        self._pattern = as_indices([0, 1, 2, 0, 2, 3] if finish.triangles else [0, 1, 2, 3])[
            :: -1 if finish.inward else 1
        ]
        filled = {cell.face for cell in structure.cells}
        rims = [
            self._line(face.loop)[:-1]
            for n, face in enumerate(structure.faces)
            if face.is_rim and n not in filled
        ]
        self.rims = [rim[::-1] if finish.inward else rim for rim in rims if rim.min() >= 0]
        self.capped = self.rims if finish.caps else []

    def flipped(self) -> "Tiling":
        return tiling_of(
            self.layout, self.off, self.creased, replace(self.finish, inward=not self.finish.inward)
        )

    @cached_property
    def sharp_edges(self) -> Indices:
        lines = [self._line([2 * edge]) for edge in self.creased]
        lines += [np.append(rim, rim[0]) for rim in self.capped]
        pairs = np.concatenate(
            [np.zeros((0, 2), np.int64), *(np.column_stack([a[:-1], a[1:]]) for a in lines)]
        )
        return pairs[pairs.min(axis=1) >= 0]

    def connectivity(self, vertices: Floats) -> Connectivity:
        corners, size = self.quads[:, self._pattern].ravel(), 3 if self.finish.triangles else 4
        caps = self.capped
        if self.finish.triangles:
            flat = [vertices[rim] @ axes_of(vertices[rim])[:2].T for rim in caps]
            caps = [
                rim[face] for rim, own in zip(caps, flat, strict=True) for face in triangulated(own)
            ]
        sizes = np.append(
            np.full(len(corners) // size, size, np.int64), as_indices([len(f) for f in caps])
        )
        return Connectivity(np.concatenate([corners, *caps]), sizes, self.sharp_edges)

    def corner_uvs(self, sizes: Floats | None = None) -> Floats:
        """Of all but the caps. In the unit square, or else at these `sizes` of the edges."""
        return self._steady_uvs if sizes is None else self._uvs(unfolded(self.layout, sizes))

    @cached_property
    def _steady_uvs(self) -> Floats:
        shapes = unfolded(
            self.layout, np.array([edge.length for edge in self.layout.structure.edges])
        )
        corners = np.concatenate(shapes)
        return self._uvs(
            [own.real / corners.real.max() + 1j * own.imag / corners.imag.max() for own in shapes]
        )

    def _uvs(self, shapes: list[Complex]) -> Floats:
        parts = []
        for batch, is_on in (own for own in self._shown if own[1].any()):
            places = np.array([shapes[cell] for cell in batch.cells[is_on]]) @ batch.patch.weights.T
            parts.append(
                places.astype(np.complex64)[:, batch.patch.quads[:, self._pattern].ravel()].ravel()
            )
        return np.concatenate(parts).view(np.float32).reshape(-1, 2)

    def _line(self, halves: list[int]) -> Indices:
        lines = [self.layout.vertices_of(half) for half in halves]
        return self._numbers[np.concatenate([*(own[:-1] for own in lines), lines[-1][-1:]])]
