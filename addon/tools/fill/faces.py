"""A fill's faces: as one mesh, or as an object each."""

from dataclasses import replace

import bpy
import numpy as np

from ....core.curves.smoothing import Polygon
from ....core.errors import InputError
from ....core.planar.filling import Drawing
from ....core.planar.regions import Regions
from ...bridge import colours
from ...bridge.arrays import read_attribute
from ...bridge.context import Context, current
from ...bridge.digest import digest
from ...bridge.fills import FillOutput
from ...bridge.material_map import MaterialMap
from ...bridge.mesh_copy import MeshCopy
from ...bridge.objects import discard, link, mesh_of, new_object, select_only
from ...bridge.units import counted, length_text
from ...live.recipe import drop_recipe
from ...live.sources import anchor_matrix, as_before_moving, is_as_built, read_inputs
from ...live.tool import Result
from .settings import BOOLEANS, FillSettings

MAX_OBJECTS = 2000

_last: dict[str, Drawing] = {}


def drawing_of(settings: FillSettings, inputs: list[list[Polygon]]) -> Drawing:
    """The last one is kept: the overlay asks for it too, and most settings do not change it."""
    key = digest(inputs, settings.levels, settings.gap)
    if key not in _last:
        _last.clear()
        outlines = inputs if len(inputs) > 1 else [[polygon] for polygon in inputs[0]]
        _last[key] = Drawing.of(outlines, settings.levels, settings.gap)
    return _last[key]


def filled(settings: FillSettings, inputs: list[list[Polygon]]) -> FillOutput:
    drawing = drawing_of(settings, inputs)
    kept, warning = drawing.kept_faces(settings.keep)
    regions = Regions.of(drawing.arrangement, kept, settings.merge or settings.keep in BOOLEANS)
    loose_ends = len(drawing.arrangement.loose_ends)
    figures = [counted(len(regions), "face"), counted(loose_ends, "loose end")]
    warnings = [warning] if warning else []
    if drawing.warp:
        warp = length_text(drawing.warp, current().scene, 2)
        warnings.append(f"The lines are up to {warp} from one plane")
    looks = settings.thickness, settings.triangles, settings.colors
    return FillOutput(drawing, regions, *looks, np.eye(4), figures=figures, warnings=warnings)


def separate(result: Result[FillSettings], context: Context) -> None:
    if not is_as_built(result):
        raise InputError(f"'{result.name}' is not what its sources give: rebuild it first")
    depsgraph, mesh = context.evaluated_depsgraph_get(), mesh_of(result.object)
    inputs, frame = as_before_moving(result, read_inputs(result, depsgraph))
    output = filled(result.settings, inputs)
    count = len(output.regions)
    if not 0 < count <= MAX_OBJECTS:
        raise InputError(
            f"'{result.name}' has {count:,} faces; 1 to {MAX_OBJECTS:,} can be separated"
        )
    to_local = np.linalg.inv(anchor_matrix(result.object, depsgraph)) @ frame
    whole = new_object(result.name, "MESH")
    replace(output, walled_apart=True).transformed(to_local).write(whole, same_topology=False)
    if painted := MaterialMap.of(mesh):
        painted.copy_to(mesh_of(whole))
    faces, pieces = read_attribute(mesh_of(whole), "face"), []
    copy = MeshCopy.of(whole, layers=("face", "depth", "area", colours.ATTRIBUTE))
    discard(whole)
    for number in np.unique(faces):
        piece, name = result.object.copy(), f"{result.name} Face {number}"  # With its modifiers.
        own = bpy.data.meshes.new(name)
        piece.name, piece.data = name, own
        drop_recipe(piece)
        replace(copy.only(faces == number), materials=mesh.materials[:]).write(own)
        if colours.ATTRIBUTE in own.attributes:
            own.color_attributes.active_color_name = colours.ATTRIBUTE
        link(context, piece)
        pieces.append(piece)
    select_only(context, *pieces)
    discard(result.object)
