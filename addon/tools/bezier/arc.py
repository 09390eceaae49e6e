"""Arc: one circular arc, or two that join smoothly, as a Bézier spline."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import bpy

from ...bridge import props
from ...bridge.context import Context, current
from ...bridge.units import bound_text, counted
from ...kit.feature import Feature
from ...kit.generate import Generate
from ...kit.layouts import draw_props
from ...kit.selection import NOTHING
from ...live.recipe import Settings
from ...live.tool import Result, SourcelessTool

if TYPE_CHECKING:
    from ...bridge.splines import CurveOutput


def _radius(tip: str) -> float:
    return props.length("Radius", tip, 1, min=0)


def _sweep(tip: str, degrees: float) -> float:
    return props.angle("Sweep", tip, math.radians(degrees), step=500)


class ArcSettings(Settings):
    radius: float = _radius("Of the arc")
    sweep: float = _sweep("How far the arc turns; negative turns right", 90)
    tolerance: float = props.length(
        "Tolerance", "The greatest radial error", 0.001, min=0, soft_min=1e-5, step=0.1, precision=5
    )
    second: bool = props.switch("Second Arc", "Join another arc smoothly to the end of the first")
    second_radius: float = _radius("Of the second arc")
    second_sweep: float = _sweep("How far the second arc turns; the other sign makes an S", -90)


class Arc(SourcelessTool[ArcSettings]):
    name, label, settings = "add_arc", "Arc", ArcSettings
    icon = "SPHERECURVE"
    result_type = "CURVE"

    def build(self, result: Result[ArcSettings], inputs: list[None]) -> CurveOutput:
        from ....core.curves.arcs import joined_arcs
        from ...bridge.splines import CurveOutput

        settings = result.settings
        arcs = [(settings.radius, settings.sweep)]
        if settings.second:
            arcs.append((settings.second_radius, settings.second_sweep))
        curve, error = joined_arcs(arcs, settings.tolerance)
        bound = bound_text(error, current().scene)
        return CurveOutput([curve], figures=[counted(curve.spans, "span"), f"Radial error {bound}"])

    def draw_settings(self, layout: bpy.types.UILayout, settings: ArcSettings) -> None:
        draw_props(layout, settings, "radius", "sweep", "tolerance", "second")
        if settings.second:
            draw_props(layout, settings, "second_radius", "second_sweep")


class SPLIT_TWEAK_OT_add_arc(Generate[ArcSettings], bpy.types.Operator):
    """Add a circular arc, or two joined smoothly, in as few Bézier spans as a tolerance allows"""

    bl_idname, bl_label = "split_tweak.add_arc", "Add Arc"
    tool, takes = Arc(), NOTHING

    def complete(self, settings: ArcSettings, context: Context) -> None:
        if self.implies("second_radius", "second") or self.implies("second_sweep", "second"):
            settings.second = True


FEATURE = Feature.generating(SPLIT_TWEAK_OT_add_arc)
