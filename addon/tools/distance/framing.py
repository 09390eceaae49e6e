"""The places of a measurement in the viewport: their markers, and zooming to them."""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import product
from typing import TYPE_CHECKING

import bpy
from mathutils import Vector

from ....core.errors import InputError
from ...bridge import props
from ...bridge.context import Context, viewports
from ...kit.feature import Stroke
from ...kit.operators import Action
from .report import Report
from .stored import DISTANCES, LAST

if TYPE_CHECKING:
    from ....core.arrays import Floats


# The row of the report that each pair of points belongs to, and its colour.
PAIRS = {
    "A_TO_B": ("A to B", (1.0, 0.55, 0.0, 1.0)),
    "B_TO_A": ("B to A", (0.25, 0.65, 1.0, 1.0)),
    "MINIMUM": ("Minimum", (1.0, 1.0, 1.0, 1.0)),
}


def _witnesses(report: Report, pair: str) -> Floats:
    import numpy as np

    if pair == "MINIMUM":
        return np.array([report["minimum"]["point_a"], report["minimum"]["point_b"]])
    deviation = report["hausdorff"]["a_to_b"] if pair == "A_TO_B" else report["hausdorff"]["b_to_a"]
    return np.array([deviation["point"], deviation["nearest"]]) if deviation else np.zeros((0, 3))


def markers(context: Context) -> Iterator[Stroke]:
    stored = DISTANCES.of(context.scene)
    if not stored.shown or not stored.show_markers:
        return
    report = stored.shown.parsed
    if "frames" in report and report["frames"]["worst"] != context.scene.frame_current:
        return
    for pair, (_, colour) in PAIRS.items():
        points = _witnesses(report, pair)
        yield Stroke("LINES", points, colour, 3.0)
        yield Stroke("POINTS", points, (0.0, 0.0, 0.0, 1.0), 12.0)
        yield Stroke("POINTS", points, colour, 8.0)
    if others := report.get("worst", [])[1:]:
        import numpy as np

        points = np.array([place["point"] for place in others])
        yield Stroke("POINTS", points, (0.0, 0.0, 0.0, 1.0), 9.0)
        yield Stroke("POINTS", points, PAIRS[others[0]["direction"].upper()][1], 5.0)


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
        "Points", "Which distance to show", [(key, label, "") for key, (label, _) in PAIRS.items()]
    )

    def run(self, context: Context) -> None:
        stored = DISTANCES.of(context.scene)
        report = stored.measurements[stored.active].parsed
        if not len(points := _witnesses(report, self.pair)):
            raise InputError("That direction was not measured")
        _frame(context, report, Vector(points[0]), Vector(points[1]))


class SPLIT_TWEAK_OT_clear_measurements(_OnMeasurement, bpy.types.Operator):
    """Forget the measurements and their markers"""

    bl_idname, bl_label = "split_tweak.clear_measurements", "Clear Measurements"

    def run(self, context: Context) -> None:
        DISTANCES.of(context.scene).measurements.clear()
        LAST.clear()
        context.scene.update_tag()


class SPLIT_TWEAK_OT_frame_place(_OnMeasurement, bpy.types.Operator):
    """Look at this place from outside"""

    bl_idname, bl_label = "split_tweak.frame_place", "Frame Place"
    bl_options = {"REGISTER"}
    number: int = props.integer("Place", "Its place in the list, from 0", min=0, hidden=True)

    def run(self, context: Context) -> None:
        stored = DISTANCES.of(context.scene)
        report = stored.measurements[stored.active].parsed
        if self.number >= len(places := report.get("worst", [])):
            raise InputError(f"The measurement lists only {len(places)} places")
        place = places[self.number]
        _frame(context, report, Vector(place["point"]), Vector(place["nearest"]))


def _frame(context: Context, report: Report, start: Vector, end: Vector) -> None:
    if "frames" in report:
        context.scene.frame_set(report["frames"]["worst"])
    reach = max(3 * math.dist(start[:], end[:]), report["diagonal"] / 3)
    outward = _outward(context, start, end, report["diagonal"])
    for area, space, view in viewports(context.screen):
        if area == context.area or not context.region_data:
            view.view_location = (start + end) / 2
            view.view_distance = max(reach, 4 * space.clip_start)
            if outward:
                view.view_rotation = outward.to_track_quat("Z", "Y")
            if view.view_perspective == "CAMERA":
                view.view_perspective = "PERSP"
    DISTANCES.of(context.scene).show_markers = True


def _outward(context: Context, start: Vector, end: Vector, size: float) -> Vector | None:
    """Of the directions in which either point sees the open sky, the one in their midst."""
    depsgraph, scene = context.evaluated_depsgraph_get(), context.scene
    ways = [
        Vector(own).normalized()
        for own in product((-2, -1, 0, 1, 2), repeat=3)
        if 2 in map(abs, own)
    ]
    free = [
        way
        for point in (start, end)
        for way in ways
        if not scene.ray_cast(depsgraph, point + way * (1e-3 * size), way, distance=size)[0]
    ]
    # Over an open sheet all is free, and the side of the deviation decides.
    middle = sum(free, 8 * (start - end).normalized())
    return max(free, key=middle.dot, default=None)


CLASSES = (
    SPLIT_TWEAK_OT_frame_witnesses,
    SPLIT_TWEAK_OT_frame_place,
    SPLIT_TWEAK_OT_clear_measurements,
)
