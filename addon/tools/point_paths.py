"""Point Paths: each control point of a curve may travel along a curve of its own.

A path is a live result. It draws the way, and keeps plain keyframes on its point current. The keys
are found again by their group's name, since Blender renumbers them as points come and go.
"""

import re
import uuid
from dataclasses import dataclass
from typing import Any

import bpy
import numpy as np
from bpy.props import BoolProperty, IntProperty, StringProperty

from ...core.animation.travel import Journey, frame_shares, slopes
from ...core.arrays import Floats, index_range
from ...core.checks import InputError, finite_points
from ...core.curves.polylines import at_level
from ...core.curves.smoothing import Polygon
from ...core.geometry import box_diagonal
from ..bridge.arrays import read, world_matrix
from ..bridge.keyframes import fcurves_of, keeping_users_keys, keys_digest, write_keys
from ..bridge.marks import selected_in_spline
from ..bridge.objects import is_deleted, link, new_object, select_only
from ..bridge.output import Output
from ..bridge.polygons import local_polygons, read_polygons
from ..bridge.splines import CurveOutput, add_poly
from ..live.changes import results, results_of
from ..live.recipe import setting
from ..live.tool import LiveTool, stand_free
from .feature import Feature
from .generate import add_result
from .layouts import draw_wrapped, settings_layout
from .operators import Action, checked_frames, frames_of
from .settings import TimingSettings, blend_setting, draw_rule, rule_setting, smoothing_of

MAX_POINTS = 256
_POINT_PATH = re.compile(r"(splines\[\d+\]\.(?:bezier_)?points\[\d+\])\.")


class _Travel(TimingSettings):
    rule: rule_setting("The rule of this point's path")
    blend: blend_setting(animatable=False)
    constant_speed: setting(
        BoolProperty, "Constant Speed", "Cover equal lengths in equal times, not equal spans"
    )


class PointPathSettings(_Travel):
    # The moving point is on the path's parent, and its keys are in the group of this name.
    group: StringProperty()
    first_point: StringProperty()  # Its data path, until it has keys.


def _keys_of(recipe: Any) -> list[Any]:
    target, name = recipe.id_data.parent, recipe.point_path.group
    fcurves = fcurves_of(target.data) if target and target.type == "CURVE" else []
    return [fcurve for fcurve in fcurves if fcurve.group and fcurve.group.name == name]


@dataclass(frozen=True)
class PathOutput(Output):
    way: CurveOutput
    point: str
    frames: Floats
    places: Floats
    loop: bool

    def transformed(self, matrix: Floats) -> "PathOutput":
        return self  # Everything is in the space of the moving point's object already.

    @property
    def topology(self) -> str:
        return ""

    @property
    def figures(self) -> list[str]:
        return ["Loops" if self.loop else "Plays once"]

    def write(self, result: Any, same_topology: bool) -> str:
        curve, settings = result.parent.data, result.split_tweak.settings
        point = curve.path_resolve(self.point)
        fields = ("co", "handle_left", "handle_right") if hasattr(point, "handle_left") else ("co",)
        offsets = [np.subtract(getattr(point, field)[:3], point.co[:3]) for field in fields]
        rates = slopes(self.places, self.loop)
        for field, offset in zip(fields, offsets, strict=True):
            for axis, values in enumerate((self.places + offset).T):
                path = f"{self.point}.{field}"
                write_keys(
                    curve,
                    path,
                    axis,
                    self.frames,
                    values,
                    rates[:, axis],
                    self.loop,
                    settings.group,
                )
        return self.way.write(result, same_topology)


class PointPath(LiveTool):
    name, label, icon = "point_path", "Point Path", "ANIM"
    result_type, settings = "CURVE", PointPathSettings
    keys_other_objects = True

    def place(self, result: Any, sources: list[Any]) -> None:
        result.parent, result.hide_render = sources[0].parent, True
        stand_free(result)

    def read(self, source: Any, recipe: Any, depsgraph: Any) -> list[Polygon]:
        """In the space of the moving point's object, so that moving that object changes nothing."""
        target = recipe.id_data.parent
        if is_deleted(target) or target.type != "CURVE":
            raise InputError("The curve whose point this moves is gone")
        if source.parent == target:
            matrix = np.array(source.matrix_parent_inverse @ source.matrix_basis, float)
            return [
                p.transformed(matrix)
                for p in local_polygons(source.evaluated_get(depsgraph), depsgraph)
            ]
        into_target = np.linalg.pinv(world_matrix(target.evaluated_get(depsgraph)))
        return [polygon.transformed(into_target) for polygon in read_polygons(source, depsgraph)]

    def build(self, recipe: Any, inputs: list[list[Polygon]]) -> PathOutput:
        settings, polygons = recipe.settings, [polygon for own in inputs for polygon in own]
        if len(polygons) != 1:
            raise InputError(f"A point's path needs one spline, not {len(polygons)}")
        keyed = [found[1] for c in _keys_of(recipe) if (found := _POINT_PATH.match(c.data_path))]
        if not keyed and not settings.first_point:
            raise InputError("The point that this moved, or its keys, were deleted")
        point = keyed[0] if keyed else settings.first_point
        curve = smoothing_of(settings.rule, settings.blend).curve(polygons[0]).snapped()
        frames, shares = frame_shares(
            *checked_frames(settings.frame_start, settings.frame_end), curve.closed
        )
        places = Journey(curve, settings.constant_speed, polygons[0].name).places(shares)
        (line,) = at_level([curve], 4)
        settings.first_point = ""
        way = CurveOutput([Polygon(line.points, line.closed)], [])
        return PathOutput(way, point, frames, places, curve.closed)

    def keys_digest(self, result: Any) -> str:
        return keys_digest(_keys_of(result.split_tweak), with_paths=False)

    def draw_settings(self, layout: Any, settings: Any) -> None:
        draw_rule(layout, settings)
        for name in ("frame_start", "frame_end", "constant_speed"):
            layout.prop(settings, name)


def _selected_points(context: Any) -> list[tuple[Any, str, Floats]]:
    """The object, data path and place of each: in Edit Mode those selected, and otherwise all."""
    found, is_editing = [], context.mode == "EDIT_CURVE"
    for obj in _curves(context):
        for number, spline in enumerate(obj.data.splines):
            field, width = ("bezier_points", 3) if spline.type == "BEZIER" else ("points", 4)
            places = read(getattr(spline, field), "co", width)[:, :3]
            chosen = selected_in_spline(spline) if is_editing else range(len(places))
            found += [(obj, f"splines[{number}].{field}[{n}]", places[n]) for n in chosen]
    return found


def _curves(context: Any) -> list[Any]:
    objects = context.objects_in_mode if context.mode == "EDIT_CURVE" else context.selected_objects
    return [obj for obj in objects if obj.type == "CURVE" and not results([obj])]


def _has_path(obj: Any, point: str) -> bool:
    paths = [path for path in results(obj.children) if path.split_tweak.tool == PointPath.name]
    return any(
        c.data_path.startswith(f"{point}.") for path in paths for c in _keys_of(path.split_tweak)
    )


class SPLIT_TWEAK_OT_add_point_paths(Action, _Travel, bpy.types.Operator):
    """Give each selected control point a path of its own to travel along, which you then shape"""

    bl_idname, bl_label = "split_tweak.add_point_paths", "Add Point Paths"
    needs_object_mode = False
    tool = PointPath()
    points: IntProperty(
        name="Points",
        description="Control points of each path",
        default=4,
        min=2,
        max=1000,
        soft_max=12,
    )
    loop: BoolProperty(
        name="Loop", description="Closed paths, travelled again and again", default=True
    )

    @classmethod
    def obstacle(cls, context: Any) -> str | None:
        usable = context.mode in ("OBJECT", "EDIT_CURVE") and _curves(context)
        return None if usable else "Select control curves, or some of their points in Edit Mode"

    def run(self, context: Any) -> None:
        first, last = frames_of(self, context.scene)
        if self.loop and self.points < 3:
            raise InputError("A looping path needs 3 points or more")
        selected = _selected_points(context)
        if len(selected) > MAX_POINTS:
            raise InputError(
                f"{len(selected):,} points are over the limit of {MAX_POINTS} at a time"
            )
        chosen = [
            (obj, point, place) for obj, point, place in selected if not _has_path(obj, point)
        ]
        if not chosen:
            raise InputError(f"Select a point of '{_curves(context)[0].name}' that has no path yet")
        finite_points([place for _, _, place in chosen], f"'{chosen[0][0].name}'")
        if context.mode != "OBJECT":
            bpy.ops.object.mode_set(mode="OBJECT")

        settings = {"rule": self.rule, "blend": self.blend, "constant_speed": self.constant_speed}
        settings |= {"frame_start": first, "frame_end": last}
        made = []
        for obj, point, place in chosen:
            controls = self._controls(obj, place, context)
            own = {"group": f"Path {uuid.uuid4().hex[:8]}", "first_point": point}
            with keeping_users_keys(obj.data, lambda path: path.startswith(f"{point}."), self.warn):  # noqa: B023
                add_result(context, self.tool, [controls], settings | own)
            made.append(controls)
        select_only(context, *made)  # So that Tab goes straight to their points.

    def draw(self, context: Any) -> None:
        layout = settings_layout(self.layout)
        self.tool.draw_settings(layout, self)
        layout.prop(self, "points")
        layout.prop(self, "loop")

    def _controls(self, obj: Any, place: Floats, context: Any) -> Any:
        """A small loop from the point, or a line up from it."""
        size = box_diagonal(np.array(obj.bound_box)) / 8 or 0.25
        turns = index_range(self.points) * 2 * np.pi / self.points
        shape = np.column_stack([np.cos(turns) - 1, 0 * turns, np.sin(turns)])
        if not self.loop:
            shape = np.linspace((0, 0, 0), (0, 0, 2), self.points)
        controls = new_object(f"{obj.name} Path Controls", "CURVE")
        add_poly(controls.data, Polygon(size * shape, self.loop))
        controls.parent, controls.location = obj, place
        controls.show_in_front = controls.hide_render = True
        link(context, controls)
        return controls


def _draw(layout: Any, context: Any) -> None:
    """The settings of the path whose controls are active, so that both are edited in one place."""
    paths = (
        [r for r in results_of(context.object) if r.split_tweak.tool == PointPath.name]
        if context.object
        else []
    )
    if paths:
        box = layout.box()
        box.label(text=paths[0].name, icon=PointPath.icon, translate=False)
        if paths[0].split_tweak.problem:
            draw_wrapped(box, context, paths[0].split_tweak.problem, "ERROR")
        PointPath().draw_settings(settings_layout(box), paths[0].split_tweak.settings)


FEATURE = Feature.of_live_tools(
    "animation", SPLIT_TWEAK_OT_add_point_paths, panel_body=("animation", _draw)
)
