"""A bake takes the place of its result: in every collection, with its parent and visibility."""

from __future__ import annotations

from collections.abc import Callable

import bpy

from ...core.errors import InputError
from ..bridge.keyframes import keep_own_keys, mute_keys, share_animation
from ..bridge.objects import set_hidden
from ..bridge.strips import is_in_strips
from .recipe import RECIPE, drop_recipe, recipe_of
from .states import is_linked

_PLACE = (
    "parent",
    "parent_type",
    "parent_bone",
    "parent_vertices",
    "matrix_parent_inverse",
    "rotation_mode",
    "location",
    "rotation_euler",
    "rotation_quaternion",
    "rotation_axis_angle",
    "scale",
    "delta_location",
    "delta_rotation_euler",
    "delta_rotation_quaternion",
    "delta_scale",
)
_LOOKS = (
    "is_holdout",
    "is_shadow_catcher",
    "pass_index",
    "color",
    "display_type",
    "show_in_front",
    "lightgroup",
)


def check_place(live: bpy.types.Object) -> None:
    """Raises InputError if nothing can take it."""
    if is_linked(live):
        raise InputError(
            f"'{live.name}' is linked from another file: bake it there, or make it local"
        )
    for collection in live.users_collection:
        if not collection.is_editable or collection.override_library:
            raise InputError(f"'{live.name}' is in the linked collection '{collection.name}'")
    if is_in_strips(live, "hide_render"):
        raise InputError(
            f"'{live.name}' has its visibility in an NLA strip, which would bring it back"
        )
    if live.instance_type in ("VERTS", "FACES") and live.children:
        raise InputError(f"'{live.name}' instances its children, which a bake would not")


def successor(live: bpy.types.Object, mesh: bpy.types.Mesh) -> bpy.types.Object:
    """A new object for the mesh, like the result but without its recipe, and in no collection."""
    if live.type == "MESH":
        baked = live.copy()
        baked.data = mesh
    else:  # No object can be copied to another type.
        baked = bpy.data.objects.new("", mesh)
        _copy_looks(live, baked)
        share_animation(live, baked, inherited_by_bake(live))
    baked.name = f"{live.name} Baked"
    drop_recipe(baked)
    keep_own_keys(baked, inherited_by_bake(live))
    recipe_of(baked).baked_from = live
    return baked


def inherited_by_bake(live: bpy.types.Object) -> Callable[[str], bool]:
    """Whether the keys with a path are. A curve's modifiers are part of its recorded shape."""
    left = (RECIPE.name, *(() if live.type == "MESH" else ("modifiers",)))
    return lambda path: not path.startswith(left)


def _copy_looks(live: bpy.types.Object, baked: bpy.types.Object) -> None:
    rays = [
        name for name in dir(live) if name.startswith("visible_") and name in live.bl_rna.properties
    ]
    for name in (*_LOOKS, *rays):
        setattr(baked, name, getattr(live, name))
    for name, value in live.items():
        if name != RECIPE.name:
            baked[name] = value
    for constraint in live.constraints:
        baked.constraints.copy(constraint)
    for own, slot in zip(baked.material_slots, live.material_slots, strict=False):
        if slot.link == "OBJECT":
            own.link, own.material = "OBJECT", slot.material


def take_place(
    live: bpy.types.Object, baked: bpy.types.Object, earlier: bpy.types.Object | None
) -> None:
    """`earlier` is a bake that has taken it before, and so knows how visible the result was."""
    for name in _PLACE:
        setattr(baked, name, getattr(live, name))
    for collection in live.users_collection:
        if collection not in baked.users_collection:
            collection.objects.link(baked)
            _copy_light_linking(collection, live, baked)
    model = earlier if earlier and live.hide_render else live
    was_rendered = not model.hide_render
    baked.hide_render, baked.hide_viewport = model.hide_render, model.hide_viewport
    for layer in (layer for scene in live.users_scene for layer in scene.view_layers):
        layer.update()
        if live.name in layer.objects and baked.name in layer.objects:
            baked.hide_set(model.hide_get(view_layer=layer), view_layer=layer)
            live.hide_set(True, view_layer=layer)
    mute_keys(baked, "hide_render", False)
    is_keyed = mute_keys(live, "hide_render", True)  # Or they would bring it back.
    recipe_of(live).gave_way, live.hide_render = was_rendered or is_keyed, True


def come_back(live: bpy.types.Object) -> None:
    """Once its bakes are all deleted."""
    recipe_of(live).gave_way = False
    mute_keys(live, "hide_render", False)
    set_hidden(live, False)


def _copy_light_linking(
    collection: bpy.types.Collection, live: bpy.types.Object, baked: bpy.types.Object
) -> None:
    members = dict(zip(collection.objects, collection.collection_objects, strict=True))
    theirs, own = members[live].light_linking, members[baked].light_linking
    if theirs and own:
        own.link_state = theirs.link_state
