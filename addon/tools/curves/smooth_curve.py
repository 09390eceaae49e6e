"""Smooth Curve: control points in, a Split&Tweak curve out."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

import bpy

from ...bridge import props
from ...bridge.context import Context, current
from ...bridge.units import bound_text
from ...kit.curve_tool import CurveSource, CurveTool, styled_like, usable_polygons
from ...kit.feature import Feature
from ...kit.generate import Generate
from ...kit.layouts import draw_props
from ...kit.settings import RuleSettings, draw_rule, draw_shape, smoothing_of
from ...live.tool import Result

if TYPE_CHECKING:
    from ....core.curves.smoothing import Polygon, Smoothing
    from ...bridge.splines import CurveOutput


class SmoothCurveSettings(RuleSettings):
    output: str = props.choice(
        "Refine",
        "How finely the curve is written",
        (
            ("LEVELS", "By Levels", "Split and tweak a set number of times", 1),
            ("TOLERANCE", "To Tolerance", "Until it is proven to be that near the limit curve", 2),
            ("BEZIER", "As Bézier", "Exact Bézier segments, for Soft and Through Uneven Points", 3),
        ),
    )
    tolerance: float = props.length(
        "Tolerance",
        "The furthest that the result may be from the limit curve",
        0.001,
        min=0,
        soft_min=1e-5,
        step=0.01,
        precision=5,
    )
    snap: bool = props.switch("Exact Points", "Put every point exactly on the limit curve")
    even: bool = props.switch("Even Spacing", "Space the points evenly by arc length")


class SmoothCurve(CurveTool[SmoothCurveSettings]):
    name, label, settings = "smooth_curve", "Smooth Curve", SmoothCurveSettings
    icon = "CURVE_NCURVE"

    def curves(self, settings: SmoothCurveSettings, inputs: list[CurveSource]) -> list[Polygon]:
        smoothing = _smoothing(settings)
        return [replace(own, drawn=smoothing.curve(own)) for own in usable_polygons(inputs)]

    def build(self, result: Result[SmoothCurveSettings], inputs: list[CurveSource]) -> CurveOutput:
        from ....core.curves.polylines import at_level, within
        from ....core.curves.smoothing import Polygon

        settings, smoothing = result.settings, _smoothing(result.settings)
        if (
            settings.output == "LEVELS"
            and not settings.even
            and (done := _together(settings, inputs))
        ):
            return done
        curves = [smoothing.curve(polygon) for polygon in usable_polygons(inputs)]
        if settings.output == "BEZIER":
            figures = [f"{sum(curve.spans for curve in curves):,} exact segments"]
            return styled_like(inputs, [curve.as_bezier() for curve in curves], figures)
        if settings.output == "TOLERANCE":
            lines = within(curves, settings.tolerance, settings.even)
        else:
            lines = at_level(curves, settings.levels, settings.even)
        figures = _figures(
            sum(len(line.points) for line in lines),
            max(line.levels for line in lines),
            max(line.error for line in lines),
        )
        return styled_like(inputs, [Polygon(line.points, line.closed) for line in lines], figures)

    def draw_settings(self, layout: bpy.types.UILayout, settings: SmoothCurveSettings) -> None:
        draw_rule(layout, settings)
        layout.prop(settings, "output")
        if settings.output != "BEZIER":
            layout.prop(settings, settings.output.lower())
        draw_shape(layout, settings)
        if settings.output != "BEZIER":
            draw_props(layout, settings, "snap", "even")

    def unsteady_setting(self, settings: SmoothCurveSettings) -> str | None:
        return "Refine: To Tolerance" if settings.output == "TOLERANCE" else None


def _figures(points: int, levels: int, error: float) -> list[str]:
    bound = bound_text(error, current().scene)
    return [f"{points:,} points, level {levels}", f"Within {bound} of the limit"]


def _together(settings: SmoothCurveSettings, inputs: list[CurveSource]) -> CurveOutput | None:
    """If every source has very many splines."""
    from ....core.curves.strands import Strands, together
    from ...bridge.strands import StrandsOutput

    sources = [own.polygons for own in inputs if isinstance(own.polygons, Strands)]
    if len(sources) < len(inputs):
        return None
    parts, errors = zip(
        *(own.refined(_smoothing(settings), settings.levels) for own in sources), strict=True
    )
    lines = together(list(parts))
    materials = [style.material_of(n) for own, style, _ in inputs for n in range(len(own))]
    figures = _figures(len(lines.points), settings.levels, max(errors))
    return StrandsOutput(lines, inputs[0].style, materials, inputs[0].scale, figures=figures)


def _smoothing(settings: SmoothCurveSettings) -> Smoothing:
    return replace(smoothing_of(settings), snap=settings.snap)


class SPLIT_TWEAK_OT_smooth_curve(Generate[SmoothCurveSettings], bpy.types.Operator):
    """Make a smooth curve that follows the control points of the selected curves"""

    bl_idname, bl_label = "split_tweak.smooth_curve", "Smooth Curve"
    tool = SmoothCurve()

    def complete(self, settings: SmoothCurveSettings, context: Context) -> None:
        if self.implies("tolerance", "output"):
            settings.output = "TOLERANCE"


FEATURE = Feature.generating(SPLIT_TWEAK_OT_smooth_curve)
