"""The list of a surface's sections: aligned once, kept steady through edits, and editable."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import bpy
import numpy as np
from bpy.props import EnumProperty

from ...core.geometry import lengths
from ...core.surfaces.sections import Section
from ..live.changes import is_result, on_recipe_edit
from .feature import Feature
from .layouts import RowList
from .operators import Action

# From the sections as they come: their order, and the sections in that order, turned to fit.
Arrange = Callable[[list[Section]], tuple[list[int], list[Section]]]

_SEAM_LEVELS = 3


def listed_sections(
    recipe: Any, by_source: dict[int, list[Section]], arrange: Arrange
) -> list[Section]:
    """The sections as the recipe lists them. The list is made anew if splines came or went."""
    found = {(source, n): s for source, own in by_source.items() for n, s in enumerate(own)}
    listed = sorted((entry.source, entry.spline) for entry in recipe.sections)
    if recipe.needs_alignment or listed != sorted(found):
        _fill(recipe.sections, list(found), *arrange(list(found.values())))
        recipe.needs_alignment = False
    sections = []
    for entry in recipe.sections:
        section = found[entry.source, entry.spline]
        _follow_direction(entry, section, recipe.sources[entry.source].object.mode == "EDIT")
        if section.curve.closed:
            _follow_seam(entry, section)
        sections.append(replace(section, flip=entry.flip, shift=entry.shift))
    return sections


def listed_sources(recipe: Any) -> list[int]:
    """For a tool that only orders its sources: their numbers, as the list has them."""
    if sorted(entry.source for entry in recipe.sections) != list(range(len(recipe.sources))):
        recipe.sections.clear()
        for number in range(len(recipe.sources)):
            recipe.sections.add().source = number
    return [entry.source for entry in recipe.sections]


def _fill(
    entries: Any, keys: list[tuple[int, int]], order: list[int], turned: list[Section]
) -> None:
    creased = {(entry.source, entry.spline) for entry in entries if entry.sharp}
    entries.clear()
    for number, section in zip(order, turned, strict=True):
        entry = entries.add()
        entry.source, entry.spline = keys[number]
        entry.flip, entry.shift, entry.spans = section.flip, section.shift, section.curve.spans
        entry.sharp = keys[number] in creased


def _follow_direction(entry: Any, section: Section, is_edited: bool) -> None:
    """Switch Direction leaves a section's shape as it was, so it must not twist the surface."""
    points = section.curve.sample(0)[:, :3]
    if is_edited and len(points) > 1 and entry.spans == section.curve.spans:
        gaps = lengths(points - np.reshape(entry.first_points, (2, 1, 3)))
        first, second = gaps.argmin(axis=1)
        is_same_shape = gaps.min(axis=1).max() <= 1e-6 * np.abs(points).max()
        if (
            is_same_shape
            and first > 0 - section.curve.closed
            and (first - second) % len(points) == 1
        ):
            entry.flip, entry.shift = (
                not entry.flip,
                (first - entry.shift) % len(points) * section.curve.closed,
            )
    entry.first_points = np.resize(points, (2, 3)).ravel()


def _follow_seam(entry: Any, section: Section) -> None:
    """Keep the seam in its place when points are added or deleted before it."""
    levels = 0 if entry.shift.is_integer() else _SEAM_LEVELS
    points = section.curve.sample(levels)[:, :3]
    if entry.spans != section.curve.spans:
        nearest = int(lengths(points - np.array(entry.seam)).argmin())
        entry.shift, entry.spans = nearest / (1 << levels), section.curve.spans
    entry.seam = points[round(entry.shift * (1 << levels)) % len(points)]


def draw_sections(
    layout: Any, recipe: Any, title: str, creases: bool = False, turnable: bool = True
) -> None:
    header, body = layout.panel("split_tweak_sections", default_closed=True)
    header.label(text=title)
    if not body:
        return
    body.use_property_split = False
    row = body.row()
    row.template_list(
        "SPLIT_TWEAK_UL_sections", "", recipe, "sections", recipe, "active_section", rows=3
    )
    buttons = row.column(align=True)
    for way, icon in (("UP", "TRIA_UP"), ("DOWN", "TRIA_DOWN")):
        buttons.operator("split_tweak.move_section", text="", icon=icon).direction = way
    if not turnable:
        return
    if 0 <= recipe.active_section < len(recipe.sections):
        entry = recipe.sections[recipe.active_section]
        body.prop(entry, "shift")
        row = body.row(align=True)
        for name in ("flip", "sharp") if creases else ("flip",):
            row.prop(entry, name, toggle=True)
    body.operator("split_tweak.align_sections", icon="FILE_REFRESH")


class SPLIT_TWEAK_UL_sections(RowList, bpy.types.UIList):
    def draw_row(self, context: Any, layout: Any, recipe: Any, entry: Any) -> None:
        several = any(other.source == entry.source and other.spline for other in recipe.sections)
        name = recipe.sources[entry.source].name + (f" {entry.spline + 1}" if several else "")
        layout.label(text=name, translate=False)
        if entry.spans:
            layout.prop(entry, "flip", text="", icon="ARROW_LEFTRIGHT")


class _SectionAction(Action):
    needs_object_mode = False

    @classmethod
    def obstacle(cls, context: Any) -> str | None:
        has_sections = is_result(context.object) and context.object.split_tweak.sections
        return (
            None
            if has_sections
            else "Make a result with a list of sections or poses the active object"
        )


class SPLIT_TWEAK_OT_move_section(_SectionAction, bpy.types.Operator):
    """Move the highlighted section earlier or later in the surface"""

    bl_idname, bl_label = "split_tweak.move_section", "Move Section"
    direction: EnumProperty(
        name="Direction",
        description="Which way in the list",
        items=(("UP", "Up", "Earlier"), ("DOWN", "Down", "Later")),
    )

    def run(self, context: Any) -> None:
        recipe = context.object.split_tweak
        target = recipe.active_section + (1 if self.direction == "DOWN" else -1)
        if 0 <= target < len(recipe.sections):
            recipe.sections.move(recipe.active_section, target)
            recipe.active_section = target
            on_recipe_edit(context.object, context)


class SPLIT_TWEAK_OT_align_sections(_SectionAction, bpy.types.Operator):
    """Choose the order, direction and seam of the sections afresh, from where they are now"""

    bl_idname, bl_label = "split_tweak.align_sections", "Align Again"

    def run(self, context: Any) -> None:
        context.object.split_tweak.needs_alignment = True
        on_recipe_edit(context.object, context)


FEATURE = Feature(
    classes=(SPLIT_TWEAK_UL_sections, SPLIT_TWEAK_OT_move_section, SPLIT_TWEAK_OT_align_sections)
)
