"""Which evaluation a result may be rebuilt from. Its sources can be in other scenes too."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

import bpy

from ..bridge.context import Context, current
from .dependencies import depend_on
from .recipe import recipe_of, results


def is_evaluated_for(result: bpy.types.Object, depsgraph: bpy.types.Depsgraph) -> bool:
    if _is_in(result, depsgraph):
        return True
    if not all(_is_in(source, depsgraph) for source in recipe_of(result).followed):
        return False  # It is rebuilt when it is next shown.
    sharers = [own for own in results() if own.data == result.data]
    return depsgraph.scene in result.users_scene or any(_is_in(own, depsgraph) for own in sharers)


def depsgraph_for(result: bpy.types.Object, context: Context) -> bpy.types.Depsgraph:
    """The present scene's, unless the result is only in others."""
    depsgraph = context.evaluated_depsgraph_get()
    if _is_in(result, depsgraph) or context.scene in (homes := result.users_scene) or not homes:
        return depsgraph
    with in_scene(homes[0]) as there:
        return there.evaluated_depsgraph_get()


@contextmanager
def in_scene(scene: bpy.types.Scene) -> Iterator[Context]:
    with bpy.context.temp_override(scene=scene, view_layer=scene.view_layers[0]):
        yield current()


@contextmanager
def evaluated_anyway(objects: list[bpy.types.Object], scene: bpy.types.Scene) -> Iterator[None]:
    """Even if they are disabled, excluded, or only instanced."""
    needer = bpy.data.objects.new("Split&Tweak", None)
    try:
        depend_on(needer, objects)
        scene.collection.objects.link(needer)
        yield
    finally:
        bpy.data.objects.remove(needer)


def _is_in(obj: bpy.types.Object, depsgraph: bpy.types.Depsgraph) -> bool:
    return obj.evaluated_get(depsgraph).is_evaluated
