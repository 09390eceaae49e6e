"""Reading sources, which may be results themselves."""

from dataclasses import replace
from typing import Any

import bpy
import numpy as np

from ...core.arrays import Floats
from ...core.curves.smoothing import Polygon
from ...core.curves.strands import Strands
from ...core.errors import InputError
from ...core.geometry import is_invertible
from ..bridge.arrays import evaluated_matrix
from ..bridge.deformers import can_follow, line_deformers
from ..bridge.generated import generated_polygons
from ..bridge.objects import is_deleted
from ..bridge.polygons import read_polygons
from ..bridge.strands import read_strands
from .carrying import carried_frame, own_matrix
from .protection import is_hand_edited
from .recipe import Recipe, is_result, recipe_of
from .states import is_plain
from .tool import Result, S, result_of


def read_inputs(result: Result[S], depsgraph: bpy.types.Depsgraph) -> list[Any]:
    """What the result's tool reads of each source."""
    inputs = []
    for source in result.recipe.sources:
        if source.object is None or is_deleted(source.object):
            raise InputError(f"The source '{source.name}' was deleted, or is in no collection")
        if source.name != source.object.name:
            source.name = source.object.name
        inputs.append(result.tool.read(source.object, result, depsgraph))
    return inputs


def unfollowed(
    recipe: Recipe, is_render: bool
) -> list[tuple[bpy.types.Object, bpy.types.Modifier]]:
    """The modifiers that bend a source without moving what is read of it."""
    reads_meshes = recipe.tool in ("animate_poses", "subdivide_mesh")
    return [
        (source, modifier)
        for source in ([] if reads_meshes else recipe.source_objects)
        for modifier in line_deformers(source, is_render)
        if not (recipe.reads_modifiers and can_follow(source, is_render))
    ]


def as_before_moving(result: Result[S], inputs: list[Any]) -> tuple[list[Any], Floats]:
    """The inputs without the moves that they shared with the result, and the matrix of those."""
    frame = carried_frame(result.recipe)
    if not np.allclose(frame, np.eye(4), 0, 1e-12):
        unmoved = [result.tool.transformed(read, np.linalg.inv(frame)) for read in inputs]
        if not any(read is None for read in unmoved):
            return unmoved, frame
    return inputs, np.eye(4)


def anchor_matrix(obj: bpy.types.Object, depsgraph: bpy.types.Depsgraph) -> Floats:
    """A result's matrix when its geometry lies on its sources."""
    recipe = recipe_of(obj)
    matrix = np.array(recipe.anchor[:]).reshape(4, 4)
    if recipe.stay_on_sources:
        matrix = own_matrix(obj, depsgraph)
    if not is_invertible(matrix):
        raise InputError(f"'{obj.name}' is scaled flat, so it cannot follow its sources")
    return matrix


def is_as_built(result: Result[S]) -> bool:
    """Whether it is live, has no problem, and has not been edited by hand."""
    return result.recipe.live and not result.recipe.problem and not is_hand_edited(result)


def as_shown(source: bpy.types.Object, depsgraph: bpy.types.Depsgraph) -> bpy.types.Object:
    """The evaluated object; but a result that was just rebuilt is current only in its own data."""
    return source if is_result(source) and is_plain(source) else source.evaluated_get(depsgraph)


def control_polygons(
    source: bpy.types.Object,
    depsgraph: bpy.types.Depsgraph,
    may_be_empty: bool = False,
    generated: bool = True,
) -> list[Polygon]:
    """`generated` takes what its Geometry Nodes, Mirror and Array modifiers make of it."""
    shown = as_shown(source, depsgraph)
    local = generated_polygons(shown, depsgraph) if generated and shown.is_evaluated else None
    return read_polygons(source, depsgraph, shown.is_evaluated, may_be_empty, local)


def many_strands(
    source: bpy.types.Object, depsgraph: bpy.types.Depsgraph, drawn: bool = False
) -> Strands | None:
    """What `control_polygons` gives, or `drawn_polygons`, if it is better had in one piece."""
    if drawn and is_result(source):
        return None
    return read_strands(as_shown(source, depsgraph), depsgraph)


def drawn_polygons(
    source: bpy.types.Object, depsgraph: bpy.types.Depsgraph, generated: bool = True
) -> list[Polygon]:
    """As `control_polygons`, but a Split&Tweak curve brings its control points and its rule."""
    result, curves = result_of(source), None
    if result and source.type == "CURVE" and is_plain(source) and is_as_built(result):
        curves = result.tool.curves(result.settings, read_inputs(result, depsgraph))
    if curves is None:
        return control_polygons(source, depsgraph, generated=generated)
    if not recipe_of(source).stay_on_sources:
        moved = evaluated_matrix(source, depsgraph) @ np.linalg.inv(
            anchor_matrix(source, depsgraph)
        )
        curves = [curve.transformed(moved) for curve in curves]
    return [replace(curve, name=f"'{source.name}'") for curve in curves]
