"""What the tools that make a surface from curves share."""

from typing import Any

from bpy.props import BoolProperty

from ...core.curves.smoothing import Polygon
from ...core.surfaces.sections import Section
from ...core.surfaces.surface import Finish, Surface
from ..bridge.surfaces import SurfaceOutput
from ..live.sources import control_polygons, drawn_polygons
from ..live.tool import LiveTool
from .settings import setting


class SurfaceSettings:
    as_drawn: setting(
        BoolProperty,
        "As Drawn",
        "Follow Bézier, NURBS and Split&Tweak curves as they are drawn. "
        "When off, their points are a control polygon for the rule",
        default=True,
    )
    caps: setting(BoolProperty, "Caps", "Close the ends of a tube")
    triangles: setting(BoolProperty, "Triangles", "Make triangles in place of quads")
    smooth: setting(BoolProperty, "Shade Smooth", "Shade smoothly between corners", default=True)
    flip_normals: setting(BoolProperty, "Flip Normals", "Turn the faces the other way")

    def output(self, surface: Surface) -> SurfaceOutput:
        finish = Finish(self.caps, self.triangles, self.flip_normals)
        return SurfaceOutput(surface.finished(finish), self.smooth)

    def draw_surface(self, layout: Any) -> None:
        column = layout.column(align=True)
        for name in ("as_drawn", "caps", "triangles", "smooth", "flip_normals"):
            column.prop(self, name)


class SurfaceTool(LiveTool):
    """A tool that makes a mesh from curves."""

    result_type = "MESH"

    def read(self, source: Any, recipe: Any, depsgraph: Any) -> list[Polygon]:
        return (drawn_polygons if recipe.settings.as_drawn else control_polygons)(source, depsgraph)

    def unsteady_settings(self, recipe: Any) -> list[str]:
        settings = recipe.settings
        return ["Corners: By Angle"] * (settings.corners == "ANGLE")

    @staticmethod
    def sections(settings: Any, polygons: list[Polygon]) -> list[Section]:
        return [
            Section.of(polygon, settings.smoothing(), settings.as_drawn) for polygon in polygons
        ]
