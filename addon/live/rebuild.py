"""Bringing one result up to date: read, compare, build, protect, write."""

from typing import NamedTuple

import bpy
import numpy as np

from ...core.arrays import Floats
from ..bridge.deformers import blocker_of
from ..bridge.digest import digest
from ..bridge.output import Output
from . import protection
from .carrying import keep_up, note_data
from .inspection import put_off
from .recipe import FORMAT, quietly, recipe_of
from .sources import anchor_matrix, as_before_moving, read_inputs, unfollowed
from .states import UNFOLLOWED
from .tool import Building, Result, S


def rebuild(result: Result[S], depsgraph: bpy.types.Depsgraph, overwrite: bool = False) -> bool:
    """Whether anything had changed. An error leaves the geometry as it was."""
    with quietly():
        result.tool.adopt_keys(result)
        reading = _read(result, depsgraph)
        if not overwrite and _stamp(result, reading) == result.written.inputs:
            return False
        output = _build(result, reading)
        keeps_faces = not overwrite and _has_faces_of(result, output)
        if not overwrite:
            protection.protect(result, output, keeps_faces)
        _write(result, output, keeps_faces, reading.warnings)
        # Building may have completed the recipe, by aligning its sections.
        result.written.inputs = _stamp(result, reading)
    return True


class _Reading(NamedTuple):
    inputs: list[object]
    anchor: Floats
    surroundings: object
    warnings: list[str]
    digest: str  # Of those four.


def _read(result: Result[S], depsgraph: bpy.types.Depsgraph) -> _Reading:
    if depsgraph.mode == "RENDER":
        _take_animated_settings(result, depsgraph)
    keep_up(result.object, depsgraph)
    anchor, inputs = anchor_matrix(result.object, depsgraph), read_inputs(result, depsgraph)
    around = result.tool.look_around(result, depsgraph)
    warnings, is_render = [], depsgraph.mode == "RENDER"
    for source, modifier in unfollowed(result.recipe, is_render):
        blocker = blocker_of(modifier, source, is_render)
        need = f"must be moved above '{blocker.name}'" if blocker else "needs Apply on Spline"
        warnings.append(f"{UNFOLLOWED} '{modifier.name}' on '{source.name}', which {need}")
    return _Reading(inputs, anchor, around, warnings, digest(inputs, anchor, around, *warnings))


def stamp_now(result: Result[S], depsgraph: bpy.types.Depsgraph) -> str:
    """What a rebuild would stamp it with."""
    with quietly():
        return _stamp(result, _read(result, depsgraph))


def output_now(result: Result[S], depsgraph: bpy.types.Depsgraph) -> Output:
    """What a rebuild would write."""
    with quietly():
        return _build(result, _read(result, depsgraph))


def _stamp(result: Result[S], reading: _Reading) -> str:
    """Equal stamps give equal geometry, so undo and loading need no code of their own."""
    values = result.tool.settings.values_of(result.settings)
    return digest(reading.digest, values, *result.tool.own_data(result.recipe))


def _build(result: Result[S], reading: _Reading) -> Output:
    inputs, frame = as_before_moving(result, reading.inputs)
    to_own = np.linalg.inv(reading.anchor) @ frame
    building = Building(
        result.object, result.tool, reading.surroundings, frame, np.linalg.inv(to_own)
    )
    return result.tool.build(building, inputs).transformed(to_own)


def _has_faces_of(result: Result[S], output: Output) -> bool:
    stored = result.written.topology
    return bool(stored) and (stored == output.topology or stored in output.former_topologies())


def _write(result: Result[S], output: Output, keeps_faces: bool, warnings: list[str]) -> None:
    written = result.written
    topology = written.topology if keeps_faces else output.topology
    # Should the writing fail halfway, what it leaves is not taken for the user's work.
    written.inputs = written.topology = written.motion = ""
    with protection.carrying_over(result, output, keeps_faces):
        written.geometry = output.write(result.object, keeps_faces)
    written.topology, written.motion = topology, result.tool.keys_digest(result)
    note_data(result.object)
    result.recipe.note(output.figures, [*warnings, *output.warnings])
    put_off(result.object, output)
    result.recipe.format = FORMAT
    result.recipe.idle = " ".join(output.idle_settings)


def _take_animated_settings(result: Result[S], depsgraph: bpy.types.Depsgraph) -> None:
    """A render animates only its own copy of the recipe."""
    settings, animated = result.settings, recipe_of(result.object.evaluated_get(depsgraph)).settings
    for name, declared in result.tool.settings.declared.items():
        if declared.is_animatable and getattr(settings, name) != getattr(animated, name):
            setattr(settings, name, getattr(animated, name))
