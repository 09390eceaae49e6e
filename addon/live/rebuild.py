"""Bringing one result up to date."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import bpy
import numpy as np

from ...core.arrays import Floats
from ...core.checks import InputError
from ..bridge import handwork
from ..bridge.arrays import world_matrix
from ..bridge.digest import digest
from ..bridge.keyframes import clear_motion
from ..bridge.material_map import MaterialMap
from ..bridge.objects import is_deleted
from .recipe import setting_names

HAND_EDITED = "Not rebuilt, as that would lose your"

_quiet_depth = 0


@contextmanager
def quietly() -> Iterator[None]:
    """Recipes can be changed in here without setting off rebuilds."""
    global _quiet_depth
    _quiet_depth += 1
    try:
        yield
    finally:
        _quiet_depth -= 1


def is_quiet() -> bool:
    return _quiet_depth > 0


def rebuild(obj: Any, depsgraph: bpy.types.Depsgraph, overwrite: bool = False) -> bool:
    """Whether anything had changed. An error leaves the geometry as it was."""
    recipe, written = obj.split_tweak, obj.data.split_tweak
    with quietly():
        if depsgraph.mode == "RENDER":
            _take_animated_settings(obj, depsgraph)
        inputs, matrix = read_inputs(obj, depsgraph), anchor_matrix(obj, depsgraph)
        sources = digest(inputs, matrix, recipe.live_tool.outside_state(recipe))
        if not overwrite and _with_settings(sources, recipe) == written.inputs:
            return False
        output: Any = recipe.live_tool.build(recipe, inputs).transformed(np.linalg.inv(matrix))
        topology = output.topology
        same_topology = (
            bool(topology)
            and not overwrite
            and (topology == written.topology or written.topology in output.former_topologies())
        )
        if not overwrite and written.inputs:
            _protect_handwork(obj, output, same_topology)
        painted = obj.type == "MESH" and not same_topology and MaterialMap.of(obj.data)
        if obj.data.shape_keys and not same_topology:
            clear_motion(obj)
        written.geometry = output.write(obj, same_topology)
        if painted:
            painted.copy_to(obj.data)

        # Building may have completed the recipe, by aligning its sections.
        written.inputs = _with_settings(sources, recipe)
        written.topology = topology
        written.motion = recipe.live_tool.keys_digest(obj)
        if not same_topology:
            written.extras = digest(handwork.extras(obj.data))
        recipe.figures = "\n".join(output.figures)
    return True


def is_as_built(obj: Any) -> bool:
    """Whether a result is live, has no problem, and has not been edited by hand."""
    recipe = obj.split_tweak
    is_healthy = recipe.live and not recipe.problem
    return bool(is_healthy and handwork.geometry_digest(obj.data) == obj.data.split_tweak.geometry)


def read_inputs(obj: Any, depsgraph: bpy.types.Depsgraph) -> list[Any]:
    recipe, inputs = obj.split_tweak, []
    for source in recipe.sources:
        if is_deleted(source.object):
            raise InputError(f"The source '{source.name}' was deleted, or is in no collection")
        if source.name != source.object.name:
            source.name = source.object.name
        inputs.append(recipe.live_tool.read(source.object, recipe, depsgraph))
    return inputs


def anchor_matrix(obj: Any, depsgraph: bpy.types.Depsgraph) -> Floats:
    """The object's matrix when its geometry lies on its sources."""
    recipe = obj.split_tweak
    matrix = np.array(recipe.anchor[:]).reshape(4, 4)
    if recipe.stay_on_sources:
        matrix = world_matrix(obj.evaluated_get(depsgraph))
    if not np.isfinite(matrix).all() or np.linalg.matrix_rank(matrix[:3, :3]) < 3:
        raise InputError(f"'{obj.name}' is scaled flat, so it cannot follow its sources")
    return matrix


def _take_animated_settings(obj: Any, depsgraph: bpy.types.Depsgraph) -> None:
    """A render animates only its own copy of the recipe."""
    settings, animated = obj.split_tweak.settings, obj.evaluated_get(depsgraph).split_tweak.settings
    for name in setting_names(obj.split_tweak.live_tool.settings):
        if settings.bl_rna.properties[name].is_animatable and getattr(settings, name) != getattr(
            animated, name
        ):
            setattr(settings, name, getattr(animated, name))


def _with_settings(sources: str, recipe: Any) -> str:
    settings = [getattr(recipe.settings, name) for name in setting_names(recipe.live_tool.settings)]
    sections = [(s.source, s.spline, s.flip, s.shift, s.sharp) for s in recipe.sections]
    layers = [
        (layer.source, layer.name, layer.mode, layer.size, layer.strength)
        for layer in recipe.layers
    ]
    return digest(sources, settings, sections, layers, recipe.needs_alignment)


def _protect_handwork(obj: Any, output: Any, same_topology: bool) -> None:
    data, written = obj.data, obj.data.split_tweak
    lost = ""
    if obj.split_tweak.live_tool.keys_digest(obj) not in ("", written.motion):
        lost = "keys"
    elif handwork.geometry_digest(data) != written.geometry and not output.is_shown_by(data):
        # Apply Transform and Set Origin rewrite every point, but leave just what a rebuild would.
        lost = "hand edits"
    elif not same_topology and obj.vertex_groups:
        lost = "vertex groups"
    elif not same_topology and digest(handwork.extras(data)) != written.extras:
        lost = "attributes"
    if lost:
        raise InputError(f"{HAND_EDITED} {lost}")
