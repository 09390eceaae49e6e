"""The selected loops of a mesh in Edit Mode, and new faces between them."""

from __future__ import annotations

import itertools

import bmesh
import bpy
import numpy as np

from ....core.arrays import Floats, Indices, as_indices
from ....core.errors import InputError
from ....core.geometry import is_invertible, is_mirroring, transformed, unit
from ....core.graphs import components
from ....core.paths import edge_chains
from ....core.surfaces.bridging import Bridge, Rim
from ....core.surfaces.ends import onward_directions
from ...bridge.arrays import world_matrix
from ...bridge.objects import mesh_of


class SelectedLoops:
    """Selected faces give their outlines, and are to go. Other selected edges count as they are."""

    def __init__(self, obj: bpy.types.Object) -> None:
        self._data, self._matrix = mesh_of(obj), world_matrix(obj)
        if not is_invertible(self._matrix):
            raise InputError("It is scaled flat")
        self._mesh = bmesh.from_edit_mesh(self._data)
        self._regions = [face for face in self._mesh.faces if face.select]
        selected = [edge for edge in self._mesh.edges if edge.select]
        # Both borders of a strip one face wide select that face too, unasked.
        edges = [edge for edge in selected if sum(face.select for face in edge.link_faces) < 2]
        self._verts = list(dict.fromkeys(vert for edge in edges for vert in edge.verts))
        numbers = {vert: number for number, vert in enumerate(self._verts)}
        pairs = as_indices([[numbers[vert] for vert in edge.verts] for edge in edges]).reshape(
            -1, 2
        )
        if np.bincount(pairs.ravel()).max(initial=0) > 2:
            raise InputError("The selected edges branch: select separate loops")
        chains = edge_chains(pairs)
        if len(chains) < 2:
            raise InputError(f"Select two or more separate loops or regions, not {len(chains)}")
        if all(edge.is_boundary for edge in edges) and len(chains) > self._count_regions():
            self._regions = []
        self.rims = self._rims(edges, pairs, chains)

    def _count_regions(self) -> int:
        numbers = {face: number for number, face in enumerate(self._regions)}
        links = [
            (numbers[face], numbers[other])
            for face in numbers
            for edge in face.edges
            for other in edge.link_faces
            if other in numbers
        ]
        return len(np.unique(components(len(numbers), *as_indices(links).reshape(-1, 2).T)))

    def _rims(
        self, edges: list[bmesh.types.BMEdge], pairs: Indices, chains: list[tuple[Indices, bool]]
    ) -> list[Rim]:
        points = transformed(np.array([vert.co[:] for vert in self._verts], float), self._matrix)
        going = set(self._regions)
        beside = [[face for face in edge.link_faces if face not in going] for edge in edges]
        is_border = np.array([len(own) == 1 for own in beside])
        faces = [own[0] for own in beside if len(own) == 1]
        centres = transformed(
            np.array([face.calc_center_median()[:] for face in faces], float).reshape(-1, 3),
            self._matrix,
        )
        onward, facing = onward_directions(points, pairs[is_border], centres), np.zeros_like(points)
        normals = np.array([face.normal[:] for face in faces], float).reshape(-1, 3)
        facing[pairs[is_border]] = unit(normals @ np.linalg.inv(self._matrix[:3, :3]))[:, None]
        return [
            Rim(own, points[own], onward[own], facing[own].mean(axis=0), closed)
            for own, closed in chains
        ]

    def replace_by(self, bridges: list[Bridge]) -> None:
        if self._regions:
            inner = {
                own
                for face in self._regions
                for own in face.edges
                if all(f.select for f in own.link_faces) and len(own.link_faces) > 1
            }
            loose = {vert for face in self._regions for vert in face.verts} - set(self._verts)
            for face in self._regions:
                self._mesh.faces.remove(face)
            for edge in inner:
                self._mesh.edges.remove(edge)
            for vert in loose:
                self._mesh.verts.remove(vert)
        for own in bridges:
            self._add(own)
        self._mesh.normal_update()
        bmesh.update_edit_mesh(self._data)

    def _add(self, grid: Bridge) -> None:
        places = transformed(grid.points, np.linalg.inv(self._matrix))
        rows = [
            [
                self._verts[n] if is_rim else self._new_vert(place, self._verts[n])
                for place, n in zip(row, nearest, strict=True)
            ]
            for row, nearest, is_rim in zip(places, grid.nearest, grid.is_rim, strict=True)
        ]
        rims = [
            vert for row, is_rim in zip(rows, grid.is_rim, strict=True) if is_rim for vert in row
        ]
        like = next(
            (edge.link_faces[0] for vert in rims for edge in vert.link_edges if edge.is_boundary),
            None,
        )
        count, faces, uv_layers = len(rows[0]), [], self._mesh.loops.layers.uv.values()
        for row, column in itertools.product(
            range(len(rows) - 1), range(count - (not grid.closed))
        ):
            cell = [(row, column), (row, column + 1), (row + 1, column + 1), (row + 1, column)]
            corners = {
                rows[r][c % count]: (c / (count - (not grid.closed)), r / (len(rows) - 1))
                for r, c in cell
            }
            if len(corners) > 2 and not self._mesh.faces.get(list(corners)):
                faces.append(self._mesh.faces.new(list(corners)))
                faces[-1].smooth, faces[-1].material_index = (
                    (like.smooth, like.material_index) if like else (True, 0)
                )
                for loop, layer in itertools.product(faces[-1].loops, uv_layers):
                    loop[layer].uv = corners[loop.vert]
        new = set(faces)
        seams = [
            edge
            for face in faces
            for edge in face.edges
            if edge.is_manifold and not new.issuperset(edge.link_faces)
        ]
        is_backwards = not seams[0].is_contiguous if seams else is_mirroring(self._matrix)
        for face in faces:
            if is_backwards:
                face.normal_flip()
            face.select_set(True)

    def _new_vert(self, place: Floats, like: bmesh.types.BMVert) -> bmesh.types.BMVert:
        """With the weights of a rim's vertex, and moved as that is by each shape key."""
        vert = self._mesh.verts.new(place.tolist(), like)
        for layer in self._mesh.verts.layers.shape.values():
            vert[layer] = like[layer] + vert.co - like.co
        return vert
