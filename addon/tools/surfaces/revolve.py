"""Revolve: what curves sweep out as they turn about an axis."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import bpy

from ...bridge import props
from ...bridge.context import Context
from ...kit.feature import Feature
from ...kit.generate import Generate
from ...kit.layouts import draw_props
from ...kit.surface_tool import Placed, PlacedTool, SurfaceSettings, each_profile, finished
from ...live.tool import Result

if TYPE_CHECKING:
    from ...bridge.surfaces import SurfaceOutput


class RevolveSettings(SurfaceSettings):
    axis: str = props.choice(
        "Axis",
        "The source's axis to turn about",
        (("X", "X", "", 1), ("Y", "Y", "", 2), ("Z", "Z", "", 3), ("CUSTOM", "Custom", "", 4)),
        "Z",
    )
    direction: Sequence[float] = props.vector(
        "Direction",
        "Of a custom axis, in the source's space",
        (0, 0, 1),
        animatable=True,
        subtype="XYZ",
    )
    center: Sequence[float] = props.vector(
        "Through", "A point of a custom axis, in the source's space", animatable=True, subtype="XYZ"
    )
    angle: float = props.angle(
        "Angle", "How far to turn", math.tau, animatable=True, min=-math.tau, max=math.tau, step=500
    )
    steps: int = props.integer("Steps", "Quads around the axis", 32, min=1, soft_max=256)


class Revolve(PlacedTool[RevolveSettings]):
    name, label, settings = "revolve", "Revolve", RevolveSettings
    icon = "MOD_SCREW"

    def build(self, result: Result[RevolveSettings], inputs: list[Placed]) -> SurfaceOutput:
        import numpy as np

        from ....core.geometry import transformed, unit
        from ....core.surfaces.revolution import revolve

        settings, surfaces = result.settings, []
        if settings.axis == "CUSTOM":
            centre, axis = np.array(settings.center), np.array(settings.direction)
        else:
            centre, axis = np.zeros(3), np.eye(3)["XYZ".index(settings.axis)]
        for profile, matrix in each_profile(inputs, settings, settings.steps):
            line = transformed(centre, matrix), matrix[:3, :3] @ axis
            surfaces += revolve(profile, settings.levels, *line, settings.angle, settings.steps)
        output = finished(settings, *surfaces)
        heights = np.concatenate([s.net[:, 0] for s in surfaces]) @ unit(line[1])
        if np.ptp(heights) > 1e-6 * np.ptp(surfaces[0].net):
            return output
        flat = "The profile lies across the axis, so this is flat: try another axis"
        return replace(output, warnings=[flat])

    def draw_own(self, layout: bpy.types.UILayout, settings: RevolveSettings) -> None:
        layout.prop(settings, "axis")
        if settings.axis == "CUSTOM":
            draw_props(layout, settings, "direction", "center")
        draw_props(layout, settings, "angle", "steps")


class SPLIT_TWEAK_OT_revolve(Generate[RevolveSettings], bpy.types.Operator):
    """Turn the selected curves about an axis of their own"""

    bl_idname, bl_label = "split_tweak.revolve", "Revolve"
    tool = Revolve()

    def complete(self, settings: RevolveSettings, context: Context) -> None:
        if self.implies("direction", "axis") or self.implies("center", "axis"):
            settings.axis = "CUSTOM"


FEATURE = Feature.generating(SPLIT_TWEAK_OT_revolve)
