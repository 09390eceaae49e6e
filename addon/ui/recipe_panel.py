"""The recipe of the active result, shown as a modifier would be."""

from typing import Any

import bpy

from ..live.changes import is_result
from ..live.rebuild import HAND_EDITED
from ..live.tool import WARNING
from ..tools.layouts import draw_lines, draw_wrapped, settings_layout
from .sidebar import InTab


class SPLIT_TWEAK_PT_recipe(InTab, bpy.types.Panel):
    bl_label = "Recipe"

    @classmethod
    def poll(cls, context: Any) -> bool:
        return is_result(context.object)

    def draw(self: Any, context: Any) -> None:
        layout, recipe = self.layout, context.object.split_tweak
        tool = recipe.live_tool
        if tool is None:
            text = "A newer Split&Tweak made this. It keeps its geometry; update to edit it"
            draw_wrapped(layout, context, text, "INFO")
            return
        row = layout.row(align=True)
        row.label(text=tool.label, icon=tool.icon)
        row.prop(recipe, "live", text="", icon="PAUSE" if recipe.live else "PLAY")
        row.operator("split_tweak.rebuild", text="", icon="FILE_REFRESH")
        _draw_state(layout, context)
        tool.draw_settings(settings_layout(layout), recipe.settings)
        lines = recipe.figures.splitlines()
        draw_lines(layout, [line for line in lines if not line.startswith(WARNING)])
        for line in (line for line in lines if line.startswith(WARNING)):
            draw_wrapped(layout, context, line.removeprefix(WARNING), "ERROR")
        tool.draw_extras(layout, recipe)

        if recipe.sources:
            _draw_sources(layout, recipe)
        layout.operator("split_tweak.apply", icon="CHECKMARK")


def _draw_state(layout: Any, context: Any) -> None:
    recipe = context.object.split_tweak
    if recipe.problem:
        box = layout.box()
        draw_wrapped(box, context, recipe.problem, "ERROR")
        if recipe.problem.startswith(HAND_EDITED):
            box.operator("split_tweak.rebuild", text="Discard and Rebuild").overwrite = True
    elif context.object.mode == "EDIT":
        draw_wrapped(
            layout, context, "Edits here stop it following. Edit its sources instead", "INFO"
        )
    elif not recipe.live:
        draw_wrapped(layout, context, "Paused", "INFO")


def _draw_sources(layout: Any, recipe: Any) -> None:
    header, body = layout.panel("split_tweak_sources", default_closed=True)
    header.label(text="Sources")
    if body:
        column = body.column(align=True)
        for index, source in enumerate(recipe.sources):
            row = column.row(align=True)
            row.prop(source, "object", text="")
            row.operator("split_tweak.remove_source", text="", icon="REMOVE").index = index
        body.operator("split_tweak.add_sources", icon="ADD")
        body.operator("split_tweak.select_sources", icon="RESTRICT_SELECT_OFF")
        body.prop(recipe, "stay_on_sources")
