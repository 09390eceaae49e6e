"""Reading and writing F-curves."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import Protocol, cast

import bpy
import numpy as np

from ...core.arrays import Floats
from .arrays import read, write
from .digest import digest
from .objects import named

_LINEAR, _BEZIER = 1, 2
_FREE = 0
# Some builds of 4.3 have the properties for action slots, but do not use them.
_HAS_SLOTS = bpy.app.version >= (4, 4)
# On an action: digests of the curves that this add-on wrote, and may replace without a copy.
_OURS = "split_tweak_keys"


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


def _channels(owner: Animatable | None) -> bpy.types.Action | bpy.types.ActionChannelbag | None:
    """What holds the owner's `fcurves` and `groups`: its action, or from 4.4 its slot's part."""
    action = action_of(owner)
    if not (_HAS_SLOTS and owner and owner.animation_data and action):
        return action
    slot = owner.animation_data.action_slot
    strips = [
        cast(bpy.types.ActionKeyframeStrip, s) for layer in action.layers for s in layer.strips
    ]
    return strips[0].channelbag(slot) if strips and slot else None


def _remove(owner: Animatable, is_removed: Callable[[str], bool]) -> None:
    if channels := _channels(owner):
        for fcurve in [fcurve for fcurve in channels.fcurves if is_removed(fcurve.data_path)]:
            channels.fcurves.remove(fcurve)


def write_keys(
    owner: Animatable,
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
    assert animation
    action = animation.action = animation.action or bpy.data.actions.new(f"{owner.name}Action")
    if _HAS_SLOTS:
        fcurve = action.fcurve_ensure_for_datablock(cast(bpy.types.ID, owner), path, index=index)
    else:
        fcurve = action.fcurves.find(path, index=index) or action.fcurves.new(path, index=index)
    if group and not (fcurve.group and fcurve.group.name == group) and (held := _channels(owner)):
        fcurve.group = named(held.groups, group) or held.groups.new(group)
    for modifier in [m for m in fcurve.modifiers if m.type == "CYCLES"]:
        fcurve.modifiers.remove(modifier)
    if loop:
        fcurve.modifiers.new("CYCLES")
    replace_keys(fcurve, times, values, slopes)


def replace_keys(
    fcurve: bpy.types.FCurve, times: Floats, values: Floats, slopes: Floats | None = None
) -> None:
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
    action_with(fcurve).update_tag()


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
        if any(keys_digest([fcurve]) not in action.get(_OURS, "") for fcurve in concerned()):
            warn(
                f"Keys of '{owner.name}' were replaced, and are kept in '{keep_copy(action).name}'"
            )
        _stop_sharing(owner)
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
    _stop_sharing(owner)
    _remove(owner, is_removed)
    if (action := action_of(owner)) and not fcurves_of(owner):
        bpy.data.actions.remove(action)


def share_animation(owner: Animatable, other: Animatable, is_kept: Callable[[str], bool]) -> None:
    """Give `other` the owner's action, and copies of its drivers with those paths."""
    theirs = owner.animation_data
    if not theirs or not (own := other.animation_data_create()):
        return
    own.action = theirs.action
    if _HAS_SLOTS and theirs.action:
        own.action_slot = theirs.action_slot
    for fcurve in (fcurve for fcurve in theirs.drivers if is_kept(fcurve.data_path)):
        own.drivers.from_existing(src_driver=fcurve)


def animating(owner: Animatable, path: str) -> list[bpy.types.FCurve]:
    """The keys and drivers of a property."""
    drivers = owner.animation_data.drivers if owner.animation_data else ()
    return [fcurve for fcurve in (*fcurves_of(owner), *drivers) if fcurve.data_path == path]


def is_in_strips(owner: Animatable, path: str) -> bool:
    tracks = owner.animation_data.nla_tracks if owner.animation_data else ()
    actions = [strip.action for track in tracks for strip in track.strips if strip.action]
    holders: Iterable[bpy.types.Action | bpy.types.ActionChannelbag] = actions
    if _HAS_SLOTS:
        strips = (strip for action in actions for layer in action.layers for strip in layer.strips)
        holders = (
            bag
            for strip in strips
            for bag in cast(bpy.types.ActionKeyframeStrip, strip).channelbags
        )
    return any(fcurve.data_path == path for holder in holders for fcurve in holder.fcurves)


def mute_keys(owner: Animatable, path: str, is_muted: bool) -> bool:
    """Returns whether the property has any."""
    if any(fcurve.data_path == path for fcurve in fcurves_of(owner)):
        _stop_sharing(owner)
    for fcurve in animating(owner, path):
        fcurve.mute = is_muted
    return bool(animating(owner, path))


def _stop_sharing(owner: Animatable) -> None:
    action = action_of(owner)
    if action and (action.users - action.use_fake_user > 1 or not action.is_editable):
        _give_own_action(owner)


def _give_own_action(owner: Animatable) -> None:
    animation = owner.animation_data
    assert animation and animation.action
    slot = animation.action_slot if _HAS_SLOTS else None
    animation.action = animation.action.copy()
    if slot:
        animation.action_slot = animation.action.slots[slot.identifier]


def keys_digest(fcurves: list[bpy.types.FCurve], with_paths: bool = True) -> str:
    rows = [
        (c.data_path if with_paths else "", c.array_index, read(c.keyframe_points, "co", 2))
        for c in fcurves
    ]
    return digest(sorted(map(digest, rows))) if rows else ""
