"""What the tools that make curves from curves share."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

import bpy

from ..live.tool import LiveTool, Result, S, take_space_of

if TYPE_CHECKING:
    from ...core.curves.bezier import BezierCurve
    from ...core.curves.smoothing import Polygon
    from ..bridge.splines import CurveOutput, Style


class CurveSource(NamedTuple):
    polygons: Sequence[Polygon]
    style: Style
    scale: float


class CurveTool(LiveTool[S, CurveSource]):
    result_type = "CURVE"

    def place(self, result: bpy.types.Object, sources: list[bpy.types.Object]) -> None:
        take_space_of(sources[0], result)  # So that its bevel and its plane mean the same.

    def read(
        self, source: bpy.types.Object, result: Result[S], depsgraph: bpy.types.Depsgraph
    ) -> CurveSource:
        from ...core.geometry import mean_scale
        from ..bridge.arrays import evaluated_matrix
        from ..bridge.splines import Style
        from ..live.sources import control_polygons, drawn_polygons, many_strands

        polygons = drawn_polygons if self.follows_drawing(result.settings) else control_polygons
        scale = mean_scale(evaluated_matrix(source, depsgraph))
        return CurveSource(
            many_strands(source, depsgraph, self.follows_drawing(result.settings))
            or polygons(source, depsgraph, generated=result.recipe.reads_modifiers),
            Style.of(source),
            scale,
        )

    def follows_drawing(self, settings: S) -> bool:
        return False


def usable_polygons(inputs: list[CurveSource]) -> list[Polygon]:
    """A stray dot among real curves is left out; on its own it is an error later."""
    polygons = [polygon for source in inputs for polygon in source.polygons]
    return [polygon for polygon in polygons if len(polygon.points) > 1] or polygons


def styled_like(
    inputs: list[CurveSource], splines: Sequence[Polygon | BezierCurve], figures: list[str]
) -> CurveOutput:
    from ..bridge.splines import CurveOutput

    materials = [
        style.material_of(number)
        for own, style, _ in inputs
        for number, polygon in enumerate(own)
        if len(polygon.points) > 1
    ]
    return CurveOutput(splines, inputs[0].style, materials, inputs[0].scale, figures=figures)
