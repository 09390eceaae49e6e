"""Looking for flaws in what was built. That takes longer than building, so it waits for a pause."""

from __future__ import annotations

import json
from typing import TYPE_CHECKING

import bpy

from ..bridge.context import current, viewports
from .recipe import Recipe, recipe_of, results

if TYPE_CHECKING:
    from ..bridge.output import Output


_WARNING = "The surface passes through itself or folds back, at the red marks"
_PAUSE, _MOST_MARKS = 0.3, 200
# Without an interface there are no pauses, and only so many faces are looked at after each edit.
_QUICK = 2000

_waiting: dict[int, Output] = {}


def put_off(obj: bpy.types.Object, output: Output) -> None:
    """Until it has been looked at, the last finding stands."""
    if output.inspected_faces:
        _waiting[obj.session_uid] = output
    _note(recipe_of(obj))


def after_edit() -> None:
    if not bpy.app.background:
        _stop_timer()
        bpy.app.timers.register(_in_a_pause, first_interval=_PAUSE)
        return
    for obj in _waiting_objects():
        if _waiting[obj.session_uid].inspected_faces <= _QUICK:
            inspect(obj)


def inspect(obj: bpy.types.Object) -> None:
    if output := _waiting.pop(obj.session_uid, None):
        places = output.flaws()
        marks = places[:: 1 + len(places) // _MOST_MARKS].round(6).tolist()
        if (text := json.dumps(marks) if marks else "") != recipe_of(obj).flaws:
            recipe_of(obj).flaws = text
            _note(recipe_of(obj))


def stop_waiting() -> None:
    _stop_timer()
    _waiting.clear()


def _stop_timer() -> None:
    if bpy.app.timers.is_registered(_in_a_pause):
        bpy.app.timers.unregister(_in_a_pause)


def _waiting_objects() -> list[bpy.types.Object]:
    found = (
        results(obj for obj in bpy.data.objects if obj.session_uid in _waiting) if _waiting else []
    )
    for uid in _waiting.keys() - {obj.session_uid for obj in found}:
        del _waiting[uid]
    return found


def _in_a_pause() -> float | None:
    windows = current().window_manager.windows
    is_rendering = bpy.app.is_job_running("RENDER")  # type: ignore[func-returns-value]
    is_dragging = any(
        own.bl_idname.startswith("TRANSFORM")
        for window in windows
        for own in window.modal_operators
    )
    if is_dragging or is_rendering or any(w.screen.is_animation_playing for w in windows):
        return _PAUSE
    for obj in _waiting_objects()[:1]:
        inspect(obj)
    for viewport in (own for window in windows for own in viewports(window.screen)):
        viewport.area.tag_redraw()
    return 0.01 if _waiting else None


def _note(recipe: Recipe) -> None:
    others = [warning for warning in recipe.warnings if warning != _WARNING]
    recipe.note(recipe.figure_lines, [*others, _WARNING] if recipe.flaws else others)
