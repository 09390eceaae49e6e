"""Fit Bézier: a Bézier spline through the points of a curve, or close to it."""

from __future__ import annotations

from typing import TYPE_CHECKING

import bpy

from ...bridge import props
from ...bridge.context import Context, current
from ...bridge.units import bound_text, counted
from ...kit.curve_tool import CurveSource, CurveTool, styled_like, usable_polygons
from ...kit.feature import Feature
from ...kit.generate import Generate
from ...kit.layouts import draw_props
from ...kit.settings import corner_angle_setting
from ...live.recipe import Settings
from ...live.tool import Result

if TYPE_CHECKING:
    from ...bridge.splines import CurveOutput


class FitSettings(Settings):
    method: str = props.choice(
        "Method",
        "How the spline is laid through the points",
        (
            ("C2", "Smoothest", "The natural C2 spline, taking equal time between points", 1),
            ("C2_CHORD", "Smoothest, Uneven Points", "The C2 spline with time by chord length", 2),
            (
                "C1",
                "Local",
                "Each tangent is parallel to the chord across its point: C1, by F-Mill",
                3,
            ),
            (
                "G1",
                "Local, Uneven Points",
                "Handles in line, and as long as their chords ask: G1",
                4,
            ),
            ("FOUR_POINT", "Through Four", "One cubic through each four points", 5),
            (
                "FEWEST",
                "Fewest Spans",
                "As few as stay within a tolerance of the curve as drawn",
                6,
            ),
        ),
    )
    tolerance: float = props.length(
        "Tolerance",
        "The furthest that the spline may be from the source",
        0.01,
        min=0,
        soft_min=1e-5,
        step=0.1,
        precision=5,
    )
    corner_angle: float = corner_angle_setting(
        "Corner Angle", "Where a stroke turns by this much, it keeps a corner", 50
    )


class FitBezier(CurveTool[FitSettings]):
    name, label, settings = "fit_bezier", "Bézier Fit", FitSettings
    icon = "CURVE_BEZCURVE"

    def follows_drawing(self, settings: FitSettings) -> bool:
        return settings.method == "FEWEST"

    def build(self, result: Result[FitSettings], inputs: list[CurveSource]) -> CurveOutput:
        from ....core.curves.fitting import fitted_as_drawn
        from ....core.curves.interpolation import through

        settings, polygons = result.settings, usable_polygons(inputs)
        if settings.method == "FEWEST":
            fits = [fitted_as_drawn(p, settings.tolerance, settings.corner_angle) for p in polygons]
            curves = [curve for curve, _ in fits]
            figures = [f"Within {bound_text(max(error for _, error in fits), current().scene)}"]
        else:
            curves = [through(p.without_repeats(), settings.method.lower()) for p in polygons]
            figures = []
        spans = counted(sum(curve.spans for curve in curves), "span")
        return styled_like(inputs, curves, [spans, *figures])

    def draw_settings(self, layout: bpy.types.UILayout, settings: FitSettings) -> None:
        layout.prop(settings, "method")
        if settings.method == "FEWEST":
            draw_props(layout, settings, "tolerance", "corner_angle")

    def unsteady_setting(self, settings: FitSettings) -> str | None:
        return "Method: Fewest Spans" if settings.method == "FEWEST" else None


class SPLIT_TWEAK_OT_fit_bezier(Generate[FitSettings], bpy.types.Operator):
    """Lay a Bézier spline through the points of the selected curves, or close to them"""

    bl_idname, bl_label = "split_tweak.fit_bezier", "Fit Bézier"
    tool = FitBezier()

    def complete(self, settings: FitSettings, context: Context) -> None:
        if self.implies("tolerance", "method"):
            settings.method = "FEWEST"


FEATURE = Feature.generating(SPLIT_TWEAK_OT_fit_bezier)
