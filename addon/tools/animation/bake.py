"""Bake Animation: a moving result becomes shape keys that play without the add-on."""

from __future__ import annotations

from typing import TYPE_CHECKING

import bpy

from ....core.errors import InputError
from ...bridge.context import Context
from ...bridge.objects import select_only
from ...kit.feature import Button, Feature
from ...kit.layouts import draw_props, settings_layout
from ...kit.long_action import LongAction
from ...kit.settings import (
    automatic_setting,
    draw_tolerance,
    end_setting,
    start_setting,
    tolerance_setting,
)
from ...live.changes import has_results
from ...live.recipe import Settings, baked_from, bakes_of, is_result, recipe_of, results
from ...live.tool import Result, result_of

if TYPE_CHECKING:
    from ....core.progress import Steps


def _chosen(context: Context) -> list[Result[Settings]]:
    selected = context.selected_objects or filter(None, [context.object])
    found = dict.fromkeys(obj if is_result(obj) else baked_from(obj) for obj in selected)
    return [result for result in map(result_of, found) if result and result.tool.is_bakeable]


class SPLIT_TWEAK_OT_bake_animation(LongAction, bpy.types.Operator):
    """Turn the motion of the selected results into shape keys that play without the add-on"""

    bl_idname, bl_label = "split_tweak.bake_animation", "Bake Animation"
    frame_start: int = start_setting()
    frame_end: int = end_setting()
    tolerance: float = tolerance_setting("The furthest that a vertex may stray")
    automatic: bool = automatic_setting("A ten-thousandth of the result's diagonal")

    @classmethod
    def obstacle(cls, context: Context) -> str | None:
        return (
            None if _chosen(context) else "Select a Split&Tweak result whose sources are keyframed"
        )

    def draw(self, context: bpy.types.Context) -> None:
        layout = settings_layout(self.layout)
        draw_props(layout, self, "frame_start", "frame_end")
        draw_tolerance(layout, self)

    def steps(self, context: Context) -> Steps[None]:
        from ...live.baking import record, summary, write_baked

        first, last = self.frames(context.scene)
        recordings = {}
        for result in _chosen(context):
            recordings[result] = yield from record(result, context, first, last, self.tolerance)
            if not len(recordings[result].motion.offsets):
                raise InputError(
                    f"'{result.name}' does not change from frame {first} to {last}: "
                    "keyframe its sources, or use Apply"
                )
        bakes = [write_baked(result, context, own) for result, own in recordings.items()]
        context.view_layer.update()
        if present := [baked for baked in bakes if baked.name in context.view_layer.objects]:
            select_only(context, *present)
        for baked in bakes:
            self.inform(summary(baked))


def _recall_results(scene: bpy.types.Scene) -> None:
    """Those whose bakes were deleted by hand."""
    for live in results(scene.objects) if has_results() else ():
        if recipe_of(live).gave_way and live.is_editable and not bakes_of(live):
            from ...live.succession import come_back

            come_back(live)


FEATURE = Feature(
    classes=(SPLIT_TWEAK_OT_bake_animation,),
    buttons=(Button(SPLIT_TWEAK_OT_bake_animation, "SHAPEKEY_DATA"),),
    on_census=_recall_results,
)
