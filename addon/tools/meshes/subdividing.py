"""Subdividing a mesh together with its creases, UV maps and materials."""

from dataclasses import dataclass, replace

import bpy
import numpy as np

from ....core.arrays import Floats, Mask, as_indices
from ....core.checks import checked_levels, refuse_oversize
from ....core.meshes.check import examine
from ....core.meshes.subdivision import split_corner_values, subdivided
from ...bridge.arrays import Values
from ...bridge.mesh_copy import Layer, MeshCopy, MeshOutput
from ...bridge.objects import named

_MODIFIER = "Split&Tweak Catmull-Clark"


@dataclass(frozen=True)
class _Output(MeshOutput):
    modifier_levels: int | None = None

    def write(self, result: bpy.types.Object, same_topology: bool) -> str:
        modifier = named(result.modifiers, _MODIFIER)
        if self.modifier_levels is not None:
            modifier = modifier or result.modifiers.new(_MODIFIER, "SUBSURF")
            assert isinstance(modifier, bpy.types.SubsurfModifier)
            modifier.levels = modifier.render_levels = self.modifier_levels
        elif modifier:
            result.modifiers.remove(modifier)
        return super().write(result, same_topology)


def by_modifier(mesh: MeshCopy, matrix: Floats, levels: int) -> MeshOutput:
    refuse_oversize(len(mesh.corners) * 4 ** checked_levels(levels) // 4)
    creases = np.maximum(_on_edges(mesh, "crease_edge"), _sharp_edges(mesh))
    layers = [layer for layer in mesh.layers if layer.name != "crease_edge"]
    layers.append(Layer("crease_edge", "FLOAT", "EDGE", creases))
    return _Output(replace(mesh, layers=layers), matrix, levels)


def by_rule(mesh: MeshCopy, matrix: Floats, levels: int, s: float) -> MeshOutput:
    examine(mesh.corners, mesh.sizes).require_manifold(mesh.name)
    corners, faces = mesh.manifold_triangles()
    triangles, sizes = as_indices(mesh.corners[corners]), np.full(len(faces), 3, np.int64)
    examine(triangles.ravel(), sizes).require_manifold(f"{mesh.name}, in triangles,")
    edges, sides = mesh.corner_edges[corners], np.stack([triangles, triangles[:, [1, 2, 0]]], 2)
    is_edge = (np.sort(mesh.edges[edges], axis=2) == np.sort(sides, axis=2)).all(axis=2)
    is_crease = _sharp_edges(mesh)[edges] & is_edge
    points, triangles, sharp = subdivided(mesh.vertices, triangles, is_crease, levels, s)
    layers = [
        replace(layer, values=layer.values[faces].repeat(4**levels))
        if layer.domain == "FACE"
        else replace(layer, values=split_corner_values(layer.values[corners], levels))
        for layer in mesh.layers
        if layer.domain != "EDGE"
    ]
    finer = replace(
        MeshCopy.of_triangles(points, triangles),
        layers=layers,
        materials=mesh.materials,
        sharp_edges=np.column_stack([triangles[sharp], triangles[:, [1, 2, 0]][sharp]]),
    )
    return _Output(finer, matrix, figures=[f"{len(triangles):,} triangles"])


def _on_edges(mesh: MeshCopy, name: str) -> Values:
    return next((own.values for own in mesh.layers if own.name == name), np.zeros(len(mesh.edges)))


def _sharp_edges(mesh: MeshCopy) -> Mask:
    return (_on_edges(mesh, "sharp_edge") > 0) | (_on_edges(mesh, "crease_edge") > 0.5)
