"""Motion as shape keys with weight curves."""

from typing import cast

import bpy
import numpy as np

from ...core.animation.motion import Motion
from ...core.arrays import Floats
from .arrays import positions, read, write
from .context import current
from .digest import digest
from .keyframes import action_of, fcurves_of, keys_digest, write_keys
from .meshes import move_vertices
from .objects import Geometry, geometry_of, mesh_of


def write_motion(
    obj: bpy.types.Object, motion: Motion, names: list[str], loop: bool = False
) -> None:
    """One shape key an offset, each with its weight curve, on a mesh that has none yet."""
    obj.shape_key_add(name="Basis", from_mix=False)
    for name, weights in zip(names, motion.weights.T, strict=True):
        key = obj.shape_key_add(name=name, from_mix=False)
        key.value = float(np.interp(current().scene.frame_current, motion.times, weights))
        # Where a weight rests, its first and last key say it all.
        moves = np.abs(np.diff(weights)) > 1e-12
        kept = np.concatenate([[True], moves[:-1] | moves[1:], [True]])
        write_keys(
            cast(bpy.types.Key, key.id_data),
            key.path_from_id("value"),
            0,
            motion.times[kept],
            weights[kept],
            loop=loop,
        )
    move_shapes(mesh_of(obj), motion)


def move_shapes(mesh: bpy.types.Mesh, motion: Motion) -> None:
    assert mesh.shape_keys
    move_vertices(mesh, motion.rest)
    for key, offset in zip(mesh.shape_keys.key_blocks, [0, *motion.offsets], strict=True):
        write(key.points, "co", motion.rest + offset)
    mesh.shape_keys.update_tag()


def mixed_shapes(mesh: bpy.types.Mesh) -> Floats:
    """The vertices with the shape keys that `write_motion` made, at their present values."""
    rest = positions(mesh).astype(float)
    keys = mesh.shape_keys.key_blocks[1:] if mesh.shape_keys else ()
    return rest + sum(key.value * (read(key.points, "co", 3) - rest) for key in keys)


def clear_motion(obj: bpy.types.Object) -> None:
    """Remove the shape keys, and their action unless something else uses it."""
    keys = geometry_of(obj).shape_keys
    action = action_of(keys)
    obj.shape_key_clear()
    if action and not action.users:
        bpy.data.actions.remove(action)


def motion_digest(data: Geometry) -> str:
    keys = data.shape_keys
    if not keys:
        return ""
    shapes = [(key.name, read(key.points, "co", 3)) for key in keys.key_blocks]
    return digest(shapes, keys_digest(fcurves_of(keys)))
