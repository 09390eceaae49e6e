"""Align: move each selected object onto the active one."""

from __future__ import annotations

import json
import math
from typing import TYPE_CHECKING

import bpy
from mathutils import Matrix

from ....core.errors import ExplainedError, InputError
from ...bridge import props
from ...bridge.context import Context
from ...bridge.units import length_text
from ...kit.feature import Button, Feature
from ...kit.layouts import draw_lines, draw_wrapped, subpanel
from ...kit.long_action import LongAction
from .pairs import lacks_pair, measured_and_reference
from .report import alignment_report
from .rows import alignment_doubt, alignment_text
from .stored import DISTANCES

if TYPE_CHECKING:
    from ....core.arrays import Floats
    from ....core.progress import Steps


class SPLIT_TWEAK_OT_align(LongAction, bpy.types.Operator):
    """Move the selected objects onto the active one, from any pose. Their vertices do not change"""

    bl_idname, bl_label = "split_tweak.align", "Align"
    scale: bool = props.switch("Scale", "Also find one uniform scale")
    refine: bool = props.switch(
        "Only Refine", "Improve the present placement, and look for no other"
    )

    @classmethod
    def obstacle(cls, context: Context) -> str | None:
        return lacks_pair(context)

    def steps(self, context: Context) -> Steps[None]:
        from ....core.distance.aligning.search import align_steps
        from ....core.progress import stage
        from ...bridge.arrays import world_matrix
        from ...bridge.solids import read_solids

        objects, reference = measured_and_reference(context)
        *solids, target = read_solids([*objects, reference], context.evaluated_depsgraph_get())
        found = []
        for number, (obj, solid) in enumerate(zip(objects, solids, strict=True)):
            try:
                steps = align_steps(solid, target, self.scale, self.refine)
                found.append(
                    (yield from stage(steps, number / len(solids), (number + 1) / len(solids)))
                )
            except ExplainedError as error:
                raise type(error)(f"'{obj.name}' onto '{reference.name}': {error}") from error
        places = {
            obj: own.matrix @ world_matrix(obj) for obj, own in zip(objects, found, strict=True)
        }
        _place(places | {reference: world_matrix(reference)}, context)
        for obj, own in zip(objects, map(alignment_report, found), strict=True):
            DISTANCES.of(context.scene).alignment = json.dumps(
                {"a": obj.name, "b": reference.name, **own}
            )
            text = f"'{obj.name}' is on '{reference.name}': {alignment_text(own, context.scene)}"
            if doubt := alignment_doubt(own):
                self.warn(f"{text}. {doubt}")
            else:
                self.inform(text)
            slip = math.dist(world_matrix(obj)[:3, 3], places[obj][:3, 3])
            if slip > max(own["residual"], 1e-5 * obj.dimensions.length):
                self.warn(
                    f"So far from the origin Blender can place '{obj.name}' only to "
                    f"{length_text(slip, context.scene, 2)}: move both nearer, and align again"
                )
            if obj.animation_data and obj.animation_data.action:
                self.warn(f"'{obj.name}' has keys, which may move it back: key the new place")


def _place(places: dict[bpy.types.Object, Floats], context: Context) -> None:
    """Parents first. If any will not go to its place, all are put back."""
    before = {obj: obj.matrix_basis.copy() for obj in places}
    for obj in sorted(places, key=lambda own: -len(own.children_recursive)):
        if not _is_at(obj, places[obj], 1e-8):
            obj.matrix_world = Matrix(places[obj].tolist())
            context.view_layer.update()
        if not obj.is_editable and obj.matrix_basis != before[obj]:
            cause = "it is linked from another file"
        elif not _is_at(obj, places[obj], 1e-5):
            cause = "a constraint, a driver or an unevenly scaled parent holds it"
        else:
            continue
        for own, basis in before.items():
            own.matrix_basis = basis
        context.view_layer.update()
        raise InputError(f"'{obj.name}' cannot be moved there, since {cause}")


def _is_at(obj: bpy.types.Object, place: Floats, share: float) -> bool:
    """The turn is judged by its own size, which a far location would dwarf."""
    from ...bridge.arrays import world_matrix

    misses, sizes = abs(world_matrix(obj) - place)[:3], abs(place)[:3]
    return misses.max() <= share * sizes.max() and misses[:, :3].max() <= share * sizes[:, :3].max()


def _draw(layout: bpy.types.UILayout, context: Context) -> None:
    stored = DISTANCES.of(context.scene).alignment
    if stored and (body := subpanel(layout, "split_tweak_alignment", "Last Alignment")):
        found, column = json.loads(stored), body.column(align=True)
        draw_wrapped(column, context, alignment_doubt(found), "ERROR")
        figures = alignment_text(found, context.scene).split(", ")
        draw_lines(column, [f"{found['a']} onto {found['b']}"])
        draw_lines(column, [own[0].upper() + own[1:] for own in figures])
        grid = column.split(align=True)
        for cells in zip(*found["matrix"], strict=True):
            draw_lines(grid, [f"{round(cell, 4) + 0.0:.4g}" for cell in cells])


FEATURE = Feature(
    classes=(SPLIT_TWEAK_OT_align,),
    buttons=(Button(SPLIT_TWEAK_OT_align, "SNAP_ON"),),
    panel_body=_draw,
)
