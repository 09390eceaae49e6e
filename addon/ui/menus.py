"""The tools in the Add, Object and right-click menus, which also puts them in Blender's search."""

from collections.abc import Callable, Iterable
from contextlib import ExitStack

import bpy

from ..bridge.context import typed
from ..kit.feature import Button
from ..kit.layouts import layout_of
from ..live.recipe import results
from ..tools import SUBJECTS
from .preferences import is_shown


def _layout(menu: bpy.types.Menu) -> bpy.types.UILayout:
    layout = layout_of(menu)
    layout.operator_context = "INVOKE_REGION_WIN"
    return layout


def _draw_buttons(layout: bpy.types.UILayout, buttons: Iterable[Button]) -> None:
    for button in buttons:
        layout.operator(button.operator.bl_idname, icon=button.icon)


class SPLIT_TWEAK_MT_tools(bpy.types.Menu):
    bl_label = "Split&Tweak"

    def draw(self, context: bpy.types.Context) -> None:
        layout = _layout(self)
        for subject in SUBJECTS:
            _draw_buttons(layout, subject.buttons)
            layout.separator()
        layout.operator("split_tweak.apply", icon="CHECKMARK")


class SPLIT_TWEAK_MT_context(bpy.types.Menu):
    """The tools that fit the selection, and then all of them"""

    bl_label = "Split&Tweak"

    def draw(self, context: bpy.types.Context) -> None:
        layout, ctx = _layout(self), typed(context)
        buttons = [b for subject in SUBJECTS if is_shown(subject, ctx) for b in subject.buttons]
        ranked = sorted(buttons, key=lambda button: -button.operator.fitness(ctx))
        _draw_buttons(layout, (own for own in ranked if own.operator.fitness(ctx) > 1))
        if results(context.selected_objects):
            layout.operator("split_tweak.apply", icon="CHECKMARK")
        layout.separator()
        layout.menu("SPLIT_TWEAK_MT_tools", text="All Tools")


class SPLIT_TWEAK_MT_add(bpy.types.Menu):
    bl_label = "Split&Tweak"

    def draw(self, context: bpy.types.Context) -> None:
        layout = _layout(self)
        layout.operator_enum("split_tweak.add_preset", "kind")
        layout.operator("split_tweak.add_arc", text="Arc", icon="SPHERECURVE")
        layout.operator("split_tweak.implicit_surface", icon="META_DATA")


class SPLIT_TWEAK_MT_marks(bpy.types.Menu):
    bl_label = "Split&Tweak"

    def draw(self, context: bpy.types.Context) -> None:
        layout = _layout(self)
        layout.operator_enum("split_tweak.mark_points", "mark")
        if context.mode == "EDIT_CURVE":
            layout.operator("split_tweak.add_point_paths", icon="ANIM")
        if context.mode == "EDIT_MESH":
            layout.operator("split_tweak.bridge", icon="MOD_SKIN")


class SPLIT_TWEAK_MT_keys(bpy.types.Menu):
    bl_label = "Split&Tweak"

    def draw(self, context: bpy.types.Context) -> None:
        _layout(self).operator("split_tweak.smooth_keys")


CLASSES = (
    SPLIT_TWEAK_MT_keys,
    SPLIT_TWEAK_MT_tools,
    SPLIT_TWEAK_MT_context,
    SPLIT_TWEAK_MT_add,
    SPLIT_TWEAK_MT_marks,
)
# Blender's menu, and ours that goes at its end.
_PLACES = {
    "VIEW3D_MT_object": "SPLIT_TWEAK_MT_tools",
    "VIEW3D_MT_object_context_menu": "SPLIT_TWEAK_MT_context",
    "GRAPH_MT_key": "SPLIT_TWEAK_MT_keys",
    "GRAPH_MT_context_menu": "SPLIT_TWEAK_MT_keys",
    "DOPESHEET_MT_key": "SPLIT_TWEAK_MT_keys",
    "DOPESHEET_MT_context_menu": "SPLIT_TWEAK_MT_keys",
    "VIEW3D_MT_add": "SPLIT_TWEAK_MT_add",
    "VIEW3D_MT_edit_curve_ctrlpoints": "SPLIT_TWEAK_MT_marks",
    "VIEW3D_MT_edit_curve_context_menu": "SPLIT_TWEAK_MT_marks",
    "VIEW3D_MT_edit_mesh_vertices": "SPLIT_TWEAK_MT_marks",
    "VIEW3D_MT_edit_mesh_edges": "SPLIT_TWEAK_MT_marks",
    "VIEW3D_MT_edit_mesh_context_menu": "SPLIT_TWEAK_MT_marks",
}


def _entry(submenu: str) -> Callable[[bpy.types.Menu, bpy.types.Context], None]:
    def draw(menu: bpy.types.Menu, context: bpy.types.Context) -> None:
        layout_of(menu).separator()
        layout_of(menu).menu(submenu, icon="CURVE_NCURVE")

    return draw


def _draw_import(menu: bpy.types.Menu, context: bpy.types.Context) -> None:
    _layout(menu).operator("split_tweak.import_points", text="Curves from Points (.dat, .csv)")
    _layout(menu).operator("split_tweak.import_svg", text="SVG as Painted (.svg)")


def install(undo: ExitStack) -> None:
    entries = {name: _entry(submenu) for name, submenu in _PLACES.items()}
    for name, draw in (entries | {"TOPBAR_MT_file_import": _draw_import}).items():
        menu = getattr(bpy.types, name)
        menu.append(draw)
        undo.callback(menu.remove, draw)
