"""Writing a surface into a result's mesh, touching as little as the change allows."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from functools import cached_property

import bpy
import numpy as np
from mathutils.geometry import tessellate_polygon

from ...core.arrays import Floats, Indices, index_range
from ...core.geometry import area_vector, is_mirroring
from ...core.meshes.connectivity import Connectivity
from ...core.surfaces.caps import Lid, joined
from ...core.surfaces.grid import Grid
from ...core.surfaces.surface import Surface, projected
from ...core.surfaces.survey import cell_count, surveyed
from .arrays import Values, positions, read_attribute
from .crossings import MOST_INSPECTED, crossing_places
from .digest import digest
from .fingerprints import element_counts, has_written_uvs, is_near, mesh_digest, uv_digest
from .meshes import UV_MAP, move_vertices, write_mesh, write_uvs
from .objects import mesh_of
from .output import Output
from .written import written_on

# Of corners. Beyond it, noting the UVs by themselves would slow every edit.
_MOST_APPLIED = 1_000_000


@dataclass(frozen=True)
class SurfaceOutput(Output):
    surfaces: list[Surface]
    smooth: bool
    lids: list[Lid]
    uv_lengths: bool
    is_shaded_evenly = True

    def transformed(self, matrix: Floats) -> "SurfaceOutput":
        lids = [lid.flipped() for lid in self.lids] if is_mirroring(matrix) else self.lids
        return replace(self, surfaces=[own.transformed(matrix) for own in self.surfaces], lids=lids)

    @property
    def topology(self) -> str:
        grids = [_as_first_stored(surface.grid) for surface in self.surfaces]
        return digest(grids, self.smooth, self._caps, *self.lids)

    @property
    def inspected_faces(self) -> int:
        return cell_count(self.surfaces)

    def flaws(self) -> Floats:
        survey = surveyed(self.surfaces, MOST_INSPECTED)
        return np.concatenate([survey.folds, crossing_places(survey.vertices, survey.quads)])

    def write(self, result: bpy.types.Object, same_topology: bool) -> str:
        mesh = mesh_of(result)
        _ = self._caps  # They need Blender, which the worker must not call.
        # NumPy lets go of the interpreter, so a second core can do its part while Blender writes.
        with ThreadPoolExecutor(1) as worker:
            uvs = worker.submit(self._uvs)
            vertices = self._vertices().astype(np.float32)
            if same_topology:
                move_vertices(mesh, vertices)
            else:
                write_mesh(mesh, vertices, self._connectivity())
                if not self.smooth:
                    mesh.shade_flat()
            written = worker.submit(mesh_digest, element_counts(mesh), vertices, uvs.result())
            write_uvs(mesh, uvs.result())
            written_on(mesh).uvs = (
                uv_digest(uvs.result()) if len(mesh.loops) <= _MOST_APPLIED else ""
            )
            return written.result()

    def is_shown_by(self, result: bpy.types.Object) -> bool:
        mesh = mesh_of(result)
        uvs = read_attribute(mesh, UV_MAP, np.zeros(len(mesh.loops)))
        return is_near(positions(mesh), self._vertices()) and (
            has_written_uvs(mesh) or is_near(uvs, self._uvs())
        )

    def _vertices(self) -> Floats:
        return _end_to_end([surface.vertices for surface in self.surfaces])

    def _uvs(self) -> Floats:
        pairs = zip(self.surfaces, self._caps, strict=True)
        parts = [_with_caps(surface.corner_uvs(self.uv_lengths), caps) for surface, caps in pairs]
        vertices = self._vertices() if self.lids else np.zeros(0)
        for lid in self.lids:
            uvs = projected(
                vertices[np.concatenate(lid.faces)], vertices[lid.rims[0]], self.uv_lengths
            )
            parts.append(uvs.astype(np.float32))
        return _end_to_end(parts)

    def _connectivity(self) -> Connectivity:
        parts = [surface.grid.connectivity() for surface in self.surfaces]
        for number, (faces, caps) in enumerate(zip(parts, self._caps, strict=True)):
            if caps is not None:
                corners = _with_caps(faces.corners, caps)
                parts[number] = Connectivity(
                    corners, np.full(len(corners) // 3, 3, np.int64), faces.sharp_edges
                )
        if len(parts) == 1:
            return parts[0]
        return joined(parts, [len(surface.vertices) for surface in self.surfaces], self.lids)

    @cached_property
    def _caps(self) -> list[Indices | None]:
        return [_cap_triangles(surface) for surface in self.surfaces]


def _as_first_stored(grid: Grid) -> list[object]:
    """Stored digests are of the first ten fields, so the later ones count only if they are set."""
    values = list(vars(grid).values())
    return values if any(values[10:]) else values[:10]


def _end_to_end(arrays: list[Values]) -> Values:
    return np.concatenate(arrays) if len(arrays) > 1 else arrays[0]


def _cap_triangles(surface: Surface) -> Indices | None:
    """The corners of Blender's triangles for the caps, counted back from the last corner."""
    rims = surface.grid.rims() if surface.grid.triangles else []
    start, corners = -sum(map(len, rims)), []
    for rim in rims:
        outline = surface.vertices[rim]
        triangles = np.array(tessellate_polygon([outline.tolist()]), np.int64).reshape(-1, 3)
        if len(triangles) != len(rim) - 2:  # A cap without area, as at a radius of 0.
            triangles = index_range(len(rim) - 2)[:, None] * [0, 1, 1] + [0, 1, 2]
        a, b, c = outline[triangles.T]
        backwards = np.cross(b - a, c - a).sum(axis=0) @ area_vector(outline) < 0
        corners.append(start + (triangles[:, ::-1] if backwards else triangles).ravel())
        start += len(rim)
    return np.concatenate(corners) if corners else None


def _with_caps(by_corner: Values, caps: Indices | None) -> Values:
    return by_corner if caps is None else np.concatenate([by_corner[: caps.min()], by_corner[caps]])
