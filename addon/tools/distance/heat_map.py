"""Heat Map: a copy of each selected object, coloured by its distance from the active one."""

from __future__ import annotations

from typing import TYPE_CHECKING

import bpy

from ...bridge import props
from ...bridge.context import Context
from ...bridge.objects import discard, select_only, set_hidden
from ...bridge.units import length_text
from ...kit.feature import Button, Feature
from ...kit.layouts import draw_wrapped
from ...kit.long_action import LongAction
from ...kit.operators import Action
from .measure import lacks_pair, measured_and_reference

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
    made: props.Entries[HeatMapPart] = props.entries(HeatMapPart)
    hidden: props.Entries[HeatMapHidden] = props.entries(HeatMapHidden)


HEAT = props.Attached(bpy.types.Scene, "split_tweak_heat", props.group(SceneHeatMap))


class SPLIT_TWEAK_OT_heat_map(LongAction, bpy.types.Operator):
    """Color a copy of the selected objects by their distance from the active one"""

    bl_idname, bl_label = "split_tweak.heat_map", "Heat Map"
    signed: bool = props.switch(
        "Signed", "Count distances behind the active object's faces as negative"
    )

    @classmethod
    def obstacle(cls, context: Context) -> str | None:
        if HEAT.of(context.scene).made:
            return "Remove the present heat map first"
        return lacks_pair(context)

    def steps(self, context: Context) -> Steps[None]:
        from ....core.meshes.check import faults_of
        from ....core.progress import in_turn
        from ...bridge.colours import show_in_viewports
        from ...bridge.solids import read_solids
        from .heat_objects import add_heat_maps, heat_steps

        objects, reference = measured_and_reference(context)
        *solids, target = read_solids([*objects, reference], context.evaluated_depsgraph_get())
        maps = yield from in_turn([heat_steps(solid, target, self.signed) for solid in solids])
        names = [obj.name for obj in objects]
        made = add_heat_maps(context, dict(zip(names, maps, strict=True)), self.signed)

        stored = HEAT.of(context.scene)
        stored.low, stored.high, stored.reference = made.low, made.high, reference.name
        for obj in made.copies + made.legends:
            stored.made.add().object = obj
        select_only(context, *made.copies)
        for obj in [*objects, reference]:  # They would poke through the copies.
            entry = stored.hidden.add()
            entry.object, entry.rendered = obj, not obj.hide_render
            set_hidden(obj, True)
        show_in_viewports()
        if self.signed and (faults := faults_of(*target)):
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
        shown = _remove(context.scene)
        if present := [obj for obj in shown if obj.name in context.view_layer.objects]:
            select_only(context, *present)


def _remove(scene: bpy.types.Scene) -> list[bpy.types.Object]:
    """Returns the objects that it had hidden."""
    stored = HEAT.of(scene)
    for obj in [entry.object for entry in stored.made if entry.object]:
        discard(obj)
    hidden = {entry.object: entry.rendered for entry in stored.hidden if entry.object}
    for obj, was_rendered in hidden.items():
        set_hidden(obj, False)
        obj.hide_render = not was_rendered
    HEAT.unset(scene)
    return list(hidden)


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


FEATURE = Feature(
    classes=(
        HeatMapHidden,
        HeatMapPart,
        SceneHeatMap,
        SPLIT_TWEAK_OT_heat_map,
        SPLIT_TWEAK_OT_remove_heat_map,
    ),
    buttons=(Button(SPLIT_TWEAK_OT_heat_map, "COLOR"),),
    attached=(HEAT,),
    panel_body=_draw,
)
