"""Smooth Keys: the keys of any animated property as a control polygon."""

from typing import Any

import bpy
from bpy.props import StringProperty

from ...core.animation.keys import smoothed_keys
from ...core.checks import InputError, finite_points
from ..bridge.arrays import read
from ..bridge.keyframes import fcurves_of, keep_copy, replace_keys
from .feature import Button, Feature
from .layouts import settings_layout
from .operators import Action
from .settings import blend_setting, draw_rule, levels_setting, rule_setting, smoothing_of


def _fcurves(context: Any) -> list[Any]:
    """The channels selected in an animation editor; or the selected objects', or the scene's."""
    if context.area and context.area.type in ("GRAPH_EDITOR", "DOPESHEET_EDITOR"):
        return list(context.selected_editable_fcurves or ())
    owners = [] if context.selected_objects else [context.scene, context.scene.world]
    for obj in context.selected_objects:
        materials = [slot.material for slot in obj.material_slots]
        owners += [obj, obj.data, getattr(obj.data, "shape_keys", None), *materials]
    owners += [getattr(owner, "node_tree", None) for owner in owners]
    animated = [owner for owner in owners if getattr(owner, "animation_data", None)]
    return list(dict.fromkeys(fcurve for owner in animated for fcurve in fcurves_of(owner)))


def _is_smoothable(fcurve: Any) -> bool:
    """Stepped keys, as switches and menus have, are meant to jump."""
    keys = fcurve.keyframe_points
    is_free = not fcurve.lock and fcurve.id_data.is_editable
    return is_free and len(keys) > 2 and any(key.interpolation != "CONSTANT" for key in keys)


class SPLIT_TWEAK_OT_smooth_keys(Action, bpy.types.Operator):
    """Smooth the keyframes of the selected objects by a rule, and keep a copy of the old ones"""

    bl_idname, bl_label = "split_tweak.smooth_keys", "Smooth Keys"
    needs_object_mode = False
    rule: rule_setting("How the keys are tweaked after each split")
    blend: blend_setting()
    levels: levels_setting("How often to split and tweak. Each level doubles the keys")
    only: StringProperty(
        name="Only",
        description="Smooth only the properties whose path holds this, such as location",
    )

    @classmethod
    def obstacle(cls, context: Any) -> str | None:
        has_keys = any(map(_is_smoothable, _fcurves(context)))
        return None if has_keys else "Select something with three or more keys on a property"

    def run(self, context: Any) -> None:
        chosen = [
            c
            for c in _fcurves(context)
            if _is_smoothable(c) and self.only.casefold() in c.data_path.casefold()
        ]
        if not chosen:
            raise InputError(f"No property with three or more keys has '{self.only}' in its path")
        smoothing, smoothed = smoothing_of(self.rule, self.blend), []
        for fcurve in chosen:
            keys = finite_points(read(fcurve.keyframe_points, "co", 2), f"'{fcurve.data_path}'")
            loop = any(
                m.type == "CYCLES" and m.mode_after.startswith("REPEAT") for m in fcurve.modifiers
            )
            repeats_a_jump = (
                loop and fcurve.modifiers[0].mode_after == "REPEAT" and keys[0, 1] != keys[-1, 1]
            )
            smoothed.append(
                smoothed_keys(keys, smoothing, self.levels, loop and not repeats_a_jump)
            )
        copies = [keep_copy(action).name for action in dict.fromkeys(c.id_data for c in chosen)]
        for fcurve, keys in zip(chosen, smoothed, strict=True):
            replace_keys(fcurve, keys[:, 0], keys[:, 1])
        self.report(
            {"INFO"},
            f"Smoothed {len(chosen)} curves. The old keys are in {', '.join(map(repr, copies))}",
        )

    def draw(self, context: Any) -> None:
        layout = settings_layout(self.layout)
        draw_rule(layout, self)
        layout.prop(self, "levels")
        layout.prop(self, "only")


FEATURE = Feature(
    classes=(SPLIT_TWEAK_OT_smooth_keys,),
    buttons=(Button("animation", SPLIT_TWEAK_OT_smooth_keys, "IPO_EASE_IN_OUT"),),
)
