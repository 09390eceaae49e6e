"""Writing a network's surface into a result's mesh."""

from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache

import bpy
import numpy as np

from ...core.arrays import Floats
from ...core.geometry import is_mirroring, transformed
from ...core.surfaces.network.surface import NetworkSurface
from ...core.surfaces.network.tiling import Tiling
from ...core.surfaces.surface import projected
from .arrays import positions, read_attribute
from .crossings import MOST_INSPECTED, crossing_places
from .digest import digest
from .fingerprints import element_counts, has_written_uvs, is_near, mesh_digest, uv_digest
from .meshes import move_vertices, write_mesh, write_uvs
from .objects import mesh_of
from .output import Output
from .written import written_on


@dataclass(frozen=True)
class NetworkOutput(Output):
    surface: NetworkSurface
    smooth: bool
    uv_lengths: bool
    matrix: Floats = field(default_factory=lambda: np.eye(4))
    is_shaded_evenly = True

    def transformed(self, matrix: Floats) -> "NetworkOutput":
        return replace(self, matrix=matrix @ self.matrix)

    @property
    def topology(self) -> str:
        return digest(_faces_digest(self._tiling), self.smooth)

    @property
    def inspected_faces(self) -> int:
        return len(self._tiling.quads)

    def flaws(self) -> Floats:
        survey = self.surface.surveyed(MOST_INSPECTED)
        places = np.concatenate([survey.folds, crossing_places(survey.vertices, survey.quads)])
        return transformed(places, self.matrix)

    def write(self, result: bpy.types.Object, same_topology: bool) -> str:
        mesh, vertices = mesh_of(result), self._vertices.astype(np.float32)
        if same_topology:
            move_vertices(mesh, vertices)
        else:
            write_mesh(mesh, vertices, self._tiling.connectivity(self._vertices))
            if not self.smooth:
                mesh.shade_flat()
        uvs = self._uvs(mesh)
        is_steady = not self.uv_lengths and not self._tiling.capped
        state = _steady_uv_digest(self._tiling) if is_steady else uv_digest(uvs)
        if state != written_on(mesh).uvs or not same_topology:
            write_uvs(mesh, uvs)
            written_on(mesh).uvs = state
        return mesh_digest(element_counts(mesh), vertices, uvs)

    def is_shown_by(self, result: bpy.types.Object) -> bool:
        mesh = mesh_of(result)
        return is_near(positions(mesh), self._vertices) and has_written_uvs(mesh)

    @cached_property
    def _vertices(self) -> Floats:
        return transformed(self.surface.vertices, self.matrix)

    @cached_property
    def _tiling(self) -> Tiling:
        tiling = self.surface.tiling
        return tiling.flipped() if is_mirroring(self.matrix) else tiling

    def _uvs(self, mesh: bpy.types.Mesh) -> Floats:
        tiling = self._tiling
        uvs = tiling.corner_uvs(self.surface.frame.sizes if self.uv_lengths else None)
        # The mesh keeps the triangles that its caps got first.
        corners = read_attribute(mesh, ".corner_vert") if tiling.capped else np.zeros(0, np.int64)
        for rim in tiling.capped:
            own = corners[len(uvs) :][: 3 * (len(rim) - 2) if tiling.finish.triangles else len(rim)]
            cap = projected(self._vertices[own], self._vertices[rim], self.uv_lengths)
            uvs = np.concatenate([uvs, cap], dtype=np.float32)
        return uvs


@lru_cache(maxsize=8)
def _steady_uv_digest(tiling: Tiling) -> str:
    return uv_digest(tiling.corner_uvs())


@lru_cache(maxsize=8)
def _faces_digest(tiling: Tiling) -> str:
    # Large arrays are digested by their sums, which are blind to some exchanges of rows.
    order = tiling.quads[:: 1 + len(tiling.quads) // 1000]
    return digest(tiling.quads, order, tiling.sharp_edges, tiling.capped, tiling.finish)
