"""The recipe of a result, shown as a modifier would be: in the sidebar and in the modifier tab."""

import bpy

from ..bridge.context import Context, typed
from ..bridge.objects import active_object, natural_order
from ..kit.layouts import (
    draw_button,
    draw_lines,
    draw_wrapped,
    layout_of,
    settings_layout,
    subpanel,
)
from ..live.changes import results_of
from ..live.recipe import Recipe, Settings, baked_from, is_result, recipe_of
from ..live.states import HAND_EDITED, UNFOLLOWED, State, state_of
from ..live.stopped import why_stopped
from ..live.tool import SHOWN_RESULT, Result, result_of
from ..tools.modifiers.make_native import NATIVE_TOOLS
from .sidebar import InTab, PanelBase

# Of a source that many results follow.
_MOST_SHOWN = 4


class _RecipePanel(PanelBase):
    bl_label = "Recipe"

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        obj = context.object
        return bool(is_result(obj) or baked_from(obj) or results_of(obj))

    def draw(self, context: bpy.types.Context) -> None:
        layout, obj = layout_of(self), active_object(typed(context))
        if source := baked_from(obj):
            layout.label(text=f"Baked from {source.name}", icon="SHAPEKEY_DATA", translate=False)
            draw_lines(layout, recipe_of(obj).figure_lines)
        shown = [obj] if is_result(obj) else natural_order(results_of(obj))
        for number, result in enumerate(shown[:_MOST_SHOWN]):
            if len(shown) == 1:
                _draw_recipe(layout, typed(context), result)
            elif body := subpanel(
                layout, f"split_tweak_recipe_{number}", result.name, is_open=not number
            ):
                _draw_recipe(body, typed(context), result)
        if len(shown) > _MOST_SHOWN:
            layout.label(text=f"and {len(shown) - _MOST_SHOWN:,} more")


class SPLIT_TWEAK_PT_recipe(InTab, _RecipePanel, bpy.types.Panel):
    bl_order = 100  # Under the tools, whose buttons must not move when it appears.


class SPLIT_TWEAK_PT_recipe_as_modifier(_RecipePanel, bpy.types.Panel):
    bl_label = "Split&Tweak Recipe"
    bl_space_type = "PROPERTIES"
    bl_region_type = "WINDOW"
    bl_context = "modifier"


def _draw_recipe(layout: bpy.types.UILayout, context: Context, obj: bpy.types.Object) -> None:
    layout, result = layout.column(), result_of(obj)
    layout.context_pointer_set(SHOWN_RESULT, obj)
    if result:
        row = layout.row(align=True)
        row.label(text=obj.name, icon=result.tool.icon, translate=False)
        row.prop(result.recipe, "live", text="", icon="PAUSE", invert_checkbox=True)
        row.operator("split_tweak.rebuild", text="", icon="FILE_REFRESH")
    if why := why_stopped(obj):
        is_fault = state_of(obj) is State.FOLLOWING
        box = layout.box()
        draw_wrapped(box, context, why, "ERROR" if is_fault else "INFO")
        if why.startswith(HAND_EDITED):
            draw_button(box, "split_tweak.rebuild", "Discard and Rebuild", overwrite=True)
        elif why.startswith(UNFOLLOWED) and why.endswith("on Spline"):
            box.operator("split_tweak.follow_deformers", icon="SURFACE_DATA")
    if result and result.recipe.gave_way:
        draw_wrapped(
            layout.box(), context, "A bake is in its place. Bake again after an edit", "INFO"
        )
    if result:
        column = layout.column()
        column.enabled = state_of(obj) is not State.LINKED
        _draw_body(column, context, result)


def _draw_body(layout: bpy.types.UILayout, context: Context, result: Result[Settings]) -> None:
    recipe = result.recipe
    result.tool.draw_settings(settings_layout(layout), result.settings)
    draw_lines(layout, recipe.figure_lines)
    for warning in (own for own in recipe.warnings if not own.startswith(UNFOLLOWED)):
        draw_wrapped(layout, context, warning, "ERROR")
    result.tool.draw_extras(layout, result)
    if recipe.sources:
        _draw_sources(layout, recipe)
    row = layout.row(align=True)
    row.operator("split_tweak.apply", icon="CHECKMARK")
    if result.tool.name in NATIVE_TOOLS:
        row.operator("split_tweak.make_native", icon="GEOMETRY_NODES")


def _draw_sources(layout: bpy.types.UILayout, recipe: Recipe) -> None:
    if body := subpanel(layout, "split_tweak_sources", "Sources"):
        column = body.column(align=True)
        for index, source in enumerate(recipe.sources):
            row = column.row(align=True)
            row.prop(source, "object", text="")
            draw_button(row, "split_tweak.remove_source", "", "REMOVE", index=index)
        body.operator("split_tweak.add_sources", icon="ADD")
        body.operator("split_tweak.select_sources", icon="RESTRICT_SELECT_OFF")
        body.prop(recipe, "reads_modifiers")
        body.prop(recipe, "stay_on_sources")
        if not recipe.stay_on_sources:
            body.prop(recipe, "moves_once")
