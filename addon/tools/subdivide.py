"""Subdivide Mesh: Loop, the butterfly, a blend of the two, or Blender's Catmull-Clark."""

from dataclasses import dataclass, replace
from typing import Any

import bpy
import numpy as np
from bpy.props import EnumProperty, FloatProperty

from ...core.arrays import Floats, Mask
from ...core.checks import InputError, checked_levels, refuse_oversize
from ...core.meshes.check import examine
from ...core.meshes.subdivision import SCHEMES, split_corner_values, subdivided
from ..bridge.arrays import world_matrix
from ..bridge.mesh_copy import MESH_SOURCES, Layer, MeshCopy, MeshOutput
from ..live.recipe import setting
from ..live.sources import current
from ..live.tool import LiveTool, take_space_of
from .feature import Feature
from .generate import Generate
from .settings import levels_setting

_MODIFIER = "Split&Tweak Catmull-Clark"


class SubdivideSettings:
    scheme: setting(
        EnumProperty,
        "Scheme",
        "How the vertices are tweaked after each split",
        items=(
            ("LOOP", "Loop", "The smoothest for triangles. Shrinks the shape", 1),
            ("BUTTERFLY", "Butterfly", "Passes through the vertices. Bulges out", 2),
            ("BLEND", "Blend", "Between the two, as Jarek's rule is for curves", 3),
            ("CATMULL_CLARK", "Catmull-Clark", "Blender's own modifier, for comparison", 4),
        ),
    )
    blend: setting(
        FloatProperty, "Blend", "0 is the butterfly and 1 is Loop", True, default=0.5, min=0, max=1
    )
    levels: levels_setting("Each level makes four faces of one", 2)


@dataclass(frozen=True)
class _Output(MeshOutput):
    modifier_levels: int | None = None

    def write(self, result: Any, same_topology: bool) -> str:
        modifier = result.modifiers.get(_MODIFIER)
        if self.modifier_levels is not None:
            modifier = modifier or result.modifiers.new(_MODIFIER, "SUBSURF")
            modifier.levels = modifier.render_levels = self.modifier_levels
        elif modifier:
            result.modifiers.remove(modifier)
        return super().write(result, same_topology)


class Subdivide(LiveTool):
    name, label, icon = "subdivide_mesh", "Subdivided Mesh", "MOD_SUBSURF"
    result_type, settings = "MESH", SubdivideSettings

    def place(self, result: Any, sources: list[Any]) -> None:
        take_space_of(sources[0], result)

    def read(self, source: Any, recipe: Any, depsgraph: Any) -> tuple[MeshCopy, Floats]:
        mesh = MeshCopy.of(current(source, depsgraph), layers=("crease_edge",), triangulate=True)
        return mesh, world_matrix(source.evaluated_get(depsgraph))

    def build(self, recipe: Any, inputs: list[tuple[MeshCopy, Floats]]) -> MeshOutput:
        settings, (mesh, matrix) = recipe.settings, inputs[0]
        if len(inputs) > 1:
            raise InputError("Subdivide Mesh takes one source: remove the others")
        if not len(mesh.sizes):
            raise InputError(f"{mesh.name} has no faces")
        layers = {layer.name: layer.values for layer in mesh.layers}
        none = np.zeros(len(mesh.edges))
        is_sharp = (layers.get("sharp_edge", none) > 0) | (layers.get("crease_edge", none) > 0.5)
        if settings.scheme == "CATMULL_CLARK":
            refuse_oversize(len(mesh.corners) * 4 ** checked_levels(settings.levels) // 4)
            creases = Layer(
                "crease_edge",
                "FLOAT",
                "EDGE",
                np.maximum(layers.get("crease_edge", none), is_sharp),
            )
            kept = [layer for layer in mesh.layers if layer.name != "crease_edge"]
            return _Output(replace(mesh, layers=[*kept, creases]), [], matrix, settings.levels)
        examine(mesh.corners, mesh.sizes).require_manifold(mesh.name)
        s = settings.blend if settings.scheme == "BLEND" else SCHEMES[settings.scheme.lower()]
        finer = _subdivided(mesh, is_sharp, settings.levels, s)
        return _Output(finer, [f"{len(finer.sizes):,} triangles"], matrix)

    def draw_settings(self, layout: Any, settings: Any) -> None:
        for name in ("scheme", *["blend"] * (settings.scheme == "BLEND"), "levels"):
            layout.prop(settings, name)


def _subdivided(mesh: MeshCopy, is_sharp: Mask, levels: int, s: float) -> MeshCopy:
    corners, faces = mesh.manifold_triangles()
    triangles = mesh.corners[corners].astype(np.int64)
    examine(triangles.ravel(), np.full(len(faces), 3, np.int64)).require_manifold(
        f"{mesh.name}, in triangles,"
    )
    edge = mesh.corner_edges[corners]
    is_side = (
        np.sort(mesh.edges[edge], axis=2)
        == np.sort(np.stack([triangles, triangles[:, [1, 2, 0]]], 2), axis=2)
    ).all(axis=2)
    points, triangles, sharp = subdivided(
        mesh.vertices, triangles, is_sharp[edge] & is_side, levels, s
    )
    layers = [
        replace(layer, values=layer.values[faces].repeat(4**levels))
        if layer.domain == "FACE"
        else replace(layer, values=split_corner_values(layer.values[corners], levels))
        for layer in mesh.layers
        if layer.domain != "EDGE"
    ]
    creases = np.column_stack([triangles[sharp], triangles[:, [1, 2, 0]][sharp]])
    return replace(
        MeshCopy.of_triangles(points, triangles),
        layers=layers,
        materials=mesh.materials,
        sharp_edges=creases,
    )


class SPLIT_TWEAK_OT_subdivide_mesh(Generate, SubdivideSettings, bpy.types.Operator):
    """Make a smooth, subdivided mesh that follows the active one"""

    bl_idname, bl_label = "split_tweak.subdivide_mesh", "Subdivide Mesh"
    tool, source_types, active_first = Subdivide(), MESH_SOURCES, True
    nothing_selected = "Select a mesh"

    @classmethod
    def sources(cls, context: Any) -> list[Any]:
        return super().sources(context)[:1]


FEATURE = Feature.of_live_tools("meshes", SPLIT_TWEAK_OT_subdivide_mesh)
