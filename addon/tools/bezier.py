"""Fit Bézier and Arc: tools whose results are Bézier splines."""

import math
from dataclasses import replace
from typing import Any

import bpy
from bpy.props import BoolProperty, EnumProperty, FloatProperty

from ...core.curves.arcs import joined_arcs
from ...core.curves.bezier import BezierCurve
from ...core.curves.fitting import fitted
from ...core.curves.interpolation import through
from ...core.curves.nurbs import NurbsCurve
from ...core.curves.polylines import within
from ...core.curves.smoothing import Polygon
from ..bridge.splines import CurveOutput
from ..bridge.units import bound_text
from ..live.recipe import setting
from ..live.tool import SourcelessTool
from .curve_tool import CurveInputs, CurveTool
from .feature import Feature
from .generate import Generate, GenerateAlone


def _tolerance(description: str, default: float) -> Any:
    limits: dict[str, Any] = {"min": 0, "soft_min": 1e-5, "step": 0.1, "precision": 5}
    return setting(
        FloatProperty, "Tolerance", description, subtype="DISTANCE", default=default, **limits
    )


class FitSettings:
    method: setting(
        EnumProperty,
        "Method",
        "How the spline is laid through the points",
        items=(
            ("C2", "C2", "The smoothest: the natural spline, taking equal time between points", 1),
            ("C2_CHORD", "C2 by Chord", "The same, with time by distance. For uneven points", 2),
            ("C1", "C1 (F-Mill)", "Each tangent is parallel to the chord across its point", 3),
            ("G1", "G1 by Chord", "Handles in line, and as long as their chords ask", 4),
            ("FOUR_POINT", "Through Four", "One cubic through each four points", 5),
            (
                "FEWEST",
                "Fewest Spans",
                "As few as stay within a tolerance of the curve as drawn",
                6,
            ),
        ),
    )
    tolerance: _tolerance("The furthest that the spline may be from the source", 0.01)
    corner_angle: setting(
        FloatProperty,
        "Corner Angle",
        "Where a stroke turns by this much, it keeps a corner",
        subtype="ANGLE",
        default=math.radians(50),
        min=0,
        max=math.pi,
    )


class FitBezier(CurveTool):
    name, label, icon, settings = "fit_bezier", "Bézier Fit", "CURVE_BEZCURVE", FitSettings

    def follows_drawing(self, recipe: Any) -> bool:
        return bool(recipe.settings.method == "FEWEST")

    def build(self, recipe: Any, inputs: CurveInputs) -> CurveOutput:
        settings, polygons = recipe.settings, self.usable(inputs)
        if settings.method == "FEWEST":
            fits = [
                _fewest(polygon, settings.tolerance, settings.corner_angle) for polygon in polygons
            ]
            curves = [curve for curve, _ in fits]
            figures = [f"Within {bound_text(max(error for _, error in fits), bpy.context.scene)}"]
        else:
            curves = [through(p.without_repeats(), settings.method.lower()) for p in polygons]
            figures = []
        return self.output(list(curves), [_span_count(curves), *figures], inputs)

    def draw_settings(self, layout: Any, settings: Any) -> None:
        layout.prop(settings, "method")
        if settings.method == "FEWEST":
            layout.prop(settings, "tolerance")
            layout.prop(settings, "corner_angle")

    def unsteady_settings(self, recipe: Any) -> list[str]:
        return ["Method: Fewest Spans"] * (recipe.settings.method == "FEWEST")


def _span_count(curves: list[BezierCurve]) -> str:
    count = sum(curve.spans for curve in curves)
    return f"{count:,} span{'s' * (count != 1)}"


def _fewest(polygon: Polygon, tolerance: float, corner_angle: float) -> tuple[BezierCurve, float]:
    drawn: Any = polygon.drawn
    if drawn is None:
        return fitted(polygon, tolerance, corner_angle)
    if isinstance(drawn, NurbsCurve):
        points, levels, sampling = drawn.sample(7), 7, 0.0
    else:
        (line,) = within([drawn.snapped()], tolerance / 40)
        points, levels, sampling = line.points, line.levels, line.error
    dense = replace(polygon, points=points, sharp=drawn.corners << levels, drawn=None)
    curve, error = fitted(dense, tolerance - sampling, corner_angle=2 * math.pi)
    return curve, error + sampling


class SPLIT_TWEAK_OT_fit_bezier(Generate, FitSettings, bpy.types.Operator):
    """Lay a Bézier spline through the points of the selected curves, or close to them"""

    bl_idname, bl_label = "split_tweak.fit_bezier", "Fit Bézier"
    tool = FitBezier()

    def implied_settings(self, context: Any) -> dict[str, Any]:
        return {"method": "FEWEST"} if self.implies("tolerance", "method") else {}


def _radius(description: str) -> Any:
    return setting(FloatProperty, "Radius", description, subtype="DISTANCE", default=1, min=0)


def _sweep(description: str, degrees: float) -> Any:
    return setting(
        FloatProperty,
        "Sweep",
        description,
        subtype="ANGLE",
        default=math.radians(degrees),
        step=500,
    )


class ArcSettings:
    radius: _radius("Of the arc")
    sweep: _sweep("How far the arc turns; negative turns right", 90)
    tolerance: _tolerance("The greatest radial error", 0.001)
    second: setting(BoolProperty, "Second Arc", "Join another arc smoothly to the end of the first")
    second_radius: _radius("Of the second arc")
    second_sweep: _sweep("How far the second arc turns; the other sign makes an S", -90)


class Arc(SourcelessTool):
    name, label, icon = "add_arc", "Arc", "SPHERECURVE"
    result_type, settings = "CURVE", ArcSettings

    def build(self, recipe: Any, inputs: list[None]) -> CurveOutput:
        settings = recipe.settings
        arcs = [(settings.radius, settings.sweep), (settings.second_radius, settings.second_sweep)]
        curve, error = joined_arcs(arcs[: 1 + settings.second], settings.tolerance)
        figures = [_span_count([curve]), f"Radial error {bound_text(error, bpy.context.scene)}"]
        return CurveOutput([curve], figures)

    def draw_settings(self, layout: Any, settings: Any) -> None:
        second = ["second_radius", "second_sweep"] * settings.second
        for name in ("radius", "sweep", "tolerance", "second", *second):
            layout.prop(settings, name)


class SPLIT_TWEAK_OT_add_arc(GenerateAlone, ArcSettings, bpy.types.Operator):
    """Add a circular arc, or two joined smoothly, in as few Bézier spans as a tolerance allows"""

    bl_idname, bl_label = "split_tweak.add_arc", "Add Arc"
    tool = Arc()

    def implied_settings(self, context: Any) -> dict[str, Any]:
        given = any(self.implies(name, "second") for name in ("second_radius", "second_sweep"))
        return {"second": True} if given else {}


FEATURE = Feature.of_live_tools("bezier", SPLIT_TWEAK_OT_fit_bezier, SPLIT_TWEAK_OT_add_arc)
