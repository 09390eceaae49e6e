"""Sweep: profiles along a path, which is the first source."""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import bpy

from ....core.errors import InputError
from ...bridge import props
from ...bridge.context import Context
from ...bridge.objects import curve_of
from ...kit.feature import Feature
from ...kit.generate import Generate
from ...kit.layouts import draw_props
from ...kit.section_list import NEEDS_ALIGNMENT, SECTIONS, draw_sections
from ...kit.selection import Takes
from ...kit.surface_settings import (
    TwoWaySettings,
    density_across,
    density_along,
    draw_density_across,
    finished,
    holes_setting,
    sections_of,
)
from ...kit.surface_tool import PROFILE_SOURCES, Placed, PlacedTool
from ...live.tool import Result

if TYPE_CHECKING:
    from ....core.arrays import Floats
    from ....core.surfaces.arranging import Arranged
    from ....core.surfaces.sections import Section
    from ....core.surfaces.surface import Surface
    from ....core.surfaces.sweep import Course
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
    roll: str = props.choice(
        "Roll",
        "How the profile turns about the path",
        (
            ("LEAST", "Least", "As little as can be, as for a cable", 0),
            (
                "UPRIGHT",
                "Upright",
                "Level, by the Z axis of the path's object: for rails, roads and threads",
                1,
            ),
            ("FRENET", "With the Bend", "Its side points into each bend: the Frenet frame", 2),
        ),
        "LEAST",
        absent="LEAST",
    )
    holes: bool = holes_setting()


class Sweep(PlacedTool[SweepSettings]):
    name, label, settings = "sweep", "Sweep", SweepSettings
    icon = "MOD_CURVE"
    least_sources = 2

    def build(self, result: Result[SweepSettings], inputs: list[Placed]) -> SurfaceOutput:

        import numpy as np

        from ....core.checks import refuse_oversize
        from ....core.surfaces.rows import column_count
        from ....core.surfaces.sweep import Course, sweep, upright_start
        from .many_paths import swept_together

        settings, recipe = result.settings, result.recipe
        drawn = [sections_of(polygons, settings) for polygons, _ in inputs[1:]]
        usable = (own for own in inputs[0].polygons if len(own.points) > 1)
        if not (first := sections_of(list(itertools.islice(usable, 1)), settings)):
            raise InputError(f"The path, {inputs[0].polygons[0].name}, is a single point")
        path_axes = inputs[0].matrix[:3, :3]
        # Once, or a swaying stem would flip.
        if not any(settings.up) or NEEDS_ALIGNMENT.of(recipe):
            settings.up = (np.linalg.pinv(path_axes) @ upright_start(first[0])).tolist()
        course = Course(
            density_across(settings),
            settings.twist,
            settings.scale,
            path_axes @ np.array(settings.up),
            settings.roll,
            path_axes[:, 2],
        )
        all_strands = _laid_strands(
            result, drawn, [own.matrix for own in inputs[1:]], first[0], course
        )
        density = density_along(settings)
        if len(all_strands) == 1 and (
            done := swept_together(
                inputs[0].polygons,
                all_strands[0],
                density,
                course,
                settings,
                settings.match_corners,
            )
        ):
            return done
        paths = [own for own in sections_of(inputs[0].polygons, settings) if not own.is_point]
        rows = sum(column_count([path], course.density) for path in paths)
        refuse_oversize(rows * sum(column_count(strand, density) for strand, _ in all_strands))
        surfaces: list[Surface] = []
        for path in paths:
            made = [
                sweep(own, stations, density, path, course, settings.match_corners)
                for own, stations in all_strands
            ]
            surfaces += [
                replace(own, inside=own.inside + len(surfaces)) if own.inside >= 0 else own
                for own in made
            ]
        return finished(settings, *surfaces)

    def draw_own(self, layout: bpy.types.UILayout, settings: SweepSettings) -> None:
        layout.label(text="Along the Path")
        draw_density_across(layout, settings)
        draw_props(layout, settings, "placement", "roll", "twist", "scale")

    def draw_extras(self, layout: bpy.types.UILayout, result: Result[SweepSettings]) -> None:
        draw_sections(layout, result.recipe, "Profiles")


def _laid_strands(
    result: Result[SweepSettings],
    drawn: list[list[Section]],
    matrices: list[Floats],
    path: Section,
    course: Course,
) -> list[tuple[list[Section], Floats | None]]:
    """Each surface's profiles in the XY plane, and their shares of the path if they stand on it."""
    import numpy as np

    from ....core.surfaces.alignment import in_given_order
    from ....core.surfaces.arranging import in_strands
    from ....core.surfaces.outlines import by_strand, outline_of
    from ....core.surfaces.sweep import compound_profiles, laying_matrix, standing_place
    from ...kit.sections import listed_sections

    settings = result.settings
    groups = [
        (source, numbers, outline_of([own[n] for n in numbers]))
        for source, own in enumerate(drawn)
        for numbers in (
            compound_profiles(own, path, course)
            if settings.holes
            else [[n] for n in range(len(own))]
        )
    ]
    may_stand = settings.placement in ("AUTO", "IN_PLACE")
    places = [standing_place(outline, path, course) for _, _, outline in groups if may_stand]
    if settings.placement == "AUTO":
        settings.placement = "IN_PLACE" if all(own.is_meant for own in places) else "CENTER"
    laid = {source + 1: list(own) for source, own in enumerate(drawn)}
    shares: dict[tuple[int, int], float] = {}
    for number, (source, numbers, outline) in enumerate(groups):
        if settings.placement == "IN_PLACE":
            matrix = places[number].matrix
            shares |= {(source + 1, n): places[number].share for n in numbers}
        else:
            matrix = laying_matrix(
                outline, matrices[source][:3, 3] if settings.placement == "ORIGIN" else None
            )
        for n in numbers:
            laid[source + 1][n] = drawn[source][n].transformed(matrix)

    firsts = list(itertools.accumulate(map(len, drawn), initial=0))
    members = [[firsts[source] + n for n in numbers] for source, numbers, _ in groups]

    def in_alike_strands(sections: list[Section]) -> Arranged:
        if found := in_strands(sections, members):
            return found
        raise InputError(
            f"{sections[0].name} and the other profiles differ in their outlines and holes"
        )

    is_compound = len(members) < firsts[-1]
    profiles = listed_sections(
        result.recipe,
        laid,
        in_alike_strands if is_compound else in_given_order,
        str(members) if is_compound else "",
    )
    entries = SECTIONS.of(result.recipe)
    return [
        (
            own,
            np.array([shares[e.source, e.spline] for e in entries if e.strand == own[0].strand])
            if shares
            else None,
        )
        for own in by_strand(profiles)
    ]


class SPLIT_TWEAK_OT_sweep(Generate[SweepSettings], bpy.types.Operator):
    """Sweep the selected profile curves along the active curve"""

    bl_idname, bl_label = "split_tweak.sweep", "Sweep"
    tool = Sweep()
    takes = Takes(
        "Select one or more profiles, and the path last",
        PROFILE_SOURCES,
        least=2,
        active_first=True,
        needs_active=True,
    )

    roll: str

    def prefill(self, context: Context) -> None:
        super().prefill(context)
        path = context.object
        if (
            path
            and path.type == "CURVE"
            and curve_of(path).dimensions == "3D"
            and not self.is_given("roll")
        ):
            self.roll = {"Z_UP": "UPRIGHT", "TANGENT": "FRENET"}.get(
                curve_of(path).twist_mode, "LEAST"
            )

    def complete(self, settings: SweepSettings, context: Context) -> None:
        settings.own_levels |= self.implies("levels_across", "own_levels")


FEATURE = Feature.generating(SPLIT_TWEAK_OT_sweep)
