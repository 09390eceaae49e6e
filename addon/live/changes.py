"""Following changes: Blender's handlers, and which results they rebuild."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import cache
from typing import TypeAlias

import bpy
from bpy.app.handlers import persistent

from ...core.errors import ExplainedError
from ..bridge.context import Context
from ..bridge.objects import original
from .dependencies import depend_on, has_own_animation
from .graph import Graph, refuse_cycle
from .recipe import Settings, drop_recipe, is_quiet, quietly, recipe_of, results
from .states import State, is_plain, owner_of_data, state_of
from .tool import Result, result_of

# Answers whether the object with a `session_uid` has changed; None if any may have.
Changes: TypeAlias = Callable[[int], bool] | None

listeners: list[Callable[[Changes], None]] = []
_graph = Graph()


def is_watched(obj: bpy.types.Object) -> bool:
    return bool(_graph.followers([obj.session_uid]))


def results_of(source: bpy.types.Object | None) -> list[bpy.types.Object]:
    if source is None or not is_watched(source):
        return []
    return [result for result in results() if source in recipe_of(result).source_objects]


def adopt(result: bpy.types.Object) -> None:
    """Have Blender and the graph know of a result's present sources."""
    depend_on(result, recipe_of(result).source_objects)
    _graph.add(result)


def on_recipe_edit(obj: bpy.types.Object, context: Context) -> None:
    if not is_quiet():
        adopt(obj)
        with quietly():
            depsgraph = context.evaluated_depsgraph_get()
        _follow_edit(context.scene, depsgraph, also={obj.session_uid})


def refresh(result: Result[Settings], context: Context, overwrite: bool = False) -> None:
    """Rebuild one result even if it is paused, and then all that follows from it."""
    from .rebuild import rebuild

    rebuild(result, context.evaluated_depsgraph_get(), overwrite)
    result.recipe.problem = ""
    on_recipe_edit(result.object, context)


def _follow_edit(scene: bpy.types.Scene, depsgraph: bpy.types.Depsgraph, also: set[int]) -> None:
    updated = [obj for obj, _ in _updated_objects(depsgraph)]
    changed = also | {obj.session_uid for obj in updated}
    due = _graph.renew(scene) | also | {obj.session_uid for obj in results(updated)}
    rebuilt = _follow(depsgraph, changed, due)
    # Blender evaluates what a handler has changed without telling the handlers.
    if any(result.tool.keys_other_objects for result in rebuilt):
        depsgraph.update()


def _follow_playback(scene: bpy.types.Scene, depsgraph: bpy.types.Depsgraph) -> None:
    changed, due = set(), _graph.renew(scene)  # First, as a file just opened has no graph yet.
    for obj, has_moved in _updated_objects(depsgraph):
        changed.add(uid := obj.session_uid)
        # A result's own shape keys move it too, and that is no reason to read its sources.
        if uid in _graph.results and (has_moved or has_own_animation(obj)):
            due.add(uid)
    _follow(depsgraph, changed, due)


def _updated_objects(depsgraph: bpy.types.Depsgraph) -> Iterator[tuple[bpy.types.Object, bool]]:
    """Each with whether its transform is among what changed."""
    for update in depsgraph.updates:
        if isinstance(block := update.id, bpy.types.Object):
            yield original(block), update.is_updated_transform


def _follow(
    depsgraph: bpy.types.Depsgraph, changed: set[int], due: set[int]
) -> list[Result[Settings]]:
    """Rebuild the results that are `due`, and those of `changed` objects. Returns the rebuilt."""
    due = due | _graph.followers(changed)
    rebuilt: dict[int, Result[Settings]] = {}
    with quietly():
        for obj in _graph.downstream(due) if due else ():
            sources = recipe_of(obj).source_objects
            if any(s.session_uid in rebuilt and not is_plain(s) for s in sources):
                depsgraph.update()
            if result := _bring_up_to_date(obj, depsgraph):
                rebuilt[obj.session_uid] = result
    _tell_listeners(lambda uid: uid in changed or uid in rebuilt)
    return list(rebuilt.values())


def _bring_up_to_date(
    obj: bpy.types.Object, depsgraph: bpy.types.Depsgraph
) -> Result[Settings] | None:
    """The result, if it has changed."""
    from .rebuild import rebuild

    state, result = state_of(obj), result_of(obj)
    if state is State.CONVERTED:
        drop_recipe(obj)
    if result is None or state not in (State.FOLLOWING, State.PAUSED):
        return None
    if result.written.owner != obj.name and result.data.is_editable and owner_of_data(obj) == obj:
        result.written.owner = obj.name
    if state is State.PAUSED:
        return None
    has_changed, problem = False, ""
    try:
        refuse_cycle(obj)
        has_changed = rebuild(result, depsgraph)
    except ExplainedError as error:
        problem = str(error)
    if result.recipe.problem != problem:
        result.recipe.problem = problem
    return result if has_changed else None


def _tell_listeners(changes: Changes) -> None:
    for listener in listeners:
        listener(changes)


def _after_update(scene: bpy.types.Scene, depsgraph: bpy.types.Depsgraph) -> None:
    if not is_quiet():
        _follow_edit(scene, depsgraph, also=set())


def _after_frame_change(scene: bpy.types.Scene, depsgraph: bpy.types.Depsgraph) -> None:
    if is_quiet():
        return
    if _graph.is_surely_empty():  # Then the updates are read only if a listener asks.
        changed = cache(lambda: {obj.session_uid for obj, _ in _updated_objects(depsgraph)})
        _tell_listeners(lambda uid: uid in changed())
    else:
        _follow_playback(scene, depsgraph)


def forget(*_: object) -> None:
    _graph.clear()
    _tell_listeners(None)


HANDLERS = (
    ("depsgraph_update_post", persistent(_after_update)),
    ("frame_change_post", persistent(_after_frame_change)),
    *((event, persistent(forget)) for event in ("load_post", "undo_post", "redo_post")),
)
