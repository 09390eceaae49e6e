"""Point Paths: each control point of a curve may travel along a curve of its own.

A path is a live result. It draws the way, and keeps plain keyframes on its point current.
"""

from __future__ import annotations

import os
from typing import TYPE_CHECKING, cast

import bpy

from ....core.errors import InputError
from ...bridge import props
from ...bridge.context import Context
from ...bridge.objects import curve_of, is_deleted, link, natural_order, new_object, select_only
from ...bridge.playback import checked_frames
from ...kit.feature import Button, Feature
from ...kit.generate import add_result
from ...kit.layouts import draw_props, settings_layout
from ...kit.operators import Action
from ...kit.settings import (
    blend_setting,
    draw_rule,
    end_setting,
    rule_setting,
    smoothing_by,
    start_setting,
)
from ...live.changes import on_recipe_edit
from ...live.recipe import Settings, is_quiet, is_result, quietly, results
from ...live.tool import LiveTool, Result, stand_free

if TYPE_CHECKING:
    from ....core.curves.smoothing import Polygon
    from ...bridge.output import Output
    from . import point_keys


MAX_POINTS = 256


# What the paths that were made together have in common.
_SHARED = ("frame_start", "frame_end", "waves_along", "waves_across")


def _waves_setting(name: str, way: str) -> float:
    tip = f"By how many whole trips the points fall behind, {way}. Below 0 it runs the other way"
    return props.number(name, tip, soft_min=-4, soft_max=4, absent=0)


class _Travel(Settings):
    frame_start: int = start_setting()
    frame_end: int = end_setting()
    rule: str = rule_setting("The rule of this point's path")
    blend: float = blend_setting(animatable=False)
    constant_speed: bool = props.switch(
        "Constant Speed", "Cover equal lengths in equal times, not equal spans"
    )
    waves_along: float = _waves_setting("Waves Along", "from one end of its curve to the other")
    waves_across: float = _waves_setting("Waves Across", "from the first curve to the last")


class PointPathSettings(_Travel):
    # The moving point is on the path's parent, and its keys are in the group of this name.
    group: str = props.text()
    first_point: str = props.text()  # Its data path, until it has keys.
    # Its point's shares of the way along its curve, and across the curves.
    along: float = props.number(absent=0)
    across: float = props.number(absent=0)
    troupe: str = props.text(absent="")  # Paths with the same one share their range and waves.


class PointPath(LiveTool[PointPathSettings, "list[Polygon]"]):
    name, label, settings = "point_path", "Point Path", PointPathSettings
    icon = "ANIM"
    result_type = "CURVE"
    keys_other_objects = True

    def place(self, result: bpy.types.Object, sources: list[bpy.types.Object]) -> None:
        result.parent, result.hide_render = sources[0].parent, True
        stand_free(result)

    def read(
        self,
        source: bpy.types.Object,
        result: Result[PointPathSettings],
        depsgraph: bpy.types.Depsgraph,
    ) -> list[Polygon]:
        """In the space of the moving point's object, so that moving that object changes nothing."""
        import numpy as np

        from ...bridge.arrays import evaluated_matrix
        from ...bridge.polygons import local_polygons, read_polygons

        target = result.object.parent
        if target is None or is_deleted(target) or target.type != "CURVE":
            raise InputError("The curve whose point this moves is gone")
        if source.parent == target:
            matrix = np.array(source.matrix_parent_inverse @ source.matrix_basis, float)
            polygons = local_polygons(source.evaluated_get(depsgraph), depsgraph)
        else:
            matrix = np.linalg.pinv(evaluated_matrix(target, depsgraph))
            polygons = read_polygons(source, depsgraph)
        return [polygon.transformed(matrix) for polygon in polygons]

    def build(self, result: Result[PointPathSettings], inputs: list[list[Polygon]]) -> Output:
        from ....core.animation.travel import Journey, delayed, frame_shares
        from ....core.curves.polylines import at_level
        from ....core.curves.smoothing import Polygon
        from ...bridge.splines import CurveOutput
        from . import point_keys

        settings, polygons = result.settings, [polygon for own in inputs for polygon in own]
        if len(polygons) != 1:
            raise InputError(f"A point's path needs one spline, not {len(polygons)}")
        point = point_keys.keyed_point(result.object.parent, settings.group) or settings.first_point
        if not point:
            raise InputError("The point that this moved, or its keys, were deleted")
        curve = smoothing_by(settings.rule, settings.blend).curve(polygons[0]).snapped()
        first, last = checked_frames(settings.frame_start, settings.frame_end)
        frames, shares = frame_shares(first, last, curve.closed)
        waves = (settings.waves_along, settings.along), (settings.waves_across, settings.across)
        delay = sum(count * share - min(count, 0) for count, share in waves)
        shares = delayed(shares, delay, sum(abs(count) for count, _ in waves), curve.closed)
        places = Journey(curve, settings.constant_speed, polygons[0].name).places(shares)
        (line,) = at_level([curve], 4)
        settings.first_point = ""
        way = CurveOutput([Polygon(line.points, line.closed)])
        figures = ["Loops" if curve.closed else "Plays once"]
        return point_keys.PathOutput(
            way, point, settings.group, frames, places, curve.closed, figures=figures
        )

    def keys_digest(self, result: Result[PointPathSettings]) -> str:
        """Empty while the user has changed no more than their timing."""
        from ...bridge.keyframes import keys_digest
        from ...bridge.timing import is_only_retimed
        from .point_keys import in_group

        keys, target = _keys_of(result), result.object.parent
        if keys and target and is_only_retimed(curve_of(target), in_group(result.settings.group)):
            return ""
        return keys_digest(keys, with_paths=False)

    def adopt_keys(self, result: Result[PointPathSettings]) -> None:
        from ...bridge.timing import adopt
        from .point_keys import in_group

        stored, target = result.written.motion, result.object.parent
        if stored and target and self.keys_digest(result) == stored:
            adopt(curve_of(target), in_group(result.settings.group))

    def draw_settings(self, layout: bpy.types.UILayout, settings: _Travel) -> None:
        draw_rule(layout, settings)
        draw_props(layout, settings, "frame_start", "frame_end", "constant_speed")
        draw_props(layout, settings, "waves_along", "waves_across")


_TOOL = PointPath()


def _keys_of(path: Result[PointPathSettings]) -> list[bpy.types.FCurve]:
    from . import point_keys

    return point_keys.keys_in_group(path.object.parent, path.settings.group)


def _share_with_troupe(obj: bpy.types.Object, context: Context) -> None:
    if is_quiet() or not (path := _TOOL.result(obj)) or not path.settings.troupe:
        return
    values = {name: getattr(path.settings, name) for name in _SHARED}
    behind = [
        own
        for own in filter(None, map(_TOOL.result, results()))
        if own.settings.troupe == path.settings.troupe and own.object.is_editable
        if any(getattr(own.settings, name) != value for name, value in values.items())
    ]
    with quietly():
        for own in behind:
            for name, value in values.items():
                setattr(own.settings, name, value)
    for own in behind:
        on_recipe_edit(own.object, context)


def _curves(context: Context) -> list[bpy.types.Object]:
    objects = context.objects_in_mode if context.mode == "EDIT_CURVE" else context.selected_objects
    return natural_order(obj for obj in objects if obj.type == "CURVE" and not is_result(obj))


def _has_path(point: point_keys.ControlPoint) -> bool:
    paths = filter(None, map(_TOOL.result, point.object.children))
    return any(point.holds(fcurve.data_path) for path in paths for fcurve in _keys_of(path))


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
        travel = {name: getattr(self, name) for name in _Travel.declared}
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
                ways.append(add_result(context, _TOOL, [controls], settings).object)
        if self.together:
            _put_away(chosen, made, ways)
        context.view_layer.update()
        select_only(context, *made)  # So that Tab goes straight to their points.

    def draw(self, context: bpy.types.Context) -> None:
        layout = settings_layout(self.layout)
        _TOOL.draw_settings(layout, cast(_Travel, self))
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


SPLIT_TWEAK_OT_add_point_paths.declare(_Travel.declared)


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
    buttons=(Button(SPLIT_TWEAK_OT_add_point_paths, _TOOL.icon),),
    live_tools=(_TOOL,),
    on_recipe_edit=_share_with_troupe,
)
