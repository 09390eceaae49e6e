"""Subdivide Mesh: Loop, the butterfly, a blend of the two, or Blender's Catmull-Clark."""

from __future__ import annotations

from typing import TYPE_CHECKING

import bpy

from ....core.errors import InputError
from ...bridge import props
from ...bridge.objects import MESH_SOURCES
from ...kit.feature import Feature
from ...kit.generate import Generate
from ...kit.selection import Takes
from ...kit.settings import levels_setting
from ...live.recipe import Settings
from ...live.tool import LiveTool, Result, take_space_of

if TYPE_CHECKING:
    from ....core.arrays import Floats
    from ...bridge.mesh_copy import MeshCopy
    from ...bridge.output import Output


class SubdivideSettings(Settings):
    scheme: str = props.choice(
        "Shape",
        "How the vertices are tweaked after each split",
        (
            ("LOOP", "Soft", "The smoothest for triangles. Shrinks the shape. Loop's scheme", 1),
            (
                "BUTTERFLY",
                "Through Points",
                "Passes through the vertices. Bulges out. The butterfly scheme",
                2,
            ),
            ("BLEND", "Custom", "Between the two, as Jarek's rule is for curves", 3),
            ("CATMULL_CLARK", "Catmull-Clark", "Blender's own modifier, for comparison", 4),
        ),
    )
    blend: float = props.number(
        "Softness", "0 is the butterfly and 1 is Loop", 0.5, animatable=True, min=0, max=1
    )
    levels: int = levels_setting("Each level makes four faces of one", 2)


class Subdivide(LiveTool[SubdivideSettings, "tuple[MeshCopy, Floats]"]):
    name, label, settings = "subdivide_mesh", "Subdivided Mesh", SubdivideSettings
    icon = "MOD_SUBSURF"

    def place(self, result: bpy.types.Object, sources: list[bpy.types.Object]) -> None:
        take_space_of(sources[0], result)

    def read(
        self,
        source: bpy.types.Object,
        result: Result[SubdivideSettings],
        depsgraph: bpy.types.Depsgraph,
    ) -> tuple[MeshCopy, Floats]:
        from ...bridge.arrays import evaluated_matrix
        from ...bridge.mesh_copy import MeshCopy
        from ...live.sources import as_shown

        mesh = MeshCopy.of(as_shown(source, depsgraph), layers=("crease_edge",), triangulate=True)
        return mesh, evaluated_matrix(source, depsgraph)

    def build(
        self, result: Result[SubdivideSettings], inputs: list[tuple[MeshCopy, Floats]]
    ) -> Output:
        from ....core.meshes.subdivision import SCHEMES
        from . import subdividing

        settings, (mesh, matrix) = result.settings, inputs[0]
        if len(inputs) > 1:
            raise InputError("Subdivide Mesh takes one source: remove the others")
        if not len(mesh.sizes):
            raise InputError(f"{mesh.name} has no faces")
        if settings.scheme == "CATMULL_CLARK":
            return subdividing.by_modifier(mesh, matrix, settings.levels)
        s = settings.blend if settings.scheme == "BLEND" else SCHEMES[settings.scheme.lower()]
        return subdividing.by_rule(mesh, matrix, settings.levels, s)

    def draw_settings(self, layout: bpy.types.UILayout, settings: SubdivideSettings) -> None:
        layout.prop(settings, "scheme")
        if settings.scheme == "BLEND":
            layout.prop(settings, "blend")
        layout.prop(settings, "levels")


class SPLIT_TWEAK_OT_subdivide_mesh(Generate[SubdivideSettings], bpy.types.Operator):
    """Make a smooth, subdivided mesh that follows the active one"""

    bl_idname, bl_label = "split_tweak.subdivide_mesh", "Subdivide Mesh"
    tool, takes = Subdivide(), Takes("Select a mesh", MESH_SOURCES, most=1, active_first=True)


FEATURE = Feature.generating(SPLIT_TWEAK_OT_subdivide_mesh)
