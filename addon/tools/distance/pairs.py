"""Which objects are compared, and with which."""

import bpy

from ...bridge.context import Context
from ...bridge.objects import is_deleted, is_measurable, natural_order
from .stored import DISTANCES


def measured_and_reference(context: Context) -> tuple[list[bpy.types.Object], bpy.types.Object]:
    """The reference is the active one of the selected objects, or else the last by name.

    In Edit Mode it is the one that is not being edited. What is being edited or has been mended
    keeps its last reference while no other is selected.
    """
    objects = _objects(context)
    if kept := _kept_reference(objects, context):
        return objects, kept
    reference = context.object if context.object and context.object in objects else objects[-1]
    if context.mode != "OBJECT":
        resting, last = [obj for obj in objects if obj.mode == "OBJECT"], _last_reference(context)
        reference = last if last and last in (resting or objects) else (resting or [reference])[-1]
    return [obj for obj in objects if obj != reference], reference


def lacks_pair(context: Context) -> str | None:
    objects = _objects(context)
    enough = len(objects) >= 2 or _kept_reference(objects, context)
    return None if enough else "Select two or more objects; the active one is the reference"


def _objects(context: Context) -> list[bpy.types.Object]:
    found = set(filter(is_measurable, context.selected_objects))
    if context.mode != "OBJECT" and context.object and is_measurable(context.object):
        found.add(context.object)
    return natural_order(found)


def _kept_reference(objects: list[bpy.types.Object], context: Context) -> bpy.types.Object | None:
    stored = DISTANCES.of(context.scene)
    if objects == [stored.mended] and not is_deleted(stored.original):
        return stored.original
    last = _last_reference(context)
    return last if context.mode != "OBJECT" and len(objects) == 1 and last not in objects else None


def _last_reference(context: Context) -> bpy.types.Object | None:
    shown = DISTANCES.of(context.scene).shown
    return shown.b if shown and not is_deleted(shown.b) else None
