"""Editing the list of a result's sections, poses or rows."""

import bpy

from ...bridge import props
from ...bridge.context import Context
from ...kit.feature import Feature
from ...kit.layouts import RowList
from ...kit.section_list import (
    ACTIVE_ROW,
    ALIGNED_AS,
    DOUBT,
    NEEDS_ALIGNMENT,
    SECTIONS,
    SLIPS,
    SectionEntry,
    row_name,
)
from ...live.recipe import Recipe, Settings, announce_edit
from ...live.tool import Result, result_of, shown_result
from .actions import OnResult


class SPLIT_TWEAK_UL_sections(RowList[Recipe, SectionEntry], bpy.types.UIList):
    def draw_row(self, layout: bpy.types.UILayout, owner: Recipe, item: SectionEntry) -> None:
        layout.label(text=row_name(owner, item), translate=False)
        if item.spans:
            layout.prop(item, "flip", text="", icon="ARROW_LEFTRIGHT")


class _OnSections(OnResult):
    @classmethod
    def obstacle(cls, context: Context) -> str | None:
        result = result_of(shown_result(context))
        if result and SECTIONS.of(result.recipe):
            return None
        return "Make a result with a list of sections or poses the active object"


class SPLIT_TWEAK_OT_move_section(_OnSections, bpy.types.Operator):
    """Move the highlighted section earlier or later in the surface"""

    bl_idname, bl_label = "split_tweak.move_section", "Move Section"
    direction: str = props.choice(
        "Direction",
        "Which way in the list",
        (("UP", "Up", "Earlier"), ("DOWN", "Down", "Later")),
        hidden=True,
    )

    def run_on(self, result: Result[Settings], context: Context) -> None:
        entries, row = SECTIONS.of(result.recipe), ACTIVE_ROW.of(result.recipe)
        target = row + (1 if self.direction == "DOWN" else -1)
        if 0 <= target < len(entries):
            entries.move(row, target)
            ACTIVE_ROW.set(result.recipe, target)
            announce_edit(result.object, context)


class SPLIT_TWEAK_OT_align_sections(_OnSections, bpy.types.Operator):
    """Work out afresh how the curves belong together, from where they are now"""

    bl_idname, bl_label = "split_tweak.align_sections", "Align Again"

    def run_on(self, result: Result[Settings], context: Context) -> None:
        NEEDS_ALIGNMENT.set(result.recipe, True)
        announce_edit(result.object, context)


FEATURE = Feature(
    classes=(
        SectionEntry,
        SPLIT_TWEAK_UL_sections,
        SPLIT_TWEAK_OT_move_section,
        SPLIT_TWEAK_OT_align_sections,
    ),
    attached=(SECTIONS, NEEDS_ALIGNMENT, ALIGNED_AS, DOUBT, SLIPS, ACTIVE_ROW),
)
