"""Starting points in the Add menu: control curves, with a live result on them."""

from typing import Any

import bpy
import numpy as np
from bpy.props import EnumProperty, FloatProperty

from ...core.curves.smoothing import Polygon
from ..bridge.objects import link, new_object, select_only
from ..bridge.splines import add_poly
from .feature import Feature
from .generate import add_result
from .loft import Loft
from .operators import Action
from .smooth_curve import SmoothCurve

_SQUARE = np.array([(1, 1, 0), (-1, 1, 0), (-1, -1, 0), (1, -1, 0)], float)


def torus_triangles() -> list[Polygon]:
    """The paper's three, standing round the Z axis."""
    radii, heights = np.array([0.65, 1.45, 1.45]), np.array([0, -0.45, 0.45])
    turns = np.radians([70, 190, 310])
    return [
        Polygon(np.column_stack([radii * np.cos(t), radii * np.sin(t), heights]), True)
        for t in turns
    ]


def _polygons(kind: str) -> list[Polygon]:
    if kind == "POLYGON":
        return [Polygon(_SQUARE, True)]
    if kind == "TUBE":
        return [
            Polygon(_SQUARE * size + (0, 0, z), True) for z, size in ((-1, 0.7), (0, 0.4), (1, 0.7))
        ]
    if kind == "PATCH":
        steps = np.linspace(-1, 1, 4)
        rows = [
            np.column_stack([steps, np.full(4, y, float), (1 - steps**2) * (1 - y**2)])
            for y in steps
        ]
        return [Polygon(row, False) for row in rows]
    return torus_triangles()


class SPLIT_TWEAK_OT_add_preset(Action, bpy.types.Operator):
    """Add control curves at the 3D cursor, with a live result that follows them"""

    bl_idname, bl_label = "split_tweak.add_preset", "Add Split&Tweak"
    kind: EnumProperty(
        name="Kind",
        description="What to start from",
        items=(
            ("POLYGON", "Control Polygon", "A square and its smooth curve", "CURVE_NCIRCLE", 1),
            ("PATCH", "Patch", "Four rows of four points", "SURFACE_NSURFACE", 2),
            ("TUBE", "Tube", "Three rings of four points", "SURFACE_NCYLINDER", 3),
            ("TORUS", "Torus", "The paper's three triangles", "SURFACE_NTORUS", 4),
        ),
    )
    size: FloatProperty(
        name="Size", description="About how wide", subtype="DISTANCE", default=2, min=1e-4
    )

    def run(self, context: Any) -> None:
        controls = new_object(f"{self.kind.title()} Controls", "CURVE")
        for polygon in _polygons(self.kind):
            add_poly(controls.data, Polygon(polygon.points * self.size / 2, polygon.closed))
        controls.location, controls.show_in_front = context.scene.cursor.location, True
        link(context, controls)
        tool = SmoothCurve() if self.kind == "POLYGON" else Loft()
        add_result(context, tool, [controls], {"closed": True} if self.kind == "TORUS" else {})
        select_only(context, controls)  # So that Tab goes straight to its points.


FEATURE = Feature(classes=(SPLIT_TWEAK_OT_add_preset,))
