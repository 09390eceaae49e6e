"""Fill: the faces that the selected lines enclose in their plane."""

from dataclasses import replace
from typing import Any

import bpy
import numpy as np
from bpy.props import BoolProperty, EnumProperty, FloatProperty

from ...core.checks import InputError
from ...core.curves.smoothing import Polygon
from ...core.planar.filling import Drawing
from ...core.planar.regions import Regions
from ..bridge import colours
from ..bridge.arrays import read_attribute
from ..bridge.digest import digest
from ..bridge.fills import FillOutput
from ..bridge.material_map import MaterialMap
from ..bridge.mesh_copy import MeshCopy
from ..bridge.objects import discard, link, new_object, select_only
from ..bridge.polygons import CURVE_SOURCES
from ..bridge.units import length_text
from ..live.changes import is_result
from ..live.rebuild import anchor_matrix, is_as_built, read_inputs
from ..live.recipe import drop_recipe, setting
from ..live.sources import control_polygons
from ..live.tool import WARNING, LiveTool
from .feature import Feature
from .generate import Generate
from .layouts import settings_layout
from .operators import Action
from .settings import levels_setting

BOOLEANS = ("UNION", "INTERSECTION", "DIFFERENCE")
KEEP_ITEMS = (
    ("ALL", "All Faces", "Every bounded face", 1),
    ("EVEN_ODD", "Even-Odd", "Faces inside an odd number of outlines", 2),
    ("NON_ZERO", "Non-Zero", "Faces that the outlines wind around, as in fonts and SVG", 3),
    ("UNION", "Union", "What is inside any of the objects", 4),
    ("INTERSECTION", "Intersection", "What is inside all of the objects", 5),
    ("DIFFERENCE", "Difference", "What is inside the active object and no other", 6),
)
MAX_OBJECTS = 2000


class FillSettings:
    keep: setting(EnumProperty, "Keep", "Which faces to fill", items=KEEP_ITEMS)
    gap: setting(
        FloatProperty,
        "Gap",
        "Join each loose end to the nearest end or line within this distance",
        subtype="DISTANCE",
        min=0,
        step=0.1,
        precision=4,
    )
    levels: levels_setting(
        "How finely Bézier and NURBS spans are followed. Each level doubles it", 4
    )
    thickness: setting(FloatProperty, "Thickness", "Make a slab of it", subtype="DISTANCE", step=1)
    merge: setting(BoolProperty, "Merge Faces", "Join adjacent faces into one region")
    triangles: setting(BoolProperty, "Triangles", "Make triangles in place of n-gons")
    colors: setting(BoolProperty, "Colors", "Color adjacent faces differently", default=True)


_last: dict[str, Drawing] = {}


def drawing_of(settings: Any, inputs: list[list[Polygon]]) -> Drawing:
    """The last one is kept: the overlay asks for it too, and most settings do not change it."""
    key = digest(inputs, settings.levels, settings.gap)
    if key not in _last:
        _last.clear()
        outlines = inputs if len(inputs) > 1 else [[polygon] for polygon in inputs[0]]
        _last[key] = Drawing.of(outlines, settings.levels, settings.gap)
    return _last[key]


class Fill(LiveTool):
    name, label, icon = "fill", "Fill", "MOD_TRIANGULATE"
    result_type, settings = "MESH", FillSettings

    def read(self, source: Any, recipe: Any, depsgraph: Any) -> list[Polygon]:
        return control_polygons(source, depsgraph)

    def build(self, recipe: Any, inputs: list[list[Polygon]]) -> FillOutput:
        settings, scene = recipe.settings, bpy.context.scene
        drawing = drawing_of(settings, inputs)
        kept, warning = drawing.kept_faces(settings.keep)
        regions = Regions.of(drawing.arrangement, kept, settings.merge or settings.keep in BOOLEANS)
        counts = {"face": len(regions), "loose end": len(drawing.arrangement.loose_ends)}
        figures = [f"{count:,} {noun}{'s' * (count != 1)}" for noun, count in counts.items()]
        warp = f"The lines are up to {length_text(drawing.warp, scene, 2)} from one plane"
        figures += [f"{WARNING}{text}" for text in (warning, warp * bool(drawing.warp)) if text]
        looks = settings.thickness, settings.triangles, settings.colors
        return FillOutput(drawing, regions, *looks, figures, np.eye(4))

    def draw_settings(self, layout: Any, settings: Any) -> None:
        merge = [] if settings.keep in BOOLEANS else ["merge"]
        for name in ("keep", "gap", "levels", "thickness", *merge, "triangles", "colors"):
            layout.prop(settings, name)

    def draw_extras(self, layout: Any, recipe: Any) -> None:
        layout.operator("split_tweak.separate_faces", icon="MOD_EXPLODE")

    def unsteady_settings(self, recipe: Any) -> list[str]:
        return ["its crossing lines"]


def is_fill(obj: Any) -> bool:
    return is_result(obj) and isinstance(obj.split_tweak.live_tool, Fill)


def _separate(result: Any, context: Any) -> None:
    recipe = result.split_tweak
    if not is_as_built(result):
        raise InputError(f"'{result.name}' is not what its sources give: rebuild it first")
    output = Fill().build(recipe, read_inputs(result, context.evaluated_depsgraph_get()))
    count = len(output.regions)
    if not 0 < count <= MAX_OBJECTS:
        raise InputError(
            f"'{result.name}' has {count:,} faces; 1 to {MAX_OBJECTS:,} can be separated"
        )
    to_local = np.linalg.inv(anchor_matrix(result, context.evaluated_depsgraph_get()))
    whole = new_object(result.name, "MESH")
    replace(output, walled_apart=True).transformed(to_local).write(whole, same_topology=False)
    if painted := MaterialMap.of(result.data):
        painted.copy_to(whole.data)
    faces, pieces = read_attribute(whole.data, "face"), []
    copy = MeshCopy.of(whole, layers=("face", "depth", "area", colours.ATTRIBUTE))
    discard(whole)
    for number in np.unique(faces):
        piece, name = result.copy(), f"{result.name} Face {number}"  # With its modifiers.
        piece.name, piece.data = name, bpy.data.meshes.new(name)
        drop_recipe(piece)
        replace(copy.only(faces == number), materials=result.data.materials[:]).write(piece.data)
        if colours.ATTRIBUTE in piece.data.attributes:
            piece.data.color_attributes.active_color_name = colours.ATTRIBUTE
        link(context, piece)
        pieces.append(piece)
    select_only(context, *pieces)
    discard(result)


class SPLIT_TWEAK_OT_fill(Generate, FillSettings, bpy.types.Operator):
    """Fill the faces that the selected curves, texts, edges or strokes enclose in their plane"""

    bl_idname, bl_label = "split_tweak.fill", "Fill"
    tool, source_types, active_first = Fill(), CURVE_SOURCES | {"FONT"}, True
    nothing_selected = "Select curves, text, mesh edges or a Grease Pencil drawing"
    separate: BoolProperty(
        name="Separate", description="Make an object of each face. Those are not live"
    )

    def run(self, context: Any) -> None:
        selection = [*context.selected_objects, *filter(None, [context.object])]
        super().run(context)
        result = context.object
        if not result.data.polygons:
            self.warn(
                f"No face was found: {', '.join(result.split_tweak.figures.splitlines()[1:2])}"
            )
        try:
            if self.separate:
                _separate(result, context)
        except InputError:
            discard(result)
            select_only(context, *selection)
            raise
        if self.colors:
            colours.show_in_viewports()

    def draw(self, context: Any) -> None:
        super().draw(context)
        settings_layout(self.layout).prop(self, "separate")


class SPLIT_TWEAK_OT_separate_faces(Action, bpy.types.Operator):
    """Replace the active fill by one object for each of its faces"""

    bl_idname, bl_label = "split_tweak.separate_faces", "Separate Faces"

    @classmethod
    def obstacle(cls, context: Any) -> str | None:
        return None if is_fill(context.object) else "Make a fill the active object"

    def run(self, context: Any) -> None:
        _separate(context.object, context)


FEATURE = Feature.of_live_tools("fill", SPLIT_TWEAK_OT_fill, also=(SPLIT_TWEAK_OT_separate_faces,))
