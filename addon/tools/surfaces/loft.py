"""Loft: a surface across section curves."""

from __future__ import annotations

import math
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

import bpy

from ...bridge import props
from ...bridge.context import Context
from ...kit.feature import Feature
from ...kit.generate import Generate
from ...kit.section_list import SECTIONS, draw_sections
from ...kit.selection import Takes
from ...kit.settings import RULE_ITEMS, blend_setting, smoothing_by, smoothing_of
from ...kit.surface_tool import (
    SectionTool,
    TwoWaySettings,
    draw_levels_across,
    finished,
    levels_across,
    sections_of,
)
from ...live.tool import Result

if TYPE_CHECKING:
    from ....core.curves.smoothing import Polygon
    from ...bridge.surfaces import SurfaceOutput


class LoftSettings(TwoWaySettings):
    closed: bool = props.switch("Closed", "Join the last section to the first")
    rule_across: str = props.choice(
        "Shape",
        "The rule from section to section",
        (
            ("SAME", "Same", "The rule along the sections", 0),
            *RULE_ITEMS,
            ("STRAIGHT", "Straight", "Straight from each section to the next", 6),
        ),
    )
    blend_across: float = blend_setting()


class Loft(SectionTool[LoftSettings]):
    name, label, settings = "loft", "Loft", LoftSettings
    icon = "SURFACE_NSURFACE"

    def build(self, result: Result[LoftSettings], inputs: list[list[Polygon]]) -> SurfaceOutput:
        import numpy as np

        from ....core.surfaces.loft import Across, arranged, loft
        from ...kit.sections import listed_sections

        settings, recipe = result.settings, result.recipe
        by_source = {number: sections_of(own, settings) for number, own in enumerate(inputs)}
        sections = listed_sections(recipe, by_source, partial(arranged, closed=settings.closed))

        smoothing = replace(smoothing_of(settings), corner_angle=math.inf)
        if settings.rule_across != "SAME":
            own = smoothing_by(settings.rule_across, settings.blend_across)
            smoothing = replace(smoothing, blend=own.blend, spacing_aware=own.spacing_aware)
        is_straight = settings.rule_across == "STRAIGHT"
        creases = np.flatnonzero([entry.sharp or is_straight for entry in SECTIONS.of(recipe)])
        across = Across(smoothing, levels_across(settings), settings.closed, creases)
        return finished(settings, loft(sections, settings.levels, across))

    def draw_own(self, layout: bpy.types.UILayout, settings: LoftSettings) -> None:
        layout.label(text="Across the Sections")
        layout.prop(settings, "rule_across")
        if settings.rule_across == "BLEND":
            layout.prop(settings, "blend_across")
        draw_levels_across(layout, settings)
        layout.prop(settings, "closed")

    def draw_extras(self, layout: bpy.types.UILayout, result: Result[LoftSettings]) -> None:
        draw_sections(layout, result.recipe, "Sections", creases=True)


class SPLIT_TWEAK_OT_loft(Generate[LoftSettings], bpy.types.Operator):
    """Make a smooth surface across the selected section curves"""

    bl_idname, bl_label = "split_tweak.loft", "Loft"
    tool, takes = Loft(), Takes("Select two or more section curves", likes_several=True)

    def complete(self, settings: LoftSettings, context: Context) -> None:
        settings.own_levels |= self.implies("levels_across", "own_levels")


FEATURE = Feature.generating(SPLIT_TWEAK_OT_loft)
