"""The figures of finished measurements, in the sidebar."""

from __future__ import annotations

import bpy

from ...bridge.context import Context, current
from ...bridge.units import length_text
from ...kit.layouts import RowList, draw_button, draw_lines, draw_wrapped, subpanel
from .report import Report
from .rows import WAYS, distance_rows, metric_rows, percentile_rows, sampled_rows, verdict
from .stored import DISTANCES, Measurement, SceneDistances


def draw_measurements(layout: bpy.types.UILayout, context: Context) -> None:
    stored = DISTANCES.of(context.scene)
    if len(stored.measurements) > 1:
        layout.template_list(
            "SPLIT_TWEAK_UL_measurements", "", stored, "measurements", stored, "active", rows=3
        )
    if not (entry := stored.shown):
        return
    report, scene, box = entry.parsed, context.scene, layout.box().column(align=True)
    if report["limit"] is not None:
        draw_wrapped(
            box, context, verdict(report, scene), "CHECKMARK" if report["passed"] else "CANCEL"
        )
    if entry.is_stale(patient=True):
        draw_wrapped(box, context, "Changed since measured", "ERROR")
    if not report["converged"]:
        draw_wrapped(box, context, "Stopped: not converged", "ERROR")
    names = entry.a.name if entry.a else report["a"], entry.b.name if entry.b else report["b"]
    lines = [f"A: {names[0]}", f"B: {names[1]}"]
    lines += [" ".join(row) for row in percentile_rows(report, scene)]
    if frames := report.get("frames"):
        lines.append(f"Worst of {frames['first']} to {frames['last']}: frame {frames['worst']}")
        if frames["closest_distance"] is not None:
            gap = length_text(frames["closest_distance"], scene, 3)
            lines.append(f"Closest: {gap}, frame {frames['closest']}")
    draw_lines(_tight(box), lines)
    _draw_bounds(_tight(box), report, scene)
    for note in report["notes"]:
        draw_wrapped(box, context, note, "INFO")
    row = layout.row(align=True)
    row.prop(stored, "show_markers", toggle=True)
    row.operator("split_tweak.clear_measurements", text="Clear")
    if report.get("worst") and (body := subpanel(layout, "split_tweak_worst", "Worst Places")):
        column = body.column(align=True)
        for number, place in enumerate(report["worst"]):
            text = length_text(place["distance"], scene, 3)
            draw_button(column, "split_tweak.frame_place", text, "ZOOM_SELECTED", number=number)
    for way, label in WAYS.items():
        if sampled := report["sampled"][way]:
            title = f"{label}, {'Every Point' if sampled.get('every_point') else 'Sampled'}"
            _draw_table(layout, way, title, sampled_rows(report, way, scene))
    _draw_table(layout, "metrics", "Scores and Sizes", metric_rows(report, scene))


def _draw_bounds(layout: bpy.types.UILayout, report: Report, scene: bpy.types.Scene) -> None:
    rows = dict(distance_rows(report, scene))
    draw_lines(layout, [f"Hausdorff: {rows['Of diagonal']} of the diagonal"])
    for key, title, pair in (
        ("A to B", "A to B (orange)", "A_TO_B"),
        ("B to A", "B to A (blue)", "B_TO_A"),
        ("Minimum", "Minimum (white)", "MINIMUM"),
    ):
        if key in rows:
            row = layout.row()
            row.label(text=title)
            draw_button(row, "split_tweak.frame_witnesses", "", "ZOOM_SELECTED", pair=pair)
            relation = f", {rows['Clearance']}" if pair == "MINIMUM" else ""
            draw_lines(layout, [f"   {rows[key]}{relation}"])


def _draw_table(
    layout: bpy.types.UILayout, key: str, title: str, rows: list[tuple[str, str]]
) -> None:
    if rows and (body := subpanel(layout, f"split_tweak_{key}", title)):
        split = _tight(body).split(factor=0.42)
        for cells in zip(*rows, strict=True):
            draw_lines(split, cells)


def _tight(layout: bpy.types.UILayout) -> bpy.types.UILayout:
    column = layout.column(align=True)
    column.scale_y = 0.85
    return column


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


CLASSES = (SPLIT_TWEAK_UL_measurements,)
