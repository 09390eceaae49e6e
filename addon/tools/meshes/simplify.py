"""Simplify: as few triangles as can be found, never further than a tolerance from the original."""

from __future__ import annotations

from typing import TYPE_CHECKING

import bpy

from ...bridge import props
from ...bridge.context import Context, operator, typed
from ...bridge.objects import MESH_SOURCES, link, select_only
from ...kit.feature import Button, Feature
from ...kit.layouts import settings_layout
from ...kit.long_action import LongAction
from ...kit.operators import Outcome
from ...kit.selection import Takes
from ...kit.settings import automatic_setting, draw_tolerance, tolerance_setting

if TYPE_CHECKING:
    from ....core.progress import Steps


_MESHES = Takes("Select a mesh", MESH_SOURCES)


class SPLIT_TWEAK_OT_simplify(LongAction, bpy.types.Operator):
    """Copy the selected meshes with as few triangles as stay within a guaranteed distance"""

    bl_idname, bl_label = "split_tweak.simplify", "Simplify"
    tolerance: float = tolerance_setting("The furthest that either surface may be from the other")
    automatic: bool = automatic_setting("0.1% of each mesh's size")
    lods: int = props.integer(
        "Levels of Detail",
        "How many copies to make, each with twice the tolerance of the last",
        1,
        min=1,
        max=12,
    )
    _is_asking = False

    @classmethod
    def obstacle(cls, context: Context) -> str | None:
        return _MESHES.obstacle(context)

    @classmethod
    def fitness(cls, context: Context) -> int:
        return super().fitness(context) and _MESHES.fitness(context)

    def draw(self, context: bpy.types.Context) -> None:
        layout = settings_layout(self.layout)
        draw_tolerance(layout, self)
        layout.prop(self, "lods")

    def invoke(self, context: bpy.types.Context, event: bpy.types.Event) -> Outcome:
        """The search is slow, so ask first, and then start again to run it in slices."""
        if bpy.app.background or self.is_given("tolerance"):
            return super().invoke(context, event)
        self.start_afresh(typed(context))
        self._is_asking = True
        return typed(context).window_manager.invoke_props_dialog(self)

    def cancel(self, context: bpy.types.Context) -> None:
        if not self._is_asking:  # Closing the dialog leaves nothing to stop.
            super().cancel(context)

    def execute(self, context: bpy.types.Context) -> Outcome:
        if not self._is_asking:
            return super().execute(context)
        operator("split_tweak.simplify")(
            "INVOKE_DEFAULT", True, tolerance=self.tolerance, lods=self.lods
        )
        return {"CANCELLED"}

    def steps(self, context: Context) -> Steps[None]:
        from .simplifying import simplify_steps

        sources = _MESHES.chosen(context)
        chains = yield from simplify_steps(sources, context, self.tolerance, self.lods)
        made = [copy for levels in chains for copy in levels]
        for copy in made:
            link(context, copy.object)
            self.inform(copy.summary(context.scene))
        select_only(context, *(copy.object for copy in made[::-1]))


FEATURE = Feature(
    classes=(SPLIT_TWEAK_OT_simplify,), buttons=(Button(SPLIT_TWEAK_OT_simplify, "MOD_DECIM"),)
)
