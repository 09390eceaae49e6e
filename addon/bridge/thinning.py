"""A Blender mesh for the simplifier, and a copy of it with the simplifier's triangles."""

from __future__ import annotations

from typing import cast

import bmesh
import bpy
import numpy as np

from ...core.arrays import Floats, Indices, Mask, as_indices, index_range
from ...core.checks import finite_points
from ...core.errors import InputError
from ...core.geometry import unit
from ...core.meshes.connectivity import Connectivity
from ...core.meshes.simplify.carrying import Blends
from ...core.meshes.simplify.morphs import skin_of
from ...core.meshes.simplify.preparing import classes_of, jumps_mostly
from ...core.meshes.simplify.search import Simplified, Simplifier
from ...core.packing import edge_keys
from .arrays import (
    Values,
    is_readable,
    read,
    read_attribute,
    triangles_of,
    write,
    write_attribute,
)
from .mesh_copy import Layer
from .meshes import write_mesh
from .solids import mesh_solid
from .written import forget_written

_NOT_CARRIED = "position", "custom_normal"


class Thinning:
    """`shown` are its vertices with its shape keys as they stand, and `shapes` those keys.

    `bones` are the numbers of the vertex groups that a rig moves.
    """

    def __init__(
        self,
        mesh: bpy.types.Mesh,
        shown: Floats,
        shapes: list[Floats],
        frame: Floats,
        name: str,
        bones: list[int],
    ) -> None:
        if not len(mesh.polygons):
            raise InputError(f"{name} has no faces to simplify")
        self._mesh, self._shapes, self._frame = mesh, shapes, frame
        self._shown = finite_points(shown, name)
        corners, faces = triangles_of(mesh)
        self._corners, self._faces = as_indices(corners), as_indices(faces)
        self.count = len(faces)
        self._layers = [
            Layer(own.name, own.data_type, own.domain, read_attribute(mesh, own.name))
            for own in mesh.attributes
            if (own.name[0] != "." or own.name == ".uv_seam")
            and own.name not in _NOT_CARRIED
            and is_readable(mesh, own.name)
        ]
        self._welded = self._weld()
        self._edges = self._welded[read_attribute(mesh, ".edge_verts")]
        triangles = self._welded[read_attribute(mesh, ".corner_vert")[self._corners]]
        self._normals = read(mesh.corner_normals, "vector", 3) if mesh.has_custom_normals else None
        self._is_flat = self._normals is not None and jumps_mostly(
            triangles, classes_of(self._normals, step=2e-2)[self._corners]
        )
        try:
            self.simplifier = Simplifier(
                self._shown @ frame.T,
                triangles,
                self._keys(triangles),
                self._marks(triangles),
                [(own - shapes[0]) @ frame.T for own in shapes[1:]],
                self._skin(bones) if bones else None,
            )
        except InputError as error:
            raise InputError(f"{name} has no faces to simplify") from error

    def written(self, found: Simplified) -> bpy.types.Mesh:
        """A new mesh. Loose edges and vertices come after the faces' vertices, as they were."""
        loose = (
            mesh_solid(self._mesh).triangles[self.count :]
            if self._has_loose_parts
            else np.zeros((0, 3), np.int64)
        )
        kept, lines = np.unique(loose[:, :2], return_inverse=True)
        lines = len(found.vertices) + lines.reshape(-1, 2)[loose[:, 0] != loose[:, 1]]
        sources, weights = found.from_vertices
        blends = Blends(
            np.concatenate([sources, as_indices(kept)[:, None].repeat(3, axis=1)]),
            np.concatenate([weights, np.eye(3)[:1].repeat(len(kept), axis=0)]),
        )
        shown = np.concatenate([found.vertices @ np.linalg.inv(self._frame).T, self._shown[kept]])
        shapes = [shown + blends.of(own - self._shown) for own in self._shapes]
        mesh = self._with_geometry(shapes[0] if shapes else shown, found.triangles, lines, blends)
        for block, own in zip(
            mesh.shape_keys.key_blocks if mesh.shape_keys else (), shapes, strict=False
        ):
            write(block.data, "co", own)
        corners = Blends(
            self._corners.ravel()[found.from_corners.sources], found.from_corners.weights
        )
        edges = self._edge_sources(mesh, found, kept)
        for layer in self._layers:
            values = layer.values
            if layer.domain == "FACE":
                values = values[self._faces[found.origins]]
            elif layer.domain == "EDGE":
                values = np.concatenate([values, np.zeros_like(values[:1])])[edges]
            else:
                values = (
                    _blended(blends, values)
                    if layer.domain == "POINT"
                    else _blended(corners, values)[found.wedges.ravel()]
                )
            write_attribute(mesh, layer.name, values, layer.kind, layer.domain)
        self._copy_roles(mesh)
        if self._is_flat:
            mesh.shade_flat()
        elif self._normals is not None:
            mesh.normals_split_custom_set(
                unit(corners.of(self._normals))[found.wedges.ravel()].tolist()
            )
        mesh.update()
        return mesh

    @property
    def _has_loose_parts(self) -> bool:
        return len(mesh_solid(self._mesh).triangles) > self.count

    def _weld(self) -> Indices:
        """Vertices in one place are one, unless a shape key or a bone would part them."""
        classes = classes_of(self._shown, *self._shapes)
        doubles = np.flatnonzero(np.bincount(classes)[classes] > 1)
        if not any(
            len(self._mesh.vertices[n].groups) for n in doubles[:: 1 + len(doubles) // 64].tolist()
        ):
            return classes
        seen: dict[object, int] = {}
        for n in doubles.tolist():
            classes[n] = seen.setdefault((classes[n], *sorted(self._weights(n).items())), n)
        return classes

    def _weights(self, vertex: int) -> dict[int, float]:
        return {own.group: own.weight for own in self._mesh.vertices[vertex].groups}

    def _skin(self, bones: list[int]) -> Floats:
        """Blender has no way to read weights in bulk."""
        rows = [(v.index, own.group, own.weight) for v in self._mesh.vertices for own in v.groups]
        table = np.array(rows, float).reshape(-1, 3)
        vertices, groups, weights = table[np.isin(table[:, 1], bones)].T
        return skin_of(
            len(self._shown), vertices.astype(np.int64), groups.astype(np.int64), weights
        )

    def _keys(self, triangles: Indices) -> Indices:
        """What must not run together: UVs, materials, and colours or normals that seldom jump."""
        keys, uv_maps = [np.zeros(self._corners.size)], self._mesh.uv_layers.keys()
        normals = (
            [Layer("", "FLOAT_VECTOR", "CORNER", self._normals)]
            if self._normals is not None
            else []
        )
        for layer in self._layers + normals:
            if layer.name in ("material_index", "sharp_face"):
                keys.append(layer.values[self._faces].repeat(3).astype(float))
            elif layer.domain == "CORNER":
                own = classes_of(layer.values, step=1e-6 if layer.name in uv_maps else 2e-2)[
                    self._corners
                ]
                if layer.name in uv_maps or not jumps_mostly(triangles, own):
                    keys.append(own.ravel().astype(float))
        return classes_of(*keys).reshape(-1, 3)

    def _marks(self, triangles: Indices) -> Mask:
        """Sharp edges, seams and creases, unless most edges are such."""
        is_marked = np.zeros(len(self._edges), bool)
        for layer in (own for own in self._layers if own.domain == "EDGE"):
            is_set = layer.values.reshape(len(is_marked), -1).any(axis=1)
            is_marked |= is_set & (2 * np.count_nonzero(is_set) < len(is_set))
        self._marked = np.flatnonzero(is_marked)
        return np.isin(
            edge_keys(triangles, triangles[:, [1, 2, 0]]), edge_keys(*self._edges[is_marked].T)
        )

    def _edge_sources(self, mesh: bpy.types.Mesh, found: Simplified, kept: Indices) -> Indices:
        """For each new edge an old one between the same clusters, at best a marked one; or -1."""
        order = np.concatenate([self._marked, index_range(len(self._edges))])
        ends = np.maximum(found.vertex_of[self._edges[order]], 0)
        keys, firsts = np.unique(edge_keys(*ends.T), return_index=True)
        wanted = edge_keys(*read_attribute(mesh, ".edge_verts").T)
        at = np.searchsorted(keys, wanted) % len(keys)
        return np.where(keys[at] == wanted, order[firsts[at]], -1)

    def _with_geometry(
        self, vertices: Floats, triangles: Indices, lines: Indices, blends: Blends
    ) -> bpy.types.Mesh:
        """By way of BMesh, so that a copy keeps its materials, groups and animated keys."""
        bare, editing = bpy.data.meshes.new("Simplifying"), bmesh.new()
        try:
            write_mesh(
                bare,
                vertices,
                Connectivity(triangles.ravel(), np.full(len(triangles), 3, np.int64)),
                lines,
            )
            editing.from_mesh(bare)
            if any(len(self._mesh.vertices[n].groups) for n in np.unique(blends.sources).tolist()):
                layer = editing.verts.layers.deform.verify()
                for vertex, sources, shares in zip(
                    editing.verts, blends.sources.tolist(), blends.weights.tolist(), strict=True
                ):
                    weights = cast(dict[int, float], vertex[layer])
                    for source, share in zip(sources, shares, strict=True):
                        for group, weight in self._weights(source).items() if share > 1e-6 else ():
                            weights[group] = weights.get(group, 0.0) + share * weight
            mesh = self._mesh.copy()
            editing.to_mesh(mesh)
        finally:
            editing.free()
            bpy.data.meshes.remove(bare)
        forget_written(mesh)
        return mesh

    def _copy_roles(self, mesh: bpy.types.Mesh) -> None:
        for old, new in zip(self._mesh.uv_layers, mesh.uv_layers, strict=False):
            new.active, new.active_render = old.active, old.active_render
        colours = self._mesh.color_attributes
        if colours.active_color_name:
            mesh.color_attributes.active_color_name = colours.active_color_name
            mesh.color_attributes.default_color_name = colours.default_color_name


def _blended(blends: Blends, values: Values) -> Values:
    return (
        blends.of(values).astype(values.dtype)
        if values.dtype.kind == "f"
        else blends.nearest_of(values)
    )
