"""The keyframes on a curve's control points, and the output of a path that keeps them current."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import bpy
import numpy as np

from ....core.animation.travel import slopes
from ....core.arrays import Floats
from ....core.geometry import arc_lengths, with_closing_point
from ...bridge.arrays import points_of, read
from ...bridge.marks import selected_in_spline
from ...bridge.objects import curve_of
from ...bridge.output import Output
from ...bridge.splines import CurveOutput
from ...bridge.timing import Channel, Concerns, curves_of, rewrite

_POINT_PATH = re.compile(r"(splines\[\d+\]\.(?:bezier_)?points\[\d+\])\.")


class ControlPoint(NamedTuple):
    object: bpy.types.Object
    path: str  # From the curve's data.
    place: Floats
    along: float  # Its share of the way along its spline.

    @property
    def spline(self) -> tuple[bpy.types.Object, str]:
        return self.object, self.path.partition(".")[0]

    def holds(self, data_path: str) -> bool:
        return data_path.startswith(f"{self.path}.")


def control_points(obj: bpy.types.Object, only_selected: bool) -> Iterator[ControlPoint]:
    for number, spline in enumerate(curve_of(obj).splines):
        kind, width = ("bezier_points", 3) if spline.type == "BEZIER" else ("points", 4)
        places = read(points_of(spline), "co", width)[:, :3]
        along = arc_lengths(with_closing_point(places, spline.use_cyclic_u))
        along /= along[-1] or 1
        for n in selected_in_spline(spline) if only_selected else range(len(places)):
            yield ControlPoint(obj, f"splines[{number}].{kind}[{n}]", places[n], float(along[n]))


def keys_in_group(target: bpy.types.Object | None, group: str) -> list[bpy.types.FCurve]:
    """Keys are found by their group's name, since Blender renumbers them as points come and go."""
    return curves_of(
        curve_of(target) if target and target.type == "CURVE" else None, in_group(group)
    )


def in_group(group: str) -> Concerns:
    return lambda fcurve: bool(fcurve.group and fcurve.group.name == group)


def keyed_point(target: bpy.types.Object | None, group: str) -> str | None:
    found = (_POINT_PATH.match(fcurve.data_path) for fcurve in keys_in_group(target, group))
    return next((match[1] for match in found if match), None)


@dataclass(frozen=True)
class PathOutput(Output):
    way: CurveOutput
    point: str
    group: str
    frames: Floats
    places: Floats
    loop: bool

    def transformed(self, matrix: Floats) -> PathOutput:
        return self  # Everything is in the space of the moving point's object already.

    @property
    def topology(self) -> str:
        return ""

    def write(self, result: bpy.types.Object, same_topology: bool) -> str:
        assert result.parent
        curve, rates = curve_of(result.parent), slopes(self.places, self.loop)
        fields = ("co", "handle_left", "handle_right") if "bezier" in self.point else ("co",)
        paths = [f"{self.point}.{name}" for name in fields]
        now = np.array([np.array(curve.path_resolve(path))[:3] for path in paths], float)
        channels = [
            Channel(path, self.frames, self.places + offset, rates, self.loop, self.group)
            for path, offset in zip(paths, now - now[0], strict=True)
        ]
        rewrite(curve, channels, in_group(self.group))
        return self.way.write(result, same_topology)
