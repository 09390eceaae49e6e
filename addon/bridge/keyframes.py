"""Writing F-curves and shape keys."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import bpy
import numpy as np

from ...core.animation.motion import Motion
from ...core.arrays import Floats
from .arrays import positions, read, write
from .digest import digest
from .meshes import move_vertices

_LINEAR, _BEZIER = 1, 2
_FREE = 0
# Some builds of 4.3 have the properties for action slots, but do not use them.
_HAS_SLOTS = bpy.app.version >= (4, 4)
# On an action: digests of the curves that this add-on wrote, and may replace without a copy.
_OURS = "split_tweak_keys"


def fcurves_of(owner: Any) -> list[Any]:
    channels = _channels(owner)
    return list(channels.fcurves) if channels else []


def _channels(owner: Any) -> Any:
    """What holds the owner's `fcurves` and `groups`: its action, or from 4.4 its slot's part."""
    animation = owner and owner.animation_data
    if not animation or not animation.action:
        return None
    if not _HAS_SLOTS:
        return animation.action
    strips = [strip for layer in animation.action.layers for strip in layer.strips]
    return strips[0].channelbag(animation.action_slot) if strips and animation.action_slot else None


def write_keys(
    owner: Any,
    path: str,
    index: int,
    times: Floats,
    values: Floats,
    slopes: Floats | None = None,
    loop: bool = False,
    group: str = "",
) -> None:
    """In place of any keys that the property had: smooth if `slopes` are given, or else linear."""
    animation = owner.animation_data or owner.animation_data_create()
    action = animation.action = animation.action or bpy.data.actions.new(f"{owner.name}Action")
    if _HAS_SLOTS:
        fcurve = action.fcurve_ensure_for_datablock(owner, path, index=index)
    else:
        fcurve = action.fcurves.find(path, index=index) or action.fcurves.new(path, index=index)
    if group and not (fcurve.group and fcurve.group.name == group):
        groups = _channels(owner).groups
        fcurve.group = groups.get(group) or groups.new(group)
    for modifier in [m for m in fcurve.modifiers if m.type == "CYCLES"]:
        fcurve.modifiers.remove(modifier)
    if loop:
        fcurve.modifiers.new("CYCLES")
    replace_keys(fcurve, times, values, slopes)


def replace_keys(fcurve: Any, times: Floats, values: Floats, slopes: Floats | None = None) -> None:
    keys, points = fcurve.keyframe_points, np.column_stack([times, values])
    keys.clear()
    keys.add(len(times))
    write(keys, "co", points)
    write(
        keys,
        "interpolation",
        np.full(len(times), _LINEAR if slopes is None else _BEZIER, np.int32),
        np.int32,
    )
    if slopes is not None:
        third = np.column_stack([np.ones(len(times)), slopes]) / 3
        for side, handles in (("left", points - third), ("right", points + third)):
            write(keys, f"handle_{side}_type", np.full(len(times), _FREE, np.int32), np.int32)
            write(keys, f"handle_{side}", handles)
    fcurve.update()
    fcurve.id_data.update_tag()


def keep_copy(action: Any) -> Any:
    copy = action.copy()
    copy.name, copy.use_fake_user = f"{action.name} (before Split&Tweak)", True
    return copy


@contextmanager
def keeping_users_keys(
    owner: Any, is_replaced: Callable[[str], bool], warn: Callable[[str], None]
) -> Iterator[None]:
    """Clears the curves with those paths for new keys, after copying any that the user made."""

    def concerned() -> list[Any]:
        return [fcurve for fcurve in fcurves_of(owner) if is_replaced(fcurve.data_path)]

    animation = owner.animation_data
    if action := animation and animation.action:
        if any(keys_digest([fcurve]) not in action.get(_OURS, "") for fcurve in concerned()):
            warn(
                f"Keys of '{owner.name}' were replaced, and are kept in '{keep_copy(action).name}'"
            )
        if action.users - action.use_fake_user > 1 or not action.is_editable:
            _give_own_action(animation)
        for fcurve in concerned():
            _channels(owner).fcurves.remove(fcurve)
    yield
    action = owner.animation_data.action
    present = {keys_digest([fcurve]) for fcurve in fcurves_of(owner)}
    ours = present.intersection(action.get(_OURS, "").split())
    action[_OURS] = " ".join(sorted(ours.union(keys_digest([fcurve]) for fcurve in concerned())))


def keep_own_keys(owner: Any, is_kept: Callable[[str], bool]) -> None:
    """Stop sharing an action with the object that this one was copied from."""
    if not any(is_kept(fcurve.data_path) for fcurve in fcurves_of(owner)):
        if owner.animation_data:
            owner.animation_data.action = None
        return
    _give_own_action(owner.animation_data)
    for fcurve in [fcurve for fcurve in fcurves_of(owner) if not is_kept(fcurve.data_path)]:
        _channels(owner).fcurves.remove(fcurve)


def _give_own_action(animation: Any) -> None:
    slot = _HAS_SLOTS and animation.action_slot
    animation.action = animation.action.copy()
    if slot:
        animation.action_slot = animation.action.slots[slot.identifier]


def write_motion(obj: Any, motion: Motion, names: list[str], loop: bool = False) -> None:
    """One shape key an offset, each with its weight curve, on a mesh that has none yet."""
    obj.shape_key_add(name="Basis", from_mix=False)
    for name, weights in zip(names, motion.weights.T, strict=True):
        key = obj.shape_key_add(name=name, from_mix=False)
        key.value = np.interp(bpy.context.scene.frame_current, motion.times, weights)
        # Where a weight rests, its first and last key say it all.
        moves = np.abs(np.diff(weights)) > 1e-12
        kept = np.concatenate([[True], moves[:-1] | moves[1:], [True]])
        write_keys(
            key.id_data, key.path_from_id("value"), 0, motion.times[kept], weights[kept], loop=loop
        )
    move_shapes(obj.data, motion)


def move_shapes(mesh: Any, motion: Motion) -> None:
    move_vertices(mesh, motion.rest)
    for key, offset in zip(mesh.shape_keys.key_blocks, [0, *motion.offsets], strict=True):
        write(key.points, "co", motion.rest + offset)
    mesh.shape_keys.update_tag()


def mixed_shapes(mesh: Any) -> Floats:
    """The vertices with the shape keys that `write_motion` made, at their present values."""
    rest = positions(mesh).astype(float)
    keys = mesh.shape_keys.key_blocks[1:] if mesh.shape_keys else ()
    return rest + sum(key.value * (read(key.points, "co", 3) - rest) for key in keys)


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
    return digest(shapes, keys_digest(fcurves_of(keys)))


def keys_digest(fcurves: list[Any], with_paths: bool = True) -> str:
    rows = [
        (c.data_path * with_paths, c.array_index, read(c.keyframe_points, "co", 2)) for c in fcurves
    ]
    return digest(sorted(map(digest, rows))) if rows else ""


def go_to(scene: Any, time: float) -> None:
    scene.frame_set(int(time // 1), subframe=time % 1)


@contextmanager
def frame_restored(scene: Any) -> Iterator[None]:
    time = scene.frame_current + scene.frame_subframe
    try:
        yield
    finally:
        go_to(scene, time)
