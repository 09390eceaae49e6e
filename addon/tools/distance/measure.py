"""Measure: the Hausdorff and minimum distance of each selected object from the active one."""

from __future__ import annotations

import json
from typing import TYPE_CHECKING

import bpy

from ....core.errors import ExplainedError
from ...bridge.context import Context
from ...kit.feature import Button, Feature
from ...kit.layouts import draw_props, settings_layout
from ...kit.long_action import LongAction
from ...kit.settings import end_setting, start_setting
from . import framing, readout
from .pairs import lacks_pair, measured_and_reference
from .report import DIRECTIONS, Report
from .rows import distance_rows, percentile_rows, verdict
from .stored import (
    DISTANCES,
    Measurement,
    MeasureSettings,
    SceneDistances,
    forget_checks,
    on_change,
)
from .summary import summary

if TYPE_CHECKING:
    from ....core.progress import Steps
    from .measuring import Measured


class SPLIT_TWEAK_OT_measure(LongAction, MeasureSettings, bpy.types.Operator):
    """Measure how far the selected objects are from the active one, with guaranteed bounds"""

    bl_idname, bl_label = "split_tweak.measure", "Measure"
    needs_object_mode = False
    frame_start: int = start_setting()
    frame_end: int = end_setting()

    @classmethod
    def obstacle(cls, context: Context) -> str | None:
        return lacks_pair(context)

    def prefill(self, context: Context) -> None:
        for name in MeasureSettings.declared:
            if not self.is_given(name):
                setattr(self, name, getattr(DISTANCES.of(context.scene), name))

    def wind_up(self) -> bool:
        self._measuring.wind_up()
        return True

    def steps(self, context: Context) -> Steps[None]:
        from ....core.distance.comparison import Terms
        from ....core.progress import in_turn
        from .measuring import Measuring

        self.use_limit |= self.implies("limit", "use_limit")
        self.use_frames |= any(
            self.implies(end, "use_frames") for end in ("frame_start", "frame_end")
        )
        if self.implies("vertex_group", "part") and self.vertex_group:
            self.part = "GROUP"
        terms = Terms(
            self.tolerance or None,
            self.limit if self.use_limit else None,
            DIRECTIONS[self.direction.lower() if self.part == "ALL" else "a_to_b"],
            round(self.percentile, 4),
            self.threshold or None,
            self.cutoff or None,
        )
        self._measuring = Measuring(context, terms, self.part, self.vertex_group)
        objects, b = measured_and_reference(context)
        found = yield from in_turn([self._measure(a, b, context) for a in objects])

        stored = DISTANCES.of(context.scene)
        stored.measurements.clear()
        stored.active = 0
        for a, (report, states) in zip(objects, found, strict=True):
            entry = stored.measurements.add()
            entry.name, entry.a, entry.b = a.name, a, b
            entry.report, entry.states = json.dumps(report), json.dumps(states)
            self._announce(report, context.scene)
        for name in MeasureSettings.declared:
            setattr(stored, name, getattr(self, name))
        forget_checks()

    def draw(self, context: bpy.types.Context) -> None:
        layout = settings_layout(self.layout)
        self.draw_settings(layout)
        if self.use_frames:
            draw_props(layout, self, "frame_start", "frame_end")

    def _measure(
        self, a: bpy.types.Object, b: bpy.types.Object, context: Context
    ) -> Steps[Measured]:
        try:
            if self.use_frames:
                first, last = self.frames(context.scene, least=1)
                return (yield from self._measuring.over_frames(a, b, first, last))
            return (yield from self._measuring.now(a, b))
        except ExplainedError as error:
            raise type(error)(f"'{a.name}' against '{b.name}': {error}") from error

    def _announce(self, report: Report, scene: bpy.types.Scene) -> None:
        rows = dict(distance_rows(report, scene))
        parts = [f"Hausdorff {rows['Hausdorff']}", f"minimum {rows['Minimum']}"]
        parts += [" ".join(row) for row in percentile_rows(report, scene)]
        parts += [f"worst on frame {report['frames']['worst']}"] if "frames" in report else []
        parts += [] if report["converged"] else ["not converged"]
        pair = f"'{report['a']}' against '{report['b']}'"
        is_good = report["converged"] and report["passed"] is not False
        say = self.inform if is_good else self.warn
        say(f"{pair}: {', '.join(parts)}. {verdict(report, scene)}".rstrip())
        for note in report["notes"]:
            self.inform(note)


def _draw(layout: bpy.types.UILayout, context: Context) -> None:
    DISTANCES.of(context.scene).draw_settings(settings_layout(layout))
    readout.draw_measurements(layout, context)


FEATURE = Feature(
    classes=(
        Measurement,
        SceneDistances,
        *readout.CLASSES,
        *framing.CLASSES,
        SPLIT_TWEAK_OT_measure,
    ),
    buttons=(Button(SPLIT_TWEAK_OT_measure, "DRIVER_DISTANCE"),),
    attached=(DISTANCES,),
    panel_body=_draw,
    overlay=framing.markers,
    flat_overlay=summary,
    on_change=on_change,
)
