"""Writing a surface into a result's mesh, touching as little as the change allows."""

from dataclasses import dataclass, replace
from functools import cached_property

import bpy
import numpy as np
from mathutils.geometry import tessellate_polygon

from ...core.arrays import Floats, Indices, index_range
from ...core.geometry import area_vector
from ...core.meshes.connectivity import Connectivity
from ...core.surfaces.surface import Surface
from .arrays import Values, positions, read_attribute
from .digest import digest
from .fingerprints import is_near, mesh_digest
from .meshes import UV_MAP, move_vertices, write_mesh, write_uvs
from .objects import mesh_of
from .output import Output


@dataclass(frozen=True)
class SurfaceOutput(Output):
    surfaces: list[Surface]
    smooth: bool

    def transformed(self, matrix: Floats) -> "SurfaceOutput":
        return replace(self, surfaces=[surface.transformed(matrix) for surface in self.surfaces])

    @property
    def topology(self) -> str:
        return digest([surface.grid for surface in self.surfaces], self.smooth, self._caps)

    def write(self, result: bpy.types.Object, same_topology: bool) -> str:
        mesh = mesh_of(result)
        vertices = _end_to_end([surface.vertices for surface in self.surfaces]).astype(np.float32)
        if same_topology:
            move_vertices(mesh, vertices)
        else:
            write_mesh(mesh, vertices, self._connectivity())
            if not self.smooth:
                mesh.shade_flat()
        uvs = self._uvs()
        write_uvs(mesh, uvs)
        return mesh_digest(mesh, vertices, uvs)

    def is_shown_by(self, result: bpy.types.Object) -> bool:
        mesh = mesh_of(result)
        vertices = _end_to_end([surface.vertices for surface in self.surfaces])
        uvs = read_attribute(mesh, UV_MAP, np.zeros(len(mesh.loops)))
        return is_near(positions(mesh), vertices) and is_near(uvs, self._uvs())

    def _uvs(self) -> Floats:
        pairs = zip(self.surfaces, self._caps, strict=True)
        return _end_to_end([_with_caps(surface.corner_uvs(), caps) for surface, caps in pairs])

    def _connectivity(self) -> Connectivity:
        if len(self.surfaces) == 1 and self._caps[0] is None:
            return self.surfaces[0].grid.connectivity()
        corners, sizes, sharp, first = [], [], [], 0
        for surface, caps in zip(self.surfaces, self._caps, strict=True):
            faces = surface.grid.connectivity()
            corners.append(first + _with_caps(faces.corners, caps))
            sizes.append(
                faces.sizes if caps is None else np.full(len(corners[-1]) // 3, 3, np.int64)
            )
            sharp.append(first + faces.sharp_edges)
            first += len(surface.vertices)
        return Connectivity(_end_to_end(corners), _end_to_end(sizes), _end_to_end(sharp))

    @cached_property
    def _caps(self) -> list[Indices | None]:
        return [_cap_triangles(surface) for surface in self.surfaces]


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
