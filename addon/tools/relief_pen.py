"""Draw: a pen in the viewport, and the paper's two views of the drawing and its surface."""

from collections.abc import Iterator
from typing import Any

import bpy
import numpy as np
from bpy_extras import view3d_utils
from mathutils import Matrix, Quaternion, Vector

from ...core.arrays import Floats
from ...core.checks import InputError
from ...core.geometry import chain, transformed
from ..bridge.arrays import world_matrix
from ..bridge.units import length_text
from .feature import Button, Feature, Stroke
from .generate import add_result
from .operators import Action, show_status
from .relief import PLANES, Relief, is_relief
from .relief_stroke import PenStroke, sheet_to_world

# Key: mode, and the colour of its brush.
_MODES = {
    "ONE": ("PULL", (1.0, 0.6, 0.1, 1.0)),
    "TWO": ("PUSH", (0.3, 0.65, 1.0, 1.0)),
    "THREE": ("ETCH", (0.9, 0.2, 0.6, 1.0)),
}
_SIZES = {"LEFT_BRACKET": 0.8, "RIGHT_BRACKET": 1.25, "MINUS": 0.8, "EQUAL": 1.25}
_HELP = "1 pull, 2 push, 3 etch, [ and ] size, Ctrl Z undo, Esc done"

# The brush and the stroke in progress, while a pen is out.
_shown: list[Stroke] = []


def _has_viewport(context: Any) -> str | None:
    return None if context.area and context.area.type == "VIEW_3D" else "Use this in a 3D viewport"


class SPLIT_TWEAK_OT_draw_relief(Action, bpy.types.Operator):
    """Draw on the active relief, or on a new blank one. A tablet's pressure sets the depth"""

    bl_idname, bl_label = "split_tweak.draw_relief", "Draw"
    bl_options = {"REGISTER"}  # Each stroke is an undo step of its own.
    is_drawing = False

    @classmethod
    def obstacle(cls, context: Any) -> str | None:
        return "The pen is out already" if cls.is_drawing else _has_viewport(context)

    def run(self, context: Any) -> None:
        raise InputError(
            "The pen needs a pointer. From a script, add splines to a relief's sources"
        )

    def invoke(self, context: Any, event: Any) -> Any:
        if not is_relief(context.object):
            add_result(context, Relief(), [], {"fit": False})
            bpy.ops.ed.undo_push(message="Relief")
        self._stroke: PenStroke | None = None
        self._mode, self._size = context.object.split_tweak.settings.mode, 1.0
        type(self).is_drawing = True
        context.window_manager.modal_handler_add(self)
        return {"RUNNING_MODAL"}

    def modal(self, context: Any, event: Any) -> Any:
        # Undo may replace the relief or take it away, so it is looked up afresh for every event.
        if is_relief(context.object) and context.mode == "OBJECT":
            try:
                outcome = self._handle(context, event)
            except InputError as error:
                outcome = self.fail(error)
            except BaseException:
                self.cancel(context)
                raise
            if outcome & {"RUNNING_MODAL", "PASS_THROUGH"}:
                return outcome
        self.cancel(context)
        return {"FINISHED"}

    def cancel(self, context: Any) -> None:
        type(self).is_drawing = False
        _shown.clear()
        show_status(context, None)

    def _handle(self, context: Any, event: Any) -> Any:
        relief, pressed = context.object, event.value == "PRESS"
        matrix = sheet_to_world(relief, context)
        place = _under_pointer(context, event, matrix)
        is_used = self._stroke is not None or (
            place is not None and event.type == "LEFTMOUSE" and not event.alt
        )
        if pressed and event.type in ("ESC", "RET", "RIGHTMOUSE"):
            if not self._stroke:
                return {"FINISHED"}
            self._lift(context, keep=event.type == "RET")
        elif self._stroke and event.type == "LEFTMOUSE" and event.value == "RELEASE":
            self._lift(context, keep=True)
        elif place is not None and is_used and event.type.endswith(("LEFTMOUSE", "MOUSEMOVE")):
            self._stroke = self._stroke or (
                PenStroke(relief, context, self._mode, self._size) if pressed else None
            )
            if self._stroke:
                self._stroke.move(place[0], place[1], event.pressure if event.is_tablet else 1.0)
        elif (
            pressed and place is not None and not self._stroke and event.type in (*_MODES, *_SIZES)
        ):
            self._mode = _MODES[event.type][0] if event.type in _MODES else self._mode
            self._size, is_used = (
                float(np.clip(self._size * _SIZES.get(event.type, 1), 0.8**10, 1.25**10)),
                True,
            )
        self._show(context, place, matrix)
        return {"RUNNING_MODAL"} if is_used else {"PASS_THROUGH"}

    def _lift(self, context: Any, keep: bool) -> None:
        stroke, self._stroke = self._stroke, None
        stroke.finish(context, keep)
        if keep:
            bpy.ops.ed.undo_push(message="Relief Stroke")

    def _show(self, context: Any, place: Floats | None, matrix: Floats) -> None:
        colour, radius = (
            dict(_MODES.values())[self._mode],
            context.object.split_tweak.settings.radius * self._size,
        )
        turns = np.linspace(0, 2 * np.pi, 49)
        lines = (
            [place + radius * np.column_stack([np.cos(turns), np.sin(turns)])]
            if place is not None
            else []
        )
        lines += [np.array(self._stroke.path)[:, :2]] if self._stroke else []
        _shown[:] = [
            Stroke(
                "LINES",
                transformed(np.pad(line, [(0, 0), (0, 1)]), matrix)[
                    chain(len(line), False).ravel()
                ],
                colour,
            )
            for line in lines
        ]
        show_status(
            context,
            f"{self._mode.title()}, radius {length_text(radius, context.scene, 3)}.   {_HELP}",
        )


def _under_pointer(context: Any, event: Any, sheet: Floats) -> Floats | None:
    """Where the pointer's ray meets the sheet's plane, in any viewport but not over a panel."""
    for area in (area for area in context.screen.areas if area.type == "VIEW_3D"):
        hit = [
            r
            for r in area.regions
            if 0 <= event.mouse_x - r.x < r.width > 1 and 0 <= event.mouse_y - r.y < r.height > 1
        ]
        if [region.type for region in hit] == ["WINDOW"]:
            ray = hit[0], hit[0].data, (event.mouse_x - hit[0].x, event.mouse_y - hit[0].y)
            inverse = np.linalg.pinv(sheet)
            origin = transformed(np.array(view3d_utils.region_2d_to_origin_3d(*ray)), inverse)
            heading = inverse[:3, :3] @ np.array(view3d_utils.region_2d_to_vector_3d(*ray))
            is_ahead = origin[2] * heading[2] < 0 or not hit[0].data.is_perspective
            if is_ahead and abs(heading[2]) > 0.02 * np.linalg.norm(heading):
                return (origin - origin[2] / heading[2] * heading)[:2]
    return None


class SPLIT_TWEAK_OT_relief_views(Action, bpy.types.Operator):
    """Split the viewport in two: the flat drawing on the left, and its surface on the right"""

    bl_idname, bl_label = "split_tweak.relief_views", "Two Views"
    bl_options = {"REGISTER"}

    @classmethod
    def obstacle(cls, context: Any) -> str | None:
        return _has_viewport(context)

    def run(self, context: Any) -> None:
        surface, relief = context.area, context.object if is_relief(context.object) else None
        beside = [
            a
            for a in context.screen.areas
            if a.type == "VIEW_3D" and a != surface and a.y == surface.y
        ]
        if not beside:
            before = context.screen.areas[:]
            bpy.ops.screen.area_split(direction="VERTICAL", factor=0.4)
            if not (beside := [area for area in context.screen.areas if area not in before]):
                raise InputError("This viewport is too small to split")
        facing = Matrix(
            PLANES[relief.split_tweak.settings.plane if relief else "XY"].tolist()
        ).to_quaternion()
        corners = (
            transformed(np.array(relief.bound_box), world_matrix(relief))
            if relief
            else np.array([(-2, -2, 0), (2, 2, 0)], float)
        )
        for area, tilt in ((beside[0], 0.0), (surface, 0.9)):
            view = area.spaces.active.region_3d
            view.view_rotation = facing @ Quaternion((1, 0, 0), tilt)
            view.view_perspective = "PERSP" if tilt else "ORTHO"
            view.view_location, view.view_distance = (
                corners.mean(axis=0),
                (1.7 + 1.5 * tilt) * np.ptp(corners, axis=0).max(),
            )
        _clear_the_sidebar(surface)
        paper = beside[0].spaces.active
        paper.shading.background_type, paper.shading.background_color = "VIEWPORT", (0.8, 0.8, 0.78)
        paper.overlay.show_ortho_grid = False
        paper.show_object_viewport_mesh = paper.show_region_ui = paper.show_region_toolbar = False


def _clear_the_sidebar(area: Any) -> None:
    """The sidebar lies over the view, so pan to the middle of what it leaves free."""
    space = area.spaces.active
    view, hidden = space.region_3d, next(r.width for r in area.regions if r.type == "UI")
    pixel = view.view_distance * 72 / space.lens / area.height  # A viewport's film is 72 mm.
    view.view_location += view.view_rotation @ Vector((hidden * pixel / 2, 0, 0))


def overlay(context: Any) -> Iterator[Stroke]:
    return iter(_shown)


FEATURE = Feature(
    classes=(SPLIT_TWEAK_OT_draw_relief, SPLIT_TWEAK_OT_relief_views),
    buttons=(
        Button("relief", SPLIT_TWEAK_OT_draw_relief, "GREASEPENCIL"),
        Button("relief", SPLIT_TWEAK_OT_relief_views, "WINDOW"),
    ),
    overlay=overlay,
)
