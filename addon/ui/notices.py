"""Says in the viewport which results have stopped following, whatever is active."""

import textwrap
from contextlib import ExitStack
from typing import cast

import bpy

from ..bridge.context import Context, current
from ..kit.feature import Label
from ..kit.layouts import first_free_line
from ..live.stopped import stopped_in
from ..tools.distance.summary import summary

_MOST = 5
_AMBER = (1.0, 0.72, 0.2, 1.0)


def install(undo: ExitStack) -> None:
    handle = bpy.types.SpaceView3D.draw_handler_add(_draw, (), "WINDOW", "POST_PIXEL")
    undo.callback(bpy.types.SpaceView3D.draw_handler_remove, handle, "WINDOW")


def notices(context: Context) -> list[str]:
    stopped = stopped_in(context.scene)
    lines = [f"{name}: {why}" for name, why in stopped[:_MOST]]
    if len(stopped) > _MOST:
        lines.append(f"and {len(stopped) - _MOST:,} more")
    return ["Split&Tweak: not following its sources", *lines] if lines else []


def _draw() -> None:
    context = current()
    shows_overlays = cast(bpy.types.SpaceView3D, context.space_data).overlay.show_overlays
    if (
        not shows_overlays
        or not context.area
        or not context.region
        or not (lines := notices(context))
    ):
        return
    import blf  # Only an interface has fonts.

    # The toolbar and the sidebar lie over the view.
    scale, widths = (
        context.preferences.system.ui_scale,
        {r.type: r.width for r in context.area.regions},
    )
    above = [mark.y - 28 * scale for mark in summary(context) if isinstance(mark, Label)]
    left, y = widths["TOOLS"] + 12 * scale, min(above, default=first_free_line(context))
    room = context.region.width - left - widths["UI"] - 60 * scale
    blf.size(0, 12 * scale)
    blf.color(0, *_AMBER)
    blf.enable(0, blf.SHADOW)
    blf.shadow(0, 5, 0, 0, 0, 1)
    for line in lines:
        for part in textwrap.wrap(
            line, max(20, int(room / (6.6 * scale))), subsequent_indent="    "
        ):
            blf.position(0, left, y, 0)
            blf.draw(0, part)
            y -= 17 * scale
    blf.disable(0, blf.SHADOW)
