"""Bake Animation: a moving result becomes shape keys that play without the add-on."""

from typing import Any

import bpy

from ...core.checks import InputError
from ...core.progress import Steps
from ..bridge.objects import select_only
from ..live.baking import baked_from, is_bakeable, record, summary, write_baked
from ..live.changes import is_result
from .feature import Button, Feature
from .layouts import draw_lines
from .operators import LongAction, frames_of
from .settings import TimingSettings, tolerance_property


def _chosen(context: Any) -> list[Any]:
    selected = context.selected_objects or [context.object]
    found = [obj if is_result(obj) else baked_from(obj) for obj in selected]
    return [obj for obj in dict.fromkeys(found) if obj and is_bakeable(obj)]


class SPLIT_TWEAK_OT_bake_animation(LongAction, TimingSettings, bpy.types.Operator):
    """Turn the motion of the selected results into shape keys that play without the add-on"""

    bl_idname, bl_label = "split_tweak.bake_animation", "Bake Animation"
    tolerance: tolerance_property(
        "The furthest that a vertex may stray. 0 is a ten-thousandth of the diagonal"
    )

    @classmethod
    def obstacle(cls, context: Any) -> str | None:
        return (
            None if _chosen(context) else "Select a Split&Tweak result whose sources are keyframed"
        )

    def steps(self, context: Any) -> Steps[None]:
        first, last = frames_of(self, context.scene)
        recordings = {}
        for result in _chosen(context):
            recordings[result] = yield from record(result, context, first, last, self.tolerance)
            if not len(recordings[result].motion.offsets):
                raise InputError(
                    f"'{result.name}' does not change from frame {first} to {last}: "
                    "keyframe its sources, or use Apply"
                )
        bakes = [
            write_baked(result, context, recording) for result, recording in recordings.items()
        ]
        select_only(context, *bakes)
        for baked in bakes:
            self.report({"INFO"}, summary(baked))


def _draw_baked(layout: Any, context: Any) -> None:
    if baked_from(context.object):
        draw_lines(layout, context.object.split_tweak.figures.splitlines())


FEATURE = Feature(
    classes=(SPLIT_TWEAK_OT_bake_animation,),
    buttons=(Button("animation", SPLIT_TWEAK_OT_bake_animation, "SHAPEKEY_DATA"),),
    panel_body=("animation", _draw_baked),
)
