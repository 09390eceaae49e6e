"""Choosing the cells that a network fills, and the curves at which it folds."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, cast

import bpy

from ....core.errors import InputError
from ...bridge.context import Context, typed, viewports
from ...bridge.objects import named
from ...kit.feature import Feature, Stroke
from ...kit.layouts import RowList, draw_button, subpanel
from ...kit.long_action import show_status
from ...kit.operators import Action, Outcome
from ...kit.section_list import ACTIVE_ROW, SECTIONS, SectionEntry, row_name
from ...live.recipe import Recipe, recipe_of
from ...live.tool import result_of, shown_result
from . import network_data
from .network_data import ACTIVE_CELL, CELLS, CellEntry, has_structure
from .network_marks import marks_of

if TYPE_CHECKING:
    from ....core.arrays import Floats


_REACH = 60  # In pixels, from a click to the dot of its cell.


class SPLIT_TWEAK_UL_cells(RowList[Recipe, CellEntry], bpy.types.UIList):
    def draw_row(self, layout: bpy.types.UILayout, owner: Recipe, item: CellEntry) -> None:
        layout.label(text=item.name)
        layout.prop(item, "filled", text="")


class SPLIT_TWEAK_UL_wires(RowList[Recipe, SectionEntry], bpy.types.UIList):
    def draw_row(self, layout: bpy.types.UILayout, owner: Recipe, item: SectionEntry) -> None:
        layout.label(text=row_name(owner, item), translate=False)
        layout.prop(item, "sharp", text="", icon="SHARPCURVE" if item.sharp else "SMOOTHCURVE")


def draw_structure(layout: bpy.types.UILayout, recipe: Recipe) -> None:
    draw_button(layout, "split_tweak.align_sections", "Find Again", "FILE_REFRESH")
    if body := subpanel(layout, "split_tweak_creases", "Creases"):
        body.template_list(
            "SPLIT_TWEAK_UL_wires", "", recipe, SECTIONS.name, recipe, ACTIVE_ROW.name, rows=4
        )
    if body := subpanel(layout, "split_tweak_cells", "Cells"):
        body.operator("split_tweak.pick_cells", icon="RESTRICT_SELECT_OFF")
        body.template_list(
            "SPLIT_TWEAK_UL_cells", "", recipe, CELLS.name, recipe, ACTIVE_CELL.name, rows=4
        )


class SPLIT_TWEAK_OT_pick_cells(Action, bpy.types.Operator):
    """Click the dots of cells in the viewport to switch them off and on"""

    bl_idname, bl_label = "split_tweak.pick_cells", "Pick in Viewport"
    bl_options = {"INTERNAL"}  # Each click is an undo step of its own.
    needs_object_mode = False
    picked = ""  # The name of the result, while it runs.

    @classmethod
    def obstacle(cls, context: Context) -> str | None:
        result = result_of(shown_result(context))
        if not result or not has_structure(result.recipe):
            return "Make a network the active object"
        return "Cells are being picked already" if cls.picked else None

    def run(self, context: Context) -> None:
        raise InputError("Picking needs a pointer. From a script, set split_tweak.cells[n].filled")

    def invoke(self, context: bpy.types.Context, event: bpy.types.Event) -> Outcome:
        if not (result := result_of(shown_result(typed(context)))) or bpy.app.background:
            return self.execute(context)
        type(self).picked = result.name
        typed(context).window_manager.modal_handler_add(self)
        show_status(typed(context), "Click the dot of a cell to switch it. Esc when done")
        return self._redrawn(typed(context), {"RUNNING_MODAL"})

    def modal(self, context: bpy.types.Context, event: bpy.types.Event) -> Outcome:
        obj = named(bpy.data.objects, self.picked)
        if not obj or (event.type in ("ESC", "RIGHTMOUSE", "RET") and event.value == "PRESS"):
            self.cancel(context)
            return {"FINISHED"}
        if (event.type, event.value, event.alt) != ("LEFTMOUSE", "PRESS", False):
            return {"PASS_THROUGH"}
        recipe = recipe_of(obj)
        if (number := _clicked(_dot_places(recipe), typed(context), event)) is None:
            return {"PASS_THROUGH"}
        CELLS.of(recipe)[number].filled ^= True
        bpy.ops.ed.undo_push(message="Switch Cell")
        return self._redrawn(typed(context), {"RUNNING_MODAL"})

    def cancel(self, context: bpy.types.Context) -> None:
        type(self).picked = ""
        show_status(typed(context), None)
        self._redrawn(typed(context), set())

    def _redrawn(self, context: Context, outcome: Outcome) -> Outcome:
        for viewport in viewports(context.screen):
            viewport.area.tag_redraw()
        return outcome


def _dot_places(recipe: Recipe) -> Floats:
    """Of the cells, which the list has before the openings."""
    return marks_of(recipe)["cells"][: sum(not cell.is_opening for cell in CELLS.of(recipe))]


def _clicked(centres: Floats, context: Context, event: bpy.types.Event) -> int | None:
    import numpy as np

    for viewport in viewports(context.screen):
        under = [
            region
            for region in viewport.area.regions
            if 0 <= event.mouse_x - region.x < region.width
            and 0 <= event.mouse_y - region.y < region.height
        ]
        if under and all(region.type in ("WINDOW", "HEADER", "TOOL_HEADER") for region in under):
            region = under[-1]
            matrix = np.array(
                cast(bpy.types.RegionView3D, region.data or viewport.view).perspective_matrix
            )
            x, y, _, depth = matrix[:, :3] @ centres.T + matrix[:, 3:]
            depth = np.where(depth > 0, depth, np.nan)
            gaps = np.hypot(
                region.x + region.width * (1 + x / depth) / 2 - event.mouse_x,
                region.y + region.height * (1 + y / depth) / 2 - event.mouse_y,
            )
            gaps = np.nan_to_num(gaps, nan=np.inf)
            return (
                int(gaps.argmin())
                if gaps.min() < _REACH * context.preferences.system.ui_scale
                else None
            )
    return None


def _dots(context: Context) -> Iterator[Stroke]:
    import numpy as np

    if SPLIT_TWEAK_OT_pick_cells.picked and (
        obj := named(bpy.data.objects, SPLIT_TWEAK_OT_pick_cells.picked)
    ):
        centres = _dot_places(recipe_of(obj))
        is_filled = np.array([cell.filled for cell in CELLS.of(recipe_of(obj))], bool)[
            : len(centres)
        ]
        yield Stroke("POINTS", centres[is_filled], (0.2, 0.6, 1.0, 1.0), 14.0)
        yield Stroke("POINTS", centres[~is_filled], (0.9, 0.9, 0.9, 1.0), 14.0)


FEATURE = Feature(
    classes=(CellEntry, SPLIT_TWEAK_UL_cells, SPLIT_TWEAK_UL_wires, SPLIT_TWEAK_OT_pick_cells),
    attached=network_data.ALL,
    overlay=_dots,
)
