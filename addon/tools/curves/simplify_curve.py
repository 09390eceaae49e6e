"""Simplify Curve: a dense polyline becomes a few control points, with a live curve on them."""

from __future__ import annotations

from dataclasses import replace

import bpy

from ....core.errors import InputError
from ...bridge import props
from ...bridge.context import Context
from ...bridge.objects import curve_of, link, new_object, select_only
from ...bridge.units import bound_text
from ...kit.feature import Button, Feature
from ...kit.generate import Making, add_result
from ...kit.layouts import draw_props, settings_layout
from ...kit.selection import CURVES
from ...kit.settings import (
    automatic_setting,
    corner_angle_setting,
    draw_tolerance,
    tolerance_setting,
)
from .smooth_curve import SmoothCurve, SmoothCurveSettings

# The live curve is a polyline again, and gets this share of the tolerance.
_DRAWING_SHARE = 1 / 16


class SPLIT_TWEAK_OT_simplify_curve(Making, bpy.types.Operator):
    """Find a few control points whose curve stays within a tolerance of the selected curves"""

    bl_idname, bl_label = "split_tweak.simplify_curve", "Simplify Curve"
    tolerance: float = tolerance_setting("The furthest that the new curve may be from the old")
    automatic: bool = automatic_setting("0.5% of the curves' size")
    smooth: bool = props.switch(
        "Smooth", "Fit a smooth curve. When off, fit the polygon itself", True
    )
    corner_angle: float = corner_angle_setting(
        "Corner Angle", "Points where the polyline turns by this much may stay sharp", 50
    )

    @classmethod
    def obstacle(cls, context: Context) -> str | None:
        return CURVES.obstacle(context)

    @classmethod
    def fitness(cls, context: Context) -> int:
        return super().fitness(context) and CURVES.fitness(context)

    def draw(self, context: bpy.types.Context) -> None:
        layout = settings_layout(self.layout)
        draw_tolerance(layout, self)
        draw_props(layout, self, "smooth", "corner_angle")

    def run(self, context: Context) -> None:
        import numpy as np

        from ....core.curves.simplify import simplified
        from ....core.geometry import box_diagonal
        from ...bridge.splines import add_poly
        from ...live.sources import control_polygons

        depsgraph, sources = context.evaluated_depsgraph_get(), CURVES.chosen(context)
        dense = [p.as_drawn(5) for source in sources for p in control_polygons(source, depsgraph)]
        points = np.concatenate([polygon.points[:, :3] for polygon in dense])
        if not np.ptp(points, axis=0).any():
            raise InputError(f"{dense[0].name} has no length")
        tolerance = self.tolerance or 0.005 * box_diagonal(points)
        drawing, angle = (tolerance * _DRAWING_SHARE, self.corner_angle) if self.smooth else (0, 0)
        fits = [simplified(polygon, tolerance - drawing, angle) for polygon in dense]

        controls = new_object(f"{sources[0].name} Controls", "CURVE")
        controls.location = points.mean(axis=0)
        to_local = np.linalg.inv(np.array(controls.matrix_basis, float))
        for polygon, _ in fits:
            marked = polygon if self.smooth else replace(polygon, sharp=polygon.sharp[:0])
            add_poly(curve_of(controls), marked.transformed(to_local))
        link(context, controls)
        if self.smooth:
            settings = SmoothCurveSettings(
                rule="SPACING_AWARE", output="TOLERANCE", tolerance=drawing
            )
            add_result(context, SmoothCurve(), [controls], settings, self.movable)
        select_only(context, controls)
        count = sum(len(polygon.points) for polygon, _ in fits)
        bound = bound_text(max(error for _, error in fits) + drawing, context.scene)
        self.inform(f"{len(points):,} points became {count:,}, within {bound}")


FEATURE = Feature(
    classes=(SPLIT_TWEAK_OT_simplify_curve,),
    buttons=(Button(SPLIT_TWEAK_OT_simplify_curve, "MOD_SIMPLIFY"),),
)
