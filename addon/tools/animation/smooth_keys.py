"""Smooth Keys: the keys of any animated property as a control polygon."""

from __future__ import annotations

from typing import cast

import bpy

from ....core.errors import InputError
from ...bridge import props
from ...bridge.context import Context
from ...bridge.units import counted
from ...kit.feature import Button, Feature
from ...kit.layouts import draw_props, settings_layout
from ...kit.operators import Action
from ...kit.settings import blend_setting, draw_rule, levels_setting, rule_setting, smoothing_by


def _fcurves(context: Context) -> list[bpy.types.FCurve]:
    """Selected in an animation editor; or those of the selected bones, or objects, or the scene."""
    if context.area and context.area.type in ("GRAPH_EDITOR", "DOPESHEET_EDITOR"):
        return list(context.selected_editable_fcurves or ())
    if context.mode == "POSE" and (bones := context.selected_pose_bones):
        return [
            fcurve
            for bone in bones
            for fcurve in _channels_of([bone.id_data])
            if fcurve.data_path.startswith(bone.path_from_id())
        ]
    owners: list[object] = [] if context.selected_objects else [context.scene, context.scene.world]
    for obj in context.selected_objects:
        materials = [slot.material for slot in obj.material_slots]
        owners += [obj, obj.data, getattr(obj.data, "shape_keys", None), *materials]
    owners += [getattr(owner, "node_tree", None) for owner in owners]
    animated = [owner for owner in owners if getattr(owner, "animation_data", None)]
    return _channels_of(animated) if animated else []


def _channels_of(owners: list[object]) -> list[bpy.types.FCurve]:
    from ...bridge.keyframes import Animatable, fcurves_of

    found = (fcurve for owner in owners for fcurve in fcurves_of(cast(Animatable, owner)))
    return list(dict.fromkeys(found))


def _is_smoothable(fcurve: bpy.types.FCurve) -> bool:
    """Stepped keys, as switches and menus have, are meant to jump."""
    keys = fcurve.keyframe_points
    is_free = not fcurve.lock and bool(fcurve.id_data and fcurve.id_data.is_editable)
    return is_free and len(keys) > 2 and any(key.interpolation != "CONSTANT" for key in keys)


class SPLIT_TWEAK_OT_smooth_keys(Action, bpy.types.Operator):
    """Smooth the keyframes of the selected objects by a rule, and keep a copy of the old ones"""

    bl_idname, bl_label = "split_tweak.smooth_keys", "Smooth Keys"
    needs_object_mode = False
    rule: str = rule_setting("How the keys are tweaked after each split")
    blend: float = blend_setting()
    levels: int = levels_setting("How often to split and tweak. Each level doubles the keys")
    only: str = props.text(
        "Only", "Smooth only the properties whose path holds this, such as location"
    )

    @classmethod
    def obstacle(cls, context: Context) -> str | None:
        has_keys = any(map(_is_smoothable, _fcurves(context)))
        return None if has_keys else "Select something with three or more keys on a property"

    def run(self, context: Context) -> None:
        from ...bridge.keyframes import action_with, keep_copy
        from .key_runs import has_selection, smoothed_runs, write_runs

        every = _fcurves(context)
        chosen = [c for c in every if self.only.casefold() in c.data_path.casefold()]
        if not (chosen := list(filter(_is_smoothable, chosen))):
            raise InputError(f"No property with three or more keys has '{self.only}' in its path")
        smoothing, is_partial = smoothing_by(self.rule, self.blend), has_selection(every)
        smoothed = {own: smoothed_runs(own, smoothing, self.levels, is_partial) for own in chosen}
        smoothed = {fcurve: runs for fcurve, runs in smoothed.items() if runs}
        if not smoothed and is_partial:
            raise InputError("Select three or more keys in a row, or none")
        if not smoothed:
            self.inform("Nothing was smoothed: all keys are corners, holds or cuts")
            return
        copies = [repr(keep_copy(own).name) for own in dict.fromkeys(map(action_with, smoothed))]
        for fcurve, runs in smoothed.items():
            write_runs(fcurve, runs)
        what = counted(len(smoothed), "curve")
        what = f"the selected keys of {what}" if is_partial else what
        self.inform(f"Smoothed {what}. The old keys are in {', '.join(copies)}")

    def draw(self, context: bpy.types.Context) -> None:
        layout = settings_layout(self.layout)
        draw_rule(layout, self)
        draw_props(layout, self, "levels", "only")


FEATURE = Feature(
    classes=(SPLIT_TWEAK_OT_smooth_keys,),
    buttons=(Button(SPLIT_TWEAK_OT_smooth_keys, "IPO_EASE_IN_OUT"),),
)
