"""Animation clips, which exporters pass over unless something holds them."""

import bpy
import numpy as np

from ..bridge.arrays import read
from ..bridge.context import current
from ..bridge.keyframes import fcurves_of
from ..bridge.objects import select_only
from .importing import GLTF


def spare_clips() -> list[bpy.types.Action]:
    """Those that nothing is playing."""
    owners = [*bpy.data.objects, *bpy.data.shape_keys]
    playing = {own.animation_data.action for own in owners if own.animation_data}
    return [action for action in bpy.data.actions if action not in playing]


def frames_of_largest_scales() -> list[int]:
    """At which an object's keys make it largest along some axis."""
    frames = set()
    for obj in bpy.data.objects:
        for fcurve in (own for own in fcurves_of(obj) if own.data_path == "scale"):
            times, sizes = read(fcurve.keyframe_points, "co", 2).T
            if np.abs(sizes).max(initial=0) > abs(obj.scale[fcurve.array_index]) * 1.001:
                frames.add(round(float(times[np.abs(sizes).argmax()])))
    return sorted(frames)


def hold_clips(suffix: str) -> list[str]:
    """Readies an imported scene for that format, and returns notes on what is still lost."""
    if suffix in GLTF:
        _key_cached_moves()
    if not len(bpy.data.actions):
        return []
    for owner in () if suffix in (*GLTF, ".blend") else (*bpy.data.objects, *bpy.data.shape_keys):
        if (data := owner.animation_data) and not data.action:  # The glTF importer plays one clip.
            data.action = next(
                (own.action for track in data.nla_tracks for own in track.strips), None
            )
    scene, lost = current().scene, spare_clips()
    scene.frame_start = int(min(action.frame_range[0] for action in bpy.data.actions))
    scene.frame_end = round(max(action.frame_range[1] for action in bpy.data.actions))
    if suffix == ".fbx":
        has_morphs = any(keys.animation_data for keys in bpy.data.shape_keys)
        return (
            ["With several clips, .fbx loses the animation of morphs"]
            if lost and has_morphs
            else []
        )
    if suffix in GLTF:
        lost = [action for action in lost if not _stashed(action)]
    names = ", ".join(f"'{action.name}'" for action in lost[:5])
    return [f"These clips are left out: {names}"] if lost and suffix != ".blend" else []


def _key_cached_moves() -> None:
    """USD and Alembic move their objects by constraints, which the glTF exporter passes over."""
    scene = current().scene
    cached = [
        obj
        for obj in scene.objects
        if any(own.type == "TRANSFORM_CACHE" for own in obj.constraints)
    ]
    if cached:
        select_only(current(), *cached)
        bpy.ops.nla.bake(
            frame_start=scene.frame_start,
            frame_end=scene.frame_end,
            visual_keying=True,
            clear_constraints=True,
            bake_types={"OBJECT"},
        )


def _stashed(action: bpy.types.Action) -> bool:
    """The FBX importer begins a clip's name with its object's."""
    if action.users > action.use_fake_user:
        return True
    obj = bpy.data.objects.get(action.name.partition("|")[0])
    if not obj or not (data := obj.animation_data or obj.animation_data_create()):
        return False
    track = data.nla_tracks.new()
    track.name, track.mute = action.name, True
    track.strips.new(action.name, int(action.frame_range[0]), action)
    return True
