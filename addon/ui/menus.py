"""The tools in the Add and Object menus, which also puts them in Blender's search."""

from contextlib import ExitStack
from typing import Any

import bpy

from .sidebar import PANELS, buttons_of


class SPLIT_TWEAK_MT_tools(bpy.types.Menu):
    bl_label = "Split&Tweak"

    def draw(self: Any, context: Any) -> None:
        self.layout.operator_context = "INVOKE_REGION_WIN"
        for panel in PANELS:
            for button in buttons_of(panel):
                self.layout.operator(button.operator.bl_idname, icon=button.icon)
            self.layout.separator()
        self.layout.operator("split_tweak.apply", icon="CHECKMARK")


def _in_object_menu(self: Any, context: Any) -> None:
    self.layout.separator()
    self.layout.menu("SPLIT_TWEAK_MT_tools")


CLASSES = (SPLIT_TWEAK_MT_tools,)


def install(undo: ExitStack) -> None:
    entries: list[tuple[Any, Any]] = [(bpy.types.VIEW3D_MT_object, _in_object_menu)]
    for menu, draw in entries:
        menu.append(draw)
        undo.callback(menu.remove, draw)
