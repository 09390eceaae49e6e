"""The tools in the Add and Object menus, which also puts them in Blender's search."""

from collections.abc import Callable
from contextlib import ExitStack

import bpy

from ..kit.layouts import layout_of
from ..tools import SUBJECTS


class SPLIT_TWEAK_MT_tools(bpy.types.Menu):
    bl_label = "Split&Tweak"

    def draw(self, context: bpy.types.Context) -> None:
        layout = layout_of(self)
        layout.operator_context = "INVOKE_REGION_WIN"
        for subject in SUBJECTS:
            for button in subject.buttons:
                layout.operator(button.operator.bl_idname, icon=button.icon)
            layout.separator()
        layout.operator("split_tweak.apply", icon="CHECKMARK")


class SPLIT_TWEAK_MT_add(bpy.types.Menu):
    bl_label = "Split&Tweak"

    def draw(self, context: bpy.types.Context) -> None:
        layout = layout_of(self)
        layout.operator_context = "INVOKE_REGION_WIN"
        layout.operator_enum("split_tweak.add_preset", "kind")
        layout.operator("split_tweak.add_arc", text="Arc", icon="SPHERECURVE")
        layout.operator("split_tweak.implicit_surface", icon="META_DATA")


class SPLIT_TWEAK_MT_marks(bpy.types.Menu):
    bl_label = "Split&Tweak"

    def draw(self, context: bpy.types.Context) -> None:
        layout_of(self).operator_enum("split_tweak.mark_points", "mark")


class SPLIT_TWEAK_MT_keys(bpy.types.Menu):
    bl_label = "Split&Tweak"

    def draw(self, context: bpy.types.Context) -> None:
        layout_of(self).operator("split_tweak.smooth_keys")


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


def _entry(submenu: str) -> Callable[[bpy.types.Menu, bpy.types.Context], None]:
    def draw(menu: bpy.types.Menu, context: bpy.types.Context) -> None:
        layout_of(menu).separator()
        layout_of(menu).menu(submenu, icon="CURVE_NCURVE")

    return draw


def install(undo: ExitStack) -> None:
    for name, submenu in _PLACES.items():
        menu, draw = getattr(bpy.types, name), _entry(submenu)
        menu.append(draw)
        undo.callback(menu.remove, draw)
