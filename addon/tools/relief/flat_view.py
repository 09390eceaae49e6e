"""The drawing in the flat one of Two Views: each mode in its colour, and the sheet's edge."""

from __future__ import annotations

from typing import TYPE_CHECKING

import bpy

from ....core.errors import InputError
from ...bridge.context import Context, depsgraph_as_is
from ...kit.feature import Colour, Stroke
from ...live.changes import Changes, results_of
from ...live.tool import Result
from .relief import Relief

if TYPE_CHECKING:
    from .settings import ReliefSettings

COLOURS: dict[str, Colour] = {
    "PULL": (0.95, 0.5, 0.05, 1.0),
    "PUSH": (0.1, 0.45, 0.95, 1.0),
    "ETCH": (0.8, 0.1, 0.5, 1.0),
}
_WIDTHS = {"PULL": 6.0, "PUSH": 6.0, "ETCH": 2.5}
_EDGE = 0.2, 0.2, 0.2, 1.0

_drawn: dict[int, list[Stroke]] = {}


def on_change(_: Changes) -> None:
    _drawn.clear()


def overlay(context: Context) -> list[Stroke]:
    space = context.space_data
    if not isinstance(space, bpy.types.SpaceView3D) or space.show_object_viewport_mesh:
        return []
    relief = next(
        filter(None, map(Relief().result, [context.object, *results_of(context.object)])), None
    )
    if not relief or relief.recipe.problem or not relief.recipe.live:
        return []
    if relief.object.session_uid not in _drawn:
        _drawn[relief.object.session_uid] = strokes_of(relief, context)
    return _drawn[relief.object.session_uid]


def strokes_of(relief: Result[ReliefSettings], context: Context) -> list[Stroke]:
    import numpy as np

    from ....core.geometry import transformed
    from .drawing import ReliefDrawing
    from .pen_stroke import sheet_to_world

    depsgraph, matrix = depsgraph_as_is(context), sheet_to_world(relief, context)
    try:
        inputs = [relief.tool.read(own, relief, depsgraph) for own in relief.recipe.source_objects]
        drawing = ReliefDrawing.of(relief, inputs)
    except InputError:
        return []  # The recipe says why.
    corners = drawing.box[[[0, 0], [1, 0], [1, 1], [0, 1]], [0, 1]]
    found = [Stroke.through(transformed(np.pad(corners, [(0, 0), (0, 1)]), matrix), True, _EDGE)]
    for mode, mark in zip(drawing.modes, drawing.marks, strict=True):
        ends = np.stack(mark.legs, axis=1)[..., :2].reshape(-1, 2)
        points, is_dot = transformed(np.pad(ends, [(0, 0), (0, 1)]), matrix), not mark.length
        size = _WIDTHS[mode] + 6 * is_dot
        found.append(Stroke("POINTS" if is_dot else "LINES", points, COLOURS[mode], size))
    return found
