"""Carrying the materials of faces over to new faces."""

from dataclasses import dataclass

import bpy
import numpy as np

from ...core.arrays import Floats, Indices
from ...core.distance.points import nearest_faces
from .arrays import positions, read, read_attribute, read_indices, write_attribute


@dataclass(frozen=True)
class MaterialMap:
    """Which material the user gave to which part of the old surface."""

    vertices: Floats
    triangles: Indices
    materials: Indices

    @classmethod
    def of(cls, mesh: bpy.types.Mesh) -> "MaterialMap | None":
        materials = read_attribute(mesh, "material_index", np.zeros(len(mesh.polygons), np.int32))
        if not materials.any():
            return None
        triangles = read_indices(mesh.loop_triangles, "vertices", 3)
        faces = read_indices(mesh.loop_triangle_polygons, "value")
        return cls(positions(mesh), triangles, materials[faces])

    def copy_to(self, mesh: bpy.types.Mesh) -> None:
        if not len(mesh.polygons) or "material_index" in mesh.attributes:  # It brought its own.
            return
        nearest = nearest_faces(read(mesh.polygons, "center", 3), (self.vertices, self.triangles))
        write_attribute(mesh, "material_index", self.materials[nearest], "INT", "FACE")
