"""Relief: a sheet whose height is a function of the strokes drawn on it."""

from dataclasses import dataclass, replace
from typing import Any

import bpy
import numpy as np
from bpy.props import BoolProperty, EnumProperty, FloatProperty, FloatVectorProperty, IntProperty

from ...core.arrays import Floats, index_range
from ...core.checks import positive
from ...core.curves.smoothing import Polygon
from ...core.geometry import with_closing_point
from ...core.relief.marks import Brush, Mark
from ...core.relief.sheet import MAX_TRIANGLES, Area, relief_sheet
from ..bridge.mesh_copy import Layer, MeshCopy, MeshOutput
from ..bridge.meshes import UV_MAP
from ..bridge.polygons import CURVE_SOURCES
from ..live.changes import is_result
from ..live.recipe import MODES, setting
from ..live.sources import control_polygons
from ..live.tool import WARNING, LiveTool
from .feature import Feature
from .generate import Generate
from .layouts import RowList, settings_layout

# The columns are the sheet's x, y and height, in the world.
PLANES = {
    "XY": np.eye(3),
    "XZ": np.array([(1, 0, 0), (0, 0, -1), (0, 1, 0)], float),
    "YZ": np.eye(3)[[2, 0, 1]],
}
_FURROWS = {"V": "LINEAR", "U": "ROUND", "SQUARE": "FLAT"}


def _length(name: str, description: str, default: float, animatable: bool = False) -> Any:
    return setting(
        FloatProperty,
        name,
        description,
        animatable,
        subtype="DISTANCE",
        default=default,
        min=0,
        step=1,
        precision=3,
    )


class ReliefSettings:
    mode: setting(
        EnumProperty, "Mode", "What a stroke does, unless its layer says otherwise", items=MODES[:3]
    )
    radius: _length("Radius", "How far to either side a stroke reaches", 0.2)
    depth: _length("Depth", "How far a stroke at full pressure moves the sheet", 0.1, True)
    falloff: setting(
        EnumProperty,
        "Falloff",
        "How a pull or a push blends into the sheet",
        items=(
            ("SMOOTH", "Smooth", "Level at the top and at the foot", 1),
            ("BELL", "Bell", "A narrower crest and a long foot", 2),
            ("ROUND", "Round", "A half pipe", 3),
            ("LINEAR", "Linear", "A ridge", 4),
            ("FLAT", "Flat", "A plateau", 5),
        ),
    )
    furrow: setting(
        EnumProperty,
        "Furrow",
        "The cross-section of an etched line",
        items=(
            ("V", "V", "As by a graver", 1),
            ("U", "U", "As by a gouge", 2),
            ("SQUARE", "Square", "As by a mill", 3),
        ),
    )
    plane: setting(
        EnumProperty,
        "Plane",
        "The world's plane that the sheet lies in",
        items=[(name, name, "", n) for n, name in enumerate(PLANES, 1)],
    )
    fit: setting(
        BoolProperty, "Fit Strokes", "Let the sheet cover the strokes, with a margin", default=True
    )
    margin: _length("Margin", "Flat sheet left around the strokes", 0.2)
    size: setting(
        FloatVectorProperty,
        "Size",
        "Of a sheet that does not fit itself",
        size=2,
        subtype="XYZ",
        default=(4, 4),
        min=0,
    )
    center: setting(
        FloatVectorProperty, "Center", "Of a sheet that does not fit itself", size=2, subtype="XYZ"
    )
    slope: setting(
        FloatProperty,
        "Slope",
        "Refine wherever the sheet is steeper than this",
        subtype="ANGLE",
        default=0.35,
        min=0,
        max=1.55,
    )
    budget: setting(
        IntProperty,
        "Triangles",
        "The most triangles that the sheet may have",
        default=200_000,
        min=8,
        max=MAX_TRIANGLES,
        soft_max=1_000_000,
    )
    solid: setting(BoolProperty, "Solid", "Close it with walls and a base, for printing")
    base: _length("Base", "The thickness under the lowest point", 0.1)

    def brush(self, mode: str, size: float = 1.0, strength: float = 1.0) -> Brush:
        depth = self.depth * strength * (1 if mode == "PULL" else -1)
        profile = _FURROWS[self.furrow] if mode == "ETCH" else self.falloff
        return Brush(positive(self.radius * size, "The radius"), depth, profile)


@dataclass(frozen=True)
class ReliefDrawing:
    marks: list[Mark]
    areas: list[Area]
    box: Floats

    @classmethod
    def of(cls, recipe: Any, inputs: list[list[Polygon]]) -> "ReliefDrawing":
        settings, marks, areas = recipe.settings, [], []
        layers = _listed_layers(recipe, inputs)
        for number, polygons in enumerate(inputs):
            for polygon in polygons:
                layer = layers[number, polygon.layer]
                points = polygon.drawn.sample(5) if polygon.drawn else polygon.points
                flat = points[:, :3] @ PLANES[settings.plane][:, :2]
                if layer.mode == "DETAIL":
                    areas.append(Area(flat, polygon.closed, settings.radius * layer.size))
                    continue
                brush = settings.brush(
                    settings.mode if layer.mode == "SAME" else layer.mode,
                    layer.size,
                    layer.strength,
                )
                path = np.column_stack([flat, np.maximum(points[:, 3], 0)])
                marks.append(Mark(with_closing_point(path, polygon.closed), brush))
        box = np.array(settings.center) + np.outer([-0.5, 0.5], settings.size)
        if settings.fit and marks:
            reaches = [
                m.path[:, :2] + way * (m.brush.radius + settings.margin)
                for m in marks
                for way in (-1, 1)
            ]
            box = np.array([bound(np.concatenate(reaches), axis=0) for bound in (np.min, np.max)])
        return cls(marks, areas, box)


def _listed_layers(recipe: Any, inputs: list[list[Polygon]]) -> dict[tuple[int, str], Any]:
    """One entry for each source or Grease Pencil layer. An entry outlives its strokes."""
    for number, polygons in enumerate(inputs):
        listed = {entry.name for entry in recipe.layers if entry.source == number}
        for name in dict.fromkeys(p.layer for p in polygons if p.layer not in listed):
            entry = recipe.layers.add()
            entry.source, entry.name = number, name
    return {(entry.source, entry.name): entry for entry in recipe.layers}


class Relief(LiveTool):
    name, label, icon = "relief", "Relief", "RNDCURVE"
    result_type, settings = "MESH", ReliefSettings

    def place(self, result: Any, sources: list[Any]) -> None:
        """At the world's origin, since that is where the plane is."""

    def read(self, source: Any, recipe: Any, depsgraph: Any) -> list[Polygon]:
        return control_polygons(source, depsgraph, may_be_empty=True)

    def build(self, recipe: Any, inputs: list[list[Polygon]]) -> MeshOutput:
        settings, drawing = recipe.settings, ReliefDrawing.of(recipe, inputs)
        finest = min(
            [settings.brush("PULL").radius, *(mark.brush.radius for mark in drawing.marks)]
        )
        sheet = relief_sheet(
            drawing.marks,
            drawing.areas,
            drawing.box,
            finest,
            np.tan(settings.slope),
            settings.budget,
        )
        vertices, triangles = (
            sheet.solid(positive(settings.base, "The base"))
            if settings.solid
            else (sheet.vertices, sheet.triangles)
        )
        uvs = (vertices[:, :2] - drawing.box[0]) / np.ptp(drawing.box, axis=0)
        layers = [Layer(UV_MAP, "FLOAT2", "CORNER", uvs[triangles])]
        if settings.solid:
            layers.append(
                Layer(
                    "sharp_face",
                    "BOOLEAN",
                    "FACE",
                    index_range(len(triangles)) >= len(sheet.triangles),
                )
            )
        figures = [f"{len(sheet.triangles):,} triangles"]
        figures += [f"{WARNING}More triangles would show more detail"] * sheet.is_starved
        return MeshOutput(
            replace(MeshCopy.of_triangles(vertices, triangles), layers=layers),
            figures,
            plane_matrix(settings),
        )

    def draw_settings(self, layout: Any, settings: Any) -> None:
        extent = ["margin"] if settings.fit else ["size", "center"]
        brush = "mode", "radius", "depth", "falloff", "furrow"
        for name in (
            *brush,
            "plane",
            "fit",
            *extent,
            "slope",
            "budget",
            "solid",
            *["base"] * settings.solid,
        ):
            layout.prop(settings, name)

    def draw_extras(self, layout: Any, recipe: Any) -> None:
        header, body = layout.panel("split_tweak_layers", default_closed=True)
        header.label(text="Layers")
        if body:
            body.template_list(
                "SPLIT_TWEAK_UL_layers", "", recipe, "layers", recipe, "active_section", rows=3
            )
            if 0 <= recipe.active_section < len(recipe.layers):
                column = settings_layout(body)
                for name in ("mode", "size", "strength"):
                    column.prop(recipe.layers[recipe.active_section], name)

    def unsteady_settings(self, recipe: Any) -> list[str]:
        return ["its adaptive sheet"]


def plane_matrix(settings: Any) -> Floats:
    matrix = np.eye(4)
    matrix[:3, :3] = PLANES[settings.plane]
    return matrix


def is_relief(obj: Any) -> bool:
    return is_result(obj) and isinstance(obj.split_tweak.live_tool, Relief)


class SPLIT_TWEAK_UL_layers(RowList, bpy.types.UIList):
    def draw_row(self, context: Any, layout: Any, recipe: Any, entry: Any) -> None:
        layout.label(text=entry.name or recipe.sources[entry.source].name, translate=False)


class SPLIT_TWEAK_OT_relief(Generate, ReliefSettings, bpy.types.Operator):
    """Make a sheet that the selected curves, text or Grease Pencil strokes raise, lower or etch"""

    bl_idname, bl_label = "split_tweak.relief", "Relief"
    tool, source_types = Relief(), CURVE_SOURCES | {"FONT"}

    def implied_settings(self, context: Any) -> dict[str, Any]:
        return (
            {"fit": False} if self.implies("size", "fit") or self.implies("center", "fit") else {}
        )


FEATURE = Feature.of_live_tools("relief", SPLIT_TWEAK_OT_relief, also=(SPLIT_TWEAK_UL_layers,))
