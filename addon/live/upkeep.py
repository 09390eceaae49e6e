"""Keeping one result current from a handler, where nothing may be raised."""

from __future__ import annotations

import sys
import traceback

import bpy

from ...core.errors import ExplainedError
from ..bridge.write_access import is_write_ban
from .graph import refuse_cycle
from .recipe import Settings, drop_recipe
from .states import State, owner_of_data, state_of
from .tool import Result, result_of

# Begins the report of a fault of ours in the console. The tests look for it.
INTERNAL_ERROR = "Split&Tweak: internal error"


def bring_up_to_date(
    obj: bpy.types.Object, depsgraph: bpy.types.Depsgraph
) -> Result[Settings] | None:
    """The result, if it has changed. What stops it is noted on its recipe."""
    from .carrying import keep_up
    from .rebuild import rebuild

    state, result = state_of(obj), result_of(obj)
    if state is State.CONVERTED and obj.is_editable:
        drop_recipe(obj)
    if result is None or state is State.LINKED:
        return None
    has_changed, problem = False, ""
    try:
        if result.written.owner != obj.name and owner_of_data(obj) == obj:
            result.written.owner = obj.name
        if state is not State.FOLLOWING:
            keep_up(obj, depsgraph)  # So that it resumes from where it has been put.
            return None
        refuse_cycle(obj)
        has_changed = rebuild(result, depsgraph)
    except ExplainedError as error:
        problem = str(error)
    except Exception as error:  # It must not stop the other results, nor go unseen.
        if is_write_ban(error):
            raise
        problem = f"Not rebuilt, by a fault in Split&Tweak ({type(error).__name__}: {error})"
        if problem != result.recipe.problem:
            stack = "".join(traceback.format_tb(error.__traceback__))
            print(f"{INTERNAL_ERROR} in {obj.name!a}\n{stack}{error!a}", file=sys.stderr)
    _note(result, problem, is_render=depsgraph.mode == "RENDER")
    return result if has_changed else None


def _note(result: Result[Settings], problem: str, is_render: bool) -> None:
    recipe = result.recipe
    if not is_render and recipe.problem != problem:
        recipe.problem = problem
    if is_render and recipe.render_problem != problem:  # The viewport may not have it.
        recipe.render_problem = problem
        if problem:
            line = f"Split&Tweak: '{result.name}' renders as it was last built. {problem}"
            print(line.encode("ascii", "backslashreplace").decode(), file=sys.stderr)
