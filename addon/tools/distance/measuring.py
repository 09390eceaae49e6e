"""Measuring two objects: as they are now, or over a range of frames."""

from typing import NamedTuple

import bpy

from ....core.distance.comparison import comparison_steps
from ....core.distance.hausdorff import hausdorff_steps
from ....core.distance.minimum import minimum_steps
from ....core.distance.space import shapes_in_one_space
from ....core.progress import Budget, Steps, stage
from ...bridge.context import Context
from ...bridge.digest import digest
from ...bridge.playback import frame_restored, go_to
from ...bridge.solids import Solid, joined, read_parts
from .report import Report, as_report


class Measured(NamedTuple):
    report: Report
    states: dict[str, str]  # A digest of the two meshes for each frame, or for "any".


class _Snapshot(NamedTuple):
    a: Solid
    b: Solid
    state: str


class _Frame(NamedTuple):
    number: int
    badness: tuple[bool, float]
    gap: float


class Measuring:
    def __init__(self, context: Context, tolerance: float | None, limit: float | None) -> None:
        self._context, self._tolerance, self._limit = context, tolerance, limit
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
        solids = joined(parts[0], f"'{a.name}'"), joined(parts[1], f"'{b.name}'")
        return _Snapshot(*solids, digest(parts))

    def _scan(self, frame: int, snapshot: _Snapshot) -> Steps[_Frame]:
        shapes = shapes_in_one_space(snapshot.a, snapshot.b)
        found = yield from hausdorff_steps(*shapes, self._tolerance, self._limit, self._budget)
        gap = yield from stage(minimum_steps(*shapes, self._budget), 1.0, 1.0)
        return _Frame(frame, (found.within_limit is False, found.upper), gap.distance)

    def _compare(
        self, a: bpy.types.Object, b: bpy.types.Object, snapshot: _Snapshot
    ) -> Steps[Report]:
        terms = self._tolerance, self._limit, self._budget
        found = yield from comparison_steps(snapshot.a, snapshot.b, *terms)
        return as_report(found, a.name, b.name, self._limit)
