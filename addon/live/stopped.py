"""Which results have stopped following their sources, and why, in the user's words."""

from __future__ import annotations

import bpy

from ..bridge.objects import natural_order
from ..bridge.references import objects_in
from .changes import Changes, has_results, is_watched
from .recipe import results
from .states import HAND_EDITED, UNFOLLOWED, State, state_of
from .tool import result_of

_REASONS = {
    State.PAUSED: "Paused",
    State.FROM_NEWER_RELEASE: "A newer Split&Tweak made this; update to edit it",
    State.LINKED: "Linked from another file. Bake it there, or make it local",
    State.IN_EDIT_MODE: "Edits here stop it following. Edit its sources instead",
}

# Both are asked for at every redraw, so they are kept until something changes.
_hand_work: dict[int, str | None] = {}
_listed: dict[int, list[tuple[str, str]]] = {}


def on_change(has_changed: Changes) -> None:
    _listed.clear()
    for uid in [uid for uid in _hand_work if has_changed is None or has_changed(uid)]:
        del _hand_work[uid]


def why_stopped(obj: bpy.types.Object) -> str | None:
    from .protection import hand_work

    state, result = state_of(obj), result_of(obj)
    if state is not State.FOLLOWING or result is None:
        return _REASONS.get(state)
    if result.recipe.problem:
        return result.recipe.problem
    if obj.session_uid not in _hand_work:
        _hand_work[obj.session_uid] = hand_work(result)
    if work := _hand_work[obj.session_uid]:
        return f"{HAND_EDITED} {work}"
    if warning := next((own for own in result.recipe.warnings if own.startswith(UNFOLLOWED)), None):
        return warning
    return (
        f"In the last render: {result.recipe.render_problem}"
        if result.recipe.render_problem
        else None
    )


def stopped_in(scene: bpy.types.Scene) -> list[tuple[str, str]]:
    """The name of each, with the reason. Not one that is unseen and that nothing follows."""
    if not has_results():
        return []
    if scene.session_uid not in _listed:
        found = natural_order(results(objects_in(scene)))
        matter = (o for o in found if not o.hide_render or o.visible_get() or is_watched(o))
        _listed[scene.session_uid] = [(o.name, why) for o in matter if (why := why_stopped(o))]
    return _listed[scene.session_uid]
