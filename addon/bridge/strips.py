"""An owner's actions wherever they play: as the active one, or in NLA strips."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TypeAlias, cast

import bpy

from .keyframes import HAS_SLOTS, Animatable, Holder, channelbag
from .objects import geometry_of

_Player: TypeAlias = "bpy.types.AnimData | bpy.types.NlaStrip"
_OF_TRACK = ("name", "mute", "is_solo", "lock")
_OF_STRIP = (
    *("name", "use_sync_length", "action_frame_end", "action_frame_start", "repeat", "scale"),
    *("frame_start_ui", "blend_type", "extrapolation", "use_auto_blend", "blend_in", "blend_out"),
    *("use_reverse", "mute", "influence"),
)


def _players(owner: Animatable | None) -> list[_Player]:
    animation = owner.animation_data if owner else None
    strips = (
        [strip for track in animation.nla_tracks for strip in track.strips] if animation else []
    )
    strips += [inner for strip in strips for inner in strip.strips]
    players: list[_Player] = [animation, *strips] if animation else []
    return [own for own in players if own.action]


def channel_holders(owner: Animatable | None) -> list[Holder]:
    return list(dict.fromkeys(filter(None, map(channelbag, _players(owner)))))


def all_curves(action: bpy.types.Action) -> list[bpy.types.FCurve]:
    if not HAS_SLOTS:
        return action.fcurves[:]
    strips = (own for layer in action.layers for own in layer.strips)
    bags = (bag for own in strips for bag in cast(bpy.types.ActionKeyframeStrip, own).channelbags)
    return [curve for bag in bags for curve in bag.fcurves]


def is_in_strips(owner: Animatable, path: str) -> bool:
    strips = [own for own in _players(owner) if isinstance(own, bpy.types.NlaStrip)]
    return any(c.data_path == path for own in strips if own.action for c in all_curves(own.action))


def fit_strips(owner: Animatable, action: bpy.types.Action, before: tuple[float, ...]) -> None:
    """The strips that played all of the action's range `before` play all of it now."""
    for own in _players(owner):
        if isinstance(own, bpy.types.NlaStrip) and own.action == action:
            is_whole = (own.action_frame_start, own.action_frame_end) == before
            if is_whole and action.curve_frame_range[:] != before:
                own.action_frame_end = action.curve_frame_range[1]
                own.action_frame_start = action.curve_frame_range[0]


def stop_sharing_any(owner: Animatable) -> None:
    """Copies of the actions that others play too."""
    players = _players(owner)
    for action in dict.fromkeys(cast(bpy.types.Action, own.action) for own in players):
        users = [own for own in players if own.action == action]
        is_tweaked = bool(owner.animation_data and owner.animation_data.use_tweak_mode)
        is_shared = action.users - action.use_fake_user > len(users) and not is_tweaked
        if is_shared or not action.is_editable:
            copy = action.copy()
            for player in users:
                _play(player, copy, _slot_of(player))


def _slot_of(player: _Player) -> str:
    return player.action_slot.identifier if HAS_SLOTS and player.action_slot else ""


def _play(player: _Player, action: bpy.types.Action, slot: str) -> None:
    player.action = action
    if slot:
        player.action_slot = action.slots[slot]


@contextmanager
def shape_animation_kept(obj: bpy.types.Object) -> Iterator[None]:
    """Around making its shape keys anew, with which Blender drops their action and tracks."""
    keys = geometry_of(obj).shape_keys
    old = keys.animation_data if keys else None
    active = (old.action, _slot_of(old)) if old and old.action else None
    tracks = [
        (
            {name: getattr(track, name) for name in _OF_TRACK},
            [
                (own.action, _slot_of(own), {name: getattr(own, name) for name in _OF_STRIP})
                for strip in track.strips
                for own in strip.strips or [strip]
                if own.action
            ],
        )
        for track in (old.nla_tracks if old else ())
    ]
    yield
    keys = geometry_of(obj).shape_keys
    if not keys or not (active or tracks) or not (new := keys.animation_data_create()):
        return
    if active:
        _play(new, *active)
    for of_track, strips in tracks:
        track = new.nla_tracks.new()
        for action, slot, of_strip in strips:
            # Far behind the others, since it has its action's length until it is told otherwise.
            strip = track.strips.new("", 500_000, action)
            _play(strip, action, slot)
            for name, value in of_strip.items():
                setattr(strip, name, value)
        for name, value in of_track.items():
            setattr(track, name, value)
