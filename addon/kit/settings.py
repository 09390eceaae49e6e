"""Settings that several tools share. The numbers of a choice's items are stored in files."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import TYPE_CHECKING, Protocol

import bpy

from ..bridge import props
from ..live.recipe import Settings
from .layouts import draw_props

if TYPE_CHECKING:
    from ...core.curves.smoothing import Smoothing


RULE_ITEMS = (
    ("BSPLINE", "Soft", "The smoothest. Cuts the corners. The cubic B-spline", 1),
    ("FOUR_POINT", "Through Points", "Passes through the points. Bulges out. The 4-point rule", 2),
    ("JAREK", "Balanced", "Halfway between the two, and closest to the polygon. Jarek's rule", 3),
    ("BLEND", "Custom", "Any blend of the B-spline and the 4-point rule", 4),
    (
        "SPACING_AWARE",
        "Through Uneven Points",
        "Never doubles back where points crowd. The spacing-aware 4-point rule",
        5,
    ),
)


CORNER_ANGLE_TIP = "A point is sharp where the polygon turns by this much or more"


def rule_setting(
    tip: str = "The rule by which the points are tweaked after each split", default: str = "JAREK"
) -> str:
    return props.choice("Shape", tip, RULE_ITEMS, default)


def corners_setting(default: str = "MARKED") -> str:
    items = (
        ("MARKED", "Marked", "Those marked sharp in Edit Mode", 1),
        ("ANGLE", "By Angle", "Also those where the polygon turns by more than an angle", 2),
        ("ALL", "All", "Every one", 3),
    )
    return props.choice("Corners", "Which control points stay sharp", items, default)


def blend_setting(animatable: bool = True) -> float:
    tip = "0 is the 4-point rule, 0.5 Jarek's, 1 the cubic B-spline and 1.5 the quintic"
    return props.number(
        "Softness", tip, 0.5, animatable=animatable, min=-1.9, max=5.9, soft_min=0, soft_max=1.5
    )


def levels_setting(tip: str, default: int = 3) -> int:
    return props.integer("Levels", tip, default, min=0, max=64, soft_max=7)


def corner_angle_setting(name: str, tip: str, degrees: float) -> float:
    return props.angle(name, tip, math.radians(degrees), min=0, max=math.pi)


def tolerance_setting(tip: str) -> float:
    """For a tool that runs once. 0 stands for a default that suits the object's size."""
    return props.length("Tolerance", tip, min=0, step=0.01, precision=5)


class HasTolerance(Protocol):
    tolerance: float


def automatic_setting(tip: str) -> bool:
    """Shows a tolerance of 0 as what it means."""

    def is_automatic(owner: HasTolerance) -> bool:
        return not owner.tolerance

    def set_automatic(owner: HasTolerance, value: bool) -> None:
        owner.tolerance = 0 if value else owner.tolerance or 0.001

    return props.switch("Automatic", tip, True, get=is_automatic, set=set_automatic)


def draw_tolerance(layout: bpy.types.UILayout, owner: HasTolerance) -> None:
    column = layout.column(heading="Tolerance", align=True)
    column.prop(owner, "automatic")
    if owner.tolerance:
        column.prop(owner, "tolerance", text=" ")


def start_setting() -> int:
    return props.integer("Start", "The first frame. By default the scene's")


def end_setting() -> int:
    return props.integer("End", "The last frame. By default the scene's")


class HasRule(Protocol):
    rule: str
    blend: float


def smoothing_by(rule: str, blend: float) -> Smoothing:
    from ...core.curves.rules import RULES
    from ...core.curves.smoothing import Smoothing

    return Smoothing(RULES.get(rule.lower(), blend), spacing_aware=rule == "SPACING_AWARE")


def draw_rule(layout: bpy.types.UILayout, settings: HasRule) -> None:
    layout.prop(settings, "rule")
    if settings.rule == "BLEND":
        layout.prop(settings, "blend")


class RuleSettings(Settings):
    rule: str = rule_setting()
    blend: float = blend_setting()
    levels: int = levels_setting("How often to split and tweak. Each level doubles the points")
    ends: str = props.choice(
        "Ends",
        "How an open curve ends",
        (
            ("PIN", "Pinned", "On its first and last point", 1),
            ("TRIM", "Trimmed", "Without its first and last span, as in the paper", 2),
        ),
    )
    corners: str = corners_setting()
    corner_angle: float = corner_angle_setting("Angle", CORNER_ANGLE_TIP, 60)
    through_all: bool = props.switch(
        "Through All", "Make the curve pass through every control point, by any rule"
    )


def smoothing_of(settings: RuleSettings) -> Smoothing:
    angles = {"MARKED": math.inf, "ANGLE": settings.corner_angle - 1e-6, "ALL": 0.0}
    return replace(
        smoothing_by(settings.rule, settings.blend),
        trim=settings.ends == "TRIM",
        through_all=settings.through_all,
        corner_angle=angles[settings.corners],
    )


def draw_shape(layout: bpy.types.UILayout, settings: RuleSettings) -> None:
    draw_props(layout, settings, "ends", "corners")
    if settings.corners == "ANGLE":
        layout.prop(settings, "corner_angle")
    layout.prop(settings, "through_all")
