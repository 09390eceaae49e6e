"""Which objects are compared, and with which."""

import bpy

from ...bridge.context import Context
from ...bridge.objects import is_deleted, is_measurable, natural_order
from .stored import DISTANCES


def measured_and_reference(context: Context) -> tuple[list[bpy.types.Object], bpy.types.Object]:
    """The reference is the active one of the selected objects, or else the last by name.

    In Edit Mode it is the one that is not being edited, or else that of the last measurement.
    """
    objects = _objects(context)
    reference = context.object if context.object and context.object in objects else objects[-1]
    if context.mode != "OBJECT":
        resting, last = [obj for obj in objects if obj.mode == "OBJECT"], _last_reference(context)
        reference = last if last and last in (resting or objects) else (resting or [reference])[-1]
    return [obj for obj in objects if obj != reference], reference


def lacks_pair(context: Context) -> str | None:
    enough = len(_objects(context)) >= 2
    return None if enough else "Select two or more objects; the active one is the reference"


def _objects(context: Context) -> list[bpy.types.Object]:
    found = set(filter(is_measurable, context.selected_objects))
    if context.mode != "OBJECT" and context.object and is_measurable(context.object):
        found.add(context.object)
        if len(found) == 1 and (last := _last_reference(context)):
            found.add(last)
    return natural_order(found)


def _last_reference(context: Context) -> bpy.types.Object | None:
    shown = DISTANCES.of(context.scene).shown
    return shown.b if shown and not is_deleted(shown.b) else None
