"""Writing very many sweeps into one mesh, as `surfaces.py` would write them one by one."""

from __future__ import annotations

from dataclasses import dataclass, replace
from itertools import islice

import numpy as np

from ...core.arrays import Floats, Indices, index_range, run_starts
from ...core.meshes.connectivity import Connectivity
from ...core.surfaces.sheaves import Sheaf, in_order
from .arrays import Values
from .crossings import MOST_INSPECTED
from .digest import digest
from .surfaces import SurfaceOutput


@dataclass(frozen=True, kw_only=True)
class SheavesOutput(SurfaceOutput):
    """It has `sheaves` in place of `surfaces`."""

    sheaves: list[Sheaf]

    def transformed(self, matrix: Floats) -> SheavesOutput:
        return replace(self, sheaves=[own.transformed(matrix) for own in self.sheaves])

    @property
    def topology(self) -> str:
        return digest([(own.grid, own.numbers) for own in self.sheaves], self.smooth)

    def former_topologies(self) -> list[str]:
        return [self._one_by_one().topology]

    @property
    def inspected_faces(self) -> int:
        return sum(own.points.size // 3 for own in self.sheaves)

    def flaws(self) -> Floats:
        """Of the first few."""
        count = 1 + self._count * MOST_INSPECTED // self.inspected_faces
        return self._one_by_one(count).flaws()

    def _one_by_one(self, count: int | None = None) -> SurfaceOutput:
        surfaces = list(islice(in_order(self.sheaves), count))
        return SurfaceOutput(surfaces, self.smooth, [], self.uv_lengths)

    @property
    def _count(self) -> int:
        return sum(len(own.numbers) for own in self.sheaves)

    def _vertices(self) -> Floats:
        return self._in_order([own.points.reshape(len(own.points), -1, 3) for own in self.sheaves])

    def _uvs(self) -> Floats:
        return self._in_order([own.corner_uvs(self.uv_lengths) for own in self.sheaves])

    def _connectivity(self) -> Connectivity:
        firsts = self._starts([own.grid.rows * own.grid.columns for own in self.sheaves])
        parts = [(own.grid.connectivity(), firsts[own.numbers, None]) for own in self.sheaves]
        return Connectivity(
            self._in_order([faces.corners + first for faces, first in parts]),
            self._in_order([faces.sizes + 0 * first for faces, first in parts]),
            self._in_order([faces.sharp_edges + first[..., None] for faces, first in parts]),
        )

    def _starts(self, sizes: list[int]) -> Indices:
        """Of each surface, if those of each sheaf have that size."""
        each = np.empty(self._count, np.int64)
        for sheaf, size in zip(self.sheaves, sizes, strict=True):
            each[sheaf.numbers] = size
        return run_starts(each)

    def _in_order(self, parts: list[Values]) -> Values:
        """From (surface, n, ...) of each sheaf, the rows of one surface after another."""
        rows = [own.reshape(own.shape[0] * own.shape[1], *own.shape[2:]) for own in parts]
        if len(parts) == 1:
            return rows[0]
        whole = np.empty((sum(map(len, rows)), *rows[0].shape[1:]), rows[0].dtype)
        starts = self._starts([own.shape[1] for own in parts])
        for sheaf, own in zip(self.sheaves, parts, strict=True):
            whole[starts[sheaf.numbers, None] + index_range(own.shape[1])] = own
        return whole
