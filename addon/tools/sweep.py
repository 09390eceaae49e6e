"""Sweep: profiles along a path, or between two rails."""

from dataclasses import replace
from typing import Any

import bpy
import numpy as np
from bpy.props import BoolProperty, EnumProperty, FloatProperty

from ...core.arrays import Floats
from ...core.checks import InputError, refuse_oversize
from ...core.curves.curve import sample_count
from ...core.curves.smoothing import Polygon
from ...core.surfaces.alignment import aligned, following
from ...core.surfaces.sections import Section, are_closed, column_count
from ...core.surfaces.sweep import Course, laying_matrix, standing_place, sweep, sweep_rails
from ..bridge.arrays import world_matrix
from ..bridge.surfaces import SurfaceOutput
from .feature import Button, Feature
from .layouts import settings_layout
from .section_list import draw_sections, listed_sections
from .settings import RuleSettings, draw_rule, setting
from .surface_tool import GenerateSurface, SurfaceSettings, SurfaceTool

# For each source its curves and its origin. The first source is the object that was active.
Inputs = list[tuple[list[Polygon], Floats]]


class SweepSettings(RuleSettings, SurfaceSettings):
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


class RailSettings(RuleSettings, SurfaceSettings):
    keep_height: setting(
        BoolProperty, "Keep Height", "Keep the profile's height where the rails part or narrow"
    )
    flip_rail: setting(BoolProperty, "Flip Rail", "Read the second rail the other way")
    shift_rail: setting(
        FloatProperty, "Shift Rail", "Where a closed second rail begins", step=100, precision=1
    )


class _Sweeping(SurfaceTool):
    def read(self, source: Any, recipe: Any, depsgraph: Any) -> Any:
        origin = world_matrix(source.evaluated_get(depsgraph))[:3, 3]
        return super().read(source, recipe, depsgraph), origin

    def draw_extras(self, layout: Any, recipe: Any) -> None:
        draw_sections(layout, recipe, "Profiles")

    def _draw_rule(self, layout: Any, settings: Any, heading: str) -> None:
        draw_rule(layout, settings)
        layout.prop(settings, "levels")
        settings.draw_shape(layout)
        layout.label(text=heading)
        settings.draw_levels_across(layout)


def _laid(profile: Section, matrix: Floats) -> Section:
    return replace(profile, curve=profile.curve.transformed(matrix))


def _in_given_order(profiles: list[Section]) -> tuple[list[int], list[Section]]:
    are_closed(profiles)
    return list(range(len(profiles))), aligned(profiles)


class Sweep(_Sweeping):
    name, label, icon, settings = "sweep", "Sweep", "MOD_CURVE", SweepSettings

    def build(self, recipe: Any, inputs: Inputs) -> SurfaceOutput:
        settings = recipe.settings
        paths, *drawn = (self.sections(settings, polygons) for polygons, _ in inputs)
        paths = [path for path in paths if not path.is_point]
        if not paths:
            raise InputError(f"The path, {inputs[0][0][0].name}, is a single point")
        places = {}
        if settings.placement in ("AUTO", "IN_PLACE"):
            keyed = [((n, k), p) for n, own in enumerate(drawn, 1) for k, p in enumerate(own)]
            places = {key: standing_place(profile, paths[0]) for key, profile in keyed}
        if settings.placement == "AUTO":
            all_stand = all(stands for _, _, stands in places.values())
            settings.placement = "IN_PLACE" if all_stand else "CENTER"

        def laid(source: int, spline: int, profile: Section) -> Section:
            if settings.placement == "IN_PLACE":
                return _laid(profile, places[source, spline][0])
            origin = inputs[source][1] if settings.placement == "ORIGIN" else None
            return _laid(profile, laying_matrix(profile, origin))

        by_source = {
            n: [laid(n, k, p) for k, p in enumerate(own)] for n, own in enumerate(drawn, 1)
        }
        profiles, stations = listed_sections(recipe, by_source, _in_given_order), None
        if settings.placement == "IN_PLACE":
            stations = np.array(
                [places[entry.source, entry.spline][1] for entry in recipe.sections]
            )
        course = Course(settings.across_levels, settings.twist, settings.scale)
        rows = sum(sample_count(path.curve, course.levels) for path in paths)
        refuse_oversize(rows * column_count(profiles, settings.levels))
        return settings.output(
            *(sweep(profiles, stations, settings.levels, p, course) for p in paths)
        )

    def draw_settings(self, layout: Any, settings: Any) -> None:
        self._draw_rule(layout, settings, "Along the Path")
        for name in ("placement", "twist", "scale"):
            layout.prop(settings, name)
        settings.draw_surface(layout)


class SweepRails(_Sweeping):
    name, label, icon, settings = "sweep_rails", "Sweep Two Rails", "SURFACE_NCURVE", RailSettings

    def build(self, recipe: Any, inputs: Inputs) -> SurfaceOutput:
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

    def draw_settings(self, layout: Any, settings: Any) -> None:
        self._draw_rule(layout, settings, "Along the Rails")
        layout.prop(settings, "keep_height")
        settings.draw_surface(layout)

    def draw_extras(self, layout: Any, recipe: Any) -> None:
        column = settings_layout(layout)
        column.prop(recipe.settings, "flip_rail")
        column.prop(recipe.settings, "shift_rail")
        super().draw_extras(layout, recipe)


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


FEATURE = Feature(
    classes=(SPLIT_TWEAK_OT_sweep, SPLIT_TWEAK_OT_sweep_rails),
    buttons=(
        Button("surfaces", SPLIT_TWEAK_OT_sweep, Sweep.icon),
        Button("surfaces", SPLIT_TWEAK_OT_sweep_rails, SweepRails.icon),
    ),
    live_tools=(SPLIT_TWEAK_OT_sweep.tool, SPLIT_TWEAK_OT_sweep_rails.tool),
)
