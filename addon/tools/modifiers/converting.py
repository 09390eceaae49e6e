"""From a recipe to a modifier: translate it, try it out, and only then replace it."""

from __future__ import annotations

from contextlib import ExitStack
from typing import cast

import bpy
import numpy as np

from ....core.errors import InputError
from ...bridge.context import Context
from ...bridge.keyframes import animating
from ...bridge.objects import curve_of, select_only
from ...kit.section_list import SECTIONS
from ...live import protection
from ...live.changes import results_of
from ...live.rebuild import output_now
from ...live.recipe import RECIPE, drop_recipe, quietly
from ...live.states import HAND_EDITED
from ...live.tool import Result, S
from ...nodes.library import OBJECT_INPUTS, add_modifier, groups_dropped_on_failure
from ..curves.smooth_curve import SmoothCurve
from ..surfaces.loft import Loft
from .native import Native
from .translating import loft_as_native, smooth_curve_as_native
from .trials import check_same_shape
from .tubes import tube_inputs


def make_native(result: Result[S], context: Context, refusal: str) -> list[str]:
    """Raises InputError, with nothing changed, unless the modifier gives the same shape.

    Returns the names of the sources that have given up their bevel.
    """
    obj, depsgraph = result.object, context.evaluated_depsgraph_get()
    with quietly(), groups_dropped_on_failure(), ExitStack() as undo:
        try:
            _check_object(result)
            output = output_now(result, depsgraph)
            protection.protect(result, output, keeps_faces=False)
            sources = _source_inputs(result, undo)
            bare = []
            if loft := Loft().result(obj):
                native = loft_as_native(loft, output, sources, context)
            else:
                curve = SmoothCurve().result(obj)
                assert curve
                bare = _bevels_taken_off(result, undo)
                native = smooth_curve_as_native(curve, sources, context)
            native = check_same_shape(obj, native, context)
        except InputError as error:
            cause = str(error).replace(HAND_EDITED, "It would lose its")
            raise InputError(f"{refusal}. {cause}") from error
        undo.pop_all()
    _replace(obj, native)
    if collection := sources.get("Collection"):
        _keep_in_scene(cast(bpy.types.Collection, collection), obj)
    select_only(context, obj)
    return bare


def _bevels_taken_off(result: Result[S], undo: ExitStack) -> list[str]:
    """A bevel hides a source's points from the nodes, and the result has taken it over."""
    bare = []
    for source in result.recipe.source_objects:
        is_ours = source.type == "CURVE" and results_of(source) == [result.object]
        if is_ours and source.is_editable and curve_of(source).users == 1 and tube_inputs(source):
            undo.callback(setattr, source.data, "bevel_depth", curve_of(source).bevel_depth)
            curve_of(source).bevel_depth = 0
            bare.append(source.name)
    return bare


def _check_object(result: Result[S]) -> None:
    obj, recipe = result.object, result.recipe
    for name, declared in result.tool.settings.declared.items():
        if animating(obj, f"{RECIPE.name}.{recipe.tool}.{name}"):
            raise InputError(f"{declared.arguments['name']} is animated: key the modifier instead")
    anchor, matrix = np.reshape(recipe.anchor[:], (4, 4)), np.array(obj.matrix_world)
    if not recipe.stay_on_sources and not np.allclose(anchor, matrix, 0, 1e-5 * abs(matrix).max()):
        raise InputError("It has been moved off its sources: turn on Stay on Sources")
    if obj.type == "CURVE":
        users = [own for own in bpy.data.user_map(subset=[obj])[obj] if own not in obj.children]
        readers = [own for own in users if isinstance(own, bpy.types.Object | bpy.types.Curve)]
        if others := [own.name for own in [*results_of(obj), *readers] if own != obj]:
            raise InputError(f"'{others[0]}' uses its splines, which a modifier does not give")


def _source_inputs(result: Result[S], undo: ExitStack) -> dict[str, object]:
    listed = dict.fromkeys(entry.source for entry in SECTIONS.of(result.recipe))
    sources = result.recipe.source_objects
    sources = [sources[number] for number in listed] or sources
    if len(sources) <= len(OBJECT_INPUTS):
        return dict(zip(OBJECT_INPUTS, sources, strict=False))
    collection = bpy.data.collections.new(f"{result.name} Sources")
    undo.callback(bpy.data.collections.remove, collection)
    for source in dict.fromkeys(sources):
        collection.objects.link(source)
    return {"Collection": collection, "By Name": False}  # So that renaming one twists nothing.


def _keep_in_scene(collection: bpy.types.Collection, obj: bpy.types.Object) -> None:
    """So that a deleted source leaves it too. Excluded, it shows nothing that was hidden."""
    scene = obj.users_scene[0]
    scene.collection.children.link(collection)
    for layer in scene.view_layers:
        layer.layer_collection.children[collection.name].exclude = True


def _replace(obj: bpy.types.Object, native: Native) -> None:
    drop_recipe(obj)
    old = cast("bpy.types.Mesh | bpy.types.Curve", obj.data)
    is_mesh, name = isinstance(old, bpy.types.Mesh), old.name
    new = native.own_mesh() if is_mesh else bpy.data.curves.new(name, "CURVE")
    for material in old.materials:
        new.materials.append(material)
    obj.data = new
    if not old.users:
        bpy.data.batch_remove([old])
    new.name = name
    if not is_mesh:
        curve_of(obj).dimensions = "3D"
    if native.has_triangles:
        triangulate = obj.modifiers.new("Triangles", "TRIANGULATE")
        cast(bpy.types.TriangulateModifier, triangulate).quad_method = "FIXED"
        obj.modifiers.move(obj.modifiers.find(triangulate.name), 0)
    modifier = add_modifier(obj, native.group, native.inputs)
    obj.modifiers.move(obj.modifiers.find(modifier.name), 0)
