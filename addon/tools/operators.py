"""What the operators share: reasons for being greyed out, errors and long work."""

import time
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import bpy

from ...core.checks import ExplainedError, InputError
from ...core.progress import Steps, drain

# A base that Blender knew as an operator would be registered in its own right.
if TYPE_CHECKING:
    from bpy.types import Operator as Mixin
else:
    Mixin = object

MAX_FRAMES = 100_000


class Action(Mixin):
    bl_options = {"REGISTER", "UNDO"}
    needs_object_mode = True

    @classmethod
    def obstacle(cls, context: Any) -> str | None:
        """Why the operator cannot run now."""
        return None

    def run(self, context: Any) -> None:
        """Raises InputError, with the scene unchanged, if the input cannot be used."""
        raise NotImplementedError

    @classmethod
    def poll(cls, context: Any) -> bool:
        wrong_mode = cls.needs_object_mode and context.mode != "OBJECT"
        reason = "Switch to Object Mode" if wrong_mode else cls.obstacle(context)
        if reason:
            cls.poll_message_set(reason)
        return not reason

    def execute(self, context: Any) -> Any:
        try:
            self.run(context)
        except ExplainedError as error:
            return self.fail(error)
        return {"FINISHED"}

    def invoke(self, context: Any, event: Any) -> Any:
        self._start_afresh(context)
        return self.execute(context)

    def warn(self, text: str) -> None:
        self.report({"WARNING"}, text)

    def fail(self, error: ExplainedError) -> Any:
        self.report({"ERROR"}, str(error))
        return {"CANCELLED"}

    def implies(self, given: str, switch: str) -> bool:
        """Whether a script gave a value, and left the setting that turns it on unmentioned."""
        is_set = self.properties.is_property_set
        return is_set(given) and not is_set(switch)

    def prefill(self, context: Any) -> None:
        """From a button, fill in the settings that the sidebar shows."""

    def _start_afresh(self, context: Any) -> None:
        """Settings that suited the last selection could fail on this one, before any redo panel."""
        properties: Any = self.properties
        for name in list(properties.keys()):
            if not properties.is_property_set(name, ghost=False):
                properties.property_unset(name)
        self.prefill(context)


def frames_of(operator: Any, scene: Any, least: int = 2) -> tuple[int, int]:
    """The operator's range, filled in from the scene where it was not given."""
    for name in ("frame_start", "frame_end"):
        if not operator.properties.is_property_set(name):
            setattr(operator, name, getattr(scene, name))
    return checked_frames(operator.frame_start, operator.frame_end, least)


def checked_frames(first: int, last: int, least: int = 2) -> tuple[int, int]:
    if last - first + 1 < least:
        raise InputError(f"The last frame, {last}, must come after the first, {first}")
    if last - first >= MAX_FRAMES:
        raise InputError(f"{last - first + 1:,} frames are more than the limit of {MAX_FRAMES:,}")
    return first, last


@dataclass
class Job:
    label: str
    share: float = 0.0


# The long work that is under way, for the progress bar.
jobs: list[Job] = []


class LongAction(Action):
    """From a script it runs to its end. From a button it runs in slices, and Esc stops it."""

    # The work holds on to objects, so only the view may change meanwhile.
    _SLICE = 0.08
    _NAVIGATION = ("MIDDLEMOUSE", "WHEEL", "TRACKPAD", "NDOF", "MOUSEMOVE", "TIMER", "WINDOW_")

    def steps(self, context: Any) -> Steps[None]:
        raise NotImplementedError

    def wind_up(self) -> bool:
        """On Esc: whether the steps will now finish early, with what they have."""
        return False

    @classmethod
    def poll(cls, context: Any) -> bool:
        if jobs:
            cls.poll_message_set(f"Wait for {jobs[0].label}, or press Esc")
        return not jobs and super().poll(context)

    def run(self, context: Any) -> None:
        drain(self.steps(context))

    def invoke(self, context: Any, event: Any) -> Any:
        self._start_afresh(context)
        if bpy.app.background or not context.window:
            return self.execute(context)
        # A context is valid only during its call; `bpy.context` always is.
        self._steps, self._job = self.steps(bpy.context), Job(self.bl_label)
        outcome = self._advance()
        if outcome:
            return outcome
        jobs.append(self._job)
        self._timer = context.window_manager.event_timer_add(0.01, window=context.window)
        context.window_manager.modal_handler_add(self)
        return {"RUNNING_MODAL"}

    def modal(self, context: Any, event: Any) -> Any:
        if event.type == "ESC" and event.value == "PRESS":
            if self.wind_up():
                return {"RUNNING_MODAL"}
            self.cancel(context)
            self.report({"WARNING"}, f"{self.bl_label} was cancelled")
            return {"CANCELLED"}
        if event.type != "TIMER":
            passes = event.type.startswith(self._NAVIGATION)
            return {"PASS_THROUGH"} if passes else {"RUNNING_MODAL"}
        outcome: Any = {"CANCELLED"}
        try:
            outcome = self._advance()
        finally:
            if outcome:
                self.cancel(context)
        if not outcome:
            show_status(context, f"{self.bl_label}: {self._job.share:.0%}. Esc stops it")
        return outcome or {"PASS_THROUGH"}

    def cancel(self, context: Any) -> None:
        jobs.remove(self._job)
        context.window_manager.event_timer_remove(self._timer)
        show_status(context, None)
        self._steps.close()

    def _advance(self) -> Any:
        deadline = time.perf_counter() + self._SLICE
        try:
            while time.perf_counter() < deadline:
                self._job.share = next(self._steps)
        except StopIteration:
            return {"FINISHED"}
        except ExplainedError as error:
            return self.fail(error)
        return None


def show_status(context: Any, text: str | None) -> None:
    if context.workspace:
        context.workspace.status_text_set(text)
    for area in context.screen.areas if context.screen else ():
        if area.type == "VIEW_3D":
            area.tag_redraw()
