"""Bridge Straight: a ruled surface between two curves."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING

import bpy

from ....core.errors import InputError
from ...kit.feature import Feature
from ...kit.generate import Generate
from ...kit.section_list import draw_sections
from ...kit.selection import Takes
from ...kit.settings import levels_setting
from ...kit.surface_tool import SectionTool, SurfaceSettings, finished, sections_of
from ...live.tool import Result

if TYPE_CHECKING:
    from ....core.curves.smoothing import Polygon
    from ...bridge.surfaces import SurfaceOutput


class RuledSettings(SurfaceSettings):
    levels_across: int = levels_setting("Each level doubles the quads along the straight lines", 0)


class Ruled(SectionTool[RuledSettings]):
    name, label, settings = "ruled", "Ruled", RuledSettings
    icon = "MOD_LATTICE"

    def build(self, result: Result[RuledSettings], inputs: list[list[Polygon]]) -> SurfaceOutput:
        from ....core.curves.smoothing import Smoothing
        from ....core.surfaces.loft import Across, arranged, loft
        from ...kit.sections import listed_sections

        settings, names = result.settings, [polygon.name for own in inputs for polygon in own]
        if len(names) != 2:
            raise InputError(
                f"A ruled surface needs two curves, not {len(names)}: {', '.join(names[:4])}"
            )
        by_source = {number: sections_of(own, settings) for number, own in enumerate(inputs)}
        sections = listed_sections(result.recipe, by_source, partial(arranged, closed=False))
        across = Across(Smoothing(), settings.levels_across, closed=False)
        return finished(settings, loft(sections, settings.levels, across))

    def draw_own(self, layout: bpy.types.UILayout, settings: RuledSettings) -> None:
        layout.prop(settings, "levels_across", text="Across")

    def draw_extras(self, layout: bpy.types.UILayout, result: Result[RuledSettings]) -> None:
        draw_sections(layout, result.recipe, "Curves")


class SPLIT_TWEAK_OT_ruled(Generate[RuledSettings], bpy.types.Operator):
    """Join two selected curves by straight lines: a ruled surface"""

    bl_idname, bl_label = "split_tweak.ruled", "Bridge Straight"
    tool, takes = Ruled(), Takes("Select two curves", likes_several=True)


FEATURE = Feature.generating(SPLIT_TWEAK_OT_ruled)
