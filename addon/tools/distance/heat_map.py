"""Heat Map: a copy of each selected object, coloured by its distance from the active one."""

from __future__ import annotations

import json
from collections.abc import Iterator
from typing import TYPE_CHECKING

import bpy

from ...bridge import props
from ...bridge.context import Context, typed
from ...bridge.objects import discard, is_deleted, select_only, set_hidden
from ...bridge.units import length_text
from ...kit.feature import Box, Button, Feature, Label
from ...kit.layouts import draw_optional, draw_props, draw_wrapped, settings_layout
from ...kit.long_action import LongAction
from ...kit.operators import Action
from .heat_overlay import Legend, SPLIT_TWEAK_GT_pointer, legend_marks, pointer_marks
from .heat_views import keep_in_step, show_colours
from .pairs import lacks_pair, measured_and_reference
from .stored import DISTANCES

if TYPE_CHECKING:
    from ....core.progress import Steps


class HeatMapHidden(props.Properties, bpy.types.PropertyGroup):
    object: bpy.types.Object | None = props.an_object()
    rendered: bool = props.switch()


class HeatMapPart(props.Properties, bpy.types.PropertyGroup):
    object: bpy.types.Object | None = props.an_object()


class SceneHeatMap(props.Properties, bpy.types.PropertyGroup):
    """What the scene's heat map shows, and how to take it away again."""

    low: float = props.number()
    high: float = props.number()
    reference: str = props.text()
    warning: str = props.text()
    legend: str = props.text()  # For the overlay, as JSON.
    viewports: str = props.text()  # How they coloured objects before.
    made: props.Entries[HeatMapPart] = props.entries(HeatMapPart)
    hidden: props.Entries[HeatMapHidden] = props.entries(HeatMapHidden)


HEAT = props.Attached(bpy.types.Scene, "split_tweak_heat", props.group(SceneHeatMap))


class SPLIT_TWEAK_OT_heat_map(LongAction, bpy.types.Operator):
    """Color a copy of the selected objects by their distance from the active one"""

    bl_idname, bl_label = "split_tweak.heat_map", "Heat Map"
    signed: bool = props.switch(
        "Signed", "Count distances behind the active object's faces as negative"
    )
    use_limit: bool = props.switch("Limit", "Give all that is within a limit one color")
    limit: float = props.length(
        "Limit", "The greatest distance that passes", 0.01, min=0, step=0.1, precision=5
    )
    range: float = props.length(
        "Range",
        "The distance of the strongest color. 0 leaves out a few peaks",
        min=0,
        step=0.1,
        precision=5,
    )

    def prefill(self, context: Context) -> None:
        stored = DISTANCES.of(context.scene)
        if not self.is_given("limit") and not self.is_given("use_limit"):
            self.use_limit, self.limit = stored.use_limit, stored.limit
            self.signed = self.signed if self.is_given("signed") else self.use_limit

    def draw(self, context: bpy.types.Context) -> None:
        layout = settings_layout(self.layout)
        draw_optional(layout, self, "use_limit", "limit", "Limit")
        draw_props(layout, self, "range", "signed")

    @classmethod
    def obstacle(cls, context: Context) -> str | None:
        if HEAT.of(context.scene).made:
            return "Remove the present heat map first"
        return lacks_pair(context)

    def steps(self, context: Context) -> Steps[None]:
        from ....core.meshes.check import faults_of
        from ....core.progress import in_turn
        from ...bridge.solids import joined, read_parts
        from .heat_objects import add_heat_maps, heat_steps

        objects, reference = measured_and_reference(context)
        *parts, target = read_parts([*objects, reference], context.evaluated_depsgraph_get())
        names, label = [obj.name for obj in objects], f"'{reference.name}'"
        maps = yield from in_turn(
            [
                heat_steps([own, target], [f"'{name}'", label], self.signed)
                for own, name in zip(parts, names, strict=True)
            ]
        )
        self.use_limit |= self.implies("limit", "use_limit")
        limit = self.limit if self.use_limit else None
        made = add_heat_maps(
            context, dict(zip(names, maps, strict=True)), self.signed, limit, self.range
        )

        stored = HEAT.of(context.scene)
        stored.low, stored.high, stored.reference = made.low, made.high, reference.name
        stored.legend = json.dumps(made.legend)
        for obj in made.copies + made.extras:
            stored.made.add().object = obj
        select_only(context, *made.copies)
        for obj in [*objects, reference]:  # They would poke through the copies.
            entry = stored.hidden.add()
            entry.object, entry.rendered = obj, not obj.hide_render
            set_hidden(obj, True)
        stored.viewports = show_colours(context.scene)
        if self.signed and (faults := faults_of(*joined(target, label))):
            stored.warning = f"Signs may be wrong, as '{reference.name}' has {faults}"
            self.warn(stored.warning)
        self.inform(f"Distance from '{reference.name}': {range_text(context.scene)}")


class SPLIT_TWEAK_OT_remove_heat_map(Action, bpy.types.Operator):
    """Delete the heat map and its legend, and show the measured objects again"""

    bl_idname, bl_label = "split_tweak.remove_heat_map", "Remove Heat Map"

    @classmethod
    def obstacle(cls, context: Context) -> str | None:
        return None if HEAT.of(context.scene).made else "The scene has no heat map"

    def run(self, context: Context) -> None:
        made = [entry.object for entry in HEAT.of(context.scene).made if entry.object]
        shown = _end(context.scene)
        for obj in made:
            discard(obj)
        if present := [obj for obj in shown if obj.name in context.view_layer.objects]:
            select_only(context, *present)


def _end(scene: bpy.types.Scene) -> list[bpy.types.Object]:
    """Returns the objects that it had hidden."""
    shown = [obj for entry in HEAT.of(scene).hidden if (obj := _show_again(entry))]
    HEAT.unset(scene)
    keep_in_step(scene, "")
    return shown


def _show_again(entry: HeatMapHidden) -> bpy.types.Object | None:
    obj, entry.object = entry.object, None
    if obj:
        set_hidden(obj, False)
        obj.hide_render = not entry.rendered
    return obj


def _follow_deletions(scene: bpy.types.Scene) -> None:
    """A copy that is deleted by hand gives way to its original, and the last one to all."""
    if not HEAT.is_set(scene) or not HEAT.of(scene).made:
        keep_in_step(scene, "")
        return
    stored = HEAT.of(scene)
    keep_in_step(scene, stored.viewports)
    # The copies come first and in the order of their originals, of which the reference is the last.
    pairs = list(zip(stored.made, list(stored.hidden)[:-1], strict=False))
    gone = [hidden for copy, hidden in pairs if is_deleted(copy.object)]
    if len(gone) < len(pairs):
        for hidden in gone:
            _show_again(hidden)
        return
    for legend in [entry.object for entry in stored.made if entry.object]:
        for collection in legend.users_collection:  # Blender is using the objects themselves.
            collection.objects.unlink(legend)
    _end(scene)


def range_text(scene: bpy.types.Scene) -> str:
    stored = HEAT.of(scene)
    return f"{length_text(stored.low, scene, 3)} to {length_text(stored.high, scene, 3)}"


def _draw(layout: bpy.types.UILayout, context: Context) -> None:
    stored = HEAT.of(context.scene)
    if stored.made:
        box = layout.box().column(align=True)
        box.label(text=f"Heat map, from {stored.reference}", translate=False)
        box.label(text=range_text(context.scene))
        draw_wrapped(box, context, stored.warning, "ERROR")
        box.operator("split_tweak.remove_heat_map", icon="X")


def _marks(context: Context) -> Iterator[Box | Label]:
    if HEAT.is_set(context.scene) and (stored := HEAT.of(context.scene)).legend:
        yield from legend_marks(Legend(*json.loads(stored.legend)), context)
        made = [own.object for own in stored.made if own.object and not is_deleted(own.object)]
        yield from pointer_marks(made, context)


class SPLIT_TWEAK_GGT_heat_map(bpy.types.GizmoGroup):
    bl_idname, bl_label = "SPLIT_TWEAK_GGT_heat_map", "Heat Map"
    bl_space_type, bl_region_type, bl_options = "VIEW_3D", "WINDOW", {"PERSISTENT"}

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        return HEAT.is_set(typed(context).scene)

    def setup(self, context: bpy.types.Context) -> None:
        self.gizmos.new(SPLIT_TWEAK_GT_pointer.bl_idname)


FEATURE = Feature(
    classes=(
        HeatMapHidden,
        HeatMapPart,
        SceneHeatMap,
        SPLIT_TWEAK_OT_heat_map,
        SPLIT_TWEAK_OT_remove_heat_map,
        SPLIT_TWEAK_GT_pointer,
        SPLIT_TWEAK_GGT_heat_map,
    ),
    buttons=(Button(SPLIT_TWEAK_OT_heat_map, "COLOR"),),
    attached=(HEAT,),
    panel_body=_draw,
    flat_overlay=_marks,
    on_census=_follow_deletions,
)
