"""Tube: a cable or a pipe along each curve."""

from __future__ import annotations

from typing import TYPE_CHECKING

import bpy

from ....core.errors import InputError
from ...bridge import props
from ...kit.feature import Feature
from ...kit.generate import Generate
from ...kit.layouts import draw_props
from ...kit.surface_settings import SurfaceSettings, finished, sections_of
from ...kit.surface_tool import Placed, PlacedTool
from ...live.tool import Result

if TYPE_CHECKING:
    from ....core.arrays import Floats
    from ...bridge.surfaces import SurfaceOutput


class TubeSettings(SurfaceSettings):
    radius: float = props.length(
        "Radius", "Times the radius of each control point", 0.1, min=1e-6, animatable=True
    )
    segments: int = props.integer("Sides", "Quads around the tube", 16, min=3, soft_max=64)
    taper: float = props.number(
        "Taper",
        "The share of the radius that is lost by the end, or halfway round a closed curve",
        max=1,
        soft_min=0,
        animatable=True,
        subtype="FACTOR",
    )


class Tube(PlacedTool[TubeSettings]):
    name, label, settings = "tube", "Tube", TubeSettings
    icon = "MESH_CYLINDER"
    exact_count = "segments_across"

    def build(self, result: Result[TubeSettings], inputs: list[Placed]) -> SurfaceOutput:
        from ....core.checks import refuse_oversize
        from ....core.surfaces.rows import Density, column_count
        from ....core.surfaces.sweep import Course, circle, sweep
        from .many_paths import swept_together

        settings = result.settings
        density = Density(settings.levels, settings.segments_across, settings.straight)
        ring = circle(settings.radius, settings.segments)

        def course(matrix: Floats) -> Course:
            # Askew, so that no likely start runs along it and a swaying cable does not spin.
            return Course(density, scale=1 - settings.taper, up=matrix[:3, :3] @ (0, 1e-2, 1))

        (polygons, matrix), *others = inputs
        if not others and (
            done := swept_together(polygons, ([ring], None), Density(0), course(matrix), settings)
        ):
            return done
        paths = [
            (s, matrix)
            for polygons, matrix in inputs
            for s in sections_of(polygons, settings)
            if not s.is_point
        ]
        if not paths:
            raise InputError(f"{inputs[0].polygons[0].name} is a single point")
        refuse_oversize(settings.segments * sum(column_count([path], density) for path, _ in paths))
        tubes = (sweep([ring], None, Density(0), path, course(matrix)) for path, matrix in paths)
        return finished(settings, *tubes)

    def draw_own(self, layout: bpy.types.UILayout, settings: TubeSettings) -> None:
        draw_props(layout, settings, "radius", "segments", "taper")


class SPLIT_TWEAK_OT_tube(Generate[TubeSettings], bpy.types.Operator):
    """Make a cable or a pipe along each of the selected curves"""

    bl_idname, bl_label = "split_tweak.tube", "Tube"
    tool = Tube()


FEATURE = Feature.generating(SPLIT_TWEAK_OT_tube)
