"""What a scene keeps of Measure: its settings, and the measurements with their freshness."""

from __future__ import annotations

import json
import time
from dataclasses import dataclass
from typing import TYPE_CHECKING

import bpy

from ....core.errors import InputError
from ...bridge import props
from ...bridge.context import current, depsgraph_as_is
from ...bridge.objects import is_deleted
from ...kit.layouts import draw_optional, draw_props, subpanel
from ...kit.settings import automatic_setting, draw_tolerance
from ...live.changes import Changes
from .report import Report

if TYPE_CHECKING:
    from ....core.distance.comparison import Comparison

# The last comparison by the digest of its meshes, for the heat map to use its trees.
LAST: dict[str, Comparison] = {}


class MeasureSettings(props.Properties):
    tolerance: float = props.length(
        "Tolerance",
        "The widest that an interval may be",
        min=0,
        step=0.1,
        precision=5,
    )
    automatic: bool = automatic_setting("A millionth of the diagonal")
    use_limit: bool = props.switch("Limit", "Pass or fail against a limit")
    limit: float = props.length(
        "Limit", "The greatest Hausdorff distance that passes", 0.01, min=0, step=0.1, precision=5
    )
    use_frames: bool = props.switch("Over Frames", "Find the worst frame of the scene's range")
    direction: str = props.choice(
        "Direction",
        "From which object to which. B is the reference",
        (
            ("BOTH", "Both", "The larger of the two deviations"),
            ("A_TO_B", "A to B", "Is all of A near B? For a partial scan or a cloud"),
            ("B_TO_A", "B to A", "Is all of B covered by A?"),
        ),
    )
    percentile: float = props.number(
        "Percentile",
        "How much must be within the limit. Below 100 a few strays do not fail it",
        100,
        min=0.01,
        max=100,
        soft_min=50,
        subtype="PERCENTAGE",
    )
    cutoff: float = props.length(
        "Cut-off",
        "Count the points that are further off, and leave them out. 0 for none",
        min=0,
        step=0.1,
        precision=5,
    )
    threshold: float = props.length(
        "Threshold",
        "For precision, recall and F-score. 0 for the limit, or else 1% of B's size",
        min=0,
        step=0.1,
        precision=5,
    )
    part: str = props.choice(
        "Only",
        "Measure a part of A, from A to B",
        (
            ("ALL", "Everything", "The whole of A"),
            (
                "SELECTION",
                "Selection",
                "The faces of A that are selected, or of a cloud its points",
            ),
            ("GROUP", "Vertex Group", "Where a group of A has a weight of a half or more"),
        ),
    )
    vertex_group: str = props.text("Group", "Its name. If this is empty, the active one")

    def draw_settings(self, layout: bpy.types.UILayout) -> None:
        draw_optional(layout, self, "use_limit", "limit", "Limit")
        layout.prop(self, "direction")
        if more := subpanel(layout, "split_tweak_measure_more", "More Settings"):
            draw_props(more, self, "percentile", "cutoff", "threshold", "part")
            if self.part == "GROUP":
                more.prop(self, "vertex_group")
            draw_tolerance(more, self)
            more.prop(self, "use_frames")


@dataclass
class _Check:
    """Reading two large meshes is too slow for every redraw, so the answer is remembered."""

    is_stale: bool
    is_doubtful: bool
    rest_until: float


_checks: dict[tuple[int, int], _Check] = {}


def forget_checks() -> None:
    _checks.clear()


def on_change(has_changed: Changes) -> None:
    if has_changed is None:  # Another file, or an undo step.
        _checks.clear()
        LAST.clear()
        return
    for pair, check in _checks.items():
        check.is_doubtful = check.is_doubtful or any(map(has_changed, pair))


class Measurement(props.Properties, bpy.types.PropertyGroup):
    a: bpy.types.Object | None = props.an_object()
    b: bpy.types.Object | None = props.an_object()
    # As JSON, since Blender's own floats are too coarse to hold the bounds.
    report: str = props.text()
    states: str = props.text()  # A digest of the two meshes for each frame, or for "any".

    @property
    def parsed(self) -> Report:
        return json.loads(self.report)

    def is_stale(self, patient: bool = False) -> bool:
        """Whether either object has changed since. `patient` lets a yes stand for a moment."""
        from ...bridge.digest import digest
        from ...bridge.solids import read_parts

        if not self.a or not self.b or is_deleted(self.a) or is_deleted(self.b):
            return True
        key, now = (self.a.session_uid, self.b.session_uid), time.perf_counter()
        check = _checks.get(key)
        if check and (
            not check.is_doubtful or (patient and check.is_stale and now < check.rest_until)
        ):
            return check.is_stale
        states = json.loads(self.states)
        expected = states.get("any") or states.get(str(current().scene.frame_current))
        try:
            depsgraph = depsgraph_as_is(current())
            is_stale = (
                bool(expected) and digest(read_parts([self.a, self.b], depsgraph)) != expected
            )
        except InputError:
            is_stale = True
        _checks[key] = _Check(is_stale, False, now + 20 * (time.perf_counter() - now))
        return is_stale


class SceneDistances(MeasureSettings, bpy.types.PropertyGroup):
    measurements: props.Entries[Measurement] = props.entries(Measurement)
    active: int = props.integer("Measurement")
    show_markers: bool = props.switch(
        "Markers", "Show the verdict and the pairs of points in the viewport", True, animatable=True
    )

    # Select Beyond leaves this one active, which must not make it the reference.
    mended: bpy.types.Object | None = props.an_object()
    original: bpy.types.Object | None = props.an_object()
    alignment: str = props.text()  # The last one, as JSON, with the names `a` and `b`.

    @property
    def shown(self) -> Measurement | None:
        return self.measurements[self.active] if 0 <= self.active < len(self.measurements) else None


DISTANCES = props.Attached(bpy.types.Scene, "split_tweak", props.group(SceneDistances))
