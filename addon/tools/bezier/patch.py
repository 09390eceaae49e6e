"""Bézier Patch: a surface from a grid of points, given as a mesh or as rows of curves."""

from __future__ import annotations

from typing import TYPE_CHECKING

import bpy

from ...bridge import props
from ...kit.feature import Feature
from ...kit.generate import Generate
from ...kit.layouts import draw_props
from ...kit.section_list import SECTIONS, draw_sections, forget_rows, listed_data
from ...kit.selection import Takes
from ...kit.settings import levels_setting
from ...kit.surface_settings import FinishSettings, draw_finish, finished
from ...live.recipe import Recipe
from ...live.tool import LiveTool, OwnData, Result

if TYPE_CHECKING:
    from ....core.curves.smoothing import Polygon
    from ...bridge.surfaces import SurfaceOutput


_METHODS = {"CONTROL": None, "THROUGH": "four_point", "SMOOTH": "c2"}


class PatchSettings(FinishSettings):
    points: str = props.choice(
        "Points",
        "What the grid's points are to the surface",
        (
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
    levels: int = levels_setting("Each patch has 2 to this power of quads a side", 4)


class Patch(LiveTool[PatchSettings, "list[Polygon]"]):
    name, label, settings = "bezier_patch", "Bézier Patch", PatchSettings
    icon = "SURFACE_DATA"

    def read(
        self,
        source: bpy.types.Object,
        result: Result[PatchSettings],
        depsgraph: bpy.types.Depsgraph,
    ) -> list[Polygon]:
        from .patch_net import read_rows

        return read_rows(source, depsgraph, result.recipe)

    def build(self, result: Result[PatchSettings], inputs: list[list[Polygon]]) -> SurfaceOutput:
        from ....core.surfaces.patches import patch
        from .patch_net import net_of

        settings, first = result.settings, inputs[0][0]
        net, method = net_of(result.recipe, inputs), _METHODS[settings.points]
        return finished(settings, patch(net, first.closed, method, settings.levels, first.name))

    def draw_settings(self, layout: bpy.types.UILayout, settings: PatchSettings) -> None:
        draw_props(layout, settings, "points", "levels")
        draw_finish(layout.column(align=True), settings)

    def draw_extras(self, layout: bpy.types.UILayout, result: Result[PatchSettings]) -> None:
        if SECTIONS.of(result.recipe):
            draw_sections(layout, result.recipe, "Rows")

    def own_data(self, recipe: Recipe) -> OwnData:
        return listed_data(recipe)

    def forget_source(self, recipe: Recipe, index: int) -> None:
        forget_rows(SECTIONS.of(recipe), index)


class SPLIT_TWEAK_OT_bezier_patch(Generate[PatchSettings], bpy.types.Operator):
    """Make a Bézier surface from the selected grid mesh, or from curves that are its rows"""

    bl_idname, bl_label = "split_tweak.bezier_patch", "Bézier Patch"
    tool, takes = Patch(), Takes("Select a grid mesh, or curves with equal numbers of points")


FEATURE = Feature.generating(SPLIT_TWEAK_OT_bezier_patch)
