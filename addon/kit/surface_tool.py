"""What the tools that make a surface from curves share."""

from __future__ import annotations

from abc import abstractmethod
from typing import TYPE_CHECKING, NamedTuple, TypeVar, cast

import bpy

from ...core.errors import InputError
from ..bridge import props
from ..bridge.context import current
from ..live.recipe import Recipe, Settings
from ..live.tool import Input, LiveTool, OwnData, Result, result_of
from .layouts import draw_optional, draw_props
from .section_list import SECTIONS, forget_rows, listed_data
from .settings import RuleSettings, draw_rule, draw_shape, levels_setting, smoothing_of

if TYPE_CHECKING:
    from ...core.arrays import Floats
    from ...core.curves.smoothing import Polygon
    from ...core.surfaces.sections import Section
    from ...core.surfaces.surface import Surface
    from ..bridge.surfaces import SurfaceOutput


class FinishSettings(Settings):
    caps: bool = props.switch("Caps", "Close the ends of a tube")
    triangles: bool = props.switch("Triangles", "Make triangles in place of quads")
    smooth: bool = props.switch("Shade Smooth", "Shade smoothly between corners", True)
    flip_normals: bool = props.switch("Flip Normals", "Turn the faces the other way")


class _AsDrawn(FinishSettings):
    as_drawn: bool = props.switch(
        "As Drawn",
        "Follow Bézier, NURBS and Split&Tweak curves as they are drawn. "
        "When off, their points are a control polygon for the rule",
        True,
    )


class SurfaceSettings(RuleSettings, _AsDrawn):
    """Of every surface from curves."""


class _SecondLevels(Settings):
    own_levels: bool = props.switch("Own Levels", "Refine the second direction by other levels")
    levels_across: int = levels_setting("How often to split and tweak in the second direction")


class TwoWaySettings(SurfaceSettings, _SecondLevels):
    """Of a surface that is refined in both directions."""


def levels_across(settings: TwoWaySettings) -> int:
    return settings.levels_across if settings.own_levels else settings.levels


def draw_levels_across(layout: bpy.types.UILayout, settings: TwoWaySettings) -> None:
    draw_optional(layout, settings, "own_levels", "levels_across", "Levels")


def sections_of(polygons: list[Polygon], settings: SurfaceSettings) -> list[Section]:
    from ...core.surfaces.sections import Section

    smoothing = smoothing_of(settings)
    return [Section.of(polygon, smoothing, settings.as_drawn) for polygon in polygons]


def finished(settings: FinishSettings, *surfaces: Surface) -> SurfaceOutput:
    from ...core.surfaces.surface import Finish
    from ..bridge.surfaces import SurfaceOutput

    finish, grid = (
        Finish(settings.caps, settings.triangles, settings.flip_normals),
        surfaces[0].grid,
    )
    size = f"{grid.columns:,} by {grid.rows:,} points"
    return SurfaceOutput(
        [surface.finished(finish) for surface in surfaces],
        settings.smooth,
        figures=[size if len(surfaces) == 1 else f"{len(surfaces)} surfaces"],
        idle_settings=[] if any(surface.grid.has_open_ends for surface in surfaces) else ["caps"],
    )


def draw_finish(layout: bpy.types.UILayout, settings: FinishSettings) -> None:
    # The redo panel has no recipe of its own, but its result is active.
    owner = settings.id_data if isinstance(settings, bpy.types.PropertyGroup) else current().object
    result = result_of(cast("bpy.types.Object | None", owner))
    if settings.caps or not (result and "caps" in result.recipe.idle):
        layout.prop(settings, "caps")
    draw_props(layout, settings, "triangles", "smooth", "flip_normals")


OfSurface = TypeVar("OfSurface", bound=SurfaceSettings)


class SurfaceTool(LiveTool[OfSurface, Input]):
    @abstractmethod
    def draw_own(self, layout: bpy.types.UILayout, settings: OfSurface) -> None:
        """The settings between those that all surfaces have."""

    def draw_settings(self, layout: bpy.types.UILayout, settings: OfSurface) -> None:
        draw_rule(layout, settings)
        layout.prop(settings, "levels")
        draw_shape(layout, settings)
        self.draw_own(layout, settings)
        layout.separator()
        column = layout.column(align=True)
        column.prop(settings, "as_drawn")
        draw_finish(column, settings)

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
        return _polygons(source, result.settings, depsgraph)

    def transformed(self, read: list[Polygon], matrix: Floats) -> list[Polygon]:
        return [polygon.transformed(matrix) for polygon in read]


class Placed(NamedTuple):
    polygons: list[Polygon]
    matrix: Floats


class PlacedTool(SurfaceTool[OfSurface, Placed]):
    """One that needs each source's axes too."""

    def read(
        self, source: bpy.types.Object, result: Result[OfSurface], depsgraph: bpy.types.Depsgraph
    ) -> Placed:
        from ..bridge.arrays import evaluated_matrix

        polygons = _polygons(source, result.settings, depsgraph)
        return Placed(polygons, evaluated_matrix(source, depsgraph))

    def transformed(self, read: Placed, matrix: Floats) -> Placed:
        return Placed([own.transformed(matrix) for own in read.polygons], matrix @ read.matrix)


def _polygons(
    source: bpy.types.Object, settings: SurfaceSettings, depsgraph: bpy.types.Depsgraph
) -> list[Polygon]:
    from ..live.sources import control_polygons, drawn_polygons

    return (drawn_polygons if settings.as_drawn else control_polygons)(source, depsgraph)


def each_profile(
    inputs: list[Placed], settings: SurfaceSettings, steps: int
) -> list[tuple[Section, Floats]]:
    """For a tool that makes a surface of every spline by itself: each, with its source's matrix."""
    from ...core.checks import refuse_oversize
    from ...core.curves.curve import sample_count

    found = [(s, matrix) for polygons, matrix in inputs for s in sections_of(polygons, settings)]
    found = [(section, matrix) for section, matrix in found if not section.is_point]
    if not found:
        raise InputError(f"{inputs[0].polygons[0].name} is a single point")
    refuse_oversize(steps * sum(sample_count(s.curve, settings.levels) for s, _ in found))
    return found
