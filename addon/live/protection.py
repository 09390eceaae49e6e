"""Keeping a rebuild from losing work. Whatever we did not write on a result is the user's."""

import json
from collections.abc import Iterator
from contextlib import contextmanager

import bpy

from ...core.errors import InputError
from ..bridge import fingerprints, inventory
from ..bridge.digest import digest
from ..bridge.material_map import MaterialMap
from ..bridge.output import Output
from ..bridge.shape_keys import clear_motion
from .states import HAND_EDITED
from .tool import Result, S


def protect(result: Result[S], output: Output, keeps_faces: bool) -> None:
    """Raises InputError if writing the output would lose any of the user's work."""
    if result.written.inputs and (work := _work_at_stake(result, output, keeps_faces)):
        raise InputError(f"{HAND_EDITED} {', '.join(dict.fromkeys(work))}")


def _work_at_stake(result: Result[S], output: Output, keeps_faces: bool) -> list[str]:
    if _has_other_keys(result):
        return ["keys"]
    # Apply Transform and Set Origin rewrite every point, but leave just what a rebuild would.
    if is_hand_edited(result) and not output.is_shown_by(result.object):
        return ["hand edits"]
    work = [] if keeps_faces else list(inventory.bound_to_faces(result.object))
    if not keeps_faces or result.object.type == "CURVE":  # Splines are always made anew.
        work += map(inventory.label_of, _users_layers(result, output))
    elif output.rewrites and result.written.layers:
        work += [
            inventory.label_of(name)
            for name in _users_layers(result, output)
            if name in output.rewrites
        ]
    return work


def hand_work(result: Result[S]) -> str | None:
    """What will stop any rebuild, whether or not it makes new faces."""
    return "keys" if _has_other_keys(result) else "hand edits" if is_hand_edited(result) else None


def is_hand_edited(result: Result[S]) -> bool:
    return not fingerprints.has_geometry(result.data, result.written.geometry)


def _has_other_keys(result: Result[S]) -> bool:
    return result.tool.keys_digest(result) not in ("", result.written.motion)


def _users_layers(result: Result[S], output: Output) -> list[str]:
    now, ours = inventory.layers_of(result.data), _our_layers(result)
    if ours is None:
        ours = _our_layers_in_format_1(result, output, now)
    changed = [name for name, state in now.items() if state != ours.get(name)]
    # Shading that is the same all over can be carried to any faces.
    return [
        name for name in changed if (name, now[name]) != (inventory.SHADING, inventory.EVERYWHERE)
    ]


def _our_layers_in_format_1(
    result: Result[S], output: Output, now: dict[str, str]
) -> dict[str, str]:
    """It noted only the names of the visible ones."""
    names = [inventory.FACES] if output.is_shaded_evenly else [inventory.FACES, inventory.SHADING]
    if digest(fingerprints.extras(result.data)) == result.written.extras:
        names += fingerprints.extras(result.data)
    return {name: now[name] for name in names if name in now}


def _our_layers(result: Result[S]) -> dict[str, str] | None:
    return json.loads(result.written.layers) if result.written.layers else None


@contextmanager
def carrying_over(result: Result[S], output: Output, keeps_faces: bool) -> Iterator[None]:
    """Around a write: notes which layers are ours, and gives new faces the looks of the old."""
    data, before = result.data, _our_layers(result)
    if keeps_faces and isinstance(data, bpy.types.Mesh):
        yield
        if output.rewrites and before is not None:
            rewritten = {k: v for k, v in inventory.layers_of(data).items() if k in output.rewrites}
            result.written.layers = json.dumps(before | rewritten)
        return
    painted, shading, face_count = None, None, 0
    if isinstance(data, bpy.types.Mesh):
        painted, shading = MaterialMap.of(data), inventory.shading_of(data)
        face_count = len(data.polygons)
    if data.shape_keys and not output.has_shape_keys:
        clear_motion(result.object, keep_actions=True)
    yield
    ours = inventory.layers_of(data)
    result.written.layers = json.dumps(ours)
    result.written.extras = digest(fingerprints.extras(data))
    if not isinstance(data, bpy.types.Mesh):
        return
    if painted:
        painted.copy_to(data)
    # One edit changes the recipe's own shading or its faces. Format 1 tells only the latter.
    recipe_kept_shading = (
        len(data.polygons) != face_count
        if before is None
        else before.get(inventory.SHADING) == ours.get(inventory.SHADING)
    )
    if face_count and recipe_kept_shading and shading != ours.get(inventory.SHADING):
        if shading == inventory.EVERYWHERE:
            data.shade_flat()
        elif shading is None:
            data.shade_smooth()
