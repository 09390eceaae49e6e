"""Recording a result's motion, and writing it as shape keys."""

from dataclasses import dataclass
from typing import Any

import bpy
import numpy as np

from ...core.animation.motion import Motion, record_motion
from ...core.arrays import Floats
from ...core.checks import InputError
from ...core.geometry import box_diagonal, transformed
from ...core.progress import Steps
from ..bridge.arrays import positions, world_matrix
from ..bridge.digest import digest
from ..bridge.handwork import everything_digest
from ..bridge.keyframes import (
    clear_motion,
    fcurves_of,
    frame_restored,
    go_to,
    keep_own_keys,
    keys_digest,
    mixed_shapes,
    motion_digest,
    write_motion,
)
from ..bridge.objects import is_deleted, link, set_hidden
from ..bridge.units import bound_text
from .changes import is_result, results
from .rebuild import rebuild
from .recipe import drop_recipe

_DEFAULT_TOLERANCE = 1e-4  # Of the result's diagonal.


@dataclass(frozen=True)
class Recording:
    motion: Motion
    error: float
    first: int


def record(result: Any, context: Any, first: int, last: int, tolerance: float) -> Steps[Recording]:
    """Plays the range, and changes nothing. A tolerance of 0 stands for the default."""
    recipe = result.split_tweak
    if unsteady := recipe.live_tool.unsteady_settings(recipe):
        raise InputError(
            f"'{result.name}' cannot be baked with {' and '.join(unsteady)}, "
            "which lets its faces change as it moves"
        )
    with frame_restored(context.scene):
        start = _vertices_at(result, context, first)
        # Distances in the mesh grow by at most this much in the scene.
        scale = (
            float(np.linalg.norm(world_matrix(result)[:3, :3], 2)) if result.type == "MESH" else 1.0
        )

        def vertices_at(time: float) -> Floats:
            vertices = _vertices_at(result, context, time)
            if vertices.shape != start.shape:
                raise InputError(
                    f"'{result.name}' has {len(start):,} vertices on frame {first} but "
                    f"{len(vertices):,} on frame {time:g}: "
                    f"its sources must keep their points{_suspects(result)}"
                )
            return vertices

        size = box_diagonal(start)
        noise = 4e-6 * max(float(np.abs(start).max()), 1e-6)  # Blender's coordinates are float32.
        allowed = max(tolerance / scale or _DEFAULT_TOLERANCE * size, noise)
        motion, error = yield from record_motion(vertices_at, first, last, allowed)
    return Recording(motion, error * scale, first)


def _suspects(result: Any) -> str:
    sources = results(entry.object for entry in result.split_tweak.sources)
    return "".join(
        f". '{source.name}' has {setting}"
        for source in sources
        if source.split_tweak.live_tool
        for setting in source.split_tweak.live_tool.unsteady_settings(source.split_tweak)
    )


def _vertices_at(result: Any, context: Any, time: float) -> Floats:
    """Of a mesh before its modifiers, in its own space; of a curve as it is drawn, in the world."""
    go_to(context.scene, time)
    try:
        rebuild(result, context.evaluated_depsgraph_get())  # In case it is paused.
    except InputError as error:
        raise InputError(f"'{result.name}' on frame {time:g}: {error}") from error
    if result.type == "MESH":
        return mixed_shapes(result.data)
    evaluated = result.evaluated_get(context.evaluated_depsgraph_get())
    try:
        return transformed(positions(evaluated.to_mesh()), world_matrix(evaluated))
    finally:
        evaluated.to_mesh_clear()


def write_baked(result: Any, context: Any, recording: Recording) -> Any:
    """The baked object. An earlier bake is replaced unless the user has worked on it."""
    with frame_restored(context.scene):
        _vertices_at(result, context, recording.first)
        if result.type == "MESH":
            mesh = result.data.copy()
        else:
            evaluated = result.evaluated_get(context.evaluated_depsgraph_get())
            mesh = bpy.data.meshes.new_from_object(evaluated)
    mesh.property_unset("split_tweak")
    baked = next((obj for obj in _bakes_of(result) if _is_replaceable(obj, result)), None)
    if baked:
        clear_motion(baked)
        old, baked.data = baked.data, mesh
        bpy.data.meshes.remove(old)
    else:
        baked = result.copy() if result.type == "MESH" else bpy.data.objects.new("", mesh)
        baked.name, baked.data = f"{result.name} Baked", mesh
        drop_recipe(baked)
        keep_own_keys(baked, lambda path: not path.startswith("split_tweak"))
        baked.split_tweak.baked_from = result
        link(context, baked)
    if result.type == "MESH":
        baked.parent, baked.matrix_parent_inverse = result.parent, result.matrix_parent_inverse
        baked.matrix_basis = result.matrix_basis
    mesh.name = baked.name
    if mesh.shape_keys:
        clear_motion(baked)
    motion = recording.motion
    if len(motion.offsets):
        write_motion(baked, motion, [f"Motion {n + 1}" for n in range(len(motion.offsets))])
    mesh.split_tweak.geometry = _state(baked)
    count, bound = len(motion.offsets), bound_text(recording.error, context.scene)
    baked.split_tweak.figures = f"{count} shape key{'s' * (count != 1)}\nWithin {bound}"
    set_hidden(baked, False)
    set_hidden(result, True)
    return baked


def baked_from(obj: Any) -> Any:
    source = obj and obj.is_property_set("split_tweak") and obj.split_tweak.baked_from
    return source if source and is_result(source) and not is_deleted(source) else None


def _bakes_of(result: Any) -> list[Any]:
    return [obj for obj in bpy.context.view_layer.objects if baked_from(obj) == result]


def _state(baked: Any) -> str:
    place = None if fcurves_of(baked) else np.array(baked.matrix_basis, float)
    return digest(everything_digest(baked), motion_digest(baked.data), place)


def _is_replaceable(baked: Any, result: Any) -> bool:
    """Only if nothing of the user's would go, and new data is all that it lacks."""
    is_alike = result.type != "MESH" or (
        baked.modifiers.keys() == result.modifiers.keys()
        and keys_digest(fcurves_of(baked))
        == keys_digest([c for c in fcurves_of(result) if not c.data_path.startswith("split_tweak")])
    )
    return is_alike and baked.data.users == 1 and baked.data.split_tweak.geometry == _state(baked)


def is_bakeable(result: Any) -> bool:
    tool = result.split_tweak.live_tool
    return bool(tool and not tool.keys_other_objects)


def summary(baked: Any) -> str:
    return f"{baked.name}: " + baked.split_tweak.figures.replace("\nW", ", w")
