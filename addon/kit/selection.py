"""Which of the selected objects a tool takes."""

from typing import NamedTuple

import bpy

from ..bridge.context import Context
from ..bridge.objects import CURVE_SOURCES, natural_order


class Takes(NamedTuple):
    """`hint` is shown while the selection will not do."""

    hint: str
    types: frozenset[str] = CURVE_SOURCES
    least: int = 1
    most: int | None = None
    # Whether the active object goes first, and whether it must be among them.
    active_first: bool = False
    needs_active: bool = False

    def chosen(self, context: Context) -> list[bpy.types.Object]:
        found = natural_order(obj for obj in context.selected_objects if obj.type in self.types)
        if self.active_first:
            found.sort(key=lambda obj: obj != context.object)
        return found[: self.most]

    def obstacle(self, context: Context) -> str | None:
        found = [obj for obj in context.selected_objects if obj.type in self.types]
        is_met = len(found) >= self.least and (not self.needs_active or context.object in found)
        return None if is_met else self.hint


CURVES = Takes("Select a curve, a chain of mesh edges or a Grease Pencil drawing")
NOTHING = Takes("", frozenset(), least=0)
