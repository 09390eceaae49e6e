"""Bake Animation: a moving result becomes shape keys that play without the add-on."""

from dataclasses import dataclass
from typing import Any

import bpy
import numpy as np
from bpy.props import FloatProperty

from ...core.animation.motion import Motion, record_motion
from ...core.arrays import Floats
from ...core.checks import InputError
from ...core.geometry import lengths, transformed
from ...core.progress import Steps
from ..bridge.arrays import positions, world_matrix
from ..bridge.handwork import geometry_digest
from ..bridge.keyframes import clear_motion, frame_restored, go_to, motion_digest, write_motion
from ..bridge.objects import is_deleted, link, select_only, set_hidden
from ..bridge.units import bound_text
from ..live.changes import is_result
from ..live.rebuild import rebuild
from ..live.recipe import drop_recipe
from .feature import Button, Feature
from .layouts import draw_lines
from .operators import FrameRange, LongAction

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
                    f"{len(vertices):,} on frame {time:g}: its sources must keep their points"
                )
            return vertices

        size = float(lengths(np.ptp(start, axis=0)))
        noise = 4e-6 * max(float(np.abs(start).max()), 1e-6)  # Blender's coordinates are float32.
        allowed = max(tolerance / scale or _DEFAULT_TOLERANCE * size, noise)
        motion, error = yield from record_motion(vertices_at, first, last, allowed)
    return Recording(motion, error * scale, first)


def _vertices_at(result: Any, context: Any, time: float) -> Floats:
    """Of a mesh before its modifiers, in its own space; of a curve as it is drawn, in the world."""
    go_to(context.scene, time)
    try:
        rebuild(result, context.evaluated_depsgraph_get())  # In case it is paused.
    except InputError as error:
        raise InputError(f"'{result.name}' on frame {time:g}: {error}") from error
    if result.type == "MESH":
        return positions(result.data).astype(float)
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
    baked = next((obj for obj in _bakes_of(result) if _is_untouched(obj.data)), None)
    if baked:
        clear_motion(baked)
        old, baked.data = baked.data, mesh
        bpy.data.meshes.remove(old)
    else:
        baked = result.copy() if result.type == "MESH" else bpy.data.objects.new("", mesh)
        baked.name, baked.data = f"{result.name} Baked", mesh
        drop_recipe(baked)
        baked.split_tweak.baked_from = result
        link(context, baked)
    mesh.name = baked.name
    motion = recording.motion
    if len(motion.offsets):
        write_motion(baked, motion, [f"Motion {n + 1}" for n in range(len(motion.offsets))])
    mesh.split_tweak.geometry, mesh.split_tweak.motion = geometry_digest(mesh), motion_digest(mesh)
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


def _is_untouched(mesh: Any) -> bool:
    written = mesh.split_tweak
    as_written = (written.geometry, written.motion) == (geometry_digest(mesh), motion_digest(mesh))
    return as_written and mesh.users == 1


def _chosen(context: Any) -> list[Any]:
    selected = context.selected_objects or [context.object]
    found = [obj if is_result(obj) else baked_from(obj) for obj in selected]
    return [obj for obj in dict.fromkeys(found) if obj and obj.split_tweak.live_tool]


class SPLIT_TWEAK_OT_bake_animation(LongAction, FrameRange, bpy.types.Operator):
    """Turn the motion of the selected results into shape keys that play without the add-on"""

    bl_idname, bl_label = "split_tweak.bake_animation", "Bake Animation"
    tolerance: FloatProperty(
        name="Tolerance",
        description="The furthest that a vertex may stray. 0 is a ten-thousandth of the diagonal",
        subtype="DISTANCE",
        min=0,
        step=0.01,
        precision=5,
    )

    @classmethod
    def obstacle(cls, context: Any) -> str | None:
        return (
            None if _chosen(context) else "Select a Split&Tweak result whose sources are keyframed"
        )

    def steps(self, context: Any) -> Steps[None]:
        first, last = self.frames(context.scene)
        recordings = {}
        for result in _chosen(context):
            recordings[result] = yield from record(result, context, first, last, self.tolerance)
            if not len(recordings[result].motion.offsets):
                raise InputError(
                    f"'{result.name}' does not change from frame {first} to {last}: "
                    "keyframe its sources, or use Apply"
                )
        bakes = [
            write_baked(result, context, recording) for result, recording in recordings.items()
        ]
        select_only(context, *bakes)
        for baked in bakes:
            self.report(
                {"INFO"}, f"{baked.name}: " + baked.split_tweak.figures.replace("\nW", ", w")
            )


def _draw_baked(layout: Any, context: Any) -> None:
    if baked_from(context.object):
        draw_lines(layout, context.object.split_tweak.figures.splitlines())


FEATURE = Feature(
    classes=(SPLIT_TWEAK_OT_bake_animation,),
    buttons=(Button("animation", SPLIT_TWEAK_OT_bake_animation, "SHAPEKEY_DATA"),),
    panel_body=("animation", _draw_baked),
)
