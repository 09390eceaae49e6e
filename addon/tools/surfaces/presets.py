"""Starting points in the Add menu: control curves, with a live result on them."""

from __future__ import annotations

from dataclasses import replace

import bpy

from ...bridge import props
from ...bridge.context import Context
from ...bridge.objects import curve_of, link, new_object, select_only
from ...kit.feature import Feature
from ...kit.generate import Making, add_result
from ..curves.smooth_curve import SmoothCurve, SmoothCurveSettings
from .loft import Loft, LoftSettings


class SPLIT_TWEAK_OT_add_preset(Making, bpy.types.Operator):
    """Add control curves at the 3D cursor, with a live result that follows them"""

    bl_idname, bl_label = "split_tweak.add_preset", "Add Split&Tweak"
    kind: str = props.choice(
        "Kind",
        "What to start from",
        (
            ("POLYGON", "Control Polygon", "A square and its smooth curve", "CURVE_NCIRCLE", 1),
            ("PATCH", "Patch", "Four rows of four points", "SURFACE_NSURFACE", 2),
            ("TUBE", "Tube", "Three rings of four points", "SURFACE_NCYLINDER", 3),
            ("TORUS", "Torus", "The paper's three triangles", "SURFACE_NTORUS", 4),
        ),
    )
    size: float = props.length("Size", "About how wide", 2, min=1e-4)

    def run(self, context: Context) -> None:
        from ....core.surfaces.presets import preset_polygons
        from ...bridge.splines import add_poly

        controls = new_object(f"{self.kind.title()} Controls", "CURVE")
        for polygon in preset_polygons(self.kind):
            add_poly(curve_of(controls), replace(polygon, points=polygon.points * self.size / 2))
        controls.location, controls.show_in_front = context.scene.cursor.location, True
        link(context, controls)
        if self.kind == "POLYGON":
            add_result(context, SmoothCurve(), [controls], SmoothCurveSettings(), self.movable)
        else:
            settings = LoftSettings(closed=self.kind == "TORUS")
            add_result(context, Loft(), [controls], settings, self.movable)
        select_only(context, controls)  # So that Tab goes straight to its points.


FEATURE = Feature(classes=(SPLIT_TWEAK_OT_add_preset,))
