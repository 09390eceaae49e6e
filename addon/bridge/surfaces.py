"""Writing a surface into a result's mesh, touching as little as the change allows."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from mathutils.geometry import tessellate_polygon

from ...core.arrays import Floats, Indices
from ...core.distance.points import nearest_faces
from ...core.geometry import area_vector
from ...core.mesh import Connectivity
from ...core.surfaces.surface import Surface
from .arrays import positions, read, read_attribute, write_attribute
from .digest import digest
from .meshes import move_vertices, write_mesh, write_uvs


@dataclass(frozen=True)
class SurfaceOutput:
    surface: Surface
    smooth: bool

    def transformed(self, matrix: Floats) -> "SurfaceOutput":
        return replace(self, surface=self.surface.transformed(matrix))

    @property
    def topology(self) -> str:
        return digest(self.surface.grid, self.smooth, self._cap_triangles())

    @property
    def figures(self) -> list[str]:
        grid = self.surface.grid
        return [f"{grid.columns:,} along, {grid.rows:,} across"]

    def write(self, mesh: Any, same_topology: bool) -> None:
        vertices, uvs = self.surface.vertices.astype(np.float32), self.surface.corner_uvs()
        caps = self._cap_triangles()
        if same_topology:
            move_vertices(mesh, vertices)
        else:
            painted = _MaterialMap.of(mesh)
            write_mesh(mesh, vertices, self._connectivity(caps))
            if not self.smooth:
                mesh.shade_flat()
            if painted:
                painted.copy_to(mesh)
        write_uvs(mesh, uvs if caps is None else _with_cap_triangles(uvs, caps))

    def _connectivity(self, caps: Indices | None) -> Connectivity:
        faces = self.surface.grid.connectivity()
        if caps is None:
            return faces
        corners = _with_cap_triangles(faces.corners, caps)
        return replace(faces, corners=corners, sizes=np.full(len(corners) // 3, 3))

    def _cap_triangles(self) -> Indices | None:
        """The corners of Blender's triangles for the caps, counted back from the last corner."""
        rims = self.surface.grid.rims() if self.surface.grid.triangles else []
        start, corners = -sum(map(len, rims)), []
        for rim in rims:
            outline = self.surface.vertices[rim]
            triangles = np.array(tessellate_polygon([outline.tolist()])).reshape(-1, 3)
            a, b, c = outline[triangles.T]
            backwards = np.cross(b - a, c - a).sum(axis=0) @ area_vector(outline) < 0
            corners.append(start + (triangles[:, ::-1] if backwards else triangles).ravel())
            start += len(rim)
        return np.concatenate(corners) if corners else None


def _with_cap_triangles(by_corner: Floats, caps: Indices) -> Floats:
    return np.concatenate([by_corner[: caps.min()], by_corner[caps]])


@dataclass(frozen=True)
class _MaterialMap:
    """Which material the user gave to which part of the old surface."""

    vertices: Floats
    triangles: Indices
    materials: Indices

    @classmethod
    def of(cls, mesh: Any) -> "_MaterialMap | None":
        materials = read_attribute(mesh, "material_index", np.zeros(len(mesh.polygons), np.int32))
        if not materials.any():
            return None
        triangles = read(mesh.loop_triangles, "vertices", 3, np.int32)
        faces = read(mesh.loop_triangle_polygons, "value", dtype=np.int32)
        return cls(positions(mesh), triangles, materials[faces])

    def copy_to(self, mesh: Any) -> None:
        nearest = nearest_faces(read(mesh.polygons, "center", 3), (self.vertices, self.triangles))
        write_attribute(mesh, "material_index", self.materials[nearest], "INT", "FACE")
