"""Making, choosing and removing objects."""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import Literal, TypeAlias, TypeVar, cast

import bpy

from .context import Context, current

# Grease Pencil is GPENCIL in Blender 4.2 and GREASEPENCIL from 4.3.
CURVE_SOURCES = frozenset({"CURVE", "CURVES", "MESH", "GPENCIL", "GREASEPENCIL"})
MESH_SOURCES = frozenset({"MESH", "CURVE", "SURFACE", "FONT"})
WITH_GEOMETRY = CURVE_SOURCES | MESH_SOURCES | {"META", "POINTCLOUD"}

Geometry: TypeAlias = bpy.types.Mesh | bpy.types.Curve
_Block = TypeVar("_Block", bound=bpy.types.ID)
_Item = TypeVar("_Item")


def mesh_of(obj: bpy.types.Object) -> bpy.types.Mesh:
    return cast(bpy.types.Mesh, obj.data)


def curve_of(obj: bpy.types.Object) -> bpy.types.Curve:
    return cast(bpy.types.Curve, obj.data)


def geometry_of(obj: bpy.types.Object) -> Geometry:
    return cast(Geometry, obj.data)


def original(block: _Block) -> _Block:
    """Of an evaluated copy, or the block itself."""
    return cast(_Block, block.original)


def named(items: bpy.types.bpy_prop_collection[_Item], name: str) -> _Item | None:
    return cast("_Item | None", items.get(name))


def is_measurable(obj: bpy.types.Object) -> bool:
    return bool(obj.type in WITH_GEOMETRY or obj.instance_collection)


def natural_order(objects: Iterable[bpy.types.Object]) -> list[bpy.types.Object]:
    """By name, in any letter case, with "Pose 2" before "Pose 10"."""

    def key(obj: bpy.types.Object) -> tuple[list[int | str], str]:
        parts = re.split(r"(\d+)", obj.name.casefold())
        return [int(part) if odd % 2 else part for odd, part in enumerate(parts)], obj.name

    return sorted(objects, key=key)


def new_object(name: str, kind: Literal["MESH", "CURVE"]) -> bpy.types.Object:
    """An empty one that is in no scene yet."""
    if kind == "MESH":
        return bpy.data.objects.new(name, bpy.data.meshes.new(name))
    curve = bpy.data.curves.new(name, "CURVE")
    curve.dimensions = "3D"
    curve.fill_mode = "FULL"
    return bpy.data.objects.new(name, curve)


def link(context: Context, obj: bpy.types.Object) -> None:
    """Into the active collection, or the scene's own where that is hidden or linked."""
    active = context.view_layer.active_layer_collection
    collection = active.collection if active and active.is_visible else None
    usable = collection if collection and collection.is_editable else context.scene.collection
    usable.objects.link(obj)
    view = context.space_data
    if isinstance(view, bpy.types.SpaceView3D) and view.local_view:
        context.view_layer.update()
        obj.local_view_set(view, True)


def active_object(context: Context) -> bpy.types.Object:
    """For an operator whose poll has made sure that there is one."""
    assert context.object
    return context.object


def select_only(context: Context, *objects: bpy.types.Object) -> None:
    """The last one becomes active."""
    for other in context.selected_objects:
        other.select_set(False)
    for obj in objects:
        obj.select_set(True)
    context.view_layer.objects.active = objects[-1]


def discard(obj: bpy.types.Object) -> None:
    """Remove an object, and its data unless something else uses that."""
    data = obj.data
    bpy.data.objects.remove(obj)
    if data and not data.users:
        bpy.data.batch_remove([data])


def is_deleted(obj: bpy.types.Object | None) -> bool:
    """A deleted object lives on, in no collection, for as long as a recipe points to it."""
    return obj is None or not (obj.library or obj.users_collection)


def set_hidden(obj: bpy.types.Object, hidden: bool) -> None:
    obj.hide_render = hidden
    if obj.name in current().view_layer.objects:
        obj.hide_set(hidden)
