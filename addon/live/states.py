"""Whether an object with a recipe follows its sources, and if not, why not."""

from enum import Enum, auto

import bpy

from ..bridge.objects import geometry_of
from ..bridge.written import written_on
from .recipe import results
from .tool import result_of, tool_of

# A `Recipe.problem` that begins so can be overruled.
HAND_EDITED = "Not rebuilt, as that would lose your"
# A warning that begins so can be mended by a click.
UNFOLLOWED = "It does not follow"


class State(Enum):
    FOLLOWING = auto()
    PAUSED = auto()
    FROM_NEWER_RELEASE = auto()
    LINKED = auto()  # Its data belongs to another file.
    CONVERTED = auto()  # The user has made another type of object of it.
    IN_EDIT_MODE = auto()
    INSTANCE = auto()  # A linked duplicate, whose original rebuilds the data that they share.


def state_of(obj: bpy.types.Object) -> State:
    result = result_of(obj)
    if result is None:
        return State.CONVERTED if tool_of(obj) else State.FROM_NEWER_RELEASE
    if is_linked(obj):
        return State.LINKED
    if not result.recipe.live:
        return State.PAUSED
    if result.data.is_editmode:
        return State.IN_EDIT_MODE
    return State.FOLLOWING if owner_of_data(obj) == obj else State.INSTANCE


def is_linked(result: bpy.types.Object) -> bool:
    """An override counts, since Blender would not save its new geometry."""
    data = geometry_of(result)
    return not (result.is_editable and data.is_editable) or bool(data.override_library)


def owner_of_data(obj: bpy.types.Object) -> bpy.types.Object:
    """Of linked duplicates, the one that last rebuilt; or else the oldest."""
    data = geometry_of(obj)
    if data.users == 1:
        return obj
    sharers, last = [other for other in results() if other.data == data], written_on(data).owner
    return min(sharers, key=lambda other: (other.name != last, other.session_uid))


def is_plain(result: bpy.types.Object) -> bool:
    """Whether its own data is what it shows, so that it can be read without evaluating it."""
    data = geometry_of(result)
    return not (result.modifiers or data.shape_keys or data.is_editmode)
