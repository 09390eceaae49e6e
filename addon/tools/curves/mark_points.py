"""Marking control points as sharp or as pass-through, and showing the marks."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress

import bpy

from ....core.errors import InputError
from ...bridge import props
from ...bridge.context import Context, depsgraph_as_is
from ...bridge.objects import CURVE_SOURCES, active_object
from ...kit.feature import Feature, Stroke
from ...kit.layouts import draw_button
from ...kit.operators import Action
from ...live.changes import is_watched


def _edited(context: Context) -> list[bpy.types.Object]:
    objects = context.objects_in_mode if context.mode.startswith("EDIT") else ()
    return [obj for obj in objects if obj.type in CURVE_SOURCES]


class SPLIT_TWEAK_OT_mark_points(Action, bpy.types.Operator):
    """Make the selected control points sharp corners, or have the curve pass through them"""

    bl_idname, bl_label = "split_tweak.mark_points", "Mark Points"
    needs_object_mode = False
    mark: str = props.choice(
        "Mark",
        "What the points become",
        (
            ("SHARP", "Sharp", "A corner: the curve stops on the point", "LINCURVE", 1),
            ("THROUGH", "Pass Through", "The curve passes smoothly through it", "SMOOTHCURVE", 2),
            ("NONE", "Clear Mark", "An ordinary control point", "X", 0),
        ),
        "SHARP",
    )

    @classmethod
    def obstacle(cls, context: Context) -> str | None:
        return None if _edited(context) else "Select control points in Edit Mode"

    def run(self, context: Context) -> None:
        from ...bridge import marks

        mark = {"SHARP": marks.SHARP, "THROUGH": marks.THROUGH, "NONE": marks.NONE}[self.mark]
        if not sum(marks.mark_selected(obj, mark) for obj in _edited(context)):
            raise InputError(f"No point of '{active_object(context).name}' is selected")


def _draw(layout: bpy.types.UILayout, context: Context) -> None:
    row = layout.row(align=True)
    draw_button(row, "split_tweak.mark_points", "Sharp", mark="SHARP")
    draw_button(row, "split_tweak.mark_points", "Through", mark="THROUGH")
    draw_button(row, "split_tweak.mark_points", "", "X", mark="NONE")


def overlay(context: Context) -> Iterator[Stroke]:
    for obj in _edited(context):
        if obj.type == "CURVE" or is_watched(obj):  # Reading any mesh at each redraw would drag.
            yield from _marks_of(obj, context)


def _marks_of(obj: bpy.types.Object, context: Context) -> Iterator[Stroke]:
    import numpy as np

    from ...bridge.polygons import read_polygons

    with suppress(InputError):
        polygons = read_polygons(obj, depsgraph_as_is(context))
        sharp = np.concatenate([polygon.points[polygon.sharp] for polygon in polygons])
        through = np.concatenate([polygon.points[polygon.through] for polygon in polygons])
        yield Stroke("POINTS", sharp, (0.0, 1.0, 1.0, 0.55), 15.0)
        yield Stroke("POINTS", through, (1.0, 0.3, 0.9, 0.55), 15.0)


FEATURE = Feature(classes=(SPLIT_TWEAK_OT_mark_points,), panel_body=_draw, overlay=overlay)
