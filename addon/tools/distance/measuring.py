"""Measuring two objects: as they are now, or over a range of frames."""

from typing import NamedTuple

import bpy

from ....core.distance.comparison import Terms, comparison_steps
from ....core.distance.space import shapes_in_one_space
from ....core.distance.statistics import Estimate
from ....core.progress import Budget, Steps, stage
from ...bridge.context import Context
from ...bridge.digest import digest
from ...bridge.playback import frame_restored, go_to
from ...bridge.solids import Solid, joined, read_parts
from .parts import chosen_part
from .report import Report, as_report
from .stored import LAST


class Measured(NamedTuple):
    report: Report
    states: dict[str, str]  # A digest of the two meshes for each frame, or for "any".


class _Snapshot(NamedTuple):
    a: Solid
    b: Solid
    state: str


class _Frame(NamedTuple):
    number: int
    badness: tuple[bool, bool, float]
    gap: float


class Measuring:
    def __init__(self, context: Context, terms: Terms, part: str, group: str) -> None:
        self._context, self._terms, self._part, self._group = context, terms, part, group
        self._budget = Budget()

    def wind_up(self) -> None:
        """Finish soon, with the bounds so far."""
        self._budget.cancel()

    def now(self, a: bpy.types.Object, b: bpy.types.Object) -> Steps[Measured]:
        snapshot = self._snapshot(a, b)
        return Measured((yield from self._compare(a, b, snapshot)), {"any": snapshot.state})

    def over_frames(
        self, a: bpy.types.Object, b: bpy.types.Object, first: int, last: int
    ) -> Steps[Measured]:
        scene, share = self._context.scene, 1 / (last - first + 2)
        scanned: list[_Frame] = []
        states: dict[str, str] = {}
        with frame_restored(scene):
            for frame in range(first, last + 1):
                go_to(scene, frame)
                snapshot, done = self._snapshot(a, b), (frame - first) * share
                is_repeat = snapshot.state in states.values()
                states[str(frame)] = snapshot.state
                if not is_repeat:
                    found = yield from stage(self._scan(frame, snapshot), done, done + share)
                    if self._budget.is_spent():
                        break
                    scanned.append(found)
            is_whole = not self._budget.is_spent()
            worst = max(scanned, key=lambda own: own.badness).number if scanned else first
            go_to(scene, worst)
            snapshot = self._snapshot(a, b)
        if scanned and not is_whole:
            self._budget = Budget(seconds=1)
        report = yield from stage(self._compare(a, b, snapshot), 1 - share, 1.0)
        closest = min(scanned, key=lambda own: own.gap, default=None)
        report["frames"] = {
            "first": first,
            "last": last if is_whole else max(frame - 1, first),
            "worst": worst,
            "closest": closest.number if closest else first,
            "closest_distance": closest.gap if closest else None,
        }
        if not is_whole:  # The frames that were not reached may be worse.
            report["converged"] = False
            report["passed"] = False if report["passed"] is False else None
            self._budget.cancel()
        return Measured(report, states)

    def _snapshot(self, a: bpy.types.Object, b: bpy.types.Object) -> _Snapshot:
        parts = read_parts([a, b], self._context.evaluated_depsgraph_get())
        whole, reference = joined(parts[0], f"'{a.name}'"), joined(parts[1], f"'{b.name}'")
        if self._part == "ALL":
            return _Snapshot(whole, reference, digest(parts))
        group = self._group if self._part == "GROUP" else None
        return _Snapshot(chosen_part(a, group, self._context), reference, digest(parts))

    def _scan(self, frame: int, snapshot: _Snapshot) -> Steps[_Frame]:
        pair, terms = shapes_in_one_space(snapshot.a, snapshot.b), self._terms
        found = yield from comparison_steps(pair, terms, self._budget, terms.judges_the_maximum)
        size = found.percentile or Estimate(max(own.upper for own in found.deviations.each), 0)
        return _Frame(
            frame,
            (found.passed is False, found.passed is None, size.value),
            found.clearance.distance,
        )

    def _compare(
        self, a: bpy.types.Object, b: bpy.types.Object, snapshot: _Snapshot
    ) -> Steps[Report]:
        pair = shapes_in_one_space(snapshot.a, snapshot.b)
        found = yield from comparison_steps(pair, self._terms, self._budget)
        LAST.clear()
        if self._part == "ALL" and found.deviations.converged:
            LAST[snapshot.state] = found
        report = as_report(found, a.name, b.name)
        if self._part != "ALL":
            report["notes"].append(
                f"Only {'the selection' if self._part == 'SELECTION' else 'a vertex group'} of A"
            )
        report["notes"] += [
            f"Without '{own.name}', which is off in Edit Mode"
            for own in a.modifiers
            if a.mode == "EDIT" and own.show_viewport and not own.show_in_editmode
        ]
        return report
