"""What can be done to any result: apply it, rebuild it, find its sources."""

import bpy

from ....core.errors import InputError
from ...bridge import props
from ...bridge.context import Context
from ...bridge.objects import natural_order, select_only
from ...kit.feature import Feature
from ...kit.operators import Action
from ...live.changes import refresh
from ...live.recipe import Settings, announce_edit, drop_recipe, quietly, results
from ...live.states import is_linked
from ...live.tool import Result, result_of, shown_result


def _chosen_results(context: Context) -> list[bpy.types.Object]:
    """The selected results, or else the one whose recipe is shown."""
    shown = shown_result(context)
    return (shown == context.object and results(context.selected_objects)) or results([shown])


class SPLIT_TWEAK_OT_apply(Action, bpy.types.Operator):
    """Keep the selected results as they are now, and stop following their sources"""

    bl_idname, bl_label = "split_tweak.apply", "Apply"

    @classmethod
    def obstacle(cls, context: Context) -> str | None:
        return None if _chosen_results(context) else "Select a Split&Tweak result"

    def run(self, context: Context) -> None:
        context.evaluated_depsgraph_get()  # Lets a pending edit reach the results first.
        chosen = {result.data for result in _chosen_results(context)}
        for result in [obj for obj in results() if obj.data in chosen]:  # Linked duplicates too.
            drop_recipe(result)
            result.update_tag()


class OnResult(Action):
    """Acts on the result whose recipe is shown, which it is while a source is edited too."""

    needs_object_mode = False

    @classmethod
    def obstacle(cls, context: Context) -> str | None:
        if not (result := result_of(shown_result(context))):
            return "Make a Split&Tweak result the active object"
        if is_linked(result.object):
            return f"'{result.name}' is linked from another file"
        return "Switch to Object Mode" if result.object.mode == "EDIT" else None

    def run(self, context: Context) -> None:
        if result := result_of(shown_result(context)):
            self.run_on(result, context)

    def run_on(self, result: Result[Settings], context: Context) -> None:
        raise NotImplementedError


class SPLIT_TWEAK_OT_rebuild(OnResult, bpy.types.Operator):
    """Rebuild the active result from its sources, even while it is paused"""

    bl_idname, bl_label = "split_tweak.rebuild", "Rebuild"
    overwrite: bool = props.switch(
        "Discard Hand Edits", "Rebuild even if changes made by hand are lost", hidden=True
    )

    def run_on(self, result: Result[Settings], context: Context) -> None:
        refresh(result, context, self.overwrite)


class SPLIT_TWEAK_OT_select_sources(OnResult, bpy.types.Operator):
    """Reveal and select the objects that the active result is made from"""

    bl_idname, bl_label = "split_tweak.select_sources", "Select Sources"
    needs_object_mode = True

    def run_on(self, result: Result[Settings], context: Context) -> None:
        present = set(context.view_layer.objects)
        sources = [source for source in result.recipe.source_objects if source in present]
        if not sources:
            raise InputError(f"No source of '{result.name}' is in this view layer")
        for source in sources:
            source.hide_set(False)
        select_only(context, *sources)


class SPLIT_TWEAK_OT_add_sources(OnResult, bpy.types.Operator):
    """Add the other selected objects to the sources of the active result"""

    bl_idname, bl_label = "split_tweak.add_sources", "Add Selected"
    needs_object_mode = True

    def run_on(self, result: Result[Settings], context: Context) -> None:
        known = [result.object, *result.recipe.source_objects]
        added = natural_order(obj for obj in context.selected_objects if obj not in known)
        if not added:
            raise InputError(f"Select the new sources, and '{result.name}' last")
        with quietly():
            for source in added:
                result.recipe.add_source(source)
        announce_edit(result.object, context)


class SPLIT_TWEAK_OT_remove_source(OnResult, bpy.types.Operator):
    """Make the active result without this source. The object itself is kept"""

    bl_idname, bl_label = "split_tweak.remove_source", "Remove Source"
    index: int = props.integer("Source", "Its place in the list, from 0", min=0, hidden=True)

    def run_on(self, result: Result[Settings], context: Context) -> None:
        recipe = result.recipe
        if not max(result.tool.least_sources, self.index) < len(recipe.sources):
            raise InputError(f"'{result.name}' has no source {self.index} to spare")
        recipe.sources.remove(self.index)
        result.tool.forget_source(recipe, self.index)
        announce_edit(result.object, context)


class SPLIT_TWEAK_OT_follow_deformers(OnResult, bpy.types.Operator):
    """Turn on Apply on Spline for the modifiers that bend the sources, so that it follows"""

    bl_idname, bl_label = "split_tweak.follow_deformers", "Apply on Spline"

    def run_on(self, result: Result[Settings], context: Context) -> None:
        from ...live.sources import unfollowed

        found = unfollowed(result.recipe, is_render=False)
        if linked := [source for source, _ in found if not source.is_editable]:
            raise InputError(f"'{linked[0].name}' is linked from another file")
        for _, modifier in found:
            modifier.use_apply_on_spline = True


FEATURE = Feature(
    classes=(
        SPLIT_TWEAK_OT_follow_deformers,
        SPLIT_TWEAK_OT_add_sources,
        SPLIT_TWEAK_OT_remove_source,
        SPLIT_TWEAK_OT_apply,
        SPLIT_TWEAK_OT_rebuild,
        SPLIT_TWEAK_OT_select_sources,
    )
)
