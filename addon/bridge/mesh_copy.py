"""A whole mesh as plain data: what a tool needs to make another one like it."""

from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

import bpy
import numpy as np

from ...core.arrays import Floats, Indices, Mask, StoredIndices, index_range
from ...core.checks import finite_points
from ...core.errors import InputError
from ...core.geometry import is_mirroring, transformed
from ...core.grouping import representatives
from ...core.meshes.connectivity import Connectivity
from ...core.packing import edge_keys
from .arrays import (
    Values,
    positions,
    read_attribute,
    read_indices,
    triangles_of,
    write_attribute,
)
from .digest import digest
from .fingerprints import geometry_digest, is_near
from .meshes import move_vertices, write_mesh
from .objects import MESH_SOURCES, mesh_of, original
from .output import Output

if TYPE_CHECKING:
    from bpy.stub_internal.rna_enums import AttributeDomainItems, AttributeTypeItems

_LOOKS = ("material_index", "sharp_face", "sharp_edge")


@dataclass(frozen=True)
class Layer:
    name: str
    kind: "AttributeTypeItems"
    domain: "AttributeDomainItems"
    values: Values


@dataclass(frozen=True)
class MeshCopy:
    name: str
    vertices: Floats
    edges: StoredIndices
    corners: StoredIndices
    corner_edges: StoredIndices
    sizes: StoredIndices
    layers: list[Layer]  # UV maps, material numbers and shading.
    materials: list[bpy.types.Material | None]
    # Blender's triangles, if they were asked for: the corners of each, and its face.
    triangles: tuple[StoredIndices, StoredIndices] | None = None
    sharp_edges: Indices = field(default_factory=lambda: np.zeros((0, 2), np.int64))

    @classmethod
    def of_triangles(cls, vertices: Floats, triangles: Indices) -> "MeshCopy":
        """Blender finds the edges when it is written."""
        none, sizes = np.zeros(0, np.int64), np.full(len(triangles), 3, np.int64)
        return cls("The mesh", vertices, none.reshape(0, 2), triangles.ravel(), none, sizes, [], [])

    @classmethod
    def of(
        cls,
        obj: bpy.types.Object,
        looks: bool = True,
        layers: tuple[str, ...] = (),
        triangulate: bool = False,
    ) -> "MeshCopy":
        """In the object's own space. Without its `looks` it is much quicker to read."""
        if obj.type not in MESH_SOURCES:
            raise InputError(f"'{obj.name}' is not a mesh")
        is_direct = obj.type == "MESH" and not mesh_of(original(obj)).is_editmode
        try:
            mesh = mesh_of(obj) if is_direct else obj.to_mesh()
            if mesh is None or not len(mesh.vertices):
                raise InputError(f"'{obj.name}' is empty")
            none = np.zeros(0, np.int32)
            corners, corner_edges = (
                read_attribute(mesh, name) if looks and len(mesh.loops) else none
                for name in (".corner_vert", ".corner_edge")
            )
            starts = read_indices(mesh.polygons, "loop_start") if looks else none
            names = [*mesh.uv_layers.keys(), *_LOOKS, *layers] if looks else []
            present = [mesh.attributes[name] for name in names if name in mesh.attributes]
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
                [slot.material for slot in original(obj).material_slots] if looks else [],
                triangles_of(mesh) if triangulate else None,
            )
        finally:
            if not is_direct:
                obj.to_mesh_clear()

    def transformed(self, matrix: Floats) -> "MeshCopy":
        return replace(self, vertices=transformed(self.vertices, matrix))

    def as_once_on_windows(self) -> list["MeshCopy"]:
        """There release 0.1.0 stored digests of 32-bit sizes, and for some tools corners too."""
        narrow = replace(self, sizes=self.sizes.astype(np.int32))
        return [narrow, replace(narrow, corners=self.corners.astype(np.int32))]

    def manifold_triangles(self) -> tuple[StoredIndices, StoredIndices]:
        """`triangles`, but a quad whose diagonal is an edge elsewhere too takes its other one.

        That happens where two quads share two edges, as at Suzanne's nose.
        """
        assert self.triangles
        corners, faces = self.triangles[0].copy(), self.triangles[1]
        tails = self.corners[corners]
        edge = representatives(edge_keys(tails.ravel(), tails[:, [1, 2, 0]].ravel()))
        crowded = np.unique(faces.repeat(3)[np.bincount(edge)[edge] > 2])
        for quad in crowded[self.sizes[crowded] == 4]:
            own = np.searchsorted(faces, quad) + index_range(2)
            first = corners[own].min()
            corners[own] = first + (corners[own] - first + 1) % 4
        return corners, faces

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
        own, others = (np.sort(edge_keys(*mesh.edges.T)) for mesh in (self, other))
        return np.array_equal(own, others)

    def write(self, mesh: bpy.types.Mesh, flip: bool = False) -> None:
        edges = (self.edges, self.corner_edges) if len(self.edges) else None
        faces = Connectivity(self.corners, self.sizes, self.sharp_edges, edges)
        write_mesh(mesh, self.vertices, faces)
        for layer in self.layers:
            write_attribute(mesh, layer.name, layer.values, layer.kind, layer.domain)
        if not mesh.materials:  # After that they are the user's to change.
            for material in self.materials:
                mesh.materials.append(material)
        if flip:
            mesh.flip_normals()


@dataclass(frozen=True)
class MeshOutput(Output):
    mesh: MeshCopy
    matrix: Floats

    def transformed(self, matrix: Floats) -> "MeshOutput":
        return replace(self, matrix=matrix @ self.matrix)

    @property
    def topology(self) -> str:
        return self._topology_of(self.mesh)

    def former_topologies(self) -> list[str]:
        return [self._topology_of(mesh) for mesh in self.mesh.as_once_on_windows()]

    def write(self, result: bpy.types.Object, same_topology: bool) -> str:
        placed = self.mesh.transformed(self.matrix)
        if same_topology:
            move_vertices(mesh_of(result), placed.vertices)
        else:
            placed.write(mesh_of(result), flip=self._is_mirrored)
        return geometry_digest(mesh_of(result))

    def is_shown_by(self, result: bpy.types.Object) -> bool:
        return is_near(positions(mesh_of(result)), self.mesh.transformed(self.matrix).vertices)

    def _topology_of(self, mesh: MeshCopy) -> str:
        return digest(replace(mesh, vertices=mesh.vertices[:0], name=""), self._is_mirrored)

    @property
    def _is_mirrored(self) -> bool:
        return is_mirroring(self.matrix)
