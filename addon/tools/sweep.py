"""Sweep: profiles along a path, or between two rails. The first source is the active object."""

from dataclasses import replace
from typing import Any

import bpy
import numpy as np
from bpy.props import BoolProperty, EnumProperty, FloatProperty, FloatVectorProperty

from ...core.arrays import Floats
from ...core.checks import InputError, refuse_oversize
from ...core.curves.curve import sample_count
from ...core.surfaces.alignment import aligned, following
from ...core.surfaces.sections import Section, are_closed, column_count
from ...core.surfaces.sweep import (
    Course,
    laying_matrix,
    standing_place,
    sweep,
    sweep_rails,
    upright_start,
)
from ..bridge.surfaces import SurfaceOutput
from ..live.recipe import setting
from .feature import Feature
from .layouts import settings_layout
from .section_list import draw_sections, listed_sections
from .settings import RuleSettings
from .surface_tool import (
    GenerateSurface,
    PlacedInputs,
    PlacedSurfaceTool,
    SecondLevels,
    SurfaceSettings,
)


class SweepSettings(RuleSettings, SurfaceSettings, SecondLevels):
    placement: setting(
        EnumProperty,
        "Profile",
        "Which point of a profile runs along the path",
        items=(
            (
                "AUTO",
                "Automatic",
                "In Place if the profiles stand across the path, else Centered",
                0,
            ),
            ("CENTER", "Centered", "Its center. Several profiles are spread evenly", 1),
            ("ORIGIN", "By Origin", "Its object's origin. Several profiles are spread evenly", 2),
            ("IN_PLACE", "In Place", "The surface passes through each profile where it stands", 3),
        ),
    )
    up: setting(
        FloatVectorProperty,
        "Up",
        "In the path's space, where the profile's top starts. 0 chooses it",
        subtype="XYZ",
    )
    twist: setting(
        FloatProperty,
        "Twist",
        "How far the profile turns over the whole path. A closed path takes whole turns",
        True,
        subtype="ANGLE",
        step=1000,
    )
    scale: setting(
        FloatProperty,
        "End Scale",
        "The size of the profile at the end of the path, or halfway round a closed one",
        True,
        default=1,
        min=0,
        soft_max=4,
    )


class RailSettings(RuleSettings, SurfaceSettings, SecondLevels):
    keep_height: setting(
        BoolProperty, "Keep Height", "Keep the profile's height where the rails part or narrow"
    )
    flip_rail: setting(BoolProperty, "Flip Rail", "Read the second rail the other way")
    shift_rail: setting(
        FloatProperty, "Shift Rail", "Where a closed second rail begins", step=100, precision=1
    )


def _laid(profile: Section, matrix: Floats) -> Section:
    return replace(profile, curve=profile.curve.transformed(matrix))


def _in_given_order(profiles: list[Section]) -> tuple[list[int], list[Section]]:
    are_closed(profiles)
    return list(range(len(profiles))), aligned(profiles)


class Sweep(PlacedSurfaceTool):
    name, label, icon, settings = "sweep", "Sweep", "MOD_CURVE", SweepSettings

    def build(self, recipe: Any, inputs: PlacedInputs) -> SurfaceOutput:
        settings = recipe.settings
        paths, *drawn = (self.sections(settings, polygons) for polygons, _ in inputs)
        paths = [path for path in paths if not path.is_point]
        if not paths:
            raise InputError(f"The path, {inputs[0][0][0].name}, is a single point")
        path_axes = inputs[0][1][:3, :3]
        if not any(settings.up) or recipe.needs_alignment:  # Once, or a swaying stem would flip.
            settings.up = np.linalg.pinv(path_axes) @ upright_start(paths[0])
        places, up = {}, path_axes @ np.array(settings.up)
        if settings.placement in ("AUTO", "IN_PLACE"):
            keyed = [((n, k), p) for n, own in enumerate(drawn, 1) for k, p in enumerate(own)]
            places = {key: standing_place(profile, paths[0], up) for key, profile in keyed}
        if settings.placement == "AUTO":
            all_stand = all(stands for _, _, stands in places.values())
            settings.placement = "IN_PLACE" if all_stand else "CENTER"

        def laid(source: int, spline: int, profile: Section) -> Section:
            if settings.placement == "IN_PLACE":
                return _laid(profile, places[source, spline][0])
            origin = inputs[source][1][:3, 3] if settings.placement == "ORIGIN" else None
            return _laid(profile, laying_matrix(profile, origin))

        by_source = {
            n: [laid(n, k, p) for k, p in enumerate(own)] for n, own in enumerate(drawn, 1)
        }
        profiles, stations = listed_sections(recipe, by_source, _in_given_order), None
        if settings.placement == "IN_PLACE":
            stations = np.array(
                [places[entry.source, entry.spline][1] for entry in recipe.sections]
            )
        course = Course(settings.across_levels, settings.twist, settings.scale, up)
        rows = sum(sample_count(path.curve, course.levels) for path in paths)
        refuse_oversize(rows * column_count(profiles, settings.levels))
        return settings.output(
            *(sweep(profiles, stations, settings.levels, p, course) for p in paths)
        )

    def draw_own(self, layout: Any, settings: Any) -> None:
        layout.label(text="Along the Path")
        settings.draw_levels_across(layout)
        for name in ("placement", "twist", "scale"):
            layout.prop(settings, name)

    def draw_extras(self, layout: Any, recipe: Any) -> None:
        draw_sections(layout, recipe, "Profiles")


class SweepRails(PlacedSurfaceTool):
    name, label, icon, settings = "sweep_rails", "Sweep Two Rails", "SURFACE_NCURVE", RailSettings

    def build(self, recipe: Any, inputs: PlacedInputs) -> SurfaceOutput:
        settings = recipe.settings
        drawn, *others = (self.sections(settings, polygons) for polygons, _ in inputs)
        rails = [rail for own in others for rail in own if not rail.is_point]
        if len(rails) != 2:
            raise InputError(
                f"Beside the profile, {drawn[0].name}, two rails are needed, not {len(rails)}"
            )
        are_closed(rails)
        if recipe.needs_alignment or not recipe.sections:
            second = following(rails[0], rails[1], rails[0].curve.spans != rails[1].curve.spans)
            settings.flip_rail, settings.shift_rail = second.flip, second.shift
        rails[1] = replace(rails[1], flip=settings.flip_rail, shift=settings.shift_rail)
        laid = {0: [_laid(profile, laying_matrix(profile)) for profile in drawn]}
        profiles = listed_sections(recipe, laid, _in_given_order)
        return settings.output(
            sweep_rails(
                profiles, settings.levels, rails, settings.across_levels, settings.keep_height
            )
        )

    def draw_own(self, layout: Any, settings: Any) -> None:
        layout.label(text="Along the Rails")
        settings.draw_levels_across(layout)
        layout.prop(settings, "keep_height")

    def draw_extras(self, layout: Any, recipe: Any) -> None:
        column = settings_layout(layout)
        column.prop(recipe.settings, "flip_rail")
        column.prop(recipe.settings, "shift_rail")
        draw_sections(layout, recipe, "Profiles")


class _FromActive(GenerateSurface):
    active_first = True

    @classmethod
    def obstacle(cls, context: Any) -> str | None:
        chosen = [obj for obj in context.selected_objects if obj.type in cls.source_types]
        return None if len(chosen) > 1 and context.object in chosen else cls.nothing_selected


class SPLIT_TWEAK_OT_sweep(_FromActive, SweepSettings, bpy.types.Operator):
    """Sweep the selected profile curves along the active curve"""

    bl_idname, bl_label = "split_tweak.sweep", "Sweep"
    tool = Sweep()
    nothing_selected = "Select one or more profiles, and the path last"


class SPLIT_TWEAK_OT_sweep_rails(_FromActive, RailSettings, bpy.types.Operator):
    """Sweep the active profile curve between two selected rails"""

    bl_idname, bl_label = "split_tweak.sweep_rails", "Sweep Two Rails"
    tool = SweepRails()
    nothing_selected = "Select two rails, and the profile last"


FEATURE = Feature.of_live_tools("surfaces", SPLIT_TWEAK_OT_sweep, SPLIT_TWEAK_OT_sweep_rails)
