"""What can be done to any result: apply it, rebuild it, find its sources."""

from typing import Any

import bpy
from bpy.props import BoolProperty, IntProperty

from ...core.checks import InputError
from ..bridge.objects import natural_order, select_only
from ..live.changes import is_result, on_recipe_edit, refresh, results
from ..live.rebuild import quietly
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
        chosen = {result.data for result in chosen_results(context)}
        for result in [obj for obj in results() if obj.data in chosen]:  # Linked duplicates too.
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


class SPLIT_TWEAK_OT_add_sources(_OnActiveResult, bpy.types.Operator):
    """Add the other selected objects to the sources of the active result"""

    bl_idname, bl_label = "split_tweak.add_sources", "Add Selected"

    def run(self, context: Any) -> None:
        result, recipe = context.object, context.object.split_tweak
        known = [result, *(entry.object for entry in recipe.sources)]
        added = natural_order(obj for obj in context.selected_objects if obj not in known)
        if not added:
            raise InputError(f"Select the new sources, and '{result.name}' last")
        with quietly():
            for source in added:
                recipe.add_source(source)
        on_recipe_edit(result, context)


class SPLIT_TWEAK_OT_remove_source(_OnActiveResult, bpy.types.Operator):
    """Make the active result without this source. The object itself is kept"""

    bl_idname, bl_label = "split_tweak.remove_source", "Remove Source"
    index: IntProperty(name="Source", description="Its place in the list, from 0", min=0)

    def run(self, context: Any) -> None:
        result, recipe = context.object, context.object.split_tweak
        if len(recipe.sources) < 2 or self.index >= len(recipe.sources):
            raise InputError(f"'{result.name}' has no source {self.index} to spare")
        recipe.sources.remove(self.index)
        for entries in (recipe.sections, recipe.layers):
            for place, entry in reversed(list(enumerate(entries))):
                if entry.source == self.index:
                    entries.remove(place)
                else:
                    entry.source -= entry.source > self.index
        on_recipe_edit(result, context)


FEATURE = Feature(
    classes=(
        SPLIT_TWEAK_OT_add_sources,
        SPLIT_TWEAK_OT_remove_source,
        SPLIT_TWEAK_OT_apply,
        SPLIT_TWEAK_OT_rebuild,
        SPLIT_TWEAK_OT_select_sources,
    )
)
