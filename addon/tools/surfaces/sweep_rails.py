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
from ...kit.surface_settings import (
    TwoWaySettings,
    density_across,
    density_along,
    draw_density_across,
    finished,
    sections_of,
)
from ...kit.surface_tool import Placed, PlacedTool
from ...live.recipe import Recipe
from ...live.tool import Result

if TYPE_CHECKING:
    from ....core.surfaces.arranging import Arranged
    from ....core.surfaces.sections import Section
    from ...bridge.surfaces import SurfaceOutput


class RailSettings(TwoWaySettings):
    keep_height: bool = props.switch(
        "Keep Height", "Keep the profile's height where the rails part or narrow"
    )
    flip_rail: bool = props.switch("Flip Rail", "Read the second rail the other way")
    shift_rail: float = props.number(
        "Shift Rail", "Where a closed second rail begins", step=100, precision=1
    )
    placement: str = props.choice(
        "Profile",
        "Where the profiles are taken to be",
        (
            ("AUTO", "Automatic", "In Place if they stand on the rails, else Fitted", 0),
            ("IN_PLACE", "In Place", "The surface passes through each profile where it stands", 1),
            (
                "FITTED",
                "Fitted",
                "Anywhere: each is stood upright on the rails. Several are spread evenly",
                2,
            ),
        ),
        "AUTO",
        absent="FITTED",
    )


class SweepRails(PlacedTool[RailSettings]):
    name, label, settings = "sweep_rails", "Sweep Two Rails", RailSettings
    icon = "SURFACE_NCURVE"
    least_sources = 2

    def build(self, result: Result[RailSettings], inputs: list[Placed]) -> SurfaceOutput:

        import numpy as np

        from ....core.surfaces.alignment import aligned, following, in_given_order
        from ....core.surfaces.outlines import outline_of
        from ....core.surfaces.rails import Footing, Track, sweep_rails
        from ....core.surfaces.sections import are_closed
        from ....core.surfaces.sweep import laying_matrix
        from ...kit.sections import listed_keyed

        settings, recipe = result.settings, result.recipe
        found = {
            (source, n): section
            for source, (polygons, _) in enumerate(inputs)
            for n, section in enumerate(sections_of(polygons, settings))
        }
        rail_keys = _rail_keys(found, recipe)
        rails = [found[key] for key in rail_keys]
        are_closed(rails)
        if NEEDS_ALIGNMENT.of(recipe) or not SECTIONS.of(recipe):
            second = following(rails[0], rails[1], rails[0].curve.spans != rails[1].curve.spans)
            settings.flip_rail, settings.shift_rail = second.flip, second.shift
        rails[1] = replace(rails[1], flip=settings.flip_rail, shift=settings.shift_rail)
        drawn = {
            key: own
            for key, own in found.items()
            if key not in rail_keys and not (key[0] and own.is_point)
        }
        if settings.placement == "AUTO":
            all_stand = all(
                not own.is_point and Footing.of(own, rails).is_meant for own in drawn.values()
            )
            settings.placement = "IN_PLACE" if all_stand else "FITTED"

        def along_rails(sections: list[Section]) -> Arranged:
            are_closed(sections)
            order = np.argsort([Footing.of(own, rails).shares[0] for own in sections]).tolist()
            return order, aligned([sections[number] for number in order])

        if in_place := settings.placement == "IN_PLACE":
            profiles = listed_keyed(recipe, drawn, along_rails, "in place")
        else:
            laid = {
                key: own.transformed(laying_matrix(outline_of([own]))) for key, own in drawn.items()
            }
            profiles = listed_keyed(recipe, laid, in_given_order)
        track = Track(rails, density_across(settings), settings.keep_height, in_place)
        return finished(
            settings, sweep_rails(profiles, density_along(settings), track, settings.match_corners)
        )

    def draw_own(self, layout: bpy.types.UILayout, settings: RailSettings) -> None:
        layout.label(text="Along the Rails")
        draw_density_across(layout, settings)
        draw_props(layout, settings, "placement", "keep_height")

    def draw_extras(self, layout: bpy.types.UILayout, result: Result[RailSettings]) -> None:
        draw_props(settings_layout(layout), result.settings, "flip_rail", "shift_rail")
        draw_sections(layout, result.recipe, "Profiles")


def _rail_keys(found: dict[tuple[int, int], Section], recipe: Recipe) -> list[tuple[int, int]]:
    """The curves that are not listed as profiles, or else the two that the others stand on."""
    from ....core.surfaces.rails import rails_among

    others = [key for key, section in found.items() if key[0] and not section.is_point]
    listed = {(entry.source, entry.spline) for entry in SECTIONS.of(recipe)}
    for keys in (others, [key for key in others if key not in listed]):
        if len(keys) == 2:
            return keys
    if len(others) > 2 and (pair := rails_among([found[key] for key in others], found[0, 0])):
        return [others[number] for number in pair]
    hint = ". Further profiles must stand on both" if len(others) > 2 else ""
    raise InputError(
        f"Beside the profile, {found[0, 0].name}, two rails are needed, not {len(others)}{hint}"
    )


class SPLIT_TWEAK_OT_sweep_rails(Generate[RailSettings], bpy.types.Operator):
    """Sweep the active profile curve between two selected rails"""

    bl_idname, bl_label = "split_tweak.sweep_rails", "Sweep Two Rails"
    tool = SweepRails()
    takes = Takes(
        "Select two rails and any further profiles, and a profile last",
        least=2,
        active_first=True,
        needs_active=True,
    )

    def complete(self, settings: RailSettings, context: Context) -> None:
        settings.own_levels |= self.implies("levels_across", "own_levels")


FEATURE = Feature.generating(SPLIT_TWEAK_OT_sweep_rails)
