"""Writing F-curves and shape keys."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import bpy
import numpy as np

from ...core.animation.motion import Motion
from ...core.arrays import Floats
from .arrays import read, write
from .digest import digest
from .meshes import move_vertices

_LINEAR = 1


def fcurves_of(owner: Any) -> list[Any]:
    animation = owner and owner.animation_data
    if not animation or not animation.action:
        return []
    # From Blender 4.4 an action holds its curves by slot, and 5.0 has nothing else.
    if not hasattr(animation, "action_slot"):
        return list(animation.action.fcurves)
    strips = [strip for layer in animation.action.layers for strip in layer.strips]
    bags = [strip.channelbag(animation.action_slot) for strip in strips if animation.action_slot]
    return [fcurve for bag in bags if bag for fcurve in bag.fcurves]


def write_keys(owner: Any, path: str, index: int, times: Floats, values: Floats) -> Any:
    """Linear keys, in place of any that the property had."""
    animation = owner.animation_data or owner.animation_data_create()
    action = animation.action = animation.action or bpy.data.actions.new(f"{owner.name}Action")
    if hasattr(action, "fcurve_ensure_for_datablock"):
        fcurve = action.fcurve_ensure_for_datablock(owner, path, index=index)
    else:
        fcurve = action.fcurves.find(path, index=index) or action.fcurves.new(path, index=index)
    replace_keys(fcurve, times, values)
    return fcurve


def replace_keys(fcurve: Any, times: Floats, values: Floats) -> None:
    fcurve.keyframe_points.clear()
    fcurve.keyframe_points.add(len(times))
    write(fcurve.keyframe_points, "co", np.column_stack([times, values]))
    write(fcurve.keyframe_points, "interpolation", np.full(len(times), _LINEAR), np.int32)
    fcurve.update()
    fcurve.id_data.update_tag()


def write_motion(obj: Any, motion: Motion, names: list[str]) -> None:
    """One shape key an offset, each with its weight curve, on a mesh that has none yet."""
    move_vertices(obj.data, motion.rest)
    obj.shape_key_add(name="Basis", from_mix=False)
    for name, offset, weights in zip(names, motion.offsets, motion.weights.T, strict=True):
        key = obj.shape_key_add(name=name, from_mix=False)
        write(key.points, "co", motion.rest + offset)
        key.value = np.interp(bpy.context.scene.frame_current, motion.times, weights)
        write_keys(key.id_data, key.path_from_id("value"), 0, motion.times, weights)


def clear_motion(obj: Any) -> None:
    """Remove the shape keys, and their action unless something else uses it."""
    keys = obj.data.shape_keys
    action = keys and keys.animation_data and keys.animation_data.action
    obj.shape_key_clear()
    if action and not action.users:
        bpy.data.actions.remove(action)


def motion_digest(data: Any) -> str:
    keys = data.shape_keys
    if not keys:
        return ""
    shapes = [(key.name, read(key.points, "co", 3)) for key in keys.key_blocks]
    curves = [(c.data_path, read(c.keyframe_points, "co", 2)) for c in fcurves_of(keys)]
    return digest(shapes, curves)


def go_to(scene: Any, time: float) -> None:
    scene.frame_set(int(time // 1), subframe=time % 1)


@contextmanager
def frame_restored(scene: Any) -> Iterator[None]:
    time = scene.frame_current + scene.frame_subframe
    try:
        yield
    finally:
        go_to(scene, time)
