"""Settings that several tools share. The numbers of enum items are stored in files."""

import math
from typing import Any

from bpy.props import BoolProperty, EnumProperty, FloatProperty, IntProperty

from ...core.curves.rules import RULES
from ...core.curves.smoothing import Smoothing
from ..live.recipe import setting

RULE_ITEMS = (
    ("BSPLINE", "B-Spline", "The smoothest. Cuts the corners", 1),
    ("FOUR_POINT", "4-Point", "Passes through the points. Bulges out", 2),
    ("JAREK", "Jarek", "Halfway between the two. Stays closest to the polygon", 3),
    ("BLEND", "Blend", "Any mix of the B-spline and the 4-point rule", 4),
    ("SPACING_AWARE", "Spacing-Aware", "Passes through uneven points without doubling back", 5),
)


def rule_setting(description: str = "How the points are tweaked after each split") -> Any:
    return setting(EnumProperty, "Rule", description, items=RULE_ITEMS, default="JAREK")


def blend_setting(animatable: bool = True) -> Any:
    description = "0 is the 4-point rule, 0.5 Jarek's, 1 the cubic B-spline and 1.5 the quintic"
    limits = {"min": -1.9, "max": 5.9, "soft_min": 0, "soft_max": 1.5}
    return setting(FloatProperty, "Blend", description, animatable, default=0.5, **limits)


def levels_setting(description: str, default: int = 3) -> Any:
    return setting(IntProperty, "Levels", description, default=default, min=0, max=64, soft_max=7)


def smoothing_of(rule: str, blend: float, **more: Any) -> Smoothing:
    return Smoothing(RULES.get(rule.lower(), blend), spacing_aware=rule == "SPACING_AWARE", **more)


def draw_rule(layout: Any, settings: Any, rule: str = "rule", blend: str = "blend") -> None:
    layout.prop(settings, rule)
    if getattr(settings, rule) == "BLEND":
        layout.prop(settings, blend)


class TimingSettings:
    frame_start: setting(IntProperty, "Start", "The first frame. By default the scene's")
    frame_end: setting(IntProperty, "End", "The last frame. By default the scene's")


class RuleSettings:
    rule: rule_setting()
    blend: blend_setting()
    levels: levels_setting("How often to split and tweak. Each level doubles the points")
    ends: setting(
        EnumProperty,
        "Ends",
        "How an open curve ends",
        items=(
            ("PIN", "Pinned", "On its first and last point", 1),
            ("TRIM", "Trimmed", "Without its first and last span, as in the paper", 2),
        ),
    )
    corners: setting(
        EnumProperty,
        "Corners",
        "Which control points stay sharp",
        items=(
            ("MARKED", "Marked", "Those marked sharp in Edit Mode", 1),
            ("ANGLE", "By Angle", "Also those where the polygon turns by more than an angle", 2),
            ("ALL", "All", "Every one", 3),
        ),
    )
    corner_angle: setting(
        FloatProperty,
        "Angle",
        "A point is sharp where the polygon turns by this much or more",
        subtype="ANGLE",
        default=math.radians(60),
        min=0,
        max=math.pi,
    )
    through_all: setting(
        BoolProperty, "Through All", "Make the curve pass through every control point, by any rule"
    )

    def smoothing(self, **more: Any) -> Smoothing:
        angle = {"MARKED": math.inf, "ANGLE": self.corner_angle - 1e-6, "ALL": 0.0}[self.corners]
        return smoothing_of(
            self.rule,
            self.blend,
            trim=self.ends == "TRIM",
            through_all=self.through_all,
            corner_angle=angle,
            **more,
        )

    def draw_shape(self, layout: Any) -> None:
        layout.prop(self, "ends")
        layout.prop(self, "corners")
        if self.corners == "ANGLE":
            layout.prop(self, "corner_angle")
        layout.prop(self, "through_all")


def tolerance_property(description: str) -> Any:
    """For a tool that runs once. 0 stands for a default that suits the object's size."""
    shown: dict[str, Any] = {"subtype": "DISTANCE", "min": 0, "step": 0.01, "precision": 5}
    return FloatProperty(name="Tolerance", description=description, **shown)
