"""Keying an object so that it takes given places, and perhaps turns, in the world."""

from collections.abc import Callable

import bpy
import numpy as np
from mathutils import Matrix

from ....core.animation.travel import slopes
from ....core.arrays import Floats
from ....core.errors import InputError
from ...bridge.arrays import world_matrix
from ...bridge.keyframes import keeping_users_keys, write_keys
from ...bridge.playback import frame_restored, go_to

_ROTATIONS = ("rotation_quaternion", "rotation_euler", "rotation_axis_angle")


def channels_for(
    obj: bpy.types.Object, poses: Floats, frames: Floats, turns: bool, scene: bpy.types.Scene
) -> dict[str, Floats]:
    """From a world matrix a frame, the values of each property that has to be keyed."""
    local = _into_parent_space(obj, frames, scene) @ poses
    channels = {"location": local[:, :3, 3] - np.array(obj.delta_location)}
    if turns:
        rotations = np.array([Matrix(matrix.tolist()).decompose()[1] for matrix in local])
        signs = np.where((rotations[1:] * rotations[:-1]).sum(axis=1) < 0, -1.0, 1.0)
        rotations[1:] *= np.cumprod(signs, dtype=float)[:, None]
        channels["rotation_quaternion"] = rotations
    return channels


def write_channels(
    obj: bpy.types.Object,
    channels: dict[str, Floats],
    frames: Floats,
    loop: bool,
    warn: Callable[[str], None],
) -> None:
    turns = "rotation_quaternion" in channels
    replaced = ("location", *_ROTATIONS) if turns else ("location",)
    with keeping_users_keys(obj, lambda path: path in replaced, warn):
        for path, values in channels.items():
            for index, rates in enumerate(slopes(values, loop).T):
                write_keys(obj, path, index, frames, values[:, index], rates, loop)
    if turns:
        obj.rotation_mode = "QUATERNION"  # Euler angles would swing wide between frames.


def _into_parent_space(obj: bpy.types.Object, frames: Floats, scene: bpy.types.Scene) -> Floats:
    if not obj.parent:
        return np.eye(4)
    matrices = []
    with frame_restored(scene):
        for frame in frames:
            go_to(scene, frame)
            matrices.append(world_matrix(obj.parent) @ np.array(obj.matrix_parent_inverse, float))
    if obj.parent_type != "OBJECT" or np.abs(np.linalg.det(matrices)).min() < 1e-30:
        raise InputError(
            f"'{obj.name}' hangs from a bone, a vertex or a flat parent: clear its parent"
        )
    return np.linalg.inv(matrices)
