"""The list of a result's sections, poses or rows: as it is stored, and as it is edited."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TypeVar

import bpy

from ..bridge import props
from ..live.recipe import Recipe, edited
from ..live.tool import OwnData
from .layouts import draw_button, subpanel


class SourceRow(props.Properties):
    """An entry of a list on the recipe that belongs to one source."""

    source: int = props.integer()


class SectionEntry(SourceRow, bpy.types.PropertyGroup):
    """One spline of a source, in the place and the direction that a surface reads it."""

    spline: int = props.integer()
    flip: bool = props.switch("Flip", "Read the section the other way", update=edited)
    shift: float = props.number(
        "Shift",
        "Where a closed section begins, counted in its control points",
        step=100,
        precision=1,
        update=edited,
    )
    sharp: bool = props.switch("Crease", "Let the surface fold at this curve", update=edited)
    strand: int = props.integer()  # With `inside`, as on a `Section`.
    inside: int = props.integer(default=-1)
    # The spans and the seam as last seen, to find the seam again when points are added or deleted.
    spans: int = props.integer()
    seam: Sequence[float] = props.vector()
    first_points: Sequence[float] = props.vector(default=[0] * 6)


SECTIONS = props.Attached(Recipe, "sections", props.entries(SectionEntry))
NEEDS_ALIGNMENT = props.Attached(Recipe, "needs_alignment", props.switch())
# How the list was made, what was doubtful about that, and how a ring of it closes.
ALIGNED_AS = props.Attached(Recipe, "aligned_as", props.text())
DOUBT = props.Attached(Recipe, "doubt", props.text())
SLIPS = props.Attached(Recipe, "slips", props.text())
# Of whichever list the recipe shows.
ACTIVE_ROW = props.Attached(Recipe, "active_section", props.integer("Section"))


def listed_data(recipe: Recipe) -> OwnData:
    rows = [(s.source, s.spline, s.flip, s.shift, s.sharp) for s in SECTIONS.of(recipe)]
    return OwnData(arrangement=rows, is_due=NEEDS_ALIGNMENT.of(recipe))


def listed_sources(recipe: Recipe) -> list[int]:
    """For a tool that only orders its sources: their numbers, as the list has them."""
    entries = SECTIONS.of(recipe)
    if sorted(entry.source for entry in entries) != list(range(len(recipe.sources))):
        entries.clear()
        for number in range(len(recipe.sources)):
            entries.add().source = number
    return [entry.source for entry in entries]


_Row = TypeVar("_Row", bound=SourceRow)


def forget_rows(rows: props.Entries[_Row], source: int) -> None:
    for place, row in reversed(list(enumerate(rows))):
        if row.source == source:
            rows.remove(place)
        elif row.source > source:
            row.source -= 1


def row_name(recipe: Recipe, row: SectionEntry) -> str:
    several = any(other.source == row.source and other.spline for other in SECTIONS.of(recipe))
    return recipe.sources[row.source].name + (f" {row.spline + 1}" if several else "")


def active_row(recipe: Recipe, rows: props.Entries[_Row]) -> _Row | None:
    return rows[ACTIVE_ROW.of(recipe)] if 0 <= ACTIVE_ROW.of(recipe) < len(rows) else None


def draw_sections(
    layout: bpy.types.UILayout,
    recipe: Recipe,
    title: str,
    creases: bool = False,
    turnable: bool = True,
) -> None:
    if not (body := subpanel(layout, "split_tweak_sections", title)):
        return
    body.use_property_split = False
    row = body.row()
    row.template_list(
        "SPLIT_TWEAK_UL_sections", "", recipe, SECTIONS.name, recipe, ACTIVE_ROW.name, rows=3
    )
    buttons = row.column(align=True)
    draw_button(buttons, "split_tweak.move_section", "", "TRIA_UP", direction="UP")
    draw_button(buttons, "split_tweak.move_section", "", "TRIA_DOWN", direction="DOWN")
    if not turnable:
        return
    if entry := active_row(recipe, SECTIONS.of(recipe)):
        body.prop(entry, "shift")
        row = body.row(align=True)
        for name in ("flip", "sharp") if creases else ("flip",):
            row.prop(entry, name, toggle=True)
    body.operator("split_tweak.align_sections", icon="FILE_REFRESH")
