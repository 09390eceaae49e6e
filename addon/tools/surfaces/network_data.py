"""What a network, or a loft with guides, keeps on its recipe. docs/file-format.md describes it."""

from __future__ import annotations

import bpy

from ...bridge import props
from ...kit.section_list import listed_data
from ...live.recipe import Recipe, edited
from ...live.tool import OwnData


class CellEntry(props.Properties, bpy.types.PropertyGroup):
    """A face of the network."""

    face: int = props.integer()
    is_opening: bool = props.switch()
    filled: bool = props.switch("Filled", "Off leaves an opening here", update=edited)


CELLS = props.Attached(Recipe, "cells", props.entries(CellEntry))
ACTIVE_CELL = props.Attached(Recipe, "active_cell", props.integer("Cell", default=-1))
STRUCTURE = props.Attached(Recipe, "structure", props.text())
FOUND_FOR = props.Attached(Recipe, "found_for", props.text())  # A digest of what it depends on.
MIRRORED = props.Attached(Recipe, "mirrored", props.text())  # JSON: each mirror's edges.
MARKS = props.Attached(Recipe, "marks", props.text())  # JSON: places among the sources.
ALL = (CELLS, ACTIVE_CELL, STRUCTURE, FOUND_FOR, MIRRORED, MARKS)


def network_data(recipe: Recipe) -> OwnData:
    switched = [cell.face for cell in CELLS.of(recipe) if cell.filled == cell.is_opening]
    return listed_data(recipe)._replace(options=switched)


def has_structure(recipe: Recipe) -> bool:
    return bool(len(CELLS.of(recipe)))


def forget_structure(recipe: Recipe) -> None:
    if has_structure(recipe):
        CELLS.of(recipe).clear()
        for text in (STRUCTURE, MIRRORED, MARKS):
            text.set(recipe, "")
