"""Add Point Paths: each control point of a curve may travel along a curve of its own."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING, cast

import bpy

from ....core.errors import InputError
from ...bridge import props
from ...bridge.context import Context
from ...bridge.objects import curve_of, link, natural_order, new_object, select_only
from ...kit.feature import Button, Feature
from ...kit.generate import add_result
from ...kit.layouts import draw_props, settings_layout
from ...kit.operators import Action
from ...live.recipe import is_result
from .point_path import TOOL, PointPathSettings, Travel, keys_of, share_with_troupe

if TYPE_CHECKING:
    from . import point_keys


MAX_POINTS = 256


def _curves(context: Context) -> list[bpy.types.Object]:
    objects = context.objects_in_mode if context.mode == "EDIT_CURVE" else context.selected_objects
    return natural_order(obj for obj in objects if obj.type == "CURVE" and not is_result(obj))


def _has_path(point: point_keys.ControlPoint) -> bool:
    paths = filter(None, map(TOOL.result, point.object.children))
    return any(point.holds(fcurve.data_path) for path in paths for fcurve in keys_of(path))


class SPLIT_TWEAK_OT_add_point_paths(Action, bpy.types.Operator):
    """Give each selected control point a path of its own to travel along, which you then shape"""

    bl_idname, bl_label = "split_tweak.add_point_paths", "Add Point Paths"
    needs_object_mode = False
    points: int = props.integer(
        "Points", "Control points of each path", 4, min=2, max=1000, soft_max=12
    )
    loop: bool = props.switch("Loop", "Closed paths, travelled again and again", True)
    together: bool = props.switch(
        "Together", "The paths share their range and waves, and get a collection of their own"
    )
    waves_along: float

    def prefill(self, context: Context) -> None:
        self.together |= not self.is_given("together")
        if not self.is_given("waves_along"):
            self.waves_along = 1

    @classmethod
    def obstacle(cls, context: Context) -> str | None:
        usable = context.mode in ("OBJECT", "EDIT_CURVE") and _curves(context)
        return None if usable else "Select control curves, or some of their points in Edit Mode"

    def run(self, context: Context) -> None:
        from ...bridge.keyframes import keeping_users_keys

        self.frames(context.scene)
        if self.loop and self.points < 3:
            raise InputError("A looping path needs 3 points or more")
        chosen = _chosen_points(context)
        if context.mode != "OBJECT":
            bpy.ops.object.mode_set(mode="OBJECT")
        travel = {name: getattr(self, name) for name in Travel.declared}
        splines, ways = list(dict.fromkeys(point.spline for point in chosen)), []
        troupe = os.urandom(4).hex() if self.together else ""
        # Keys change a curve's size, which sets that of its next path. A wave needs them alike.
        are_alike = self.together or any(travel[name] for name in ("waves_along", "waves_across"))
        sizes, made = {point.object: _path_size(point.object) for point in chosen}, []
        for point in chosen:
            size = sizes[point.object] if are_alike else _path_size(point.object)
            made.append(controls := self._controls(point, size, context))
            group = f"Path {os.urandom(4).hex()}"
            settings = PointPathSettings(
                **travel,
                group=group,
                first_point=point.path,
                along=point.along,
                across=splines.index(point.spline) / max(len(splines) - 1, 1),
                troupe=troupe,
            )
            with keeping_users_keys(curve_of(point.object), point.holds, self.warn):
                ways.append(add_result(context, TOOL, [controls], settings).object)
        if self.together:
            _put_away(chosen, made, ways)
        context.view_layer.update()
        select_only(context, *made)  # So that Tab goes straight to their points.

    def draw(self, context: bpy.types.Context) -> None:
        layout = settings_layout(self.layout)
        TOOL.draw_settings(layout, cast(Travel, self))
        draw_props(layout, self, "points", "loop", "together")

    def _controls(
        self, point: point_keys.ControlPoint, size: float, context: Context
    ) -> bpy.types.Object:
        """A small loop from the point, or a line up from it."""
        import numpy as np

        from ....core.curves.smoothing import Polygon
        from ...bridge.splines import add_poly

        turns = np.linspace(0, 2 * np.pi, self.points, endpoint=False)
        shape = np.column_stack([np.cos(turns) - 1, 0 * turns, np.sin(turns)])
        if not self.loop:
            shape = np.linspace((0, 0, 0), (0, 0, 2), self.points)
        controls = new_object(f"{point.object.name} Path Controls", "CURVE")
        add_poly(curve_of(controls), Polygon(size * shape, self.loop))
        controls.parent, controls.location = point.object, point.place.tolist()
        controls.show_in_front = controls.hide_render = True
        link(context, controls)
        return controls


SPLIT_TWEAK_OT_add_point_paths.declare(Travel.declared)


def _path_size(obj: bpy.types.Object) -> float:
    import numpy as np

    from ....core.geometry import box_diagonal

    return box_diagonal(np.array(obj.bound_box)) / 8 or 0.25


def _put_away(
    points: list[point_keys.ControlPoint],
    controls: list[bpy.types.Object],
    ways: list[bpy.types.Object],
) -> None:
    """In one collection, named by their points. A click finds the controls, and never a way."""
    collection = bpy.data.collections.new(f"{points[0].object.name} Paths")
    controls[0].users_collection[0].children.link(collection)
    for number, (point, own, way) in enumerate(zip(points, controls, ways, strict=True), 1):
        own.name, way.name = (
            f"{point.object.name} Path {number}",
            f"{point.object.name} Way {number}",
        )
        way.hide_select = True
        for obj in (own, way):
            home = obj.users_collection[0]
            collection.objects.link(obj)
            home.objects.unlink(obj)


def _chosen_points(context: Context) -> list[point_keys.ControlPoint]:
    """Those without a path yet: in Edit Mode of the selected ones, and otherwise of all."""
    from ....core.checks import finite_points
    from . import point_keys

    curves, is_editing = _curves(context), context.mode == "EDIT_CURVE"
    selected = [point for obj in curves for point in point_keys.control_points(obj, is_editing)]
    if len(selected) > MAX_POINTS:
        raise InputError(f"{len(selected):,} points are over the limit of {MAX_POINTS} at a time")
    if not (chosen := [point for point in selected if not _has_path(point)]):
        raise InputError(f"Select a point of '{curves[0].name}' that has no path yet")
    finite_points([point.place for point in chosen], f"'{chosen[0].object.name}'")
    return chosen


FEATURE = Feature(
    classes=(SPLIT_TWEAK_OT_add_point_paths,),
    buttons=(Button(SPLIT_TWEAK_OT_add_point_paths, TOOL.icon),),
    live_tools=(TOOL,),
    on_recipe_edit=share_with_troupe,
)
