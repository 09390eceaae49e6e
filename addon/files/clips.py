"""Animation clips, which exporters pass over unless something holds them."""

import bpy

from ..bridge.context import current
from .importing import GLTF


def spare_clips() -> list[bpy.types.Action]:
    """Those that nothing is playing."""
    owners = [*bpy.data.objects, *bpy.data.shape_keys]
    playing = {own.animation_data.action for own in owners if own.animation_data}
    return [action for action in bpy.data.actions if action not in playing]


def hold_clips(suffix: str) -> list[str]:
    """Readies an imported scene for that format, and returns notes on what is still lost."""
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
