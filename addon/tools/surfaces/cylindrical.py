"""Extrude Straight: the cylindrical surface that curves sweep out as they move straight."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import bpy

from ...bridge import props
from ...kit.feature import Feature
from ...kit.generate import Generate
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


class CylindricalSettings(SurfaceSettings):
    direction: Sequence[float] = props.vector(
        "Direction",
        "Which way and how far, in the source's space",
        (0, 0, 1),
        animatable=True,
        subtype="XYZ",
    )
    steps: int = props.integer("Steps", "Quads along the direction", 1, min=1, soft_max=256)
    holes: bool = holes_setting()


class Cylindrical(PlacedTool[CylindricalSettings]):
    name, label, settings = "cylindrical", "Cylindrical", CylindricalSettings
    icon = "SURFACE_NCYLINDER"

    def build(self, result: Result[CylindricalSettings], inputs: list[Placed]) -> SurfaceOutput:

        from ....core.surfaces.cylindrical import cylindrical

        settings = result.settings
        steps = settings.segments_across or settings.steps
        profiles = each_profile(inputs, settings, steps, settings.holes)
        made = [
            [
                cylindrical(
                    own, density_along(settings), matrix[:3, :3] @ settings.direction[:], steps
                )
            ]
            for own, matrix in profiles
        ]
        return finished(settings, *nested_like([own for own, _ in profiles], made))

    def draw_own(self, layout: bpy.types.UILayout, settings: CylindricalSettings) -> None:
        layout.prop(settings, "direction")
        draw_steps(layout, settings)


class SPLIT_TWEAK_OT_cylindrical(Generate[CylindricalSettings], bpy.types.Operator):
    """Sweep the selected curves straight along a direction: a cylindrical surface"""

    bl_idname, bl_label = "split_tweak.cylindrical", "Extrude Straight"
    tool, takes = Cylindrical(), CURVES._replace(types=PROFILE_SOURCES)


FEATURE = Feature.generating(SPLIT_TWEAK_OT_cylindrical)
