"""A whole mesh as plain data: what a tool needs to make another one like it."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...core.arrays import Floats, Indices, Mask
from ...core.checks import InputError, finite_points
from ...core.geometry import transformed
from ...core.mesh import Connectivity
from .arrays import positions, read, read_attribute, write_attribute
from .meshes import write_mesh

MESH_SOURCES = {"MESH", "CURVE", "SURFACE", "FONT"}
_LOOKS = ("material_index", "sharp_face", "sharp_edge")


@dataclass(frozen=True)
class Layer:
    name: str
    kind: str
    domain: str
    values: Floats


@dataclass(frozen=True)
class MeshCopy:
    name: str
    vertices: Floats
    edges: Indices
    corners: Indices
    corner_edges: Indices
    sizes: Indices
    layers: list[Layer]  # UV maps, material numbers and shading.
    materials: list[Any]

    @classmethod
    def of(cls, obj: Any, looks: bool = True, layers: tuple[str, ...] = ()) -> "MeshCopy":
        """In the object's own space. Without its `looks` it is much quicker to read."""
        if obj.type not in MESH_SOURCES:
            raise InputError(f"'{obj.name}' is not a mesh")
        is_direct = obj.type == "MESH" and not obj.original.data.is_editmode
        try:
            mesh = obj.data if is_direct else obj.to_mesh()
            if mesh is None or not len(mesh.vertices):
                raise InputError(f"'{obj.name}' is empty")
            none = np.zeros(0, np.int32)
            corners, corner_edges = (
                read_attribute(mesh, name) if looks and len(mesh.loops) else none
                for name in (".corner_vert", ".corner_edge")
            )
            starts = read(mesh.polygons, "loop_start", dtype=np.int32) if looks else none
            names = [*mesh.uv_layers.keys(), *_LOOKS, *layers] if looks else []
            present = filter(None, map(mesh.attributes.get, names))
            return cls(
                f"'{obj.name}'",
                finite_points(positions(mesh), f"'{obj.name}'"),
                read_attribute(mesh, ".edge_verts") if len(mesh.edges) else none.reshape(0, 2),
                corners,
                corner_edges,
                np.diff(starts, append=len(corners)) if len(starts) else none,
                [
                    Layer(a.name, a.data_type, a.domain, read_attribute(mesh, a.name))
                    for a in present
                ],
                [slot.material for slot in obj.original.material_slots] if looks else [],
            )
        finally:
            if not is_direct:
                obj.to_mesh_clear()

    def transformed(self, matrix: Floats) -> "MeshCopy":
        return replace(self, vertices=transformed(self.vertices, matrix))

    def only(self, faces: Mask) -> "MeshCopy":
        """Those faces, with their edges and vertices."""
        corners = faces.repeat(self.sizes)
        vertices, new_corners = np.unique(self.corners[corners], return_inverse=True)
        edges, new_corner_edges = np.unique(self.corner_edges[corners], return_inverse=True)
        kept = {"POINT": vertices, "EDGE": edges, "FACE": faces, "CORNER": corners}
        return replace(
            self,
            vertices=self.vertices[vertices],
            edges=np.searchsorted(vertices, self.edges[edges]),
            corners=new_corners,
            corner_edges=new_corner_edges,
            sizes=self.sizes[faces],
            layers=[replace(own, values=own.values[kept[own.domain]]) for own in self.layers],
        )

    def is_joined_like(self, other: "MeshCopy") -> bool:
        """The same edges between the same vertices, in whatever order."""
        if (len(self.vertices), len(self.edges)) != (len(other.vertices), len(other.edges)):
            return False
        if np.array_equal(self.edges, other.edges):
            return True
        own, others = (
            np.sort(np.sort(mesh.edges, axis=1) @ [1 << 32, 1]) for mesh in (self, other)
        )
        return np.array_equal(own, others)

    def write(self, mesh: Any, flip: bool = False) -> None:
        faces = Connectivity(self.corners, self.sizes, edges=(self.edges, self.corner_edges))
        write_mesh(mesh, self.vertices, faces)
        for layer in self.layers:
            write_attribute(mesh, layer.name, layer.values, layer.kind, layer.domain)
        if not mesh.materials:  # After that they are the user's to change.
            for material in self.materials:
                mesh.materials.append(material)
        if flip:
            mesh.flip_normals()
