"""What can be done to any result: apply it, rebuild it, find its sources."""

from typing import Any

import bpy
from bpy.props import BoolProperty

from ...core.checks import InputError
from ..bridge.objects import select_only
from ..live.changes import is_result, refresh, results
from ..live.recipe import drop_recipe
from .feature import Feature
from .operators import Action


def chosen_results(context: Any) -> list[Any]:
    """The selected results, or the active one, whose recipe the sidebar shows."""
    return results(context.selected_objects) or results([context.object])


class SPLIT_TWEAK_OT_apply(Action, bpy.types.Operator):
    """Keep the selected results as they are now, and stop following their sources"""

    bl_idname, bl_label = "split_tweak.apply", "Apply"

    @classmethod
    def obstacle(cls, context: Any) -> str | None:
        return None if chosen_results(context) else "Select a Split&Tweak result"

    def run(self, context: Any) -> None:
        context.evaluated_depsgraph_get()  # Lets a pending edit reach the results first.
        for result in chosen_results(context):
            drop_recipe(result)
            result.update_tag()


class _OnActiveResult(Action):
    @classmethod
    def obstacle(cls, context: Any) -> str | None:
        usable = is_result(context.object) and context.object.split_tweak.live_tool
        return None if usable else "Make a Split&Tweak result the active object"


class SPLIT_TWEAK_OT_rebuild(_OnActiveResult, bpy.types.Operator):
    """Rebuild the active result from its sources, even while it is paused"""

    bl_idname, bl_label = "split_tweak.rebuild", "Rebuild"
    overwrite: BoolProperty(
        name="Discard Hand Edits", description="Rebuild even if changes made by hand are lost"
    )

    def run(self, context: Any) -> None:
        refresh(context.object, context, self.overwrite)


class SPLIT_TWEAK_OT_select_sources(_OnActiveResult, bpy.types.Operator):
    """Reveal and select the objects that the active result is made from"""

    bl_idname, bl_label = "split_tweak.select_sources", "Select Sources"

    def run(self, context: Any) -> None:
        result, present = context.object, set(context.view_layer.objects)
        sources = [entry.object for entry in result.split_tweak.sources if entry.object in present]
        if not sources:
            raise InputError(f"No source of '{result.name}' is in this view layer")
        for source in sources:
            source.hide_set(False)
        select_only(context, *sources)


FEATURE = Feature(
    classes=(SPLIT_TWEAK_OT_apply, SPLIT_TWEAK_OT_rebuild, SPLIT_TWEAK_OT_select_sources)
)
