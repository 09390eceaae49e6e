"""Smooth Keys: the keys of any animated property as a control polygon."""

from __future__ import annotations

from typing import TYPE_CHECKING, cast

import bpy

from ....core.errors import InputError
from ...bridge import props
from ...bridge.context import Context
from ...kit.feature import Button, Feature
from ...kit.layouts import draw_props, settings_layout
from ...kit.operators import Action
from ...kit.settings import blend_setting, draw_rule, levels_setting, rule_setting, smoothing_by

if TYPE_CHECKING:
    from ....core.arrays import Floats


def _fcurves(context: Context) -> list[bpy.types.FCurve]:
    """The channels selected in an animation editor; or the selected objects', or the scene's."""
    if context.area and context.area.type in ("GRAPH_EDITOR", "DOPESHEET_EDITOR"):
        return list(context.selected_editable_fcurves or ())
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


def _loops_smoothly(fcurve: bpy.types.FCurve, keys: Floats) -> bool:
    modes = [m.mode_after for m in fcurve.modifiers if isinstance(m, bpy.types.FModifierCycles)]
    return "REPEAT_OFFSET" in modes or ("REPEAT" in modes and keys[0, 1] == keys[-1, 1])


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
        from ....core.animation.keys import smoothed_keys
        from ....core.checks import finite_points
        from ...bridge.arrays import read
        from ...bridge.keyframes import action_with, keep_copy, replace_keys

        smoothable = filter(_is_smoothable, _fcurves(context))
        chosen = [c for c in smoothable if self.only.casefold() in c.data_path.casefold()]
        if not chosen:
            raise InputError(f"No property with three or more keys has '{self.only}' in its path")
        smoothing, smoothed = smoothing_by(self.rule, self.blend), []
        for fcurve in chosen:
            keys = finite_points(read(fcurve.keyframe_points, "co", 2), f"'{fcurve.data_path}'")
            smoothed.append(
                smoothed_keys(keys, smoothing, self.levels, _loops_smoothly(fcurve, keys))
            )
        copies = [repr(keep_copy(own).name) for own in dict.fromkeys(map(action_with, chosen))]
        for fcurve, keys in zip(chosen, smoothed, strict=True):
            replace_keys(fcurve, keys[:, 0], keys[:, 1])
        self.inform(f"Smoothed {len(chosen)} curves. The old keys are in {', '.join(copies)}")

    def draw(self, context: bpy.types.Context) -> None:
        layout = settings_layout(self.layout)
        draw_rule(layout, self)
        draw_props(layout, self, "levels", "only")


FEATURE = Feature(
    classes=(SPLIT_TWEAK_OT_smooth_keys,),
    buttons=(Button(SPLIT_TWEAK_OT_smooth_keys, "IPO_EASE_IN_OUT"),),
)
