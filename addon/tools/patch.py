"""Bézier Patch: a surface from a grid of points, given as a mesh or as rows of curves."""

from dataclasses import replace
from typing import Any

import bpy
import numpy as np
from bpy.props import EnumProperty

from ...core.arrays import Floats, as_indices
from ...core.checks import InputError
from ...core.curves.smoothing import Polygon, Smoothing
from ...core.geometry import transformed
from ...core.surfaces.loft import arranged
from ...core.surfaces.patches import grid_order, patch
from ...core.surfaces.sections import Section
from ..bridge.arrays import world_matrix
from ..bridge.mesh_copy import MeshCopy
from ..bridge.surfaces import SurfaceOutput
from ..live.recipe import setting
from ..live.sources import control_polygons, current
from ..live.tool import LiveTool
from .feature import Feature
from .generate import Generate
from .section_list import draw_sections, listed_sections
from .settings import levels_setting
from .surface_tool import FinishSettings

_METHODS = {"CONTROL": None, "THROUGH": "four_point", "SMOOTH": "c2"}


class PatchSettings(FinishSettings):
    points: setting(
        EnumProperty,
        "Points",
        "What the grid's points are to the surface",
        items=(
            (
                "CONTROL",
                "Control Net",
                "They pull it. 4, 7, 10... a side give joined bicubic patches",
                1,
            ),
            ("THROUGH", "On the Patch", "A bicubic patch passes through each 4 by 4 of them", 2),
            ("SMOOTH", "On It, Smooth", "It passes through them all, without creases", 3),
        ),
    )
    levels: levels_setting("Each patch has 2 to this power of quads a side", 4)


class Patch(LiveTool):
    name, label, icon = "bezier_patch", "Bézier Patch", "SURFACE_DATA"
    result_type, settings = "MESH", PatchSettings

    def read(self, source: Any, recipe: Any, depsgraph: Any) -> list[Polygon]:
        """The rows of points."""
        shown = current(source, depsgraph)
        if (
            source.type == "MESH"
            and len(recipe.sources) == 1
            and len((mesh := MeshCopy.of(shown)).sizes)
        ):
            order = grid_order(
                len(mesh.vertices), as_indices(mesh.edges), mesh.corners[: mesh.sizes[0]], mesh.name
            )
            rows = transformed(mesh.vertices, world_matrix(source.evaluated_get(depsgraph)))[order]
            return [_GridRow(row, False, mesh.name) for row in rows]
        return control_polygons(source, depsgraph)

    def build(self, recipe: Any, inputs: list[list[Polygon]]) -> SurfaceOutput:
        settings, rows = recipe.settings, [row for own in inputs for row in own]
        for row in rows:
            if len(row.points) != len(rows[0].points):
                raise InputError(
                    f"{row.name} has {len(row.points)} points but {rows[0].name} has "
                    f"{len(rows[0].points)}: the rows of a grid need equally many"
                )
        is_ordered = isinstance(rows[0], _GridRow) or len(rows) < 2 or len(rows[0].points) < 2
        net = (
            np.array([row.points[:, :3] for row in rows])
            if is_ordered
            else _in_order(recipe, inputs)
        )
        method = _METHODS[settings.points]
        return settings.output(patch(net, rows[0].closed, method, settings.levels, rows[0].name))

    def draw_settings(self, layout: Any, settings: Any) -> None:
        layout.prop(settings, "points")
        layout.prop(settings, "levels")
        settings.draw_surface(layout)

    def draw_extras(self, layout: Any, recipe: Any) -> None:
        if recipe.sections:
            draw_sections(layout, recipe, "Rows")


class _GridRow(Polygon):
    """A row of a mesh, whose place and direction are known already."""


def _in_order(recipe: Any, inputs: list[list[Polygon]]) -> Floats:
    by_source = {
        number: [
            Section.of(replace(row, through=row.through[:0]), Smoothing(), False) for row in own
        ]
        for number, own in enumerate(inputs)
    }
    sections = listed_sections(recipe, by_source, lambda found: arranged(found, closed=False))
    return np.array([section.row(0)[0][:, :3] for section in sections])


class SPLIT_TWEAK_OT_bezier_patch(Generate, PatchSettings, bpy.types.Operator):
    """Make a Bézier surface from the selected grid mesh, or from curves that are its rows"""

    bl_idname, bl_label = "split_tweak.bezier_patch", "Bézier Patch"
    tool = Patch()
    nothing_selected = "Select a grid mesh, or curves with equal numbers of points"


FEATURE = Feature.of_live_tools("bezier", SPLIT_TWEAK_OT_bezier_patch)
