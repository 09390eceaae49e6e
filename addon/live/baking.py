"""Recording a result's motion, and writing it as shape keys."""

from dataclasses import dataclass

import bpy
import numpy as np

from ...core.animation.motion import Motion, record_motion
from ...core.arrays import Floats
from ...core.errors import InputError
from ...core.geometry import box_diagonal, transformed
from ...core.progress import Steps
from ..bridge.arrays import positions, world_matrix
from ..bridge.context import Context, current
from ..bridge.digest import digest
from ..bridge.fingerprints import everything_digest
from ..bridge.keyframes import fcurves_of, keep_own_keys, keys_digest
from ..bridge.objects import link, mesh_of, set_hidden
from ..bridge.playback import frame_restored, go_to
from ..bridge.shape_keys import clear_motion, mixed_shapes, motion_digest, write_motion
from ..bridge.units import bound_text, counted
from ..bridge.written import forget_written, written_on
from .rebuild import rebuild
from .recipe import RECIPE, Settings, baked_from, drop_recipe, recipe_of
from .tool import Result, result_of

_DEFAULT_TOLERANCE = 1e-4  # Of the result's diagonal.


@dataclass(frozen=True)
class Recording:
    motion: Motion
    error: float
    first: int


def record(
    result: Result[Settings], context: Context, first: int, last: int, tolerance: float
) -> Steps[Recording]:
    """Plays the range, and changes nothing. A tolerance of 0 stands for the default."""
    if unsteady := result.tool.unsteady_setting(result.settings):
        raise InputError(
            f"'{result.name}' cannot be baked with {unsteady}, "
            "which lets its faces change as it moves"
        )
    with frame_restored(context.scene):
        start, scale = _vertices_at(result, context, first), 1.0
        if result.object.type == "MESH":  # Distances in the mesh grow by at most this in the scene.
            scale = float(np.linalg.norm(world_matrix(result.object)[:3, :3], 2))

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


def _suspects(result: Result[Settings]) -> str:
    return "".join(
        f". '{source.name}' has {setting}"
        for source in filter(None, map(result_of, result.recipe.source_objects))
        if (setting := source.tool.unsteady_setting(source.settings))
    )


def _vertices_at(result: Result[Settings], context: Context, time: float) -> Floats:
    """Of a mesh before its modifiers, in its own space; of a curve as it is drawn, in the world."""
    go_to(context.scene, time)
    try:
        rebuild(result, context.evaluated_depsgraph_get())  # In case it is paused.
    except InputError as error:
        raise InputError(f"'{result.name}' on frame {time:g}: {error}") from error
    if result.object.type == "MESH":
        return mixed_shapes(mesh_of(result.object))
    evaluated = result.object.evaluated_get(context.evaluated_depsgraph_get())
    try:
        return transformed(positions(evaluated.to_mesh()), world_matrix(evaluated))
    finally:
        evaluated.to_mesh_clear()


def write_baked(
    result: Result[Settings], context: Context, recording: Recording
) -> bpy.types.Object:
    """The baked object. An earlier bake is replaced unless the user has worked on it."""
    live = result.object
    with frame_restored(context.scene):
        _vertices_at(result, context, recording.first)
        if live.type == "MESH":
            mesh = mesh_of(live).copy()
        else:
            evaluated = live.evaluated_get(context.evaluated_depsgraph_get())
            mesh = bpy.data.meshes.new_from_object(evaluated)
    forget_written(mesh)
    baked = next((obj for obj in _bakes_of(live) if _is_replaceable(obj, live)), None)
    if baked:
        clear_motion(baked)
        old, baked.data = mesh_of(baked), mesh
        bpy.data.meshes.remove(old)
    else:
        baked = live.copy() if live.type == "MESH" else bpy.data.objects.new("", mesh)
        baked.name, baked.data = f"{live.name} Baked", mesh
        drop_recipe(baked)
        keep_own_keys(baked, _is_not_of_recipe)
        recipe_of(baked).baked_from = live
        link(context, baked)
    if live.type == "MESH":
        baked.parent, baked.matrix_parent_inverse = live.parent, live.matrix_parent_inverse
        baked.matrix_basis = live.matrix_basis
    mesh.name = baked.name
    if mesh.shape_keys:
        clear_motion(baked)
    motion = recording.motion
    if len(motion.offsets):
        write_motion(baked, motion, [f"Motion {n + 1}" for n in range(len(motion.offsets))])
    written_on(mesh).geometry = _state(baked)
    bound = bound_text(recording.error, context.scene)
    recipe_of(baked).note([counted(len(motion.offsets), "shape key"), f"Within {bound}"])
    set_hidden(baked, False)
    set_hidden(live, True)
    return baked


def _is_not_of_recipe(path: str) -> bool:
    return not path.startswith(RECIPE.name)


def _bakes_of(result: bpy.types.Object) -> list[bpy.types.Object]:
    return [obj for obj in current().view_layer.objects if baked_from(obj) == result]


def _state(baked: bpy.types.Object) -> str:
    place = None if fcurves_of(baked) else np.array(baked.matrix_basis, float)
    return digest(everything_digest(baked), motion_digest(mesh_of(baked)), place)


def _is_replaceable(baked: bpy.types.Object, result: bpy.types.Object) -> bool:
    """Only if nothing of the user's would go, and new data is all that it lacks."""
    is_alike = result.type != "MESH" or (
        baked.modifiers.keys() == result.modifiers.keys()
        and keys_digest(fcurves_of(baked))
        == keys_digest([c for c in fcurves_of(result) if _is_not_of_recipe(c.data_path)])
    )
    mesh = mesh_of(baked)
    return is_alike and mesh.users == 1 and written_on(mesh).geometry == _state(baked)


def summary(baked: bpy.types.Object) -> str:
    return f"{baked.name}: " + recipe_of(baked).figures.replace("\nW", ", w")
