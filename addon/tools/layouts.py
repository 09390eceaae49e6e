"""Small pieces of panel layout."""

import textwrap
from collections.abc import Iterable
from typing import Any


class RowList:
    """A list whose rows need only their item. Blender insists on the long signature."""

    def draw_row(self, context: Any, layout: Any, owner: Any, item: Any) -> None:
        raise NotImplementedError

    def draw_item(
        self,
        context: Any,
        layout: Any,
        data: Any,
        item: Any,
        icon: Any,
        active_data: Any,
        active_property: Any,
        index: Any = 0,
        flt_flag: Any = 0,
    ) -> None:
        self.draw_row(context, layout, data, item)


def settings_layout(layout: Any) -> Any:
    column = layout.column()
    column.use_property_split, column.use_property_decorate = True, False
    return column


def draw_optional(layout: Any, settings: Any, switch: str, value: str, heading: str) -> None:
    row = layout.row(align=True, heading=heading)
    row.prop(settings, switch, text="")
    field = row.row(align=True)
    field.active = getattr(settings, switch)
    field.prop(settings, value, text="")


def draw_lines(layout: Any, lines: Iterable[str]) -> None:
    column = layout.column(align=True)
    for line in lines:
        column.label(text=line, translate=False)


def draw_wrapped(layout: Any, context: Any, text: str, icon: str) -> None:
    """A message on as many lines as it needs, since Blender cuts a long label short."""
    pixels = context.region.width / context.preferences.system.ui_scale if context.region else 280
    column = layout.column(align=True)
    column.scale_y, column.alert = 0.85, icon in ("ERROR", "CANCEL")
    for number, line in enumerate(textwrap.wrap(text, max(12, int((pixels - 100) / 6.4)))):
        column.label(text=line, icon="BLANK1" if number else icon, translate=False)
