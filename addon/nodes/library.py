"""The shipped groups: their asset library, and putting one on an object."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any, cast

import bpy

from ..bridge.context import current

FOLDER = Path(__file__).with_name("assets")
FILE = FOLDER / "split_tweak.blend"
_LIBRARY = "Split&Tweak"

# A custom property of each group. It is raised whenever one changes, so that a file's older copy,
# which its modifiers keep, is not taken for the new one.
STAMP, VERSION = "split_tweak_nodes", 1
OBJECT_INPUTS = tuple(f"Object {number}" for number in range(1, 33))
DISTANCE, COLOURS = "distance", "Deviation"
# The attributes of a Loft's own mesh, which docs/file-format.md describes.
ORDER, FLIP, SEAM, CREASE = "loft_order", "loft_flip", "loft_seam", "loft_crease"
POINTS, SEAM_SHARE, SHARP = "loft_points", "loft_seam_share", "loft_sharp"
COLUMN = "loft_column"
MOST_MARKED = 24  # The bits of a float.


def install(undo: ExitStack) -> None:
    _remove_library()  # Blender saves the preferences while it is there.
    preferences = current().preferences
    was_dirty = preferences.is_dirty
    preferences.filepaths.asset_libraries.new(name=_LIBRARY, directory=str(FOLDER))
    preferences.is_dirty = was_dirty
    undo.callback(_remove_library)


def _remove_library() -> None:
    libraries = current().preferences.filepaths.asset_libraries
    for own in reversed(libraries[:]):
        if Path(own.path).parts[-4:] == FOLDER.parts[-4:]:
            libraries.remove(own)


def group(name: str) -> bpy.types.NodeTree:
    """The file's own copy, appended if it has none."""
    stamp = f"{name} {VERSION}"
    for own in bpy.data.node_groups:
        if own.get(STAMP) == stamp and not own.library:
            return own
    known = set(bpy.data.libraries)
    with cast(Any, bpy.data.libraries).load(str(FILE)) as (_, wanted):  # The stubs err.
        wanted.node_groups = [name]
    (appended,) = cast(list[bpy.types.NodeTree], wanted.node_groups)
    appended.asset_clear()
    appended.use_fake_user = False
    bpy.data.batch_remove(list(set(bpy.data.libraries) - known))
    return appended


@contextmanager
def groups_dropped_on_failure() -> Iterator[None]:
    known = set(bpy.data.node_groups)
    try:
        yield
    except Exception:
        bpy.data.batch_remove(list(set(bpy.data.node_groups) - known))
        raise


def add_modifier(
    obj: bpy.types.Object, name: str, inputs: Mapping[str, object]
) -> bpy.types.NodesModifier:
    modifier = cast(bpy.types.NodesModifier, obj.modifiers.new(name, "NODES"))
    modifier.node_group = group(name)
    modifier.show_group_selector = False
    set_inputs(modifier, inputs)
    return modifier


def modifier_with(obj: bpy.types.Object, name: str) -> bpy.types.NodesModifier | None:
    modifiers = (own for own in obj.modifiers if isinstance(own, bpy.types.NodesModifier))
    stamp = f"{name} {VERSION}"
    return next((m for m in modifiers if m.node_group and m.node_group.get(STAMP) == stamp), None)


def set_inputs(modifier: bpy.types.NodesModifier, inputs: Mapping[str, object]) -> None:
    """By their names, and a menu's items by theirs."""
    tree = cast(bpy.types.NodeTree, modifier.node_group)
    items = cast(bpy.types.NodeTreeInterface, tree.interface).items_tree
    sockets = {
        own.name: own.identifier
        for own in items
        if isinstance(own, bpy.types.NodeTreeInterfaceSocket) and own.in_out == "INPUT"
    }
    for name, value in inputs.items():
        if "properties" in modifier.bl_rna.properties:  # The later Blenders 5.
            getattr(cast(Any, modifier).properties.inputs, sockets[name]).value = value
        elif isinstance(value, str):
            menu = cast(Any, modifier).id_properties_ui(sockets[name]).as_dict()["items"]
            modifier[sockets[name]] = next(own[4] for own in menu if own[1] == value)
        else:
            is_float = isinstance(
                modifier[sockets[name]], float
            )  # A whole number must not stay one.
            modifier[sockets[name]] = float(cast(float, value)) if is_float else value
    cast(bpy.types.ID, modifier.id_data).update_tag()
