"""Finished measurements: how they are kept, shown and framed, and when they are out of date."""

import json
import time
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import bpy
import numpy as np
from bpy.props import EnumProperty, PointerProperty, StringProperty

from ...core.arrays import Floats
from ...core.checks import InputError
from ..bridge.digest import digest
from ..bridge.objects import is_deleted
from ..bridge.solids import read_parts
from ..bridge.units import length_text
from ..report import Report, distance_rows, sampled_rows, verdict
from .feature import Stroke
from .layouts import RowList, draw_lines, draw_wrapped
from .operators import Action

# The row of the report that each pair of points belongs to, and its colour.
_PAIRS = {
    "A_TO_B": ("A to B", (1.0, 0.55, 0.0, 1.0)),
    "B_TO_A": ("B to A", (0.25, 0.65, 1.0, 1.0)),
    "MINIMUM": ("Minimum", (1.0, 1.0, 1.0, 1.0)),
}


@dataclass
class _Check:
    """Reading two large meshes is too slow for every redraw, so the answer is remembered."""

    is_stale: bool
    is_doubtful: bool
    rest_until: float


_checks: dict[tuple[int, int], _Check] = {}


def on_change(changed: set[int] | None) -> None:
    if changed is None:
        _checks.clear()
    for pair, check in _checks.items():
        check.is_doubtful |= bool(changed and changed.intersection(pair))


class Measurement(bpy.types.PropertyGroup):
    a: PointerProperty(type=bpy.types.Object)
    b: PointerProperty(type=bpy.types.Object)
    # As JSON, since Blender's own floats are too coarse to hold the bounds.
    report: StringProperty()
    states: StringProperty()  # A digest of the two meshes for each frame, or for "any".

    def is_stale(self, patient: bool = False) -> bool:
        """Whether either object has changed since. `patient` lets a yes stand for a moment."""
        if is_deleted(self.a) or is_deleted(self.b):
            return True
        key, now = (self.a.session_uid, self.b.session_uid), time.perf_counter()
        check = _checks.get(key)
        if check and (
            not check.is_doubtful or (patient and check.is_stale and now < check.rest_until)
        ):
            return check.is_stale
        states, scene = json.loads(self.states), bpy.context.scene
        expected = states.get("any") or states.get(str(scene.frame_current))
        try:
            depsgraph = bpy.context.view_layer.depsgraph
            is_stale = (
                bool(expected) and digest(read_parts([self.a, self.b], depsgraph)) != expected
            )
        except InputError:
            is_stale = True
        _checks[key] = _Check(is_stale, False, now + 20 * (time.perf_counter() - now))
        return is_stale


def _shown(context: Any) -> Any:
    stored = context.scene.split_tweak
    return (
        stored.measurements[stored.active]
        if 0 <= stored.active < len(stored.measurements)
        else None
    )


def _witnesses(report: Report, pair: str) -> Floats:
    if pair == "MINIMUM":
        return np.array([report["minimum"]["point_a"], report["minimum"]["point_b"]])
    deviation = report["hausdorff"][pair.lower()]
    return np.array([deviation["point"], deviation["nearest"]])


def markers(context: Any) -> Iterator[Stroke]:
    entry = _shown(context)
    if not entry or not context.scene.split_tweak.show_markers:
        return
    report = json.loads(entry.report)
    if "frames" in report and report["frames"]["worst"] != context.scene.frame_current:
        return
    for pair, (_, colour) in _PAIRS.items():
        points = _witnesses(report, pair)
        yield Stroke("LINES", points, colour, 3.0)
        yield Stroke("POINTS", points, (0.0, 0.0, 0.0, 1.0), 12.0)
        yield Stroke("POINTS", points, colour, 8.0)


def draw(layout: Any, context: Any) -> None:
    stored, entry = context.scene.split_tweak, _shown(context)
    if len(stored.measurements) > 1:
        layout.template_list(
            "SPLIT_TWEAK_UL_measurements", "", stored, "measurements", stored, "active", rows=3
        )
    if not entry:
        return
    report, box = json.loads(entry.report), layout.box().column(align=True)
    for side in ("a", "b"):
        name = getattr(entry, side).name if getattr(entry, side) else report[side]
        box.label(text=f"{side.upper()}: {name}", translate=False)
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


def _draw_figures(layout: Any, report: Report, scene: Any) -> None:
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
            row.operator("split_tweak.frame_witnesses", text="", icon="ZOOM_SELECTED").pair = pair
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


class SPLIT_TWEAK_UL_measurements(RowList, bpy.types.UIList):
    def draw_row(self, context: Any, layout: Any, stored: Any, entry: Any) -> None:
        report = json.loads(entry.report)
        icon = {True: "CHECKMARK", False: "CANCEL", None: "NONE"}[report["passed"]]
        layout.label(text=entry.a.name if entry.a else entry.name, icon=icon, translate=False)
        layout.label(text=length_text(report["hausdorff"]["upper"], context.scene, 3))


class _OnMeasurement(Action):
    needs_object_mode = False

    @classmethod
    def obstacle(cls, context: Any) -> str | None:
        return None if _shown(context) else "Measure two objects first"


class SPLIT_TWEAK_OT_frame_witnesses(_OnMeasurement, bpy.types.Operator):
    """Zoom the viewport to the two points that are this far apart"""

    bl_idname, bl_label = "split_tweak.frame_witnesses", "Frame Points"
    bl_options = {"REGISTER"}
    pair: EnumProperty(
        name="Points",
        description="Which distance to show",
        items=[(pair, label, "") for pair, (label, _) in _PAIRS.items()],
    )

    def run(self, context: Any) -> None:
        report = json.loads(_shown(context).report)
        if "frames" in report:
            context.scene.frame_set(report["frames"]["worst"])
        start, end = _witnesses(report, self.pair)
        areas = [context.area] if context.region_data else context.screen.areas
        for view in (area.spaces.active for area in areas if area.type == "VIEW_3D"):
            reach = max(3 * float(np.linalg.norm(end - start)), report["diagonal"] / 8)
            view.region_3d.view_location = (start + end) / 2
            view.region_3d.view_distance = max(reach, 4 * view.clip_start)
            if view.region_3d.view_perspective == "CAMERA":
                view.region_3d.view_perspective = "PERSP"
        context.scene.split_tweak.show_markers = True


class SPLIT_TWEAK_OT_clear_measurements(_OnMeasurement, bpy.types.Operator):
    """Forget the measurements and their markers"""

    bl_idname, bl_label = "split_tweak.clear_measurements", "Clear Measurements"

    def run(self, context: Any) -> None:
        context.scene.split_tweak.measurements.clear()
        context.scene.update_tag()


CLASSES = (
    Measurement,
    SPLIT_TWEAK_UL_measurements,
    SPLIT_TWEAK_OT_frame_witnesses,
    SPLIT_TWEAK_OT_clear_measurements,
)
