"""Measure: the Hausdorff and minimum distance of each selected object from the active one."""

import json
from dataclasses import dataclass
from typing import Any

import bpy
from bpy.props import BoolProperty, CollectionProperty, FloatProperty, IntProperty

from ...core.checks import ExplainedError
from ...core.distance.comparison import comparison_steps
from ...core.distance.hausdorff import hausdorff_steps
from ...core.distance.minimum import minimum_steps
from ...core.distance.space import shapes_in_one_space
from ...core.progress import Budget, Steps, stage
from ..bridge.digest import digest
from ..bridge.keyframes import frame_restored, go_to
from ..bridge.objects import natural_order
from ..bridge.solids import Solid, is_measurable, joined, read_parts
from ..live.recipe import setting_names
from ..report import Report, as_report, distance_rows, verdict
from . import measurements
from .feature import Button, Feature
from .layouts import draw_optional, settings_layout
from .operators import LongAction, frames_of
from .settings import TimingSettings

_LENGTH: dict[str, Any] = {"subtype": "DISTANCE", "min": 0, "step": 0.1, "precision": 5}


class MeasureSettings:
    tolerance: FloatProperty(
        name="Tolerance",
        description="The widest that an interval may be. 0 is a millionth of the diagonal",
        options=set(),
        **_LENGTH,
    )
    use_limit: BoolProperty(name="Limit", description="Pass or fail against a limit", options=set())
    limit: FloatProperty(
        name="Limit",
        description="The greatest Hausdorff distance that passes",
        default=0.01,
        options=set(),
        **_LENGTH,
    )
    use_frames: BoolProperty(
        name="Over Frames", description="Find the worst frame of the scene's range", options=set()
    )

    def draw_settings(self, layout: Any) -> None:
        layout.prop(self, "tolerance")
        draw_optional(layout, self, "use_limit", "limit", "Limit")
        layout.prop(self, "use_frames")


class SceneDistances(MeasureSettings, bpy.types.PropertyGroup):
    measurements: CollectionProperty(type=measurements.Measurement)
    active: IntProperty(name="Measurement", options=set())
    show_markers: BoolProperty(
        name="Markers", description="Show the pairs of points in the viewport", default=True
    )


def chosen_pairs(context: Any) -> list[tuple[Any, Any]]:
    """Each selected object as A, with the active one, or else the last by name, as B."""
    objects = natural_order(filter(is_measurable, context.selected_objects))
    if len(objects) < 2:
        return []
    reference = context.object if context.object in objects else objects[-1]
    return [(obj, reference) for obj in objects if obj != reference]


def lacks_pair(context: Any) -> str | None:
    enough = sum(map(is_measurable, context.selected_objects)) >= 2
    return None if enough else "Select two or more objects; the active one is the reference"


@dataclass(frozen=True)
class _Snapshot:
    solids: list[Solid]
    state: str

    @classmethod
    def of(cls, pair: tuple[Any, Any], context: Any) -> "_Snapshot":
        parts = read_parts(list(pair), context.evaluated_depsgraph_get())
        solids = [joined(own, f"'{obj.name}'") for obj, own in zip(pair, parts, strict=True)]
        return cls(solids, digest(parts))


class SPLIT_TWEAK_OT_measure(LongAction, MeasureSettings, TimingSettings, bpy.types.Operator):
    """Measure how far the selected objects are from the active one, with guaranteed bounds"""

    bl_idname, bl_label = "split_tweak.measure", "Measure"

    @classmethod
    def obstacle(cls, context: Any) -> str | None:
        return lacks_pair(context)

    def prefill(self, context: Any) -> None:
        for name in setting_names(MeasureSettings):
            if not self.properties.is_property_set(name):
                setattr(self, name, getattr(context.scene.split_tweak, name))

    def wind_up(self) -> bool:
        self._budget.cancel()
        return True

    def steps(self, context: Any) -> Steps[None]:
        self._budget = Budget()
        self.use_limit |= self.implies("limit", "use_limit")
        self.use_frames |= any(
            self.implies(end, "use_frames") for end in ("frame_start", "frame_end")
        )
        pairs, found = chosen_pairs(context), []
        for number, pair in enumerate(pairs):
            steps = (
                self._over_frames(pair, context) if self.use_frames else self._now(pair, context)
            )
            try:
                found.append(
                    (yield from stage(steps, number / len(pairs), (number + 1) / len(pairs)))
                )
            except ExplainedError as error:
                raise type(error)(f"'{pair[0].name}' against '{pair[1].name}': {error}") from error

        stored = context.scene.split_tweak
        stored.measurements.clear()
        stored.active = 0
        for (a, b), (report, states) in zip(pairs, found, strict=True):
            entry = stored.measurements.add()
            entry.name, entry.a, entry.b = a.name, a, b
            entry.report, entry.states = json.dumps(report), json.dumps(states)
            self._announce(report, context.scene)
        for name in setting_names(MeasureSettings):
            setattr(stored, name, getattr(self, name))
        measurements.on_change(None)

    def draw(self, context: Any) -> None:
        layout = settings_layout(self.layout)
        self.draw_settings(layout)
        for name in ("frame_start", "frame_end") if self.use_frames else ():
            layout.prop(self, name)

    @property
    def _terms(self) -> tuple[float | None, float | None, Budget]:
        return self.tolerance or None, self.limit if self.use_limit else None, self._budget

    def _now(self, pair: tuple[Any, Any], context: Any) -> Steps[tuple[Report, dict[str, str]]]:
        snapshot = _Snapshot.of(pair, context)
        return (yield from self._compare(pair, snapshot)), {"any": snapshot.state}

    def _compare(self, pair: tuple[Any, Any], snapshot: _Snapshot) -> Steps[Report]:
        a, b = snapshot.solids
        found = yield from comparison_steps(a, b, *self._terms)
        return as_report(found, pair[0].name, pair[1].name, self._terms[1])

    def _over_frames(
        self, pair: tuple[Any, Any], context: Any
    ) -> Steps[tuple[Report, dict[str, str]]]:
        first, last = frames_of(self, context.scene, least=1)
        scanned: list[tuple[tuple[bool, float], float, int]] = []
        states: dict[str, str] = {}
        with frame_restored(context.scene):
            for frame in range(first, last + 1):
                go_to(context.scene, frame)
                snapshot = _Snapshot.of(pair, context)
                is_repeat = snapshot.state in states.values()
                states[str(frame)] = snapshot.state
                if is_repeat:
                    continue
                done, share = (frame - first) / (last - first + 2), 1 / (last - first + 2)
                shapes = shapes_in_one_space(*snapshot.solids)
                found = yield from stage(hausdorff_steps(*shapes, *self._terms), done, done + share)
                gap = yield from stage(
                    minimum_steps(*shapes, self._budget), done + share, done + share
                )
                if self._budget.is_spent():
                    break
                scanned.append(((found.within_limit is False, found.upper), gap.distance, frame))
            is_whole = not self._budget.is_spent()
            worst = max(scanned, key=lambda row: row[0])[2] if scanned else first
            go_to(context.scene, worst)
            snapshot = _Snapshot.of(pair, context)
        if scanned:
            self._budget = self._budget if is_whole else Budget(seconds=1)
        report = yield from stage(self._compare(pair, snapshot), 1 - share, 1.0)
        _, gap_size, closest = min(scanned, key=lambda row: row[1]) if scanned else (0, None, first)
        report["frames"] = {
            "first": first,
            "last": last if is_whole else max(frame - 1, first),
            "worst": worst,
            "closest": closest,
            "closest_distance": gap_size,
        }
        if not is_whole:  # The frames that were not reached may be worse.
            report["converged"], report["passed"] = False, report["passed"] and None
            self._budget.cancel()
        return report, states

    def _announce(self, report: Report, scene: Any) -> None:
        rows = dict(distance_rows(report, scene))
        parts = [f"Hausdorff {rows['Hausdorff']}", f"minimum {rows['Minimum']}"]
        parts += [f"worst on frame {report['frames']['worst']}"] if "frames" in report else []
        parts += [] if report["converged"] else ["not converged"]
        text = (
            f"'{report['a']}' against '{report['b']}': {', '.join(parts)}. {verdict(report, scene)}"
        )
        is_good = report["converged"] and report["passed"] is not False
        self.report({"INFO" if is_good else "WARNING"}, text.rstrip())


def _draw(layout: Any, context: Any) -> None:
    context.scene.split_tweak.draw_settings(settings_layout(layout))
    measurements.draw(layout, context)


FEATURE = Feature(
    classes=(*measurements.CLASSES, SceneDistances, SPLIT_TWEAK_OT_measure),
    buttons=(Button("distance", SPLIT_TWEAK_OT_measure, "DRIVER_DISTANCE"),),
    panel_body=("distance", _draw),
    overlay=measurements.markers,
    attachments=((bpy.types.Scene, "split_tweak", SceneDistances),),
    on_change=measurements.on_change,
)
