"""Sweep: profiles along a path, which is the first source."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import bpy

from ....core.errors import InputError
from ...bridge import props
from ...bridge.context import Context
from ...kit.feature import Feature
from ...kit.generate import Generate
from ...kit.layouts import draw_props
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
    from ....core.surfaces.sections import Section
    from ...bridge.surfaces import SurfaceOutput


class SweepSettings(TwoWaySettings):
    placement: str = props.choice(
        "Profile",
        "Which point of a profile runs along the path",
        (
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
    up: Sequence[float] = props.vector(
        "Up", "In the path's space, where the profile's top starts. 0 chooses it", subtype="XYZ"
    )
    twist: float = props.angle(
        "Twist",
        "How far the profile turns over the whole path. A closed path takes whole turns",
        animatable=True,
        step=1000,
    )
    scale: float = props.number(
        "End Scale",
        "The size of the profile at the end of the path, or halfway round a closed one",
        1,
        animatable=True,
        min=0,
        soft_max=4,
    )


class Sweep(PlacedTool[SweepSettings]):
    name, label, settings = "sweep", "Sweep", SweepSettings
    icon = "MOD_CURVE"
    least_sources = 2

    def build(self, result: Result[SweepSettings], inputs: list[Placed]) -> SurfaceOutput:
        import numpy as np

        from ....core.checks import refuse_oversize
        from ....core.curves.curve import sample_count
        from ....core.surfaces.alignment import in_given_order
        from ....core.surfaces.sections import column_count
        from ....core.surfaces.sweep import (
            Course,
            laying_matrix,
            standing_place,
            sweep,
            upright_start,
        )
        from ...kit.sections import listed_sections

        settings, recipe = result.settings, result.recipe
        paths, *drawn = (sections_of(polygons, settings) for polygons, _ in inputs)
        paths = [path for path in paths if not path.is_point]
        if not paths:
            raise InputError(f"The path, {inputs[0].polygons[0].name}, is a single point")
        path_axes = inputs[0].matrix[:3, :3]
        # Once, or a swaying stem would flip.
        if not any(settings.up) or NEEDS_ALIGNMENT.of(recipe):
            settings.up = (np.linalg.pinv(path_axes) @ upright_start(paths[0])).tolist()
        places, up = {}, path_axes @ np.array(settings.up)
        if settings.placement in ("AUTO", "IN_PLACE"):
            keyed = [((n, k), p) for n, own in enumerate(drawn, 1) for k, p in enumerate(own)]
            places = {key: standing_place(profile, paths[0], up) for key, profile in keyed}
        if settings.placement == "AUTO":
            all_stand = all(stands for _, _, stands in places.values())
            settings.placement = "IN_PLACE" if all_stand else "CENTER"

        def laid(source: int, spline: int, profile: Section) -> Section:
            if settings.placement == "IN_PLACE":
                return profile.transformed(places[source, spline][0])
            origin = inputs[source].matrix[:3, 3] if settings.placement == "ORIGIN" else None
            return profile.transformed(laying_matrix(profile, origin))

        by_source = {
            n: [laid(n, k, p) for k, p in enumerate(own)] for n, own in enumerate(drawn, 1)
        }
        profiles, stations = listed_sections(recipe, by_source, in_given_order), None
        if settings.placement == "IN_PLACE":
            stations = np.array([places[e.source, e.spline][1] for e in SECTIONS.of(recipe)])
        course = Course(levels_across(settings), settings.twist, settings.scale, up)
        rows = sum(sample_count(path.curve, course.levels) for path in paths)
        refuse_oversize(rows * column_count(profiles, settings.levels))
        surfaces = (sweep(profiles, stations, settings.levels, path, course) for path in paths)
        return finished(settings, *surfaces)

    def draw_own(self, layout: bpy.types.UILayout, settings: SweepSettings) -> None:
        layout.label(text="Along the Path")
        draw_levels_across(layout, settings)
        draw_props(layout, settings, "placement", "twist", "scale")

    def draw_extras(self, layout: bpy.types.UILayout, result: Result[SweepSettings]) -> None:
        draw_sections(layout, result.recipe, "Profiles")


class SPLIT_TWEAK_OT_sweep(Generate[SweepSettings], bpy.types.Operator):
    """Sweep the selected profile curves along the active curve"""

    bl_idname, bl_label = "split_tweak.sweep", "Sweep"
    tool = Sweep()
    takes = Takes(
        "Select one or more profiles, and the path last",
        least=2,
        active_first=True,
        needs_active=True,
    )

    def complete(self, settings: SweepSettings, context: Context) -> None:
        settings.own_levels |= self.implies("levels_across", "own_levels")


FEATURE = Feature.generating(SPLIT_TWEAK_OT_sweep)
