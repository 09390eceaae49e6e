"""Relief: a sheet whose height is a function of the strokes drawn on it."""

from __future__ import annotations

from typing import TYPE_CHECKING

import bpy

from ...bridge.context import Context
from ...bridge.objects import CURVE_SOURCES
from ...kit.feature import Feature
from ...kit.generate import Generate
from ...kit.layouts import RowList, draw_props, settings_layout, subpanel
from ...kit.section_list import ACTIVE_ROW, active_row, forget_rows
from ...kit.selection import CURVES
from ...live.recipe import Recipe
from ...live.tool import LiveTool, OwnData, Result
from .settings import LAYERS, LayerEntry, ReliefSettings

if TYPE_CHECKING:
    from ....core.curves.smoothing import Polygon
    from ...bridge.output import Output


class Relief(LiveTool[ReliefSettings, "list[Polygon]"]):
    name, label, settings = "relief", "Relief", ReliefSettings
    icon = "RNDCURVE"

    def place(self, result: bpy.types.Object, sources: list[bpy.types.Object]) -> None:
        """At the world's origin, since that is where the plane is."""

    def read(
        self,
        source: bpy.types.Object,
        result: Result[ReliefSettings],
        depsgraph: bpy.types.Depsgraph,
    ) -> list[Polygon]:
        from ...live.sources import control_polygons

        return control_polygons(
            source, depsgraph, may_be_empty=True, generated=result.recipe.reads_modifiers
        )

    def build(self, result: Result[ReliefSettings], inputs: list[list[Polygon]]) -> Output:
        from .drawing import ReliefDrawing

        return ReliefDrawing.of(result, inputs).output(result.settings)

    def draw_settings(self, layout: bpy.types.UILayout, settings: ReliefSettings) -> None:
        draw_props(layout, settings, "mode", "radius", "depth", "falloff", "furrow", "plane", "fit")
        draw_props(layout, settings, *(["margin"] if settings.fit else ["size", "center"]))
        draw_props(layout, settings, "slope", "budget", "solid")
        if settings.solid:
            layout.prop(settings, "base")

    def draw_extras(self, layout: bpy.types.UILayout, result: Result[ReliefSettings]) -> None:
        recipe = result.recipe
        if body := subpanel(layout, "split_tweak_layers", "Layers"):
            body.template_list(
                "SPLIT_TWEAK_UL_layers", "", recipe, LAYERS.name, recipe, ACTIVE_ROW.name, rows=3
            )
            if layer := active_row(recipe, LAYERS.of(recipe)):
                draw_props(settings_layout(body), layer, "mode", "size", "strength")

    def own_data(self, recipe: Recipe) -> OwnData:
        return OwnData(
            options=[(e.source, e.name, e.mode, e.size, e.strength) for e in LAYERS.of(recipe)]
        )

    def forget_source(self, recipe: Recipe, index: int) -> None:
        forget_rows(LAYERS.of(recipe), index)

    def unsteady_setting(self, settings: ReliefSettings) -> str:
        return "its adaptive sheet"


class SPLIT_TWEAK_UL_layers(RowList[Recipe, LayerEntry], bpy.types.UIList):
    def draw_row(self, layout: bpy.types.UILayout, owner: Recipe, item: LayerEntry) -> None:
        layout.label(text=item.name or owner.sources[item.source].name, translate=False)


class SPLIT_TWEAK_OT_relief(Generate[ReliefSettings], bpy.types.Operator):
    """Make a sheet that the selected curves, text or Grease Pencil strokes raise, lower or etch"""

    bl_idname, bl_label = "split_tweak.relief", "Relief"
    tool, takes = Relief(), CURVES._replace(types=CURVE_SOURCES | {"FONT"})

    def complete(self, settings: ReliefSettings, context: Context) -> None:
        if self.implies("size", "fit") or self.implies("center", "fit"):
            settings.fit = False


FEATURE = Feature.generating(
    SPLIT_TWEAK_OT_relief, LayerEntry, SPLIT_TWEAK_UL_layers, attached=(LAYERS,)
)
