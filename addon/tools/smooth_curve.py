"""Smooth Curve: control points in, a Split&Tweak curve out."""

from dataclasses import replace
from typing import Any

import bpy
from bpy.props import BoolProperty, EnumProperty, FloatProperty

from ...core.curves.polylines import at_level, within
from ...core.curves.smoothing import Polygon
from ..bridge.splines import CurveOutput
from ..bridge.units import bound_text
from ..live.recipe import setting
from .curve_tool import CurveInputs, CurveTool
from .feature import Feature
from .generate import Generate
from .settings import RuleSettings, draw_rule


class SmoothCurveSettings(RuleSettings):
    output: setting(
        EnumProperty,
        "Refine",
        "How finely the curve is written",
        items=(
            ("LEVELS", "By Levels", "Split and tweak a set number of times", 1),
            ("TOLERANCE", "To Tolerance", "Until it is proven to be that near the limit curve", 2),
            ("BEZIER", "As Bézier", "Exact Bézier segments, for B-Spline and Spacing-Aware", 3),
        ),
    )
    tolerance: setting(
        FloatProperty,
        "Tolerance",
        "The furthest that the result may be from the limit curve",
        subtype="DISTANCE",
        default=0.001,
        min=0,
        soft_min=1e-5,
        step=0.01,
        precision=5,
    )
    snap: setting(BoolProperty, "Snap to Limit", "Put every point exactly on the limit curve")
    even: setting(BoolProperty, "Even Spacing", "Space the points evenly by arc length")


class SmoothCurve(CurveTool):
    name, label, icon = "smooth_curve", "Smooth Curve", "CURVE_NCURVE"
    settings = SmoothCurveSettings

    def curves(self, recipe: Any, inputs: CurveInputs) -> list[Polygon]:
        smoothing = recipe.settings.smoothing(snap=recipe.settings.snap)
        return [replace(polygon, drawn=smoothing.curve(polygon)) for polygon in self.usable(inputs)]

    def build(self, recipe: Any, inputs: CurveInputs) -> CurveOutput:
        settings = recipe.settings
        polygons = self.curves(recipe, inputs)
        curves: list[Any] = [polygon.drawn for polygon in polygons]
        if settings.output == "BEZIER":
            figures = [f"{sum(curve.spans for curve in curves):,} exact segments"]
            return self.output([c.as_bezier() for c in curves], figures, inputs)
        if settings.output == "TOLERANCE":
            lines = within(curves, settings.tolerance, settings.even)
        else:
            lines = at_level(curves, settings.levels, settings.even)
        bound = bound_text(max(line.error for line in lines), bpy.context.scene)
        figures = [
            f"{sum(len(line.points) for line in lines):,} points, "
            f"level {max(line.levels for line in lines)}",
            f"Within {bound} of the limit",
        ]
        splines = [Polygon(line.points, line.closed) for line in lines]
        return self.output(list(splines), figures, inputs)

    def draw_settings(self, layout: Any, settings: Any) -> None:
        draw_rule(layout, settings)
        layout.prop(settings, "output")
        if settings.output != "BEZIER":
            layout.prop(settings, settings.output.lower())
        settings.draw_shape(layout)
        if settings.output != "BEZIER":
            layout.prop(settings, "snap")
            layout.prop(settings, "even")

    def unsteady_settings(self, recipe: Any) -> list[str]:
        return ["Refine: To Tolerance"] * (recipe.settings.output == "TOLERANCE")


class SPLIT_TWEAK_OT_smooth_curve(Generate, SmoothCurveSettings, bpy.types.Operator):
    """Make a smooth curve that follows the control points of the selected curves"""

    bl_idname, bl_label = "split_tweak.smooth_curve", "Smooth Curve"
    tool = SmoothCurve()

    def implied_settings(self, context: Any) -> dict[str, Any]:
        return {"output": "TOLERANCE"} if self.implies("tolerance", "output") else {}


FEATURE = Feature.of_live_tools("curves", SPLIT_TWEAK_OT_smooth_curve)
