"""Draw: a pen in the viewport."""

from __future__ import annotations

from typing import TYPE_CHECKING

import bpy

from ....core.errors import ExplainedError, InputError
from ...bridge.context import Context, typed
from ...bridge.units import length_text
from ...kit.feature import Button, Feature, Stroke
from ...kit.generate import add_result
from ...kit.long_action import show_status
from ...kit.operators import Action, Outcome
from ...live.recipe import quietly
from ...live.tool import Result
from .flat_view import COLOURS
from .relief import Relief
from .settings import LAYERS, ReliefSettings

if TYPE_CHECKING:
    from ....core.arrays import Floats
    from .pen_stroke import PenStroke


_MODES = {"ONE": "PULL", "TWO": "PUSH", "THREE": "ETCH"}
_SIZES = {"LEFT_BRACKET": 0.8, "RIGHT_BRACKET": 1.25, "MINUS": 0.8, "EQUAL": 1.25}
_HELP = "1 pull, 2 push, 3 etch, [ and ] size, Ctrl Z undo, Esc done"

# The brush and the stroke in progress, while a pen is out.
_shown: list[Stroke] = []


def lacks_viewport(context: Context) -> str | None:
    return None if context.area and context.area.type == "VIEW_3D" else "Use this in a 3D viewport"


def _change_mode(relief: Result[ReliefSettings], mode: str) -> None:
    """The pen's is the recipe's. What is drawn already keeps the mode that it has."""
    with quietly():
        for layer in LAYERS.of(relief.recipe):
            layer.mode = relief.settings.mode if layer.mode == "SAME" else layer.mode
    relief.settings.mode = mode
    bpy.ops.ed.undo_push(message="Relief Mode")  # Or undoing the next stroke would take it back.


class SPLIT_TWEAK_OT_draw_relief(Action, bpy.types.Operator):
    """Draw on the active relief, or on a new blank one. A tablet's pressure sets the depth"""

    bl_idname, bl_label = "split_tweak.draw_relief", "Draw"
    bl_options = {"REGISTER"}  # Each stroke is an undo step of its own.
    is_drawing = False

    @classmethod
    def obstacle(cls, context: Context) -> str | None:
        return "The pen is out already" if cls.is_drawing else lacks_viewport(context)

    @classmethod
    def fitness(cls, context: Context) -> int:
        return super().fitness(context) and (3 if Relief().result(context.object) else 1)

    def run(self, context: Context) -> None:
        raise InputError(
            "The pen needs a pointer. From a script, add splines to a relief's sources"
        )

    def invoke(self, context: bpy.types.Context, event: bpy.types.Event) -> Outcome:
        if not Relief().result(context.object):
            add_result(typed(context), Relief(), [], ReliefSettings(fit=False), movable=True)
            bpy.ops.ed.undo_push(message="Relief")
        self._stroke: PenStroke | None = None
        self._size = 1.0
        type(self).is_drawing = True
        typed(context).window_manager.modal_handler_add(self)
        return {"RUNNING_MODAL"}

    def modal(self, context: bpy.types.Context, event: bpy.types.Event) -> Outcome:
        # Undo may replace the relief or take it away, so it is looked up afresh for every event.
        if (relief := Relief().result(context.object)) and context.mode == "OBJECT":
            try:
                outcome = self._handle(relief, typed(context), event)
            except ExplainedError as error:
                outcome = self.fail(error)
            except BaseException:
                self.cancel(context)
                raise
            if outcome & {"RUNNING_MODAL", "PASS_THROUGH"}:
                return outcome
        self.cancel(context)
        return {"FINISHED"}

    def cancel(self, context: bpy.types.Context) -> None:
        type(self).is_drawing = False
        _shown.clear()
        show_status(context, None)

    def _handle(
        self, relief: Result[ReliefSettings], context: Context, event: bpy.types.Event
    ) -> Outcome:
        from .pen_stroke import PenStroke, sheet_to_world, under_pointer

        pressed, matrix = event.value == "PRESS", sheet_to_world(relief, context)
        place = under_pointer(context, event, matrix, over_gizmos=bool(self._stroke))
        is_over_sheet = place is not None
        is_used = bool(self._stroke) or (
            is_over_sheet and event.type == "LEFTMOUSE" and not event.alt
        )
        if pressed and event.type in ("ESC", "RET", "RIGHTMOUSE"):
            if not self._stroke:
                return {"FINISHED"}
            self._lift(self._stroke, context, keep=event.type == "RET")
        elif self._stroke and event.type == "LEFTMOUSE" and event.value == "RELEASE":
            self._lift(self._stroke, context, keep=True)
        elif place is not None and is_used and event.type.endswith(("LEFTMOUSE", "MOUSEMOVE")):
            if pressed and not self._stroke:
                self._stroke = PenStroke(relief, context, relief.settings.mode, self._size)
            if self._stroke:
                self._stroke.move(place[0], place[1], event.pressure if event.is_tablet else 1.0)
        elif pressed and is_over_sheet and not self._stroke and event.type in (*_MODES, *_SIZES):
            if event.type in _MODES:
                _change_mode(relief, _MODES[event.type])
            self._size = min(max(self._size * _SIZES.get(event.type, 1), 0.8**10), 1.25**10)
            is_used = True
        self._show(context, relief.settings, place, matrix)
        return {"RUNNING_MODAL"} if is_used else {"PASS_THROUGH"}

    def _lift(self, stroke: PenStroke, context: Context, keep: bool) -> None:
        self._stroke = None
        stroke.finish(context, keep)
        if keep:
            bpy.ops.ed.undo_push(message="Relief Stroke")

    def _show(
        self, context: Context, settings: ReliefSettings, place: Floats | None, sheet: Floats
    ) -> None:
        import numpy as np

        from ....core.geometry import transformed

        radius = settings.radius * self._size
        turns, lines = np.linspace(0, 2 * np.pi, 49), []
        if place is not None:
            lines.append(place + radius * np.column_stack([np.cos(turns), np.sin(turns)]))
        if self._stroke:
            lines.append(np.array(self._stroke.path)[:, :2])
        colour = COLOURS[settings.mode]
        in_world = (transformed(np.pad(line, [(0, 0), (0, 1)]), sheet) for line in lines)
        _shown[:] = [Stroke.through(line, False, colour) for line in in_world]
        size = length_text(radius, context.scene, 3)
        show_status(context, f"{settings.mode.title()}, radius {size}.   {_HELP}")


FEATURE = Feature(
    classes=(SPLIT_TWEAK_OT_draw_relief,),
    buttons=(Button(SPLIT_TWEAK_OT_draw_relief, "GREASEPENCIL"),),
    overlay=lambda context: _shown,
)
