"""Following changes: Blender's handlers, and which results they rebuild."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import cache
from typing import TypeAlias, cast

import bpy
from bpy.app.handlers import persistent

from ..bridge.context import Context
from ..bridge.objects import original
from ..bridge.references import objects_in
from ..bridge.write_access import with_write_access
from .dependencies import depend_on, has_own_animation
from .evaluation import depsgraph_for, is_evaluated_for
from .graph import Graph
from .inspection import after_edit, inspect, stop_waiting
from .locking import lock_interface_for
from .recipe import Settings, announce_edit, is_quiet, quietly, recipe_of, results, upstream
from .states import is_linked, is_plain
from .tool import Result, has_keyed_transform, result_of
from .upkeep import bring_up_to_date

# Answers whether the object with a `session_uid` has changed; None if any may have.
Changes: TypeAlias = Callable[[int], bool] | None

listeners: list[Callable[[Changes], None]] = []
# Called when objects may have come to a scene or gone from it.
census_listeners: list[Callable[[bpy.types.Scene], None]] = []
_graph = Graph()


def has_results() -> bool:
    return not _graph.is_surely_empty()


def is_watched(obj: bpy.types.Object) -> bool:
    return bool(_graph.followers([obj.session_uid]))


def results_of(source: bpy.types.Object | None) -> list[bpy.types.Object]:
    if source is None or not is_watched(source):
        return []
    return [result for result in results() if source in recipe_of(result).source_objects]


def adopt(result: bpy.types.Object) -> None:
    """Have Blender and the graph know of a result's present sources."""
    depend_on(result, upstream(result))
    _graph.add(result)


def on_recipe_edit(obj: bpy.types.Object, context: Context) -> None:
    if not is_quiet():
        adopt(obj)
        recipe_of(obj).render_problem = ""
        with quietly():
            depsgraph = depsgraph_for(obj, context)
        _follow_edit(cast(bpy.types.Scene, depsgraph.scene), depsgraph, edited=obj)


def refresh(result: Result[Settings], context: Context, overwrite: bool = False) -> None:
    """Rebuild one result even if it is paused, and then all that follows from it."""
    from .rebuild import rebuild

    rebuild(result, depsgraph_for(result.object, context), overwrite)
    result.recipe.problem = ""
    inspect(result.object)
    announce_edit(result.object, context)


def _follow_edit(
    scene: bpy.types.Scene, depsgraph: bpy.types.Depsgraph, edited: bpy.types.Object | None = None
) -> None:
    due = _take_stock(scene, depsgraph)
    updated = [obj for obj, _ in _updated_objects(depsgraph)] + ([edited] if edited else [])
    changed = {obj.session_uid for obj in updated}
    due |= (changed & _graph.results) | _graph.followers(changed)
    # Keys on a source's parent, or on its data, need not make anything due.
    timed = bpy.types.Action | bpy.types.Key | bpy.types.GeometryNodeTree
    has_keys = _graph.results and any(isinstance(own.id, timed) for own in depsgraph.updates)
    rebuilt = _follow(depsgraph, changed, due, edited)
    if not scene.render.use_lock_interface and (due or has_keys):
        watched = results() if has_keys else list(_graph.downstream(due))
        lock_interface_for(scene, (obj for obj in watched if _may_render(obj, depsgraph)))
    # Blender evaluates what a handler has changed without telling the handlers.
    if any(result.tool.keys_other_objects for result in rebuilt):
        depsgraph.update()


def _may_render(obj: bpy.types.Object, depsgraph: bpy.types.Depsgraph) -> bool:
    return is_evaluated_for(obj, depsgraph) or depsgraph.scene in obj.users_scene


def _follow_playback(scene: bpy.types.Scene, depsgraph: bpy.types.Depsgraph) -> None:
    changed, due = set(), _take_stock(scene, depsgraph)
    for obj, has_moved in _updated_objects(depsgraph):
        changed.add(uid := obj.session_uid)
        # The keys that its tool wrote move a result too, and are no reason to read its sources.
        if (
            uid in _graph.results
            and (has_moved or has_own_animation(obj))
            and (obj.parent or not has_keyed_transform(obj))
        ):
            due.add(uid)
    _follow(depsgraph, changed, due | _graph.followers(changed))


def _take_stock(scene: bpy.types.Scene, depsgraph: bpy.types.Depsgraph) -> set[int]:
    """Brings the graph up to date. Returns the results that are due whatever has changed."""
    has_new_census = _graph.renew(scene)
    if has_new_census and depsgraph.mode != "RENDER":
        with quietly():
            for listener in census_listeners:
                listener(scene)
            if _graph.results:
                lock_interface_for(scene, results(objects_in(scene)))
    doubtful = _graph.in_doubt(scene) if has_new_census else set()
    return doubtful | _graph.turn_to(scene, depsgraph.mode)


def _updated_objects(depsgraph: bpy.types.Depsgraph) -> Iterator[tuple[bpy.types.Object, bool]]:
    """Each with whether its transform is among what changed."""
    for update in depsgraph.updates:
        if isinstance(block := update.id, bpy.types.Object):
            yield original(block), update.is_updated_transform


def _follow(
    depsgraph: bpy.types.Depsgraph,
    changed: set[int],
    due: set[int],
    edited: bpy.types.Object | None = None,
) -> list[Result[Settings]]:
    """Rebuild the results that are `due`, and all that follow from them. Returns the rebuilt."""
    rebuilt: dict[int, Result[Settings]] = {}
    with quietly():
        affected = list(_graph.downstream(due)) if due else []
        affected = [obj for obj in affected if obj == edited or is_evaluated_for(obj, depsgraph)]
        if sum(depend_on(obj, upstream(obj)) for obj in affected if obj.is_editable):
            depsgraph.update()
        for obj in affected:
            _graph.note_built(obj)
            sources = recipe_of(obj).followed
            if any(s.session_uid in rebuilt and not is_plain(s) for s in sources):
                depsgraph.update()
            if result := bring_up_to_date(obj, depsgraph):
                rebuilt[obj.session_uid] = result
    if rebuilt and depsgraph.mode != "RENDER":
        after_edit()
    _tell_listeners(lambda uid: uid in changed or uid in rebuilt)
    return list(rebuilt.values())


def _tell_listeners(changes: Changes) -> None:
    for listener in listeners:
        listener(changes)


def _after_update(scene: bpy.types.Scene, depsgraph: bpy.types.Depsgraph) -> None:
    if not is_quiet():
        _follow_edit(scene, depsgraph)


def _after_frame_change(scene: bpy.types.Scene, depsgraph: bpy.types.Depsgraph) -> None:
    if is_quiet():
        return
    if _graph.is_surely_empty():  # Then the updates are read only if a listener asks.
        changed = cache(lambda: {obj.session_uid for obj, _ in _updated_objects(depsgraph)})
        _tell_listeners(lambda uid: uid in changed())
    elif depsgraph.mode == "RENDER":
        with_write_access(lambda: _follow_playback(scene, depsgraph))
    else:
        _follow_playback(scene, depsgraph)


def forget(*_: object) -> None:
    stop_waiting()
    _graph.clear()
    _tell_listeners(None)


def _after_loading(*_: object) -> None:
    with quietly():
        for result in filter(None, map(result_of, results())):
            if result.written.motion and not is_linked(result.object):
                result.tool.adopt_keys(result)


HANDLERS = (
    ("load_post", persistent(_after_loading)),
    ("depsgraph_update_post", persistent(_after_update)),
    ("frame_change_post", persistent(_after_frame_change)),
    *((event, persistent(forget)) for event in ("load_post", "undo_post", "redo_post")),
)
