"""Recording a result's motion, and writing it as shape keys."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass

import bpy
import numpy as np

from ...core.animation.motion import Motion, record_motion
from ...core.arrays import Floats
from ...core.errors import InputError
from ...core.geometry import box_diagonal
from ...core.progress import Steps
from ..bridge.arrays import evaluated_matrix, positions
from ..bridge.context import Context
from ..bridge.digest import digest
from ..bridge.fingerprints import everything_digest
from ..bridge.keyframes import fcurves_of, keys_digest
from ..bridge.objects import mesh_of
from ..bridge.playback import frame_restored, go_to
from ..bridge.shape_keys import add_shapes, clear_motion, mixed_shapes, motion_digest, write_weights
from ..bridge.units import bound_text, counted
from ..bridge.written import forget_written, written_on
from .evaluation import evaluated_anyway
from .rebuild import rebuild
from .recipe import Settings, bakes_of, quietly, recipe_of, upstream
from .states import owner_of_data
from .succession import check_place, inherited_by_bake, successor, take_place
from .tool import Result, result_of

_DEFAULT_TOLERANCE = 1e-4  # Of the result's diagonal.


@dataclass(frozen=True)
class Recording:
    motion: Motion
    error: float
    first: int
    loops: bool


@contextmanager
def playing(result: Result[Settings], scene: bpy.types.Scene) -> Iterator[None]:
    """Frames can be gone to in here, and the result is evaluated on each."""
    needed = dict.fromkeys([result.object, owner_of_data(result.object), *upstream(result.object)])
    with evaluated_anyway(list(needed), scene), frame_restored(scene):
        yield


def record(
    result: Result[Settings], context: Context, first: int, last: int, tolerance: float
) -> Steps[Recording]:
    """Plays the range, and changes nothing. A tolerance of 0 stands for the default."""
    check_place(result.object)
    if result.tool.keys_own_transform(result.settings):
        raise InputError(
            f"'{result.name}' turns by keys of its own, which no bake can follow: "
            "keep its poses still"
        )
    if unsteady := result.tool.unsteady_setting(result.settings):
        raise InputError(
            f"'{result.name}' cannot be baked with {unsteady}, "
            "which lets its faces change as it moves"
        )
    with playing(result, context.scene):
        start = _vertices_at(result, context, first)
        # Distances in the mesh grow by at most this in the scene.
        matrix = evaluated_matrix(result.object, context.evaluated_depsgraph_get())
        scale = float(np.linalg.norm(matrix[:3, :3], 2)) or 1.0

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
        # Blender's coordinates are float32, in the world too.
        noise = 4e-6 * max(float(np.abs(start).max()), np.abs(matrix[:3, 3]).max() / scale, 1e-6)
        allowed = max(tolerance / scale or _DEFAULT_TOLERANCE * size, noise)
        period = _period(vertices_at, first, last, allowed)
        end = first + period if period else last
        motion, error = yield from record_motion(vertices_at, first, end, allowed)
    return Recording(motion, error * scale, first, bool(period))


def _period(vertices_at: Callable[[float], Floats], first: int, last: int, allowed: float) -> int:
    """The length of the range, if the motion goes on repeating it, and otherwise 0.

    Ours are back at their start a frame after the end, and Blender's cycles often on it.
    """

    def repeats(period: int, share: float) -> bool:
        now, later = (vertices_at(first + lap * period + share * period) for lap in (0, 1))
        return bool(np.abs(now - later).max() <= allowed)

    for period in (last - first + 1, last - first):
        with suppress(InputError):  # What happens beyond the range need not be usable.
            if all(repeats(period, own) for own in np.linspace(0, 1, 13, endpoint=False)):
                start = vertices_at(first)
                moves = (
                    abs(vertices_at(first + own * period) - start).max() for own in (0.31, 0.5)
                )
                return period if max(moves) > allowed else 0
    return 0


def _suspects(result: Result[Settings]) -> str:
    return "".join(
        f". '{source.name}' has {setting}"
        for source in filter(None, map(result_of, result.recipe.source_objects))
        if (setting := source.tool.unsteady_setting(source.settings))
    )


def _vertices_at(result: Result[Settings], context: Context, time: float) -> Floats:
    """In its own space: of a mesh before its modifiers, and of a curve as it is drawn."""
    go_to(context.scene, time)
    owner = result_of(owner_of_data(result.object)) or result
    try:
        rebuild(owner, context.evaluated_depsgraph_get())  # In case it is paused.
    except InputError as error:
        raise InputError(f"'{result.name}' on frame {time:g}: {error}") from error
    if result.object.type == "MESH":
        return mixed_shapes(mesh_of(result.object))
    evaluated = result.object.evaluated_get(context.evaluated_depsgraph_get())
    try:
        return positions(evaluated.to_mesh()).astype(float)
    finally:
        evaluated.to_mesh_clear()


def write_baked(
    result: Result[Settings], context: Context, recording: Recording
) -> bpy.types.Object:
    """The baked object. An earlier bake is replaced unless the user has worked on it."""
    live, mesh = result.object, _first_mesh(result, context, recording.first)
    earlier = bakes_of(live)
    if baked := next((obj for obj in earlier if _is_replaceable(obj, live)), None):
        clear_motion(baked)
        old, baked.data = mesh_of(baked), mesh
        bpy.data.meshes.remove(old)
    else:
        baked = successor(live, mesh)
    with quietly():
        take_place(live, baked, baked if baked in earlier else next(iter(earlier), None))
    mesh.name = baked.name
    if mesh.shape_keys:
        clear_motion(baked)
    motion = recording.motion
    if len(motion.offsets):
        paths = add_shapes(baked, motion, [f"Motion {n + 1}" for n in range(len(motion.offsets))])
        write_weights(baked, motion, paths, recording.loops)
    written_on(mesh).geometry = _state(baked)
    bound = bound_text(recording.error, context.scene)
    recipe_of(baked).note([counted(len(motion.offsets), "shape key"), f"Within {bound}"])
    return baked


def _first_mesh(result: Result[Settings], context: Context, frame: int) -> bpy.types.Mesh:
    with playing(result, context.scene):
        _vertices_at(result, context, frame)
        if result.object.type == "MESH":
            mesh = mesh_of(result.object).copy()
        else:
            evaluated = result.object.evaluated_get(context.evaluated_depsgraph_get())
            mesh = bpy.data.meshes.new_from_object(evaluated)
    forget_written(mesh)
    return mesh


def _state(baked: bpy.types.Object) -> str:
    place = None if fcurves_of(baked) else np.array(baked.matrix_basis, float)
    return digest(everything_digest(baked), motion_digest(mesh_of(baked)), place)


def _is_replaceable(baked: bpy.types.Object, live: bpy.types.Object) -> bool:
    """Only if nothing of the user's would go, and new data is all that it lacks."""
    mesh, is_inherited = mesh_of(baked), inherited_by_bake(live)
    keys = [fcurve for fcurve in fcurves_of(live) if is_inherited(fcurve.data_path)]
    return (
        (live.type != "MESH" or baked.modifiers.keys() == live.modifiers.keys())
        and keys_digest(fcurves_of(baked)) == keys_digest(keys)
        and mesh.users == 1
        and written_on(mesh).geometry == _state(baked)
    )


def summary(baked: bpy.types.Object) -> str:
    return f"{baked.name}: " + recipe_of(baked).figures.replace("\nW", ", w")
