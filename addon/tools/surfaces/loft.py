"""Loft: a surface across section curves."""

from __future__ import annotations

import math
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

import bpy

from ....core.errors import InputError
from ...bridge import props
from ...bridge.context import Context
from ...kit.feature import Feature
from ...kit.generate import Generate
from ...kit.section_list import DOUBT, SECTIONS, draw_sections
from ...kit.selection import Takes
from ...kit.settings import RULE_ITEMS, blend_setting, smoothing_by, smoothing_of
from ...kit.surface_settings import (
    TwoWaySettings,
    density_across,
    density_along,
    draw_density_across,
    finished,
    holes_setting,
    owner_of,
    section_smoothing,
    sections_of,
)
from ...kit.surface_tool import PROFILE_SOURCES, SectionTool
from ...live.recipe import Recipe
from ...live.tool import Building, OwnData, Result
from .network import crossing_tolerance_setting
from .network_cells import draw_structure
from .network_data import FOUND_FOR, forget_structure, has_structure, network_data

if TYPE_CHECKING:
    from ....core.curves.smoothing import Polygon
    from ....core.surfaces.loft import Across
    from ....core.surfaces.sections import Section
    from ...bridge.output import Output
    from ...bridge.surfaces import SurfaceOutput
    from .surroundings import Surroundings


# Marks a polygon that only shows where the faces beside the one before it lead.
_ONWARD = "onward"


def _end_setting(name: str) -> str:
    items = (
        ("FREE", "Free", "As the shape across the sections leads", 0),
        ("SQUARE", "Square", "At a right angle to the section. A tip is rounded", 1),
        ("FACES", "Along Faces", "Continue the faces that a mesh's border belongs to", 2),
    )
    return props.choice(name, "How the surface leaves that section", items, "FREE", absent="FREE")


def _strength_setting() -> float:
    return props.number(
        "Strength",
        "How long it keeps that direction",
        1,
        min=0,
        soft_max=3,
        animatable=True,
        absent=1,
    )


class LoftSettings(TwoWaySettings):
    closed: bool = props.switch("Closed", "Join the last section to the first")
    rule_across: str = props.choice(
        "Shape",
        "The rule from section to section",
        (
            ("SAME", "Same", "The rule along the sections", 0),
            (
                "NO_OVERSHOOT",
                "No Overshoot",
                "Smoothly through each section, and never past them",
                7,
            ),
            *RULE_ITEMS,
            ("STRAIGHT", "Straight", "Straight from each section to the next", 6),
        ),
    )
    blend_across: float = blend_setting()
    holes: bool = holes_setting()
    abreast: bool = props.switch(
        "Side by Side",
        "Join open sections where they lie beside each other, as waterlines of any length",
        absent=False,
    )
    start: str = _end_setting("Start")
    start_strength: float = _strength_setting()
    end: str = _end_setting("End")
    end_strength: float = _strength_setting()
    guides: bool = props.switch(
        "Guides",
        "Curves that cross the sections are guides, which it passes through too",
        True,
        absent=False,
    )
    tolerance: float = crossing_tolerance_setting()


class Loft(SectionTool[LoftSettings]):
    name, label, settings = "loft", "Loft", LoftSettings
    icon = "SURFACE_NSURFACE"

    def read(
        self, source: bpy.types.Object, result: Result[LoftSettings], depsgraph: bpy.types.Depsgraph
    ) -> list[Polygon]:
        from ...bridge.arrays import evaluated_matrix
        from ...bridge.polygons import polygons_beyond
        from ...live.sources import as_shown

        polygons = super().read(source, result, depsgraph)
        if source.type != "MESH" or "FACES" not in (result.settings.start, result.settings.end):
            return polygons
        beyond = polygons_beyond(as_shown(source, depsgraph), evaluated_matrix(source, depsgraph))
        return polygons + [replace(polygon, layer=_ONWARD) for polygon in beyond]

    def look_around(
        self, result: Result[LoftSettings], depsgraph: bpy.types.Depsgraph
    ) -> Surroundings | None:
        from .surroundings import Surroundings

        return Surroundings.of(result.object, depsgraph) if result.settings.guides else None

    def own_data(self, recipe: Recipe) -> OwnData:
        return network_data(recipe)

    def build(self, result: Building[LoftSettings], inputs: list[list[Polygon]]) -> Output:
        if not result.settings.guides:
            forget_structure(result.recipe)
            FOUND_FOR.set(result.recipe, "")
        return _guided(result, inputs) or self._across_sections(result, inputs)

    def _across_sections(
        self, result: Result[LoftSettings], inputs: list[list[Polygon]]
    ) -> SurfaceOutput:
        from ....core.checks import refuse_oversize
        from ....core.surfaces.loft import loft
        from ....core.surfaces.outlines import by_strand
        from ....core.surfaces.rows import column_count
        from ...kit.sections import closing_slips

        settings, recipe = result.settings, result.recipe
        sections = sections_in_order(result, inputs)
        entries, all_strands = SECTIONS.of(recipe), by_strand(sections)
        slips = (
            closing_slips(recipe, all_strands)
            if settings.closed and settings.match_corners
            else None
        )
        surfaces = []
        for number, strand in enumerate(all_strands):
            creased = [entry.sharp for entry in entries if entry.strand == strand[0].strand]
            across = replace(
                _across(settings, strand, creased), slip=slips[number] if slips else 0.0
            )
            if not number:
                refuse_oversize(
                    across.density.intervals(len(strand) - 1)
                    * sum(column_count(own, density_along(settings)) for own in all_strands)
                )
            surfaces.append(loft(strand, density_along(settings), across))
        return replace(
            finished(settings, *surfaces), warnings=[DOUBT.of(recipe)] if DOUBT.of(recipe) else []
        )

    def has_rule(self, settings: LoftSettings) -> bool:
        """Not with guides."""
        return not ((result := owner_of(settings)) and has_structure(result.recipe))

    def draw_reading(self, layout: bpy.types.UILayout, settings: LoftSettings) -> None:
        layout.prop(settings, "guides")
        if settings.guides:
            layout.prop(settings, "tolerance")

    def draw_own(self, layout: bpy.types.UILayout, settings: LoftSettings) -> None:
        layout.label(text="Across the Sections")
        if not self.has_rule(settings):
            draw_density_across(layout, settings)
            return
        layout.prop(settings, "rule_across")
        if settings.rule_across == "BLEND":
            layout.prop(settings, "blend_across")
        draw_density_across(layout, settings)
        for end in () if settings.closed else ("start", "end"):
            layout.prop(settings, end)
            if getattr(settings, end) != "FREE":
                layout.prop(settings, f"{end}_strength")
        layout.prop(settings, "closed")

    def draw_extras(self, layout: bpy.types.UILayout, result: Result[LoftSettings]) -> None:
        if has_structure(result.recipe):
            draw_structure(layout, result.recipe)
        else:
            draw_sections(layout, result.recipe, "Sections", creases=True)


def sections_in_order(result: Result[LoftSettings], inputs: list[list[Polygon]]) -> list[Section]:
    from ....core.surfaces.arranging import arranged, arranged_with_holes
    from ...kit.sections import listed_sections

    settings, recipe = result.settings, result.recipe
    by_source = {number: _sections(own, settings) for number, own in enumerate(inputs)}
    arrange = partial(arranged, closed=settings.closed)
    if settings.holes:
        owners = [number for number, own in by_source.items() for _ in own]
        arrange = partial(
            arranged_with_holes,
            closed=settings.closed,
            owners=owners,
            doubt=partial(DOUBT.set, recipe),
        )
    return listed_sections(recipe, by_source, arrange, "holes" if settings.holes else "")


def _guided(result: Building[LoftSettings], inputs: list[list[Polygon]]) -> Output | None:
    """If some of the curves cross the others."""
    from ....core.surfaces.network.density import Densities
    from ....core.surfaces.network.guides import LOFT_OVERHANG
    from .network_building import Reading, built, is_guided

    settings = result.settings
    if not settings.guides:
        return None
    inputs = [[polygon for polygon in own if polygon.layer != _ONWARD] for own in inputs]
    # Polygons that cross at their points must still cross when they are smoothed.
    smoothing = replace(section_smoothing(settings), spacing_aware=True, trim=False)
    reading = Reading(
        smoothing, settings.as_drawn, tolerance=settings.tolerance, overhang=LOFT_OVERHANG
    )
    if not is_guided(result.recipe, inputs, reading):
        _refuse_stray_guides([polygon for own in inputs for polygon in own])
        return None
    try:
        output = built(
            result,
            inputs,
            reading,
            Densities(density_along(settings), density_across(settings), is_total=True),
        )
    except InputError as error:
        raise InputError(f"{error}. If no curve is meant as a guide, turn off Guides") from error
    if settings.closed and not output.surface.frame.wires.closed.all():
        return replace(output, warnings=[*output.warnings, "With guides it closes only if they do"])
    return output


def _refuse_stray_guides(polygons: list[Polygon]) -> None:
    """An open curve among closed ones was as likely meant as a guide."""
    lines = {own.closed: own.name for own in polygons if (own.points != own.points[0])[:, :3].any()}
    if len(lines) > 1:
        raise InputError(
            f"{lines[True]} is closed but {lines[False]} is open. If that is a guide, move it onto "
            "the sections or raise Tolerance; if not, make them alike with Toggle Cyclic"
        )


def _sections(read: list[Polygon], settings: LoftSettings) -> list[Section]:
    import numpy as np

    from ....core.arrays import index_range

    polygons = [polygon for polygon in read if polygon.layer != _ONWARD]
    if "FACES" not in (settings.start, settings.end):
        return sections_of(polygons, settings)
    # The way that its faces lead rides along with each point, and a border is met exactly.
    beyond = [polygon for polygon in read if polygon.layer == _ONWARD]
    sections = sections_of(polygons, settings)
    for number, (polygon, further) in enumerate(zip(polygons, beyond, strict=False)):
        if (onward := (further.points - polygon.points)[:, :3]).any():
            border = replace(
                polygon,
                points=np.hstack([polygon.points, onward]),
                through=index_range(len(onward)),
            )
            (sections[number],) = sections_of([border], settings)
    return sections


def _across(settings: LoftSettings, sections: list[Section], creased: list[bool]) -> Across:
    import numpy as np

    from ....core.surfaces.ends import End
    from ....core.surfaces.loft import Across

    smoothing, density = (
        replace(smoothing_of(settings), corner_angle=math.inf),
        density_across(settings),
    )
    if settings.rule_across != "SAME":
        own = smoothing_by(settings.rule_across, settings.blend_across)
        smoothing = replace(smoothing, blend=own.blend, spacing_aware=own.spacing_aware)
    are_polygons = settings.straight and all(section.is_control_polygon for section in sections)
    is_straight = settings.rule_across == "STRAIGHT" or (
        are_polygons and settings.rule_across == "SAME"
    )
    if (
        is_straight
        and settings.straight
        and not settings.own_levels
        and settings.start == settings.end == "FREE"
    ):
        density = density._replace(levels=0)
    return Across(
        None if settings.rule_across == "NO_OVERSHOOT" else smoothing,
        density,
        settings.closed,
        np.flatnonzero([own or is_straight for own in creased]),
        (End(settings.start, settings.start_strength), End(settings.end, settings.end_strength)),
        by_corners=settings.match_corners,
        is_abreast=settings.abreast,
    )


class SPLIT_TWEAK_OT_loft(Generate[LoftSettings], bpy.types.Operator):
    """Make a smooth surface across the selected section curves"""

    bl_idname, bl_label = "split_tweak.loft", "Loft"
    tool = Loft()
    takes = Takes("Select two or more section curves", PROFILE_SOURCES, likes_several=True)
    rule_across: str
    abreast: bool

    def prefill(self, context: Context) -> None:
        from ....core.surfaces.abreast import look_abreast
        from ...live.sources import drawn_polygons

        super().prefill(context)
        depsgraph, sources = context.evaluated_depsgraph_get(), self.takes.chosen(context)
        with suppress(InputError):  # The build reports it.
            polygons = [own for source in sources for own in drawn_polygons(source, depsgraph)]
            if any(own.drawn for own in polygons) and not self.is_given("rule_across"):
                self.rule_across = "NO_OVERSHOOT"
            if (
                polygons
                and not any(own.closed for own in polygons)
                and not self.is_given("abreast")
            ):
                self.abreast = look_abreast([own.points for own in polygons])

    def complete(self, settings: LoftSettings, context: Context) -> None:
        settings.own_levels |= self.implies("levels_across", "own_levels")


FEATURE = Feature.generating(SPLIT_TWEAK_OT_loft)
