"""Extrude Straight: the cylindrical surface that curves sweep out as they move straight."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import bpy

from ...bridge import props
from ...kit.feature import Feature
from ...kit.generate import Generate
from ...kit.layouts import draw_props
from ...kit.surface_tool import Placed, PlacedTool, SurfaceSettings, each_profile, finished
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


class Cylindrical(PlacedTool[CylindricalSettings]):
    name, label, settings = "cylindrical", "Cylindrical", CylindricalSettings
    icon = "SURFACE_NCYLINDER"

    def build(self, result: Result[CylindricalSettings], inputs: list[Placed]) -> SurfaceOutput:
        from ....core.surfaces.cylindrical import cylindrical

        settings = result.settings
        surfaces = [
            cylindrical(
                own, settings.levels, matrix[:3, :3] @ settings.direction[:], settings.steps
            )
            for own, matrix in each_profile(inputs, settings, settings.steps)
        ]
        return finished(settings, *surfaces)

    def draw_own(self, layout: bpy.types.UILayout, settings: CylindricalSettings) -> None:
        draw_props(layout, settings, "direction", "steps")


class SPLIT_TWEAK_OT_cylindrical(Generate[CylindricalSettings], bpy.types.Operator):
    """Sweep the selected curves straight along a direction: a cylindrical surface"""

    bl_idname, bl_label = "split_tweak.cylindrical", "Extrude Straight"
    tool = Cylindrical()


FEATURE = Feature.generating(SPLIT_TWEAK_OT_cylindrical)
