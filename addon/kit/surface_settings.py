"""The settings that surfaces share, and what they mean to the core."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, cast

import bpy

from ..bridge import props
from ..bridge.context import current
from ..live.recipe import Settings
from ..live.tool import Result, result_of
from .layouts import draw_optional, draw_props
from .settings import RuleSettings, levels_setting, smoothing_of

if TYPE_CHECKING:
    from ...core.curves.smoothing import Polygon, Smoothing
    from ...core.surfaces.rows import Density
    from ...core.surfaces.sections import Section
    from ...core.surfaces.surface import Surface
    from ..bridge.surfaces import SurfaceOutput


class FinishSettings(Settings):
    caps: bool = props.switch("Caps", "Close the ends of a tube")
    triangles: bool = props.switch("Triangles", "Make triangles in place of quads")
    smooth: bool = props.switch("Shade Smooth", "Shade smoothly between corners", True)
    flip_normals: bool = props.switch("Flip Normals", "Turn the faces the other way")
    uv_lengths: bool = props.switch(
        "UVs in Real Length",
        "One unit of UV is one of length, so a texture keeps its size",
        absent=False,
    )


class _AsDrawn(FinishSettings):
    as_drawn: bool = props.switch(
        "As Drawn",
        "Follow Bézier, NURBS and Split&Tweak curves as they are drawn. "
        "When off, their points are a control polygon for the rule",
        True,
    )


def _segments_setting(way: str) -> int:
    tip = f"Exactly so many {way}, with every corner on a mesh line. 0 leaves it to the levels"
    return props.integer("Segments", tip, min=0, soft_max=256, absent=0)


class SurfaceSettings(RuleSettings, _AsDrawn):
    """Of every surface from curves."""

    straight: bool = props.switch(
        "Keep Polygons Straight",
        "Do not smooth poly curves and mesh edges, and add no points along straight lines",
        absent=False,
    )
    segments: int = _segments_setting("along each section")
    segments_across: int = _segments_setting("in the second direction")


def holes_setting() -> bool:
    tip = "Closed curves in one plane are one section, and those inside others are its holes"
    return props.switch("Holes", tip, True, absent=False)


class _SecondLevels(Settings):
    own_levels: bool = props.switch("Own Levels", "Refine the second direction by other levels")
    levels_across: int = levels_setting("How often to split and tweak in the second direction")


def match_corners_setting() -> bool:
    tip = (
        "Join corner to corner, whatever points lie between. Off, equal counts join point to point"
    )
    return props.switch("Match Corners", tip, True, absent=False)


class TwoWaySettings(SurfaceSettings, _SecondLevels):
    """Of a surface that is refined in both directions."""

    match_corners: bool = match_corners_setting()


def density_along(settings: SurfaceSettings) -> Density:
    from ...core.surfaces.rows import Density

    return Density(settings.levels, settings.segments, settings.straight)


def density_across(settings: TwoWaySettings) -> Density:
    from ...core.surfaces.rows import Density

    levels = settings.levels_across if settings.own_levels else settings.levels
    return Density(levels, settings.segments_across, settings.straight)


def draw_density_across(layout: bpy.types.UILayout, settings: TwoWaySettings) -> None:
    levels = layout.column()
    levels.active = not settings.segments_across
    draw_optional(levels, settings, "own_levels", "levels_across", "Levels")
    layout.prop(settings, "segments_across")


def draw_steps(layout: bpy.types.UILayout, settings: SurfaceSettings) -> None:
    """For a tool whose `steps` a script may also give as `segments_across`."""
    layout.prop(settings, "segments_across" if settings.segments_across else "steps", text="Steps")


def section_smoothing(settings: SurfaceSettings) -> Smoothing:
    from ...core.curves.smoothing import Smoothing

    return Smoothing(corner_angle=0.0) if settings.straight else smoothing_of(settings)


def sections_of(polygons: Sequence[Polygon], settings: SurfaceSettings) -> list[Section]:
    from ...core.surfaces.sections import Section

    smoothing = section_smoothing(settings)
    if settings.straight:  # A doubled point would be a leg of no length, which has no mitre.
        polygons = [own if own.drawn else own.without_repeats() for own in polygons]
    return [Section.of(polygon, smoothing, settings.as_drawn) for polygon in polygons]


def finished(settings: FinishSettings, *surfaces: Surface) -> SurfaceOutput:
    from ...core.surfaces.caps import finished_together
    from ...core.surfaces.surface import Finish
    from ..bridge.surfaces import SurfaceOutput

    grid = surfaces[0].grid
    size = f"{grid.columns:,} by {grid.rows:,} points"
    done, lids = finished_together(
        list(surfaces), Finish(settings.caps, settings.triangles, settings.flip_normals)
    )
    return SurfaceOutput(
        done,
        settings.smooth,
        lids,
        settings.uv_lengths,
        figures=[size if len(surfaces) == 1 else f"{len(surfaces)} surfaces"],
        idle_settings=[] if any(surface.grid.has_open_ends for surface in surfaces) else ["caps"],
    )


def owner_of(settings: Settings) -> Result[Settings] | None:
    """The redo panel has no recipe of its own, but its result is active."""
    owner = settings.id_data if isinstance(settings, bpy.types.PropertyGroup) else current().object
    return result_of(cast("bpy.types.Object | None", owner))


def draw_finish(layout: bpy.types.UILayout, settings: FinishSettings) -> None:
    result = owner_of(settings)
    if settings.caps or not (result and "caps" in result.recipe.idle):
        layout.prop(settings, "caps")
    draw_props(layout, settings, "triangles", "smooth", "flip_normals", "uv_lengths")
