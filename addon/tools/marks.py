"""Marking control points as sharp or as pass-through, and showing the marks."""

from collections.abc import Iterator
from typing import Any

import bpy
import numpy as np
from bpy.props import EnumProperty

from ...core.checks import InputError
from ..bridge import marks
from ..bridge.polygons import CURVE_SOURCES, read_polygons
from ..live.changes import is_watched
from .feature import Feature, Stroke
from .operators import Action

_MARKS = (
    ("SHARP", "Sharp", "A corner: the curve stops on the point", "LINCURVE", marks.SHARP),
    (
        "THROUGH",
        "Pass Through",
        "The curve passes smoothly through it",
        "SMOOTHCURVE",
        marks.THROUGH,
    ),
    ("NONE", "Clear Mark", "An ordinary control point", "X", marks.NONE),
)


def _edited(context: Any) -> list[Any]:
    objects = context.objects_in_mode if context.mode.startswith("EDIT") else ()
    return [obj for obj in objects if obj.type in CURVE_SOURCES]


class SPLIT_TWEAK_OT_mark_points(Action, bpy.types.Operator):
    """Make the selected control points sharp corners, or have the curve pass through them"""

    bl_idname, bl_label = "split_tweak.mark_points", "Mark Points"
    needs_object_mode = False
    mark: EnumProperty(
        name="Mark", description="What the points become", items=_MARKS, default="SHARP"
    )

    @classmethod
    def obstacle(cls, context: Any) -> str | None:
        return None if _edited(context) else "Select control points in Edit Mode"

    def run(self, context: Any) -> None:
        if not sum(marks.mark_selected(obj, getattr(marks, self.mark)) for obj in _edited(context)):
            raise InputError(f"No point of '{context.object.name}' is selected")


def _draw(layout: Any, context: Any) -> None:
    row = layout.row(align=True)
    for mark, text in (("SHARP", "Sharp"), ("THROUGH", "Through")):
        row.operator("split_tweak.mark_points", text=text).mark = mark
    row.operator("split_tweak.mark_points", text="", icon="X").mark = "NONE"


def _overlay(context: Any) -> Iterator[Stroke]:
    for obj in _edited(context):
        if obj.type == "CURVE" or is_watched(obj):  # Reading any mesh at each redraw would drag.
            try:
                polygons = read_polygons(obj, context.view_layer.depsgraph)
            except InputError:
                continue
            sharp = np.concatenate([polygon.points[polygon.sharp] for polygon in polygons])
            through = np.concatenate([polygon.points[polygon.through] for polygon in polygons])
            yield Stroke("POINTS", sharp, (0.0, 1.0, 1.0, 0.55), 15.0)
            yield Stroke("POINTS", through, (1.0, 0.3, 0.9, 0.55), 15.0)


FEATURE = Feature(
    classes=(SPLIT_TWEAK_OT_mark_points,), panel_body=("curves", _draw), overlay=_overlay
)
