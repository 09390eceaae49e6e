"""Loft: a surface across section curves."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING

import bpy

from ....core.errors import InputError
from ...bridge.context import Context
from ...kit.feature import Feature
from ...kit.generate import Generate
from ...kit.section_list import DOUBT, SECTIONS, draw_sections
from ...kit.selection import Takes
from ...kit.surface_settings import (
    density_across,
    density_along,
    draw_density_across,
    finished,
    owner_of,
    section_smoothing,
)
from ...kit.surface_tool import PROFILE_SOURCES, SectionTool
from ...live.recipe import Recipe
from ...live.tool import Building, OwnData, Result
from .loft_sections import ONWARD, across_of, sections_in_order
from .loft_settings import LoftSettings
from .network_cells import draw_structure
from .network_data import FOUND_FOR, forget_structure, has_structure, network_data

if TYPE_CHECKING:
    from ....core.curves.smoothing import Polygon
    from ...bridge.output import Output
    from ...bridge.surfaces import SurfaceOutput
    from .surroundings import Surroundings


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
        return polygons + [replace(polygon, layer=ONWARD) for polygon in beyond]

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
                across_of(settings, strand, creased), slip=slips[number] if slips else 0.0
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


def _guided(result: Building[LoftSettings], inputs: list[list[Polygon]]) -> Output | None:
    """If some of the curves cross the others."""
    from ....core.surfaces.network.density import Densities
    from ....core.surfaces.network.guides import LOFT_OVERHANG
    from .network_building import Reading, built, is_guided

    settings = result.settings
    if not settings.guides:
        return None
    inputs = [[polygon for polygon in own if polygon.layer != ONWARD] for own in inputs]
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
