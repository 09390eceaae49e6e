"""What the tools that make curves from curves share."""

from typing import Any, NamedTuple

from ...core.curves.bezier import BezierCurve
from ...core.curves.smoothing import Polygon
from ...core.geometry import mean_scale
from ..bridge.arrays import world_matrix
from ..bridge.splines import CurveOutput, Style
from ..live.sources import control_polygons, drawn_polygons
from ..live.tool import LiveTool, take_space_of

CurveInputs = list["CurveSource"]


class CurveSource(NamedTuple):
    polygons: list[Polygon]
    style: Style
    scale: float


class CurveTool(LiveTool):
    result_type = "CURVE"

    def place(self, result: Any, sources: list[Any]) -> None:
        take_space_of(sources[0], result)  # So that its bevel and its plane mean the same.

    def read(self, source: Any, recipe: Any, depsgraph: Any) -> CurveSource:
        read = drawn_polygons if self.follows_drawing(recipe) else control_polygons
        scale = mean_scale(world_matrix(source.evaluated_get(depsgraph)))
        return CurveSource(read(source, depsgraph), Style.of(source), scale)

    def follows_drawing(self, recipe: Any) -> bool:
        return False

    @staticmethod
    def usable(inputs: CurveInputs) -> list[Polygon]:
        """A stray dot among real curves is left out; on its own it is an error later."""
        polygons = [polygon for source in inputs for polygon in source.polygons]
        return [polygon for polygon in polygons if len(polygon.points) > 1] or polygons

    @staticmethod
    def output(
        splines: list[Polygon | BezierCurve], figures: list[str], inputs: CurveInputs
    ) -> CurveOutput:
        materials = [
            style.material_of(number)
            for own, style, _ in inputs
            for number, polygon in enumerate(own)
            if len(polygon.points) > 1
        ]
        return CurveOutput(splines, figures, inputs[0].style, materials, inputs[0].scale)
