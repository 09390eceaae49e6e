"""Revolve: what curves sweep out as they turn about an axis."""

from __future__ import annotations

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING

import bpy

from ....core.errors import InputError
from ...bridge import props
from ...bridge.context import Context
from ...kit.feature import Feature
from ...kit.generate import Generate
from ...kit.layouts import draw_props
from ...kit.selection import CURVES
from ...kit.surface_settings import (
    SurfaceSettings,
    density_along,
    draw_steps,
    finished,
    holes_setting,
)
from ...kit.surface_tool import PROFILE_SOURCES, Placed, PlacedTool, each_profile, nested_like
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
    holes: bool = holes_setting()
    close_ends: bool = props.switch(
        "Close on Axis", "Put an end on the axis if it is within 1% of the size", absent=False
    )


class Revolve(PlacedTool[RevolveSettings]):
    name, label, settings = "revolve", "Revolve", RevolveSettings
    icon = "MOD_SCREW"

    def build(self, result: Result[RevolveSettings], inputs: list[Placed]) -> SurfaceOutput:

        import numpy as np

        from ....core.surfaces.outlines import outline_of
        from ....core.surfaces.revolution import Axis, revolve

        settings = result.settings
        steps = settings.segments_across or settings.steps
        if settings.axis == "CUSTOM":
            local = Axis(np.array(settings.center), np.array(settings.direction))
        else:
            local = Axis(np.zeros(3), np.eye(3)["XYZ".index(settings.axis)])
        held = []
        for polygons, matrix in inputs:
            axis = local.transformed(matrix)
            closed = map(axis.closing, polygons) if settings.close_ends else polygons
            held.append(Placed([axis.holding(own) for own in closed], matrix))
        profiles = [
            (own, local.transformed(matrix))
            for own, matrix in each_profile(held, settings, steps, settings.holes)
        ]
        made = [
            revolve(own, density_along(settings), axis, settings.angle, steps)
            for own, axis in profiles
        ]
        output = finished(settings, *nested_like([own for own, _ in profiles], made))
        if not all(axis.is_flat(outline_of([own])) for own, axis in profiles):
            return output
        flat = "The profile lies across the axis, so this is flat: try another axis"
        return replace(output, warnings=[flat])

    def draw_own(self, layout: bpy.types.UILayout, settings: RevolveSettings) -> None:
        layout.prop(settings, "axis")
        if settings.axis == "CUSTOM":
            draw_props(layout, settings, "direction", "center")
        layout.prop(settings, "angle")
        draw_steps(layout, settings)
        layout.prop(settings, "close_ends")


class SPLIT_TWEAK_OT_revolve(Generate[RevolveSettings], bpy.types.Operator):
    """Turn the selected curves about an axis of their own"""

    bl_idname, bl_label = "split_tweak.revolve", "Revolve"
    tool, takes = Revolve(), CURVES._replace(types=PROFILE_SOURCES)
    axis: str
    close_ends: bool

    def prefill(self, context: Context) -> None:
        import numpy as np

        from ....core.geometry import transformed
        from ....core.surfaces.revolution import centre_between_ends, likely_axis
        from ...bridge.arrays import evaluated_matrix
        from ...live.sources import drawn_polygons

        super().prefill(context)
        self.close_ends |= not self.is_given("close_ends")
        if any(map(self.is_given, ("axis", "direction", "center"))):
            return
        depsgraph = context.evaluated_depsgraph_get()
        with suppress(InputError):  # The build reports it.
            for source in self.takes.chosen(context)[:1]:
                into_source = np.linalg.pinv(evaluated_matrix(source, depsgraph))
                drawn = [own.as_drawn(3) for own in drawn_polygons(source, depsgraph)]
                points = transformed(np.concatenate([own.points for own in drawn]), into_source)
                direction = np.eye(3)[number := likely_axis(points)]
                centre = centre_between_ends(points, direction)
                self.axis = "XYZ"[number]
                if centre is not None and len(drawn) == 1 and not drawn[0].closed:
                    self.axis, self.center, self.direction = (
                        "CUSTOM",
                        centre.tolist(),
                        direction.tolist(),
                    )

    def complete(self, settings: RevolveSettings, context: Context) -> None:
        if self.implies("direction", "axis") or self.implies("center", "axis"):
            settings.axis = "CUSTOM"


FEATURE = Feature.generating(SPLIT_TWEAK_OT_revolve)
