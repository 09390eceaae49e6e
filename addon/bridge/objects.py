"""Making, choosing and removing objects."""

import re
from collections.abc import Iterable
from typing import Any

import bpy


def natural_order(objects: Iterable[Any]) -> list[Any]:
    """By name, in any letter case, with "Pose 2" before "Pose 10"."""

    def key(obj: Any) -> tuple[list[Any], str]:
        parts = re.split(r"(\d+)", obj.name.casefold())
        return [int(part) if odd % 2 else part for odd, part in enumerate(parts)], obj.name

    return sorted(objects, key=key)


def new_object(name: str, kind: str) -> Any:
    """An empty MESH or CURVE object that is in no scene yet."""
    if kind == "MESH":
        return bpy.data.objects.new(name, bpy.data.meshes.new(name))
    curve = bpy.data.curves.new(name, "CURVE")
    curve.dimensions = "3D"
    curve.fill_mode = "FULL"
    return bpy.data.objects.new(name, curve)


def link(context: Any, obj: Any) -> None:
    """Into the active collection, or the scene's own where that is hidden or linked."""
    active = context.view_layer.active_layer_collection
    usable = active.is_visible and active.collection.is_editable
    (active.collection if usable else context.scene.collection).objects.link(obj)
    view = context.space_data
    if view and view.type == "VIEW_3D" and view.local_view:
        context.view_layer.update()
        obj.local_view_set(view, True)


def select_only(context: Any, *objects: Any) -> None:
    """The last one becomes active."""
    for other in context.selected_objects:
        other.select_set(False)
    for obj in objects:
        obj.select_set(True)
    context.view_layer.objects.active = objects[-1]


def discard(obj: Any) -> None:
    """Remove an object, and its data unless something else uses that."""
    data = obj.data
    bpy.data.objects.remove(obj)
    if data and not data.users:
        bpy.data.batch_remove([data])


def is_deleted(obj: Any) -> bool:
    """A deleted object lives on, in no collection, for as long as a recipe points to it."""
    return obj is None or not (obj.library or obj.users_collection)


def set_hidden(obj: Any, hidden: bool) -> None:
    obj.hide_render = hidden
    if obj.name in bpy.context.view_layer.objects:
        obj.hide_set(hidden)
