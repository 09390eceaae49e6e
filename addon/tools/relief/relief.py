"""Relief: a sheet whose height is a function of the strokes drawn on it."""

from __future__ import annotations

from contextlib import suppress
from typing import TYPE_CHECKING

import bpy

from ....core.errors import InputError
from ...bridge.context import Context
from ...bridge.objects import CURVE_SOURCES
from ...kit.feature import Feature
from ...kit.generate import Generate
from ...kit.layouts import RowList, draw_props, settings_layout, subpanel
from ...kit.section_list import ACTIVE_ROW, active_row, forget_rows
from ...kit.selection import CURVES
from ...live.recipe import Recipe
from ...live.tool import LiveTool, OwnData, Result
from .settings import LAYERS, OWN_PLANE, LayerEntry, ReliefSettings

if TYPE_CHECKING:
    from ....core.curves.smoothing import Polygon
    from ...bridge.output import Output


class Relief(LiveTool[ReliefSettings, "list[Polygon]"]):
    name, label, settings = "relief", "Relief", ReliefSettings
    icon = "RNDCURVE"

    def place(self, result: bpy.types.Object, sources: list[bpy.types.Object]) -> None:
        """At the world's origin, which the usual planes go through."""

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
        from .drawing import ReliefDrawing, own_plane

        if result.settings.plane == "OWN":
            plane = own_plane([own for polygons in inputs for own in polygons])
            if plane is not None:
                OWN_PLANE.set(result.recipe, plane.ravel().tolist())
        return ReliefDrawing.of(result, inputs).output(result.settings)

    def draw_settings(self, layout: bpy.types.UILayout, settings: ReliefSettings) -> None:
        draw_props(layout, settings, "mode", "radius", "depth", "falloff", "furrow", "filled")
        draw_props(layout, settings, *(["edge"] if settings.filled else []), "plane", "fit")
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

    def prefill(self, context: Context) -> None:
        import numpy as np

        from ....core.geometry import box_diagonal

        super().prefill(context)
        if not (polygons := self._polygons(context)):
            return
        size = box_diagonal(np.concatenate([own.points[:, :3] for own in polygons]))
        is_filled = all(own.closed for own in polygons)
        usual: dict[str, object] = {"plane": "OWN", "filled": is_filled}
        if size:
            # Two edges fit in a letter's stem, which is about a tenth of the letter's size.
            detail = float(np.median([box_diagonal(own.points[:, :3]) for own in polygons]))
            radius = (is_filled and detail / 30) or size / 40
            usual |= {"radius": radius, "depth": radius * (1.5 if is_filled else 0.75)}
            usual |= {"margin": size / 20, "base": size / 40}
        for name, value in usual.items():
            if not self.is_given(name):
                setattr(self, name, value)

    def _polygons(self, context: Context) -> list[Polygon]:
        from ...live.sources import control_polygons

        depsgraph = context.evaluated_depsgraph_get()
        with suppress(InputError):  # The build reports it.
            read = (control_polygons(own, depsgraph, True) for own in self.takes.chosen(context))
            return [own for polygons in read for own in polygons]
        return []

    def complete(self, settings: ReliefSettings, context: Context) -> None:
        from .drawing import own_plane

        plane = None if self.is_given("plane") else own_plane(self._polygons(context))
        if plane is not None and abs(plane[2, 2]) < 0.1:  # From above it is only a line.
            settings.plane = "OWN"
        settings.filled |= self.implies("edge", "filled")
        if self.implies("size", "fit") or self.implies("center", "fit"):
            settings.fit = False


FEATURE = Feature.generating(
    SPLIT_TWEAK_OT_relief, LayerEntry, SPLIT_TWEAK_UL_layers, attached=(LAYERS, OWN_PLANE)
)
