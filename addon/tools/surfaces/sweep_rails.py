"""Sweep Two Rails: a profile, which is the first source, between two rails."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

import bpy

from ....core.errors import InputError
from ...bridge import props
from ...bridge.context import Context
from ...kit.feature import Feature
from ...kit.generate import Generate
from ...kit.layouts import draw_props, settings_layout
from ...kit.section_list import NEEDS_ALIGNMENT, SECTIONS, draw_sections
from ...kit.selection import Takes
from ...kit.surface_tool import (
    Placed,
    PlacedTool,
    TwoWaySettings,
    draw_levels_across,
    finished,
    levels_across,
    sections_of,
)
from ...live.tool import Result

if TYPE_CHECKING:
    from ...bridge.surfaces import SurfaceOutput


class RailSettings(TwoWaySettings):
    keep_height: bool = props.switch(
        "Keep Height", "Keep the profile's height where the rails part or narrow"
    )
    flip_rail: bool = props.switch("Flip Rail", "Read the second rail the other way")
    shift_rail: float = props.number(
        "Shift Rail", "Where a closed second rail begins", step=100, precision=1
    )


class SweepRails(PlacedTool[RailSettings]):
    name, label, settings = "sweep_rails", "Sweep Two Rails", RailSettings
    icon = "SURFACE_NCURVE"
    least_sources = 2

    def build(self, result: Result[RailSettings], inputs: list[Placed]) -> SurfaceOutput:
        from ....core.surfaces.alignment import following, in_given_order
        from ....core.surfaces.sections import are_closed
        from ....core.surfaces.sweep import laying_matrix, sweep_rails
        from ...kit.sections import listed_sections

        settings, recipe = result.settings, result.recipe
        drawn, *others = (sections_of(polygons, settings) for polygons, _ in inputs)
        rails = [rail for own in others for rail in own if not rail.is_point]
        if len(rails) != 2:
            raise InputError(
                f"Beside the profile, {drawn[0].name}, two rails are needed, not {len(rails)}"
            )
        are_closed(rails)
        if NEEDS_ALIGNMENT.of(recipe) or not SECTIONS.of(recipe):
            second = following(rails[0], rails[1], rails[0].curve.spans != rails[1].curve.spans)
            settings.flip_rail, settings.shift_rail = second.flip, second.shift
        rails[1] = replace(rails[1], flip=settings.flip_rail, shift=settings.shift_rail)
        laid = {0: [profile.transformed(laying_matrix(profile)) for profile in drawn]}
        profiles = listed_sections(recipe, laid, in_given_order)
        surface = sweep_rails(
            profiles, settings.levels, rails, levels_across(settings), settings.keep_height
        )
        return finished(settings, surface)

    def draw_own(self, layout: bpy.types.UILayout, settings: RailSettings) -> None:
        layout.label(text="Along the Rails")
        draw_levels_across(layout, settings)
        layout.prop(settings, "keep_height")

    def draw_extras(self, layout: bpy.types.UILayout, result: Result[RailSettings]) -> None:
        draw_props(settings_layout(layout), result.settings, "flip_rail", "shift_rail")
        draw_sections(layout, result.recipe, "Profiles")


class SPLIT_TWEAK_OT_sweep_rails(Generate[RailSettings], bpy.types.Operator):
    """Sweep the active profile curve between two selected rails"""

    bl_idname, bl_label = "split_tweak.sweep_rails", "Sweep Two Rails"
    tool = SweepRails()
    takes = Takes(
        "Select two rails, and the profile last", least=2, active_first=True, needs_active=True
    )

    def complete(self, settings: RailSettings, context: Context) -> None:
        settings.own_levels |= self.implies("levels_across", "own_levels")


FEATURE = Feature.generating(SPLIT_TWEAK_OT_sweep_rails)
