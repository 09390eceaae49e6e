"""Which objects Learn looks at."""

import bpy

from ...bridge.objects import CURVE_SOURCES, mesh_of
from ...live.changes import results_of
from ..curves.smooth_curve import SmoothCurve


def can_be_studied(obj: bpy.types.Object | None) -> bool:
    """A mesh with faces only if its border is smoothed: it would be read at every redraw."""
    if obj is None or obj.type not in CURVE_SOURCES:
        return False
    has_faces = obj.type == "MESH" and len(mesh_of(obj).polygons) > 0
    return not has_faces or any(map(SmoothCurve().result, results_of(obj)))
