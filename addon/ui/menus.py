"""The tools in the Add and Object menus, which also puts them in Blender's search."""

from collections.abc import Callable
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


class SPLIT_TWEAK_MT_add(bpy.types.Menu):
    bl_label = "Split&Tweak"

    def draw(self: Any, context: Any) -> None:
        self.layout.operator_context = "INVOKE_REGION_WIN"
        self.layout.operator_enum("split_tweak.add_preset", "kind")
        self.layout.operator("split_tweak.add_arc", text="Arc", icon="SPHERECURVE")
        self.layout.operator("split_tweak.implicit_surface", icon="META_DATA")


class SPLIT_TWEAK_MT_marks(bpy.types.Menu):
    bl_label = "Split&Tweak"

    def draw(self: Any, context: Any) -> None:
        self.layout.operator_enum("split_tweak.mark_points", "mark")


class SPLIT_TWEAK_MT_keys(bpy.types.Menu):
    bl_label = "Split&Tweak"

    def draw(self: Any, context: Any) -> None:
        self.layout.operator("split_tweak.smooth_keys")


CLASSES = (SPLIT_TWEAK_MT_keys, SPLIT_TWEAK_MT_tools, SPLIT_TWEAK_MT_add, SPLIT_TWEAK_MT_marks)
# Blender's menu, and ours that goes at its end.
_PLACES = {
    "VIEW3D_MT_object": "SPLIT_TWEAK_MT_tools",
    "GRAPH_MT_key": "SPLIT_TWEAK_MT_keys",
    "DOPESHEET_MT_key": "SPLIT_TWEAK_MT_keys",
    "VIEW3D_MT_add": "SPLIT_TWEAK_MT_add",
    "VIEW3D_MT_edit_curve_ctrlpoints": "SPLIT_TWEAK_MT_marks",
    "VIEW3D_MT_edit_mesh_vertices": "SPLIT_TWEAK_MT_marks",
}


def _entry(submenu: str) -> Callable[[Any, Any], None]:
    def draw(self: Any, context: Any) -> None:
        self.layout.separator()
        self.layout.menu(submenu, icon="CURVE_NCURVE")

    return draw


def install(undo: ExitStack) -> None:
    for name, submenu in _PLACES.items():
        menu, draw = getattr(bpy.types, name), _entry(submenu)
        menu.append(draw)
        undo.callback(menu.remove, draw)
