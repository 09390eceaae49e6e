"""Loft: a surface across section curves."""

from dataclasses import replace
from typing import Any

import bpy
import numpy as np
from bpy.props import BoolProperty, EnumProperty

from ...core.curves.smoothing import Polygon
from ...core.surfaces.loft import Across, arranged, loft
from ..bridge.surfaces import SurfaceOutput
from ..live.recipe import setting
from .feature import Feature
from .section_list import draw_sections, listed_sections
from .settings import RULE_ITEMS, RuleSettings, blend_setting, draw_rule, smoothing_of
from .surface_tool import GenerateSurface, SecondLevels, SurfaceSettings, SurfaceTool


class LoftSettings(RuleSettings, SurfaceSettings, SecondLevels):
    closed: setting(BoolProperty, "Closed", "Join the last section to the first")
    rule_across: setting(
        EnumProperty,
        "Rule",
        "The rule from section to section",
        items=(
            ("SAME", "Same", "The rule along the sections", 0),
            *RULE_ITEMS,
            ("STRAIGHT", "Straight", "Straight from each section to the next", 6),
        ),
    )
    blend_across: blend_setting()


class Loft(SurfaceTool):
    name, label, icon, settings = "loft", "Loft", "SURFACE_NSURFACE", LoftSettings

    def build(self, recipe: Any, inputs: list[list[Polygon]]) -> SurfaceOutput:
        settings = recipe.settings
        by_source = {number: self.sections(settings, own) for number, own in enumerate(inputs)}
        sections = listed_sections(
            recipe, by_source, lambda found: arranged(found, settings.closed)
        )

        smoothing = replace(settings.smoothing(), corner_angle=np.inf)
        if settings.rule_across != "SAME":
            shared = {"trim": smoothing.trim, "through_all": smoothing.through_all}
            smoothing = smoothing_of(settings.rule_across, settings.blend_across, **shared)
        creases = [entry.sharp or settings.rule_across == "STRAIGHT" for entry in recipe.sections]
        across = Across(smoothing, settings.across_levels, settings.closed, np.flatnonzero(creases))
        return settings.output(loft(sections, settings.levels, across))

    def draw_own(self, layout: Any, settings: Any) -> None:
        layout.label(text="Across the Sections")
        draw_rule(layout, settings, "rule_across", "blend_across")
        settings.draw_levels_across(layout)
        layout.prop(settings, "closed")

    def draw_extras(self, layout: Any, recipe: Any) -> None:
        draw_sections(layout, recipe, "Sections", creases=True)


class SPLIT_TWEAK_OT_loft(GenerateSurface, LoftSettings, bpy.types.Operator):
    """Make a smooth surface across the selected section curves"""

    bl_idname, bl_label = "split_tweak.loft", "Loft"
    tool = Loft()
    nothing_selected = "Select two or more section curves"


FEATURE = Feature.of_live_tools("surfaces", SPLIT_TWEAK_OT_loft)
