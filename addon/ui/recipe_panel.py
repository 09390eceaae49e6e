"""The recipe of the active result, shown as a modifier would be."""

import bpy

from ..bridge.context import Context, typed
from ..kit.layouts import (
    draw_button,
    draw_lines,
    draw_wrapped,
    layout_of,
    settings_layout,
    subpanel,
)
from ..live.recipe import Recipe, Settings, is_result
from ..live.states import HAND_EDITED
from ..live.tool import Result, result_of
from .sidebar import InTab


class SPLIT_TWEAK_PT_recipe(InTab, bpy.types.Panel):
    bl_label = "Recipe"

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        return is_result(context.object)

    def draw(self, context: bpy.types.Context) -> None:
        if result := result_of(context.object):
            _draw_recipe(layout_of(self), typed(context), result)
        else:
            text = "A newer Split&Tweak made this. It keeps its geometry; update to edit it"
            draw_wrapped(layout_of(self), typed(context), text, "INFO")


def _draw_recipe(layout: bpy.types.UILayout, context: Context, result: Result[Settings]) -> None:
    recipe, tool = result.recipe, result.tool
    row = layout.row(align=True)
    row.label(text=tool.label, icon=tool.icon)
    row.prop(recipe, "live", text="", icon="PAUSE" if recipe.live else "PLAY")
    row.operator("split_tweak.rebuild", text="", icon="FILE_REFRESH")
    _draw_state(layout, context, result)
    tool.draw_settings(settings_layout(layout), result.settings)
    draw_lines(layout, recipe.figure_lines)
    for warning in recipe.warnings:
        draw_wrapped(layout, context, warning, "ERROR")
    tool.draw_extras(layout, result)
    if recipe.sources:
        _draw_sources(layout, recipe)
    layout.operator("split_tweak.apply", icon="CHECKMARK")


def _draw_state(layout: bpy.types.UILayout, context: Context, result: Result[Settings]) -> None:
    recipe = result.recipe
    if recipe.problem:
        box = layout.box()
        draw_wrapped(box, context, recipe.problem, "ERROR")
        if recipe.problem.startswith(HAND_EDITED):
            draw_button(box, "split_tweak.rebuild", "Discard and Rebuild", overwrite=True)
    elif result.object.mode == "EDIT":
        draw_wrapped(
            layout, context, "Edits here stop it following. Edit its sources instead", "INFO"
        )
    elif not recipe.live:
        draw_wrapped(layout, context, "Paused", "INFO")


def _draw_sources(layout: bpy.types.UILayout, recipe: Recipe) -> None:
    if body := subpanel(layout, "split_tweak_sources", "Sources"):
        column = body.column(align=True)
        for index, source in enumerate(recipe.sources):
            row = column.row(align=True)
            row.prop(source, "object", text="")
            draw_button(row, "split_tweak.remove_source", "", "REMOVE", index=index)
        body.operator("split_tweak.add_sources", icon="ADD")
        body.operator("split_tweak.select_sources", icon="RESTRICT_SELECT_OFF")
        body.prop(recipe, "stay_on_sources")
