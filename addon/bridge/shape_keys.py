"""Motion as shape keys with weight curves."""

from typing import cast

import bpy
import numpy as np

from ...core.animation.motion import Motion
from ...core.arrays import Floats
from .arrays import positions, read, write
from .context import current
from .digest import digest
from .keyframes import action_of, action_with, fcurves_of, keep_copy, keys_digest
from .meshes import move_vertices
from .objects import Geometry, geometry_of, mesh_of
from .timing import Channel, curves_of, rewrite

# Begins a digest of shapes alone. Release 0.1.0 stored one of the shapes and their keys together.
SHAPES = "shapes "


def add_shapes(obj: bpy.types.Object, motion: Motion, names: list[str]) -> list[str]:
    """One shape key an offset, on a mesh that has none yet. Returns the paths of their values."""
    obj.shape_key_add(name="Basis", from_mix=False)
    keys = [obj.shape_key_add(name=name, from_mix=False) for name in names]
    for key, weights in zip(keys, motion.weights.T, strict=True):
        key.value = float(np.interp(current().scene.frame_current, motion.times, weights))
    move_shapes(mesh_of(obj), motion)
    return weight_paths(mesh_of(obj))


def weight_paths(mesh: bpy.types.Mesh) -> list[str]:
    keys = mesh.shape_keys.key_blocks[1:] if mesh.shape_keys else ()
    return [key.path_from_id("value") for key in keys]


def write_weights(obj: bpy.types.Object, motion: Motion, paths: list[str], loop: bool) -> None:
    channels = []
    for number, (path, weights) in enumerate(zip(paths, motion.weights.T, strict=True)):
        if motion.slopes is not None:
            slopes = motion.slopes[:, number, None]
            channels.append(Channel(path, motion.times, weights[:, None], slopes, loop))
            continue
        # Where a weight rests, its first and last key say it all.
        moves = np.abs(np.diff(weights)) > 1e-12
        kept = np.concatenate([[True], moves[:-1] | moves[1:], [True]])
        channels.append(Channel(path, motion.times[kept], weights[kept, None], loop=loop))
    rewrite(cast(bpy.types.Key, mesh_of(obj).shape_keys), channels, is_weight, insist=False)


def is_weight(fcurve: bpy.types.FCurve) -> bool:
    return fcurve.data_path.endswith(".value")


def move_shapes(mesh: bpy.types.Mesh, motion: Motion) -> None:
    assert mesh.shape_keys
    move_vertices(mesh, motion.rest)
    for key, offset in zip(mesh.shape_keys.key_blocks, [0, *motion.offsets], strict=True):
        write(key.points, "co", motion.rest + offset)
    mesh.shape_keys.update_tag()


def mixed_shapes(mesh: bpy.types.Mesh) -> Floats:
    """The vertices with the shape keys that `add_shapes` made, at their present values."""
    rest = positions(mesh).astype(float)
    keys = mesh.shape_keys.key_blocks[1:] if mesh.shape_keys else ()
    return rest + sum(key.value * (read(key.points, "co", 3) - rest) for key in keys)


def clear_motion(obj: bpy.types.Object, keep_actions: bool = False) -> None:
    """Remove the shape keys. Their action goes too, unless something else uses it."""
    keys = geometry_of(obj).shape_keys
    action = action_of(keys)
    for own in dict.fromkeys(map(action_with, curves_of(keys, bool))) if keep_actions else ():
        keep_copy(own)
    obj.shape_key_clear()
    if action and not action.users:
        bpy.data.actions.remove(action)


def motion_digest(data: Geometry) -> str:
    keys = data.shape_keys
    if not keys:
        return ""
    return digest(_shapes(keys), keys_digest(fcurves_of(keys)))


def shapes_digest(data: Geometry) -> str:
    return SHAPES + digest(_shapes(data.shape_keys)) if data.shape_keys else ""


def _shapes(keys: bpy.types.Key) -> list[tuple[str, Floats]]:
    return [(key.name, read(key.points, "co", 3)) for key in keys.key_blocks]
