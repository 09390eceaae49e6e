"""What the tools that make a surface from curves share."""

from abc import abstractmethod
from typing import Any

from bpy.props import BoolProperty

from ...core.arrays import Floats
from ...core.curves.smoothing import Polygon
from ...core.surfaces.sections import Section
from ...core.surfaces.surface import Finish, Surface
from ..bridge.arrays import world_matrix
from ..bridge.surfaces import SurfaceOutput
from ..live.recipe import setting
from ..live.sources import control_polygons, drawn_polygons
from ..live.tool import LiveTool
from .generate import Generate
from .layouts import draw_optional
from .settings import draw_rule, levels_setting


class FinishSettings:
    caps: setting(BoolProperty, "Caps", "Close the ends of a tube")
    triangles: setting(BoolProperty, "Triangles", "Make triangles in place of quads")
    smooth: setting(BoolProperty, "Shade Smooth", "Shade smoothly between corners", default=True)
    flip_normals: setting(BoolProperty, "Flip Normals", "Turn the faces the other way")

    def output(self, *surfaces: Surface) -> SurfaceOutput:
        finish = Finish(self.caps, self.triangles, self.flip_normals)
        return SurfaceOutput([surface.finished(finish) for surface in surfaces], self.smooth)

    def draw_surface(self, layout: Any) -> None:
        column = layout.column(align=True)
        for name in ("as_drawn", "caps", "triangles", "smooth", "flip_normals"):
            if hasattr(self, name):
                column.prop(self, name)


class SurfaceSettings(FinishSettings):
    as_drawn: setting(
        BoolProperty,
        "As Drawn",
        "Follow Bézier, NURBS and Split&Tweak curves as they are drawn. "
        "When off, their points are a control polygon for the rule",
        default=True,
    )


class SecondLevels:
    own_levels: setting(BoolProperty, "Own Levels", "Refine the second direction by other levels")
    levels_across: levels_setting("How often to split and tweak in the second direction")

    @property
    def across_levels(self: Any) -> int:
        return self.levels_across if self.own_levels else self.levels

    def draw_levels_across(self, layout: Any) -> None:
        draw_optional(layout, self, "own_levels", "levels_across", "Levels")


class SurfaceTool(LiveTool):
    """A tool that makes a mesh from curves."""

    result_type = "MESH"

    def read(self, source: Any, recipe: Any, depsgraph: Any) -> Any:
        return (drawn_polygons if recipe.settings.as_drawn else control_polygons)(source, depsgraph)

    def draw_settings(self, layout: Any, settings: Any) -> None:
        draw_rule(layout, settings)
        layout.prop(settings, "levels")
        settings.draw_shape(layout)
        self.draw_own(layout, settings)
        layout.separator()
        settings.draw_surface(layout)

    @abstractmethod
    def draw_own(self, layout: Any, settings: Any) -> None:
        """The settings between those that all surfaces have."""

    def unsteady_settings(self, recipe: Any) -> list[str]:
        settings = recipe.settings
        return ["Corners: By Angle"] * (settings.corners == "ANGLE")

    @staticmethod
    def sections(settings: Any, polygons: list[Polygon]) -> list[Section]:
        return [
            Section.of(polygon, settings.smoothing(), settings.as_drawn) for polygon in polygons
        ]


PlacedInputs = list[tuple[list[Polygon], Floats]]


class PlacedSurfaceTool(SurfaceTool):
    """One that also needs each source's matrix."""

    def read(self, source: Any, recipe: Any, depsgraph: Any) -> Any:
        matrix = world_matrix(source.evaluated_get(depsgraph))
        return super().read(source, recipe, depsgraph), matrix


class GenerateSurface(Generate):
    def implied_settings(self, context: Any) -> dict[str, Any]:
        return {"own_levels": True} if self.implies("levels_across", "own_levels") else {}
