"""Which result follows which source."""

from collections.abc import Iterable, Iterator

import bpy

from ...core.errors import InputError
from ..bridge.objects import is_deleted
from .recipe import Recipe, is_result, recipe_of, results


class Graph:
    """Its nodes are the `session_uid`s of objects, which undo and loading cannot leave dangling."""

    def __init__(self) -> None:
        self.results: set[int] = set()
        self._followers: dict[int, set[int]] = {}
        self._census: tuple[int, int, int] | None = None
        self._view: tuple[int, str] | None = None
        self._built_for: dict[int, tuple[int, str] | None] = {}

    def clear(self) -> None:
        self.results.clear()
        self._followers.clear()
        self._census = None

    def add(self, result: bpy.types.Object) -> None:
        self.results.add(result.session_uid)
        for source in recipe_of(result).followed:
            self._followers.setdefault(source.session_uid, set()).add(result.session_uid)

    def is_surely_empty(self) -> bool:
        """Cheap enough to ask on every frame."""
        census = self._census
        return not self.results and census is not None and census[-1] == len(bpy.data.objects)

    def turn_to(self, scene: bpy.types.Scene, mode: str) -> set[int]:
        """The results last built for another scene, or for a render and not a viewport."""
        before, self._view = self._view, (scene.session_uid, mode)
        found = self.results if before != self._view else ()
        return {uid for uid in found if self._built_for.get(uid) != self._view}

    def note_built(self, result: bpy.types.Object) -> None:
        self._built_for[result.session_uid] = self._view

    def renew(self, scene: bpy.types.Scene) -> bool:
        """Whether objects may have come or gone, in which case all are read anew."""
        census = scene.session_uid, len(scene.objects), len(bpy.data.objects)
        if census == self._census:
            return False
        self.clear()
        self._census = census
        for result in results():
            self.add(result)
        return True

    def in_doubt(self, scene: bpy.types.Scene) -> set[int]:
        """The results that may have lost a source, or got one back."""
        present = {obj.session_uid for obj in scene.objects} if self.results else set()
        return {own.session_uid for own in results() if _may_lack_a_source(recipe_of(own), present)}

    def followers(self, sources: Iterable[int]) -> set[int]:
        return {result for source in sources for result in self._followers.get(source, ())}

    def downstream(self, first: set[int]) -> Iterator[bpy.types.Object]:
        """These results and all that follow from them, each after its sources."""
        affected, new = set(first), first
        while new := self.followers(new) - affected:
            affected |= new
        waiting = {o.session_uid: o for o in bpy.data.objects if o.session_uid in affected}
        waiting = {uid: obj for uid, obj in waiting.items() if is_result(obj)}
        while waiting:
            ready = [
                obj
                for obj in waiting.values()
                if not any(s.session_uid in waiting for s in recipe_of(obj).followed)
            ]
            for obj in ready or list(waiting.values()):  # In a cycle none is ready.
                self.add(waiting.pop(obj.session_uid))
                yield obj


def _may_lack_a_source(recipe: Recipe, present: set[int]) -> bool:
    objects = [*(source.object for source in recipe.sources), *filter(None, [recipe.target])]
    absent = (obj for obj in objects if not obj or obj.session_uid not in present)
    return bool(recipe.problem) or any(map(is_deleted, absent))


def refuse_cycle(obj: bpy.types.Object) -> None:
    seen, waiting = set(), [obj]
    while waiting:
        result = waiting.pop()
        for source in results(recipe_of(result).followed):
            if source == obj:
                through = "" if result == obj else f", through '{result.name}'"
                raise InputError(f"'{obj.name}' is its own source{through}: pick another")
            if source.session_uid not in seen:
                seen.add(source.session_uid)
                waiting.append(source)
