"""A point's path: a live result that draws the way, and keeps the point's keyframes current."""

from __future__ import annotations

from typing import TYPE_CHECKING

import bpy

from ....core.errors import InputError
from ...bridge import props
from ...bridge.context import Context
from ...bridge.objects import curve_of, is_deleted
from ...bridge.playback import checked_frames
from ...kit.layouts import draw_props
from ...kit.settings import (
    blend_setting,
    draw_rule,
    end_setting,
    rule_setting,
    smoothing_by,
    start_setting,
)
from ...live.changes import on_recipe_edit
from ...live.recipe import Settings, is_quiet, quietly, results
from ...live.tool import LiveTool, Result, stand_free

if TYPE_CHECKING:
    from ....core.curves.smoothing import Polygon
    from ...bridge.output import Output


# What the paths that were made together have in common.
_SHARED = ("frame_start", "frame_end", "waves_along", "waves_across")


def _waves_setting(name: str, way: str) -> float:
    tip = f"By how many whole trips the points fall behind, {way}. Below 0 it runs the other way"
    return props.number(name, tip, soft_min=-4, soft_max=4, absent=0)


class Travel(Settings):
    frame_start: int = start_setting()
    frame_end: int = end_setting()
    rule: str = rule_setting("The rule of this point's path")
    blend: float = blend_setting(animatable=False)
    constant_speed: bool = props.switch(
        "Constant Speed", "Cover equal lengths in equal times, not equal spans"
    )
    waves_along: float = _waves_setting("Waves Along", "from one end of its curve to the other")
    waves_across: float = _waves_setting("Waves Across", "from the first curve to the last")


class PointPathSettings(Travel):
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

        keys, target = keys_of(result), result.object.parent
        if keys and target and is_only_retimed(curve_of(target), in_group(result.settings.group)):
            return ""
        return keys_digest(keys, with_paths=False)

    def adopt_keys(self, result: Result[PointPathSettings]) -> None:
        from ...bridge.timing import adopt
        from .point_keys import in_group

        stored, target = result.written.motion, result.object.parent
        if stored and target and self.keys_digest(result) == stored:
            adopt(curve_of(target), in_group(result.settings.group))

    def draw_settings(self, layout: bpy.types.UILayout, settings: Travel) -> None:
        draw_rule(layout, settings)
        draw_props(layout, settings, "frame_start", "frame_end", "constant_speed")
        draw_props(layout, settings, "waves_along", "waves_across")


TOOL = PointPath()


def keys_of(path: Result[PointPathSettings]) -> list[bpy.types.FCurve]:
    from . import point_keys

    return point_keys.keys_in_group(path.object.parent, path.settings.group)


def share_with_troupe(obj: bpy.types.Object, context: Context) -> None:
    if is_quiet() or not (path := TOOL.result(obj)) or not path.settings.troupe:
        return
    values = {name: getattr(path.settings, name) for name in _SHARED}
    behind = [
        own
        for own in filter(None, map(TOOL.result, results()))
        if own.settings.troupe == path.settings.troupe and own.object.is_editable
        if any(getattr(own.settings, name) != value for name, value in values.items())
    ]
    with quietly():
        for own in behind:
            for name, value in values.items():
                setattr(own.settings, name, value)
    for own in behind:
        on_recipe_edit(own.object, context)
