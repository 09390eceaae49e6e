"""Small pieces of panel layout."""

from __future__ import annotations

import textwrap
from collections.abc import Iterable
from typing import TYPE_CHECKING, Generic, TypeVar, cast

import bpy

from ..bridge.context import Context

if TYPE_CHECKING:
    from bpy.stub_internal.rna_enums import IconItems


_Owner = TypeVar("_Owner")
_Row = TypeVar("_Row")


class RowList(Generic[_Owner, _Row]):
    """A list whose rows need only their item. Blender insists on the long signature."""

    def draw_row(self, layout: bpy.types.UILayout, owner: _Owner, item: _Row) -> None:
        raise NotImplementedError

    def draw_item(
        self,
        context: object,
        layout: bpy.types.UILayout,
        data: object,
        item: object,
        icon: object,
        active_data: object,
        active_property: object,
        index: object = 0,
        flt_flag: object = 0,
    ) -> None:
        self.draw_row(layout, cast(_Owner, data), cast(_Row, item))


def layout_of(drawn: bpy.types.Panel | bpy.types.Menu) -> bpy.types.UILayout:
    return cast(bpy.types.UILayout, drawn.layout)


def settings_layout(layout: bpy.types.UILayout | None) -> bpy.types.UILayout:
    column = cast(bpy.types.UILayout, layout).column()
    column.use_property_split, column.use_property_decorate = True, False
    return column


def subpanel(
    layout: bpy.types.UILayout, idname: str, title: str, is_open: bool = False
) -> bpy.types.UILayout | None:
    """Its body while it is open. `is_open` is how it starts."""
    header, body = layout.panel(idname, default_closed=not is_open)
    header.label(text=title)
    return body


def draw_props(layout: bpy.types.UILayout, owner: object, *names: str) -> None:
    for name in names:
        layout.prop(owner, name)


def draw_optional(
    layout: bpy.types.UILayout, owner: object, switch: str, value: str, heading: str
) -> None:
    row = layout.row(align=True, heading=heading)
    row.prop(owner, switch, text="")
    value_row = row.row(align=True)
    value_row.active = getattr(owner, switch)
    value_row.prop(owner, value, text="")


def draw_button(
    layout: bpy.types.UILayout,
    idname: str,
    text: str,
    icon: IconItems = "NONE",
    **arguments: object,
) -> None:
    button = layout.operator(idname, text=text, icon=icon)
    for name, value in arguments.items():
        setattr(button, name, value)


def draw_lines(layout: bpy.types.UILayout, lines: Iterable[str]) -> None:
    column = layout.column(align=True)
    for line in lines:
        column.label(text=line, translate=False)


def draw_wrapped(layout: bpy.types.UILayout, context: Context, text: str, icon: IconItems) -> None:
    """A message on as many lines as it needs, since Blender cuts a long label short."""
    pixels = context.region.width / context.preferences.system.ui_scale if context.region else 280
    column = layout.column(align=True)
    column.scale_y, column.alert = 0.85, icon in ("ERROR", "CANCEL")
    for number, line in enumerate(textwrap.wrap(text, max(12, int((pixels - 100) / 6.4)))):
        column.label(text=line, icon="BLANK1" if number else icon, translate=False)


def first_free_line(context: Context) -> float:
    """Its height in a viewport, under Blender's own text."""
    has_statistics = cast(bpy.types.SpaceView3D, context.space_data).overlay.show_stats
    height = context.region.height if context.region else 0
    return height - (128 + 110 * has_statistics) * (context.preferences.system.ui_scale or 1)
