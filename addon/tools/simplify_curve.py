"""Simplify Curve: a dense polyline becomes a few control points, with a live curve on them."""

import math
from dataclasses import replace
from typing import Any

import bpy
import numpy as np
from bpy.props import BoolProperty, FloatProperty

from ...core.checks import InputError
from ...core.curves.simplify import simplified
from ...core.curves.smoothing import Polygon, no_marks
from ...core.geometry import box_diagonal
from ..bridge.objects import link, new_object, select_only
from ..bridge.splines import add_poly
from ..bridge.units import bound_text
from ..live.sources import control_polygons
from .feature import Button, Feature
from .generate import FromCurves, add_result
from .settings import tolerance_property
from .smooth_curve import SmoothCurve

# The live curve is a polyline again, and gets this share of the tolerance.
_DRAWING_SHARE = 1 / 16


class SPLIT_TWEAK_OT_simplify_curve(FromCurves, bpy.types.Operator):
    """Find a few control points whose curve stays within a tolerance of the selected curves"""

    bl_idname, bl_label = "split_tweak.simplify_curve", "Simplify Curve"
    tolerance: tolerance_property(
        "The furthest that the new curve may be from the old. 0 is 0.5% of its size"
    )
    smooth: BoolProperty(
        name="Smooth",
        description="Fit a smooth curve. When off, fit the polygon itself",
        default=True,
    )
    corner_angle: FloatProperty(
        name="Corner Angle",
        description="Points where the polyline turns by this much may stay sharp",
        subtype="ANGLE",
        default=math.radians(50),
        min=0,
        max=math.pi,
    )

    def run(self, context: Any) -> None:
        depsgraph, sources = context.evaluated_depsgraph_get(), self.sources(context)
        dense = [_as_drawn(p) for source in sources for p in control_polygons(source, depsgraph)]
        points = np.concatenate([polygon.points[:, :3] for polygon in dense])
        if not np.ptp(points, axis=0).any():
            raise InputError(f"{dense[0].name} has no length")
        tolerance = self.tolerance or 0.005 * box_diagonal(points)
        drawing = tolerance * _DRAWING_SHARE * self.smooth
        fits = [simplified(p, tolerance - drawing, self.corner_angle * self.smooth) for p in dense]

        controls = new_object(f"{sources[0].name} Controls", "CURVE")
        controls.location = points.mean(axis=0)
        to_local = np.linalg.inv(np.array(controls.matrix_basis, float))
        for polygon, _ in fits:
            add_poly(
                controls.data,
                replace(polygon, sharp=polygon.sharp if self.smooth else no_marks()).transformed(
                    to_local
                ),
            )
        link(context, controls)
        if self.smooth:
            settings = {"rule": "SPACING_AWARE", "output": "TOLERANCE", "tolerance": drawing}
            add_result(context, SmoothCurve(), [controls], settings)
        select_only(context, controls)
        count = sum(len(polygon.points) for polygon, _ in fits)
        bound = bound_text(max(error for _, error in fits) + drawing, context.scene)
        self.report({"INFO"}, f"{len(points):,} points became {count:,}, within {bound}")


def _as_drawn(polygon: Polygon) -> Polygon:
    return (
        Polygon(polygon.drawn.sample(5), polygon.closed, polygon.name) if polygon.drawn else polygon
    )


FEATURE = Feature(
    classes=(SPLIT_TWEAK_OT_simplify_curve,),
    buttons=(Button("curves", SPLIT_TWEAK_OT_simplify_curve, "MOD_SIMPLIFY"),),
)
