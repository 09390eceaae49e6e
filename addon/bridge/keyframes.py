"""Reading and writing F-curves."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Protocol, TypeAlias, cast

import bpy
import numpy as np

from ...core.arrays import Floats, Mask
from .arrays import read, read_indices, write
from .digest import digest
from .objects import named

_LINEAR, _BEZIER = 1, 2
_FREE = 0
# Some builds of 4.3 have the properties for action slots, but do not use them.
HAS_SLOTS = bpy.app.version >= (4, 4)
# On an action: digests of the curves that this add-on wrote, and may replace without a copy.
_OURS = "split_tweak_keys"
Holder: TypeAlias = "bpy.types.Action | bpy.types.ActionChannelbag"


class Animatable(Protocol):
    """A data-block with animation data, which their base class does not declare."""

    name: str

    @property
    def animation_data(self) -> bpy.types.AnimData | None: ...

    def animation_data_create(self) -> bpy.types.AnimData | None: ...


def action_of(owner: Animatable | None) -> bpy.types.Action | None:
    return owner.animation_data.action if owner and owner.animation_data else None


def fcurves_of(owner: Animatable | None) -> list[bpy.types.FCurve]:
    channels = _channels(owner)
    return list(channels.fcurves) if channels else []


def _channels(owner: Animatable | None) -> Holder | None:
    return channelbag(owner.animation_data) if owner and owner.animation_data else None


def channelbag(player: bpy.types.AnimData | bpy.types.NlaStrip) -> Holder | None:
    """What holds its `fcurves` and `groups`: its action, or from 4.4 its slot's part."""
    action = player.action
    if not (HAS_SLOTS and action):
        return action
    strips = [
        cast(bpy.types.ActionKeyframeStrip, s) for layer in action.layers for s in layer.strips
    ]
    return strips[0].channelbag(player.action_slot) if strips and player.action_slot else None


def _remove(owner: Animatable, is_removed: Callable[[str], bool]) -> None:
    if channels := _channels(owner):
        for fcurve in [fcurve for fcurve in channels.fcurves if is_removed(fcurve.data_path)]:
            channels.fcurves.remove(fcurve)


def ensured(
    owner: Animatable, path: str, index: int, group: str = "", home: bpy.types.Action | None = None
) -> bpy.types.FCurve:
    """The curve of a property, in the active action unless the NLA plays a `home` for it."""
    animation = owner.animation_data or owner.animation_data_create()
    assert animation
    strips = [own for track in animation.nla_tracks for own in track.strips if own.action == home]
    held = channelbag(strips[0]) if home and strips and home != animation.action else None
    if not held and not animation.action:
        animation.action = bpy.data.actions.new(f"{owner.name}Action")
    if not held and HAS_SLOTS and animation.action:
        animation.action.fcurve_ensure_for_datablock(cast(bpy.types.ID, owner), path, index=index)
    held = held or _channels(owner)
    assert held
    fcurve = held.fcurves.find(path, index=index) or held.fcurves.new(path, index=index)
    if group and not (fcurve.group and fcurve.group.name == group):
        fcurve.group = named(held.groups, group) or held.groups.new(group)
    return fcurve


def set_looping(fcurve: bpy.types.FCurve, loop: bool) -> None:
    for modifier in [m for m in fcurve.modifiers if m.type == "CYCLES"]:
        fcurve.modifiers.remove(modifier)
    if loop:
        fcurve.modifiers.new("CYCLES")


def replace_keys(
    fcurve: bpy.types.FCurve, times: Floats, values: Floats, slopes: Floats | None = None
) -> None:
    """Smooth if `slopes` are given, or else linear."""
    fcurve.keyframe_points.clear()
    _add_keys(fcurve, times, values, slopes)


def replace_range(
    fcurve: bpy.types.FCurve, times: Floats, values: Floats, slopes: Floats | None = None
) -> None:
    """As `replace_keys`, but those before the first of the times and after the last stay."""
    frames = read(fcurve.keyframe_points, "co", 2)[:, 0]
    remove_some(fcurve, (frames >= np.float32(times[0])) & (frames <= np.float32(times[-1])))
    _add_keys(fcurve, times, values, slopes)


def remove_some(fcurve: bpy.types.FCurve, is_removed: Mask) -> None:
    keys = fcurve.keyframe_points
    if is_removed.all():
        keys.clear()
        return
    for number in np.flatnonzero(is_removed)[::-1].tolist():
        keys.remove(keys[number], fast=True)


def _add_keys(
    fcurve: bpy.types.FCurve, times: Floats, values: Floats, slopes: Floats | None
) -> None:
    keys, points = fcurve.keyframe_points, np.column_stack([times, values])
    first = len(keys)
    keys.add(len(times))

    def put(field: str, own: Floats | int) -> None:
        column = read_indices(keys, field) if isinstance(own, int) else read(keys, field, 2)
        column[first:] = own
        write(keys, field, column, np.int32 if isinstance(own, int) else np.float32)

    put("co", points)
    put("interpolation", _LINEAR if slopes is None else _BEZIER)
    if slopes is not None:
        thirds = np.pad(np.diff(times), 1, "edge") / 3 if len(times) > 1 else np.ones(2)
        along = np.column_stack([np.ones(len(times)), slopes])
        for side, reach in (("left", -thirds[:-1]), ("right", thirds[1:])):
            put(f"handle_{side}_type", _FREE)
            put(f"handle_{side}", points + along * reach[:, None])
    fcurve.update()
    action_with(fcurve).update_tag()


def is_ours(fcurve: bpy.types.FCurve) -> bool:
    return keys_digest([fcurve]) in action_with(fcurve).get(_OURS, "")


def action_with(fcurve: bpy.types.FCurve) -> bpy.types.Action:
    return cast(bpy.types.Action, fcurve.id_data)


def keep_copy(action: bpy.types.Action) -> bpy.types.Action:
    copy = action.copy()
    copy.name, copy.use_fake_user = f"{action.name} (before Split&Tweak)", True
    return copy


@contextmanager
def keeping_users_keys(
    owner: Animatable, is_replaced: Callable[[str], bool], warn: Callable[[str], None]
) -> Iterator[None]:
    """Clears the curves with those paths for new keys, after copying any that the user made."""

    def concerned() -> list[bpy.types.FCurve]:
        return [fcurve for fcurve in fcurves_of(owner) if is_replaced(fcurve.data_path)]

    if action := action_of(owner):
        if not all(map(is_ours, concerned())):
            warn(
                f"Keys of '{owner.name}' were replaced, and are kept in '{keep_copy(action).name}'"
            )
        stop_sharing(owner)
        _remove(owner, is_replaced)
    yield
    action = action_of(owner)
    assert action
    present = {keys_digest([fcurve]) for fcurve in fcurves_of(owner)}
    ours = present.intersection(action.get(_OURS, "").split())
    action[_OURS] = " ".join(sorted(ours.union(keys_digest([fcurve]) for fcurve in concerned())))


def keep_own_keys(owner: Animatable, is_kept: Callable[[str], bool]) -> None:
    """Stop sharing an action with the object that this one was copied from."""
    if not any(is_kept(fcurve.data_path) for fcurve in fcurves_of(owner)):
        if owner.animation_data:
            owner.animation_data.action = None
        return
    _give_own_action(owner)
    _remove(owner, lambda path: not is_kept(path))


def remove_keys(owner: Animatable, is_removed: Callable[[str], bool]) -> None:
    """From this owner alone. An action that is left empty goes too."""
    if not any(is_removed(fcurve.data_path) for fcurve in fcurves_of(owner)):
        return
    stop_sharing(owner)
    _remove(owner, is_removed)
    if (action := action_of(owner)) and not fcurves_of(owner):
        bpy.data.actions.remove(action)


def share_animation(owner: Animatable, other: Animatable, is_kept: Callable[[str], bool]) -> None:
    """Give `other` the owner's action, and copies of its drivers with those paths."""
    theirs = owner.animation_data
    if not theirs or not (own := other.animation_data_create()):
        return
    own.action = theirs.action
    if HAS_SLOTS and theirs.action:
        own.action_slot = theirs.action_slot
    for fcurve in (fcurve for fcurve in theirs.drivers if is_kept(fcurve.data_path)):
        own.drivers.from_existing(src_driver=fcurve)


def animating(owner: Animatable, path: str) -> list[bpy.types.FCurve]:
    """The keys and drivers of a property."""
    drivers = owner.animation_data.drivers if owner.animation_data else ()
    return [fcurve for fcurve in (*fcurves_of(owner), *drivers) if fcurve.data_path == path]


def mute_keys(owner: Animatable, path: str, is_muted: bool) -> bool:
    """Returns whether the property has any."""
    if any(fcurve.data_path == path for fcurve in fcurves_of(owner)):
        stop_sharing(owner)
    for fcurve in animating(owner, path):
        fcurve.mute = is_muted
    return bool(animating(owner, path))


def stop_sharing(owner: Animatable) -> None:
    action = action_of(owner)
    if action and (action.users - action.use_fake_user > 1 or not action.is_editable):
        _give_own_action(owner)


def _give_own_action(owner: Animatable) -> None:
    animation = owner.animation_data
    assert animation and animation.action
    slot = animation.action_slot if HAS_SLOTS else None
    animation.action = animation.action.copy()
    if slot:
        animation.action_slot = animation.action.slots[slot.identifier]


def keys_digest(fcurves: list[bpy.types.FCurve], with_paths: bool = True) -> str:
    rows = [
        (c.data_path if with_paths else "", c.array_index, read(c.keyframe_points, "co", 2))
        for c in fcurves
    ]
    return digest(sorted(map(digest, rows))) if rows else ""
