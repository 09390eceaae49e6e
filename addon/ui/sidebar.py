"""The Split&Tweak tab: a panel for each kind of work, filled by the tools themselves."""

from typing import Any

import bpy

from ..tools import FEATURES
from ..tools.feature import Button
from ..tools.operators import jobs

# Key: title, and whether it starts folded.
PANELS = {
    "curves": ("Curves", False),
    "surfaces": ("Surfaces", False),
    "animation": ("Animation", False),
    "distance": ("Distance", False),
    "fill": ("Fill", True),
    "bezier": ("Bézier", True),
    "meshes": ("Meshes", True),
    "relief": ("Relief", True),
    "study": ("Learn", True),
}


class InTab:
    bl_space_type: Any = "VIEW_3D"
    bl_region_type: Any = "UI"
    bl_category = "Split&Tweak"


def buttons_of(panel: str) -> list[Button]:
    return [button for feature in FEATURES for button in feature.buttons if button.panel == panel]


class SPLIT_TWEAK_PT_progress(InTab, bpy.types.Panel):
    bl_label, bl_options, bl_order = "Progress", {"HIDE_HEADER"}, -1

    @classmethod
    def poll(cls, context: Any) -> bool:
        return bool(jobs)

    def draw(self: Any, context: Any) -> None:
        for job in jobs:
            self.layout.progress(factor=job.share, text=f"{job.label} {job.share:.0%}")
        self.layout.label(text="Esc stops it")


def _panel(key: str, order: int) -> type:
    def draw(self: Any, context: Any) -> None:
        column = self.layout.column(align=True)
        for button in buttons_of(key):
            column.operator(button.operator.bl_idname, icon=button.icon)
        for feature in reversed(FEATURES):  # The first tool's is the longest, so it goes last.
            if feature.panel_body and feature.panel_body[0] == key:
                feature.panel_body[1](self.layout, context)

    title, folded = PANELS[key]
    options = {"DEFAULT_CLOSED"} if folded else set()
    members = {"bl_label": title, "bl_options": options, "bl_order": order, "draw": draw}
    return type(f"SPLIT_TWEAK_PT_{key}", (InTab, bpy.types.Panel), members)


CLASSES = (SPLIT_TWEAK_PT_progress, *(_panel(key, order) for order, key in enumerate(PANELS, 1)))
