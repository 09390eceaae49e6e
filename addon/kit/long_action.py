"""Work that takes long enough to need a progress bar, and Esc."""

from __future__ import annotations

import time
from dataclasses import dataclass
from typing import TYPE_CHECKING

import bpy

from ...core.errors import ExplainedError, InputError
from ..bridge.context import Context, current, typed, viewports
from .operators import Action, Outcome

if TYPE_CHECKING:
    from ...core.progress import Steps


@dataclass
class Job:
    label: str
    share: float = 0.0


# The long work that is under way, for the progress bar.
jobs: list[Job] = []


class LongAction(Action):
    """From a script it runs to its end. From a button it runs in slices, and Esc stops it."""

    _SLICE = 0.08
    # The work holds on to objects, so only the view may change meanwhile.
    _NAVIGATION = ("MIDDLEMOUSE", "WHEEL", "TRACKPAD", "NDOF", "MOUSEMOVE", "TIMER", "WINDOW_")

    def steps(self, context: Context) -> Steps[None]:
        raise NotImplementedError

    def wind_up(self) -> bool:
        """On Esc: whether the steps will now finish early, with what they have."""
        return False

    def run(self, context: Context) -> None:
        from ...core.progress import drain

        drain(self.steps(context))

    def invoke(self, context: bpy.types.Context, event: bpy.types.Event) -> Outcome:
        if jobs:  # Not in the poll: a button under the pointer would stay grey afterwards.
            return self.fail(InputError(f"Wait for {jobs[0].label}, or press Esc"))
        self.start_afresh(typed(context))
        if bpy.app.background or not context.window:
            return self.execute(context)
        try:
            with self.starting(typed(context)):
                self._steps, self._job = self.steps(current()), Job(self.bl_label)
        except ExplainedError as error:
            return self.fail(error)
        if outcome := self._advance():
            return outcome
        jobs.append(self._job)
        self._timer = current().window_manager.event_timer_add(0.01, window=context.window)
        current().window_manager.modal_handler_add(self)
        return {"RUNNING_MODAL"}

    def modal(self, context: bpy.types.Context, event: bpy.types.Event) -> Outcome:
        if event.type == "ESC" and event.value == "PRESS":
            if self.wind_up():
                return {"RUNNING_MODAL"}
            self.cancel(context)
            self.warn(f"{self.bl_label} was cancelled")
            return {"CANCELLED"}
        if event.type != "TIMER":
            passes = event.type.startswith(self._NAVIGATION)
            return {"PASS_THROUGH"} if passes else {"RUNNING_MODAL"}
        outcome: Outcome | None = {"CANCELLED"}
        try:
            outcome = self._advance()
        finally:
            if outcome:
                self.cancel(context)
        if not outcome:
            show_status(context, f"{self.bl_label}: {self._job.share:.0%}. Esc stops it")
        return outcome or {"PASS_THROUGH"}

    def cancel(self, context: bpy.types.Context) -> None:
        jobs.remove(self._job)
        typed(context).window_manager.event_timer_remove(self._timer)
        show_status(context, None)
        self._steps.close()

    def _advance(self) -> Outcome | None:
        deadline = time.perf_counter() + self._SLICE
        try:
            while time.perf_counter() < deadline:
                self._job.share = next(self._steps)
        except StopIteration:
            return {"FINISHED"}
        except ExplainedError as error:
            return self.fail(error)
        return None


def show_status(context: bpy.types.Context, text: str | None) -> None:
    if context.workspace:
        context.workspace.status_text_set(text)
    for viewport in viewports(context.screen):
        viewport.area.tag_redraw()
