"""Showing finished measurements: their figures in the sidebar, and markers in the viewport."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING

import bpy

from ...bridge import props
from ...bridge.context import Context, current, viewports
from ...bridge.units import length_text
from ...kit.feature import Stroke
from ...kit.layouts import RowList, draw_button, draw_lines, draw_wrapped
from ...kit.operators import Action
from .report import Report, distance_rows, sampled_rows, verdict
from .stored import DISTANCES, Measurement, SceneDistances

if TYPE_CHECKING:
    from ....core.arrays import Floats


# The row of the report that each pair of points belongs to, and its colour.
_PAIRS = {
    "A_TO_B": ("A to B", (1.0, 0.55, 0.0, 1.0)),
    "B_TO_A": ("B to A", (0.25, 0.65, 1.0, 1.0)),
    "MINIMUM": ("Minimum", (1.0, 1.0, 1.0, 1.0)),
}


def _witnesses(report: Report, pair: str) -> Floats:
    import numpy as np

    if pair == "MINIMUM":
        return np.array([report["minimum"]["point_a"], report["minimum"]["point_b"]])
    deviation = report["hausdorff"]["a_to_b"] if pair == "A_TO_B" else report["hausdorff"]["b_to_a"]
    return np.array([deviation["point"], deviation["nearest"]])


def markers(context: Context) -> Iterator[Stroke]:
    stored = DISTANCES.of(context.scene)
    if not stored.shown or not stored.show_markers:
        return
    report = stored.shown.parsed
    if "frames" in report and report["frames"]["worst"] != context.scene.frame_current:
        return
    for pair, (_, colour) in _PAIRS.items():
        points = _witnesses(report, pair)
        yield Stroke("LINES", points, colour, 3.0)
        yield Stroke("POINTS", points, (0.0, 0.0, 0.0, 1.0), 12.0)
        yield Stroke("POINTS", points, colour, 8.0)


def draw_measurements(layout: bpy.types.UILayout, context: Context) -> None:
    stored = DISTANCES.of(context.scene)
    if len(stored.measurements) > 1:
        layout.template_list(
            "SPLIT_TWEAK_UL_measurements", "", stored, "measurements", stored, "active", rows=3
        )
    if not (entry := stored.shown):
        return
    report, box = entry.parsed, layout.box().column(align=True)
    box.label(text=f"A: {entry.a.name if entry.a else report['a']}", translate=False)
    box.label(text=f"B: {entry.b.name if entry.b else report['b']}", translate=False)
    if entry.is_stale(patient=True):
        draw_wrapped(box, context, "Changed since measured", "ERROR")
    if not report["converged"]:
        draw_wrapped(box, context, "Stopped: not converged", "ERROR")
    if report["passed"]:
        box.label(text=verdict(report, context.scene), icon="CHECKMARK")
    elif report["limit"] is not None:
        draw_wrapped(box, context, verdict(report, context.scene), "CANCEL")
    if frames := report.get("frames"):
        box.label(text=f"Worst of {frames['first']} to {frames['last']}: frame {frames['worst']}")
        if frames["closest_distance"] is not None:
            gap = length_text(frames["closest_distance"], context.scene, 3)
            box.label(text=f"Closest: {gap}, frame {frames['closest']}")
    _draw_figures(box, report, context.scene)
    row = layout.row(align=True)
    row.prop(stored, "show_markers", toggle=True)
    row.operator("split_tweak.clear_measurements", text="Clear")


def _draw_figures(layout: bpy.types.UILayout, report: Report, scene: bpy.types.Scene) -> None:
    rows = dict(distance_rows(report, scene))
    blocks = [
        ("Hausdorff", None, [rows["Hausdorff"], f"{rows['Of diagonal']} of the diagonal"]),
        ("A to B (orange)", "A_TO_B", [rows["A to B"]]),
        ("B to A (blue)", "B_TO_A", [rows["B to A"]]),
        ("Minimum (white)", "MINIMUM", [rows["Minimum"], rows["Clearance"]]),
    ]
    for title, pair, lines in blocks:
        layout.separator()
        row = layout.row()
        row.label(text=title)
        if pair:
            draw_button(row, "split_tweak.frame_witnesses", "", "ZOOM_SELECTED", pair=pair)
        draw_lines(layout, [f"   {line}" for line in lines])
    if sampled := sampled_rows(report, scene):
        layout.separator()
        draw_lines(layout, ["Sampled, not guaranteed"])
        for label, *cells in [("", "A to B", "B to A"), *sampled]:
            split = layout.split(factor=0.2, align=True)
            draw_lines(split, [label])
            row = split.row(align=True)
            for cell in cells:
                row.label(text=cell)


class SPLIT_TWEAK_UL_measurements(RowList[SceneDistances, Measurement], bpy.types.UIList):
    def draw_row(
        self, layout: bpy.types.UILayout, owner: SceneDistances, item: Measurement
    ) -> None:
        report, name = item.parsed, item.a.name if item.a else item.name
        if report["passed"] is None:
            layout.label(text=name, translate=False)
        else:
            layout.label(
                text=name, icon="CHECKMARK" if report["passed"] else "CANCEL", translate=False
            )
        layout.label(text=length_text(report["hausdorff"]["upper"], current().scene, 3))


class _OnMeasurement(Action):
    needs_object_mode = False

    @classmethod
    def obstacle(cls, context: Context) -> str | None:
        return None if DISTANCES.of(context.scene).shown else "Measure two objects first"


class SPLIT_TWEAK_OT_frame_witnesses(_OnMeasurement, bpy.types.Operator):
    """Zoom the viewport to the two points that are this far apart"""

    bl_idname, bl_label = "split_tweak.frame_witnesses", "Frame Points"
    bl_options = {"REGISTER"}
    pair: str = props.choice(
        "Points", "Which distance to show", [(key, label, "") for key, (label, _) in _PAIRS.items()]
    )

    def run(self, context: Context) -> None:
        stored = DISTANCES.of(context.scene)
        report = stored.measurements[stored.active].parsed
        if "frames" in report:
            context.scene.frame_set(report["frames"]["worst"])
        start, end = _witnesses(report, self.pair)
        reach = max(3 * math.dist(start, end), report["diagonal"] / 8)
        for area, space, view in viewports(context.screen):
            if area == context.area or not context.region_data:
                view.view_location = (start + end) / 2
                view.view_distance = max(reach, 4 * space.clip_start)
                if view.view_perspective == "CAMERA":
                    view.view_perspective = "PERSP"
        stored.show_markers = True


class SPLIT_TWEAK_OT_clear_measurements(_OnMeasurement, bpy.types.Operator):
    """Forget the measurements and their markers"""

    bl_idname, bl_label = "split_tweak.clear_measurements", "Clear Measurements"

    def run(self, context: Context) -> None:
        DISTANCES.of(context.scene).measurements.clear()
        context.scene.update_tag()


CLASSES = (
    SPLIT_TWEAK_UL_measurements,
    SPLIT_TWEAK_OT_frame_witnesses,
    SPLIT_TWEAK_OT_clear_measurements,
)
