"""The Split&Tweak tab: a panel for each subject, filled by the tools themselves."""

from typing import TYPE_CHECKING

import bpy

from ..bridge.context import typed
from ..kit.feature import Subject
from ..kit.layouts import layout_of
from ..kit.long_action import jobs
from ..tools import SUBJECTS
from .preferences import is_shown

# A base that Blender knew as a panel would be registered in its own right.
if TYPE_CHECKING:
    PanelBase = bpy.types.Panel
else:
    PanelBase = object


class InTab(PanelBase):
    bl_space_type = "VIEW_3D"
    bl_region_type = "UI"
    bl_category = "Split&Tweak"


class SPLIT_TWEAK_PT_progress(InTab, bpy.types.Panel):
    bl_label, bl_order = "Progress", 99

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        return bool(jobs)

    def draw(self, context: bpy.types.Context) -> None:
        for job in jobs:
            layout_of(self).progress(factor=job.share, text=f"{job.label} {job.share:.0%}")
        layout_of(self).label(text="Esc stops it")


def _panel(subject: Subject, order: int) -> type:
    def draw(panel: bpy.types.Panel, context: bpy.types.Context) -> None:
        column = layout_of(panel).column(align=True)
        for button in subject.buttons:
            column.operator(button.operator.bl_idname, icon=button.icon)
        for feature in reversed(subject.features):  # The first tool's is the longest: it goes last.
            if feature.panel_body:
                feature.panel_body(layout_of(panel), typed(context))

    options = {"DEFAULT_CLOSED"} if subject.starts_folded else set()
    members = {"bl_label": subject.title, "bl_options": options, "bl_order": order, "draw": draw}
    members["poll"] = classmethod(lambda _, context: is_shown(subject, context))
    name = "study" if subject.key == "learn" else subject.key  # Files store its state by that name.
    return type(f"SPLIT_TWEAK_PT_{name}", (InTab, bpy.types.Panel), members)


PANELS = tuple(_panel(subject, order) for order, subject in enumerate(SUBJECTS, 1))
