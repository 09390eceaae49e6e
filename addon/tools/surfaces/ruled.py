"""Bridge Straight: a ruled surface between two curves."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING

import bpy

from ....core.errors import InputError
from ...kit.feature import Feature
from ...kit.generate import Generate
from ...kit.layouts import draw_props
from ...kit.section_list import draw_sections
from ...kit.selection import Takes
from ...kit.settings import levels_setting
from ...kit.surface_settings import (
    SurfaceSettings,
    density_along,
    finished,
    match_corners_setting,
    sections_of,
)
from ...kit.surface_tool import SectionTool
from ...live.tool import Result

if TYPE_CHECKING:
    from ....core.curves.smoothing import Polygon
    from ...bridge.surfaces import SurfaceOutput


class RuledSettings(SurfaceSettings):
    levels_across: int = levels_setting("Each level doubles the quads along the straight lines", 0)
    match_corners: bool = match_corners_setting()


class Ruled(SectionTool[RuledSettings]):
    name, label, settings = "ruled", "Ruled", RuledSettings
    icon = "MOD_LATTICE"

    def build(self, result: Result[RuledSettings], inputs: list[list[Polygon]]) -> SurfaceOutput:

        from ....core.curves.smoothing import Smoothing
        from ....core.surfaces.arranging import arranged
        from ....core.surfaces.loft import Across, loft
        from ....core.surfaces.rows import Density
        from ...kit.sections import listed_sections

        settings, names = result.settings, [polygon.name for own in inputs for polygon in own]
        if len(names) != 2:
            raise InputError(
                f"A ruled surface needs two curves, not {len(names)}: {', '.join(names[:4])}"
            )
        by_source = {number: sections_of(own, settings) for number, own in enumerate(inputs)}
        sections = listed_sections(result.recipe, by_source, partial(arranged, closed=False))
        density = Density(settings.levels_across, settings.segments_across)
        across = Across(Smoothing(), density, closed=False, by_corners=settings.match_corners)
        return finished(settings, loft(sections, density_along(settings), across))

    def draw_own(self, layout: bpy.types.UILayout, settings: RuledSettings) -> None:
        layout.label(text="Across")
        draw_props(layout, settings, "levels_across", "segments_across")

    def draw_extras(self, layout: bpy.types.UILayout, result: Result[RuledSettings]) -> None:
        draw_sections(layout, result.recipe, "Curves")


class SPLIT_TWEAK_OT_ruled(Generate[RuledSettings], bpy.types.Operator):
    """Join two selected curves by straight lines: a ruled surface"""

    bl_idname, bl_label = "split_tweak.ruled", "Bridge Straight"
    tool, takes = Ruled(), Takes("Select two curves", likes_several=True)


FEATURE = Feature.generating(SPLIT_TWEAK_OT_ruled)
