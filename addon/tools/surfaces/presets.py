"""Starting points in the Add menu: control curves, with a live result on them."""

from __future__ import annotations

from dataclasses import replace

import bpy

from ...bridge import props
from ...bridge.context import Context
from ...bridge.objects import curve_of, link, new_object, select_only
from ...kit.feature import Feature
from ...kit.generate import Making, add_result
from ...kit.layouts import draw_props, settings_layout
from ..curves.smooth_curve import SmoothCurve, SmoothCurveSettings
from .loft import Loft
from .loft_settings import LoftSettings
from .tube import Tube, TubeSettings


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
            ("HELIX", "Helix", "A spring: a Bézier helix and its tube", "MOD_SCREW", 5),
        ),
    )
    size: float = props.length("Size", "About how wide", 2, min=1e-4)
    turns: int = props.integer("Turns", "Of a helix", 4, min=1, max=10_000, soft_max=50)
    pitch: float = props.length(
        "Pitch", "How far a helix rises in a turn. Below 0 it is left-handed", 0.5
    )

    def draw(self, context: bpy.types.Context) -> None:
        draw_props(
            settings_layout(self.layout),
            self,
            "kind",
            "size",
            *(("turns", "pitch") if self.kind == "HELIX" else ()),
        )

    def run(self, context: Context) -> None:
        from ....core.surfaces.presets import helix, preset_polygons
        from ...bridge.splines import add_bezier, add_poly

        controls = new_object(f"{self.kind.title()} Controls", "CURVE")
        if self.kind == "HELIX":
            add_bezier(curve_of(controls), helix(self.size / 2, self.turns, self.pitch))
            curve_of(controls).twist_mode = "Z_UP"  # So that a thread swept along it stays true.
        for polygon in preset_polygons(self.kind) if self.kind != "HELIX" else ():
            add_poly(curve_of(controls), replace(polygon, points=polygon.points * self.size / 2))
        controls.location, controls.show_in_front = context.scene.cursor.location, True
        link(context, controls)
        if self.kind == "POLYGON":
            add_result(context, SmoothCurve(), [controls], SmoothCurveSettings(), self.movable)
        elif self.kind == "HELIX":
            add_result(
                context,
                Tube(),
                [controls],
                TubeSettings(radius=self.size / 20, caps=True),
                self.movable,
            )
        else:
            settings = LoftSettings(closed=self.kind == "TORUS")
            add_result(context, Loft(), [controls], settings, self.movable)
        select_only(context, controls)  # So that Tab goes straight to its points.


FEATURE = Feature(classes=(SPLIT_TWEAK_OT_add_preset,))
