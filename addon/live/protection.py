"""Keeping a rebuild from losing what the user has done to a result by hand."""

from collections.abc import Iterator
from contextlib import contextmanager

import bpy

from ...core.errors import InputError
from ..bridge import fingerprints
from ..bridge.digest import digest
from ..bridge.material_map import MaterialMap
from ..bridge.objects import mesh_of
from ..bridge.output import Output
from ..bridge.shape_keys import clear_motion
from .states import HAND_EDITED
from .tool import Result, S


def protect(result: Result[S], output: Output, keeps_faces: bool) -> None:
    """Raises InputError if writing the output would lose any of the user's work."""
    if result.written.inputs and (work := _work_at_stake(result, output, keeps_faces)):
        raise InputError(f"{HAND_EDITED} {work}")


def _work_at_stake(result: Result[S], output: Output, keeps_faces: bool) -> str | None:
    written = result.written
    if result.tool.keys_digest(result) not in ("", written.motion):
        return "keys"
    # Apply Transform and Set Origin rewrite every point, but leave just what a rebuild would.
    if is_hand_edited(result) and not output.is_shown_by(result.object):
        return "hand edits"
    if keeps_faces:
        return None
    if result.object.vertex_groups:
        return "vertex groups"
    return "attributes" if digest(fingerprints.extras(result.data)) != written.extras else None


def is_hand_edited(result: Result[S]) -> bool:
    return fingerprints.geometry_digest(result.data) != result.written.geometry


@contextmanager
def carrying_over(result: Result[S]) -> Iterator[None]:
    """Around the writing of new faces, which get the materials of the old."""
    data = result.data
    painted = MaterialMap.of(data) if isinstance(data, bpy.types.Mesh) else None
    if data.shape_keys:
        clear_motion(result.object)
    yield
    if painted:
        painted.copy_to(mesh_of(result.object))


def note_as_ours(result: Result[S], keeps_faces: bool) -> None:
    """After writing, so that whatever comes later is known to be the user's."""
    result.written.motion = result.tool.keys_digest(result)
    if not keeps_faces:
        result.written.extras = digest(fingerprints.extras(result.data))
