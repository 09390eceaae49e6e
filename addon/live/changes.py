"""Following changes: which results to rebuild, and in what order."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from typing import Any

import bpy
from bpy.app.handlers import persistent

from ...core.checks import ExplainedError, InputError
from ..bridge.objects import is_deleted
from .dependencies import depend_on
from .rebuild import is_quiet, quietly, rebuild
from .recipe import drop_recipe

# Each is called with the session_uids of the objects that have changed, or None if any may have.
listeners: list[Callable[[set[int] | None], None]] = []


class _Index:
    """Who watches whom, by session_uid, so that an unrelated edit costs one look-up.

    It holds no Blender objects, as undo and loading would leave those dangling.
    """

    def __init__(self) -> None:
        self.census: tuple[int, ...] = ()
        self.watchers: dict[int, set[int]] = defaultdict(set)

    def add(self, result: Any) -> None:
        for source in _sources(result):
            self.watchers[source.session_uid].add(result.session_uid)

    def renew(self, scene: Any) -> set[int]:
        """After objects came or went. Returns the results whose sources may have."""
        census = scene.session_uid, len(scene.objects), len(bpy.data.objects)
        if census == self.census:
            return set()
        self.census = census
        self.watchers.clear()
        present, suspects = {obj.session_uid for obj in scene.objects}, set()
        for result in results():
            self.add(result)
            recipe = result.split_tweak
            absent = (
                s.object
                for s in recipe.sources
                if not s.object or s.object.session_uid not in present
            )
            if result.session_uid in present and (recipe.problem or any(map(is_deleted, absent))):
                suspects.add(result.session_uid)
        return suspects


_index = _Index()


def results(objects: Iterable[Any] | None = None) -> list[Any]:
    """Those of the objects, by default all, that carry a recipe."""
    return [obj for obj in (bpy.data.objects if objects is None else objects) if is_result(obj)]


def is_result(obj: Any) -> bool:
    # Merely reading a property group would create it on every object.
    return obj is not None and obj.is_property_set("split_tweak") and bool(obj.split_tweak.tool)


def is_watched(obj: Any) -> bool:
    return obj.session_uid in _index.watchers


def results_of(source: Any) -> list[Any]:
    return (
        [result for result in results() if source in _sources(result)] if is_watched(source) else []
    )


def on_recipe_edit(obj: Any, context: Any) -> None:
    if not is_quiet():
        depend_on(obj, _sources(obj))
        with quietly():
            depsgraph = context.evaluated_depsgraph_get()
        _follow(context.scene, depsgraph, {obj.session_uid})


def refresh(obj: Any, context: Any, overwrite: bool = False) -> None:
    """Rebuild one result even if it is paused, and then all that follows from it."""
    rebuild(obj, context.evaluated_depsgraph_get(), overwrite)
    obj.split_tweak.problem = ""
    on_recipe_edit(obj, context)


def _follow(scene: Any, depsgraph: Any, extra: set[int], playing: bool = False) -> None:
    updates = [u for u in depsgraph.updates if isinstance(u.id, bpy.types.Object)]
    changed = extra | {update.id.original.session_uid for update in updates}
    # In playback a result's own shape keys move it, and that is no reason to read its sources.
    own = (
        u.id.original for u in updates if not playing or u.is_updated_transform or _is_keyed(u.id)
    )
    dirty = _index.renew(scene) | extra | {obj.session_uid for obj in results(own)}
    dirty.update(*(_index.watchers.get(uid, ()) for uid in changed))
    with quietly():
        rebuilt = _rebuild_in_order(dirty, depsgraph) if dirty else []
    for listener in listeners:
        listener(changed | {obj.session_uid for obj in rebuilt})
    # Blender evaluates what a handler has changed without telling the handlers.
    if not playing and any(obj.split_tweak.live_tool.keys_other_objects for obj in rebuilt):
        depsgraph.update()


def _is_keyed(obj: Any) -> bool:
    animation = obj.animation_data
    return bool(
        animation and (animation.action or animation.nla_tracks or len(animation.drivers) > 1)
    )


def _rebuild_in_order(dirty: set[int], depsgraph: Any) -> list[Any]:
    """Sources before their results. Returns those that were rebuilt."""
    affected, waiting = set(dirty), list(dirty)
    while waiting:
        new = _index.watchers.get(waiting.pop(), set()) - affected
        affected |= new
        waiting += new
    pending = {
        o.session_uid: o for o in bpy.data.objects if o.session_uid in affected and is_result(o)
    }
    rebuilt: dict[int, Any] = {}
    while pending:
        ready = [
            o for o in pending.values() if not any(s.session_uid in pending for s in _sources(o))
        ]
        for obj in ready or list(pending.values()):
            del pending[obj.session_uid]
            _index.add(obj)
            if any(s.session_uid in rebuilt and not is_plain(s) for s in _sources(obj)):
                depsgraph.update()
            if _try_rebuild(obj, depsgraph):
                rebuilt[obj.session_uid] = obj
    return list(rebuilt.values())


def is_plain(result: Any) -> bool:
    """Whether its own data is what it shows, so that it can be read without evaluating it."""
    return not (result.modifiers or result.data.shape_keys or result.data.is_editmode)


def _try_rebuild(obj: Any, depsgraph: Any) -> bool:
    recipe, changed, problem = obj.split_tweak, False, ""
    if not recipe.live or not recipe.live_tool or not obj.is_editable or not obj.data.is_editable:
        return False
    if obj.type != recipe.live_tool.result_type:  # The user has converted it.
        drop_recipe(obj)
        return False
    if obj.data.is_editmode or not _owns_its_data(obj):
        return False
    try:
        _refuse_cycle(obj)
        changed = rebuild(obj, depsgraph)
    except ExplainedError as error:
        problem = str(error)
    if recipe.problem != problem:
        recipe.problem = problem
    return changed


def _owns_its_data(obj: Any) -> bool:
    """Of linked duplicates the original rebuilds, and the others are its instances."""
    written, owner = obj.data.split_tweak, obj
    if obj.data.users > 1:
        sharers = [other for other in results() if other.data == obj.data]
        owner = min(sharers, key=lambda other: (other.name != written.owner, other.session_uid))
    if written.owner != owner.name:
        written.owner = owner.name
    return bool(owner == obj)


def _refuse_cycle(obj: Any) -> None:
    seen, waiting = set(), [obj]
    while waiting:
        result = waiting.pop()
        for source in results(_sources(result)):
            if source == obj:
                through = "" if result == obj else f", through '{result.name}'"
                raise InputError(f"'{obj.name}' is its own source{through}: pick another")
            if source.session_uid not in seen:
                seen.add(source.session_uid)
                waiting.append(source)


def _sources(result: Any) -> list[Any]:
    return [source.object for source in result.split_tweak.sources if source.object]


@persistent
def _after_update(scene: Any, depsgraph: Any) -> None:
    if not is_quiet():
        _follow(scene, depsgraph, set())


@persistent
def _after_frame_change(scene: Any, depsgraph: Any) -> None:
    if not is_quiet():
        _follow(scene, depsgraph, set(), playing=True)


@persistent
def forget(*_: Any) -> None:
    _index.census = ()
    _index.watchers.clear()
    for listener in listeners:
        listener(None)


HANDLERS = (
    ("depsgraph_update_post", _after_update),
    ("frame_change_post", _after_frame_change),
    ("load_post", forget),
    ("undo_post", forget),
    ("redo_post", forget),
)
