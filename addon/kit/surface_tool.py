"""What the tools that make a surface from curves share."""

from __future__ import annotations

import itertools
from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple, TypeVar

import bpy

from ...core.errors import InputError
from ..bridge.objects import CURVE_SOURCES
from ..live.recipe import Recipe
from ..live.tool import Input, LiveTool, OwnData, Result
from .layouts import draw_props, subpanel
from .section_list import SECTIONS, forget_rows, listed_data
from .settings import draw_rule, draw_shape
from .surface_settings import SurfaceSettings, density_along, draw_finish, sections_of

if TYPE_CHECKING:
    from ...core.arrays import Floats
    from ...core.curves.smoothing import Polygon
    from ...core.surfaces.sections import Section
    from ...core.surfaces.surface import Surface


OfSurface = TypeVar("OfSurface", bound=SurfaceSettings)
PROFILE_SOURCES = CURVE_SOURCES | {"FONT"}


class SurfaceTool(LiveTool[OfSurface, Input]):
    exact_count = "segments"  # The setting that takes the place of `levels`.

    @abstractmethod
    def draw_own(self, layout: bpy.types.UILayout, settings: OfSurface) -> None:
        """The settings between those that all surfaces have."""

    def has_rule(self, settings: OfSurface) -> bool:
        return True

    def draw_settings(self, layout: bpy.types.UILayout, settings: OfSurface) -> None:
        wide = layout.column()
        wide.use_property_split = False
        wide.prop(settings, "straight", toggle=True)
        if not settings.straight and self.has_rule(settings):
            draw_rule(layout, settings)
        levels = layout.column()
        levels.active = not getattr(settings, self.exact_count)
        levels.prop(settings, "levels")
        layout.prop(settings, self.exact_count)
        self.draw_own(layout, settings)
        layout.separator()
        draw_finish(layout.column(align=True), settings)
        if body := subpanel(layout, "split_tweak_reading", "Reading the Curves"):
            if not settings.straight:
                draw_shape(body, settings)
            switches = ("as_drawn", "holes", "match_corners", "abreast")
            draw_props(
                body, settings, *(name for name in switches if name in self.settings.declared)
            )
            self.draw_reading(body, settings)

    def draw_reading(self, layout: bpy.types.UILayout, settings: OfSurface) -> None:
        """Its own settings for how the curves are understood."""

    def unsteady_setting(self, settings: OfSurface) -> str | None:
        return "Corners: By Angle" if settings.corners == "ANGLE" else None

    def own_data(self, recipe: Recipe) -> OwnData:
        return listed_data(recipe)

    def forget_source(self, recipe: Recipe, index: int) -> None:
        forget_rows(SECTIONS.of(recipe), index)


class SectionTool(SurfaceTool[OfSurface, "list[Polygon]"]):
    """One that reads each source's curves."""

    def read(
        self, source: bpy.types.Object, result: Result[OfSurface], depsgraph: bpy.types.Depsgraph
    ) -> list[Polygon]:
        return _polygons(source, result, depsgraph)

    def transformed(self, read: list[Polygon], matrix: Floats) -> list[Polygon]:
        return [polygon.transformed(matrix) for polygon in read]


class Placed(NamedTuple):
    polygons: Sequence[Polygon]
    matrix: Floats


class PlacedTool(SurfaceTool[OfSurface, Placed]):
    """One that needs each source's axes too."""

    def read(
        self, source: bpy.types.Object, result: Result[OfSurface], depsgraph: bpy.types.Depsgraph
    ) -> Placed:
        from ..bridge.arrays import evaluated_matrix
        from ..live.sources import many_strands

        many = many_strands(source, depsgraph, result.settings.as_drawn)
        return Placed(
            many or _polygons(source, result, depsgraph), evaluated_matrix(source, depsgraph)
        )

    def transformed(self, read: Placed, matrix: Floats) -> Placed:
        from ...core.curves.strands import Strands

        if isinstance(read.polygons, Strands):
            return Placed(read.polygons.transformed(matrix), matrix @ read.matrix)
        return Placed([own.transformed(matrix) for own in read.polygons], matrix @ read.matrix)


def _polygons(
    source: bpy.types.Object, result: Result[OfSurface], depsgraph: bpy.types.Depsgraph
) -> list[Polygon]:
    from ..live.sources import control_polygons, drawn_polygons

    polygons = drawn_polygons if result.settings.as_drawn else control_polygons
    return polygons(source, depsgraph, generated=result.recipe.reads_modifiers)


def each_profile(
    inputs: list[Placed], settings: SurfaceSettings, steps: int, holes: bool
) -> list[tuple[Section, Floats]]:
    """For a tool that makes a surface of every spline by itself: each, with its source's matrix."""
    from ...core.checks import refuse_oversize
    from ...core.surfaces.outlines import nested
    from ...core.surfaces.rows import column_count

    found: list[tuple[Section, Floats]] = []
    for polygons, matrix in inputs:
        own, first = [s for s in sections_of(polygons, settings) if not s.is_point], len(found)
        for section, parent in zip(
            own, nested(own) if holes and own else [-1] * len(own), strict=True
        ):
            found.append((replace(section, inside=first + parent if parent >= 0 else -1), matrix))
    if not found:
        raise InputError(f"{inputs[0].polygons[0].name} is a single point")
    refuse_oversize(steps * sum(column_count([s], density_along(settings)) for s, _ in found))
    return found


def nested_like(profiles: list[Section], made: list[list[Surface]]) -> list[Surface]:
    """The surfaces of each profile, inside the first of the profile around it."""
    firsts = list(itertools.accumulate(map(len, made), initial=0))
    return [
        replace(surface, inside=firsts[profile.inside] if profile.inside >= 0 else -1)
        for profile, own in zip(profiles, made, strict=True)
        for surface in own
    ]
