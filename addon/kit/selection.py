"""Which of the selected objects a tool takes."""

from typing import NamedTuple

import bpy

from ..bridge.context import Context
from ..bridge.objects import CURVE_SOURCES, mesh_of, natural_order


class Takes(NamedTuple):
    """`hint` is shown while the selection will not do."""

    hint: str
    types: frozenset[str] = CURVE_SOURCES
    least: int = 1
    most: int | None = None
    # Whether the active object goes first, and whether it must be among them.
    active_first: bool = False
    needs_active: bool = False
    likes_several: bool = False  # Though one object with several splines will do.

    def chosen(self, context: Context) -> list[bpy.types.Object]:
        found = natural_order(obj for obj in context.selected_objects if obj.type in self.types)
        if self.active_first:
            found.sort(key=lambda obj: obj != context.object)
        return found[: self.most]

    def obstacle(self, context: Context) -> str | None:
        found = [obj for obj in context.selected_objects if obj.type in self.types]
        is_met = len(found) >= self.least and (not self.needs_active or context.object in found)
        return None if is_met else self.hint

    def fitness(self, context: Context) -> int:
        """From 1 to 3: a solid is a poor curve, and a tool for several objects suits several."""
        chosen = self.chosen(context)
        is_for_curves = "CURVES" in self.types
        has_faces = (obj.type == "MESH" and len(mesh_of(obj).polygons) > 0 for obj in chosen)
        if not chosen or any(own == is_for_curves for own in has_faces):
            return 1
        return 3 if len(chosen) > 1 and (self.least > 1 or self.likes_several) else 2


CURVES = Takes("Select a curve, a chain of mesh edges or a Grease Pencil drawing")
NOTHING = Takes("", frozenset(), least=0)
