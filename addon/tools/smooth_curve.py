"""Smooth Curve: control points in, a Split&Tweak curve out."""

from dataclasses import replace
from typing import Any

import bpy
from bpy.props import BoolProperty, EnumProperty, FloatProperty

from ...core.curves.polylines import at_level, within
from ...core.curves.smoothing import Polygon
from ..bridge.splines import CurveOutput, Style
from ..bridge.units import bound_text
from ..live.sources import control_polygons
from ..live.tool import LiveTool
from .feature import Button, Feature
from .generate import Generate
from .settings import RuleSettings, draw_rule, setting

Inputs = list[tuple[list[Polygon], Style]]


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


class SmoothCurve(LiveTool):
    name, label, icon = "smooth_curve", "Smooth Curve", "CURVE_NCURVE"
    result_type, settings = "CURVE", SmoothCurveSettings

    def read(self, source: Any, recipe: Any, depsgraph: Any) -> tuple[list[Polygon], Style]:
        return control_polygons(source, depsgraph), Style.of(source)

    def curves(self, recipe: Any, inputs: Inputs) -> list[Polygon]:
        smoothing = recipe.settings.smoothing(snap=recipe.settings.snap)
        polygons = [polygon for own, _ in inputs for polygon in own]
        # A stray dot among real curves is left out; on its own it is an error.
        usable = [polygon for polygon in polygons if len(polygon.points) > 1] or polygons
        return [replace(polygon, drawn=smoothing.curve(polygon)) for polygon in usable]

    def build(self, recipe: Any, inputs: Inputs) -> CurveOutput:
        settings = recipe.settings
        polygons = self.curves(recipe, inputs)
        curves: list[Any] = [polygon.drawn for polygon in polygons]
        materials = [
            style.material_of(number)
            for own, style in inputs
            for number, polygon in enumerate(own)
            if len(polygon.points) > 1
        ]
        if settings.output == "BEZIER":
            figures = [f"{sum(curve.spans for curve in curves):,} exact segments"]
            return CurveOutput([c.as_bezier() for c in curves], figures, inputs[0][1], materials)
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
        return CurveOutput(list(splines), figures, inputs[0][1], materials)

    def place(self, result: Any, sources: list[Any]) -> None:
        """In the source's own space, so that its bevel and its plane mean the same."""
        location, rotation, scale = sources[0].matrix_world.decompose()
        result.location = location
        if min(map(abs, scale)) > 1e-6 * max(map(abs, scale)):
            result.rotation_euler, result.scale = rotation.to_euler(), scale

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


FEATURE = Feature(
    classes=(SPLIT_TWEAK_OT_smooth_curve,),
    buttons=(Button("curves", SPLIT_TWEAK_OT_smooth_curve, SmoothCurve.icon),),
    live_tools=(SPLIT_TWEAK_OT_smooth_curve.tool,),
)
