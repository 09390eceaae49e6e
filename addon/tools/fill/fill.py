"""Fill: the faces that the selected lines enclose in their plane."""

from __future__ import annotations

from typing import TYPE_CHECKING

import bpy

from ....core.errors import InputError
from ...bridge import props
from ...bridge.context import Context
from ...bridge.objects import CURVE_SOURCES, curve_of, discard, mesh_of, select_only
from ...kit.feature import Feature
from ...kit.generate import Generate
from ...kit.layouts import draw_props, settings_layout
from ...kit.operators import Action
from ...kit.selection import Takes
from ...live.tool import LiveTool, Result, shown_result
from .settings import BOOLEANS, FillSettings

if TYPE_CHECKING:
    from ....core.arrays import Floats
    from ....core.curves.smoothing import Polygon
    from ...bridge.output import Output


class Fill(LiveTool[FillSettings, "list[Polygon]"]):
    name, label, settings = "fill", "Fill", FillSettings
    icon = "MOD_TRIANGULATE"

    def read(
        self, source: bpy.types.Object, result: Result[FillSettings], depsgraph: bpy.types.Depsgraph
    ) -> list[Polygon]:
        from ...live.sources import control_polygons

        return control_polygons(source, depsgraph, generated=result.recipe.reads_modifiers)

    def transformed(self, read: list[Polygon], matrix: Floats) -> list[Polygon]:
        return [polygon.transformed(matrix) for polygon in read]

    def build(self, result: Result[FillSettings], inputs: list[list[Polygon]]) -> Output:
        from . import faces

        return faces.filled(result.settings, inputs)

    def draw_settings(self, layout: bpy.types.UILayout, settings: FillSettings) -> None:
        draw_props(layout, settings, "keep", "gap", "levels", "thickness")
        if settings.keep not in BOOLEANS:
            layout.prop(settings, "merge")
        draw_props(layout, settings, "triangles", "colors")

    def draw_extras(self, layout: bpy.types.UILayout, result: Result[FillSettings]) -> None:
        layout.operator("split_tweak.separate_faces", icon="MOD_EXPLODE")

    def unsteady_setting(self, settings: FillSettings) -> str:
        return "its crossing lines"


class SPLIT_TWEAK_OT_fill(Generate[FillSettings], bpy.types.Operator):
    """Fill the faces that the selected curves, texts, edges or strokes enclose in their plane"""

    bl_idname, bl_label = "split_tweak.fill", "Fill"
    tool = Fill()
    takes = Takes(
        "Select curves, text, mesh edges or a Grease Pencil drawing",
        CURVE_SOURCES | {"FONT"},
        active_first=True,
    )
    separate: bool = props.switch("Separate", "Make an object of each face. Those are not live")
    keep: str

    def prefill(self, context: Context) -> None:
        """What Blender itself fills keeps the holes that it has there."""
        super().prefill(context)
        sources = self.takes.chosen(context)
        curves = [curve_of(own) for own in sources if own.type == "CURVE"]
        if self.is_given("keep"):
            return
        if any(own.type == "FONT" for own in sources):
            self.keep = "NON_ZERO"
        elif len(sources) == 1 and any(
            c.dimensions == "2D" and str(c.fill_mode) != "NONE" for c in curves
        ):
            self.keep = "EVEN_ODD"

    def run(self, context: Context) -> None:
        from ...bridge.colours import show_in_viewports
        from . import faces

        selection = [*context.selected_objects, *filter(None, [context.object])]
        result = self.generate(context)
        is_coloured = result.settings.colors
        if not mesh_of(result.object).polygons:
            self.warn(f"No face was found: {result.recipe.figure_lines[1]}")
        try:
            if self.separate:
                faces.separate(result, context)
        except InputError:
            discard(result.object)
            select_only(context, *selection)
            raise
        if is_coloured:
            show_in_viewports()

    def draw(self, context: bpy.types.Context) -> None:
        super().draw(context)
        settings_layout(self.layout).prop(self, "separate")


class SPLIT_TWEAK_OT_separate_faces(Action, bpy.types.Operator):
    """Replace the active fill by one object for each of its faces"""

    bl_idname, bl_label = "split_tweak.separate_faces", "Separate Faces"

    @classmethod
    def obstacle(cls, context: Context) -> str | None:
        return None if Fill().result(shown_result(context)) else "Make a fill the active object"

    def run(self, context: Context) -> None:
        from . import faces

        if result := Fill().result(shown_result(context)):
            faces.separate(result, context)


FEATURE = Feature.generating(SPLIT_TWEAK_OT_fill, SPLIT_TWEAK_OT_separate_faces)
