"""Simplify: as few triangles as can be found, never further than a tolerance from the original."""

from __future__ import annotations

from typing import TYPE_CHECKING

import bpy

from ...bridge import props
from ...bridge.context import Context, operator, typed
from ...bridge.objects import MESH_SOURCES, link, select_only, set_hidden
from ...kit.feature import Button, Feature
from ...kit.layouts import settings_layout
from ...kit.long_action import LongAction
from ...kit.operators import Outcome
from ...kit.selection import Takes
from ...kit.settings import automatic_setting, draw_tolerance, tolerance_setting

if TYPE_CHECKING:
    from ....core.progress import Steps
    from .simplifying import Lighter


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
    original: str = props.choice(
        "Original",
        "How to keep it from covering the copy",
        (
            ("WIRE", "Wire", "Show it as wire. It can still be selected and measured"),
            ("HIDE", "Hide", "Hide it, and all levels of detail but the first, also in renders"),
            ("KEEP", "Leave", "Leave it as it is"),
        ),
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
        layout.prop(self, "original")

    def prefill(self, context: Context) -> None:
        self.original = self.original if self.is_given("original") else "HIDE"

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
            "INVOKE_DEFAULT", True, tolerance=self.tolerance, lods=self.lods, original=self.original
        )
        return {"CANCELLED"}

    def steps(self, context: Context) -> Steps[None]:
        from .simplifying import simplify_steps

        sources = _MESHES.chosen(context)
        chains = yield from simplify_steps(sources, context, self.tolerance, self.lods)
        made = []
        for level, lighter in ((n, own) for levels in chains for n, own in enumerate(levels)):
            for source in lighter.users:
                name = (
                    f"{source.name}_LOD{level + 1}"
                    if self.lods > 1
                    else f"{source.name} Simplified"
                )
                made.append((level, _copy_with(lighter, source, name)))
                link(context, made[-1][1])
            lighter.mesh.name = made[-len(lighter.users)][1].name
            self.inform(lighter.summary(lighter.mesh.name, context.scene))
        hidden = (
            [*sources, *(obj for level, obj in made if level)] if self.original == "HIDE" else []
        )
        select_only(context, *(obj for _, obj in made[::-1]))
        for obj in hidden:
            set_hidden(obj, True)
        for source in sources if self.original == "WIRE" else ():
            source.display_type = "WIRE"


def _copy_with(lighter: Lighter, source: bpy.types.Object, name: str) -> bpy.types.Object:
    """With its parent, its constraints, its keys and its rig."""
    if source.type == "MESH":
        obj = source.copy()
        lighter.give_to(obj)
        obj.name, obj.display_type = name, "TEXTURED"
        return obj
    obj = bpy.data.objects.new(name, lighter.mesh)
    for slot, own in enumerate(source.material_slots[: len(lighter.mesh.materials)]):
        lighter.mesh.materials[slot] = own.material
    obj.parent, obj.matrix_parent_inverse = source.parent, source.matrix_parent_inverse
    obj.matrix_world = source.matrix_world
    return obj


FEATURE = Feature(
    classes=(SPLIT_TWEAK_OT_simplify,), buttons=(Button(SPLIT_TWEAK_OT_simplify, "MOD_DECIM"),)
)
