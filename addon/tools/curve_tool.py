"""What the tools that make curves from curves share."""

from typing import Any

from ...core.curves.bezier import BezierCurve
from ...core.curves.smoothing import Polygon
from ..bridge.splines import CurveOutput, Style
from ..live.tool import LiveTool, take_space_of

CurveInputs = list[tuple[list[Polygon], Style]]


class CurveTool(LiveTool):
    result_type = "CURVE"

    def place(self, result: Any, sources: list[Any]) -> None:
        take_space_of(sources[0], result)  # So that its bevel and its plane mean the same.

    @staticmethod
    def usable(inputs: CurveInputs) -> list[Polygon]:
        """A stray dot among real curves is left out; on its own it is an error later."""
        polygons = [polygon for own, _ in inputs for polygon in own]
        return [polygon for polygon in polygons if len(polygon.points) > 1] or polygons

    @staticmethod
    def output(
        splines: list[Polygon | BezierCurve], figures: list[str], inputs: CurveInputs
    ) -> CurveOutput:
        materials = [
            style.material_of(number)
            for own, style in inputs
            for number, polygon in enumerate(own)
            if len(polygon.points) > 1
        ]
        return CurveOutput(splines, figures, inputs[0][1], materials)
