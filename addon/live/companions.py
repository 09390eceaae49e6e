"""Whether objects are animated to travel together, as their keys, drivers and constraints tell."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import pairwise

import bpy

from ..bridge.arrays import read
from ..bridge.keyframes import fcurves_of
from ..bridge.references import blocks_used_by
from .dependencies import has_own_animation

_TRANSFORM = ("location", "rotation_", "scale", "delta_")


def animated_in(objects: Iterable[bpy.types.Object]) -> list[bpy.types.Object]:
    return [obj for obj in dict.fromkeys(objects) if obj.constraints or has_own_animation(obj)]


def travel_together(movers: list[bpy.types.Object], others: list[bpy.types.Object]) -> bool:
    """If any of the one kind shares any motion with any of the other."""
    pairs = ((a, b) for a in movers for b in others if a != b)
    return any(_leaders(a) & _leaders(b) or _have_keys_alike(a, b) for a, b in pairs)


def _leaders(obj: bpy.types.Object) -> set[object]:
    """What it follows: the targets of its constraints, its drivers, and its strips' actions."""
    found: set[object] = {
        (own.type, *blocks_used_by(own))
        for own in obj.constraints
        if own.enabled and blocks_used_by(own)
    }
    if animation := obj.animation_data:
        found |= {
            strip.action for track in animation.nla_tracks for strip in track.strips if strip.action
        }
        for fcurve in animation.drivers:
            if fcurve.driver and fcurve.data_path.startswith(_TRANSFORM):
                targets = (own.targets[0].id for own in fcurve.driver.variables)
                found.add(
                    (fcurve.data_path, fcurve.array_index, fcurve.driver.expression, *targets)
                )
    return found


def _have_keys_alike(a: bpy.types.Object, b: bpy.types.Object) -> bool:
    """Between two keys of the first, a channel of both changes by the same amount."""
    theirs = {(own.data_path, own.array_index): own for own in fcurves_of(b)}
    for fcurve in fcurves_of(a):
        other = theirs.get((fcurve.data_path, fcurve.array_index))
        if other and fcurve.data_path.startswith(_TRANSFORM):
            keys = read(fcurve.keyframe_points, "co", 2)
            for (start, low), (end, high) in pairwise(keys.tolist()):
                step = other.evaluate(end) - other.evaluate(start)
                if abs(high - low) > 1e-5 and abs(step - (high - low)) < 1e-3 * abs(step):
                    return True
    return False
