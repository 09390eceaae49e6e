"""What the tools that make a surface from curves share."""

from typing import Any

from bpy.props import BoolProperty

from ...core.curves.smoothing import Polygon
from ...core.surfaces.sections import Section
from ...core.surfaces.surface import Finish, Surface
from ..bridge.surfaces import SurfaceOutput
from ..live.sources import control_polygons, drawn_polygons
from ..live.tool import LiveTool
from .generate import Generate
from .layouts import draw_optional
from .settings import levels_setting, setting


class SurfaceSettings:
    own_levels: setting(BoolProperty, "Own Levels", "Refine the second direction by other levels")
    levels_across: levels_setting("How often to split and tweak in the second direction")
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

    @property
    def across_levels(self: Any) -> int:
        return self.levels_across if self.own_levels else self.levels

    def draw_levels_across(self, layout: Any) -> None:
        draw_optional(layout, self, "own_levels", "levels_across", "Levels")

    def output(self, *surfaces: Surface) -> SurfaceOutput:
        finish = Finish(self.caps, self.triangles, self.flip_normals)
        return SurfaceOutput([surface.finished(finish) for surface in surfaces], self.smooth)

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


class GenerateSurface(Generate):
    def implied_settings(self, context: Any) -> dict[str, Any]:
        return {"own_levels": True} if self.implies("levels_across", "own_levels") else {}
