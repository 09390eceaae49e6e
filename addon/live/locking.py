"""Whether a result may be rebuilt during a render, which is safe only with Lock Interface on."""

from collections.abc import Iterable, Iterator
from typing import cast

import bpy

from ..bridge.references import blocks_used_by, render_differences
from .dependencies import has_own_animation
from .recipe import is_result, recipe_of, upstream
from .states import State, state_of
from .tool import has_keyed_transform

# These change with time by themselves.
_TIMED_MODIFIERS = {"BUILD", "CLOTH", "DYNAMIC_PAINT", "EXPLODE", "FLUID", "MESH_CACHE"}
_TIMED_MODIFIERS |= {"MESH_SEQUENCE_CACHE", "OCEAN", "PARTICLE_INSTANCE", "SOFT_BODY", "WAVE"}
_TIMED_NODES = {
    "GeometryNodeInputSceneTime",
    "GeometryNodeSimulationOutput",
    "GeometryNodeIsViewport",
}


def lock_interface_for(scene: bpy.types.Scene, candidates: Iterable[bpy.types.Object]) -> None:
    """It is never turned off, as the user may have other reasons for it."""
    render = scene.render
    is_simplified = (
        render.use_simplify and render.simplify_subdivision != render.simplify_subdivision_render
    )
    following = (obj for obj in candidates if state_of(obj) is State.FOLLOWING)
    if (
        not scene.render.use_lock_interface
        and scene.is_editable
        and any(_may_change(obj) or (is_simplified and _has_levels(obj)) for obj in following)
    ):
        scene.render.use_lock_interface = True


def _has_levels(result: bpy.types.Object) -> bool:
    return any(
        own.type in ("SUBSURF", "MULTIRES") for obj in upstream(result) for own in obj.modifiers
    )


def _may_change(result: bpy.types.Object) -> bool:
    """Errs towards yes. Keys that only play the result's own shapes are no reason to rebuild it."""
    if has_own_animation(result) and not has_keyed_transform(result):
        return True
    start: list[bpy.types.ID] = [*recipe_of(result).followed, *filter(None, [result.parent])]
    start += [block for constraint in result.constraints for block in blocks_used_by(constraint)]
    return changes_in_time(start)


def changes_in_time(blocks: Iterable[bpy.types.ID]) -> bool:
    return any(map(_is_timed, with_dependencies(blocks)))


def with_dependencies(blocks: Iterable[bpy.types.ID]) -> Iterator[bpy.types.ID]:
    """These, and all that shapes or places them."""
    seen = set(blocks)
    waiting = list(seen)
    while waiting:
        yield (block := waiting.pop())
        new = set(_depends_on(block)) - seen
        seen |= new
        waiting += new


def _is_timed(block: bpy.types.ID) -> bool:
    if isinstance(block, bpy.types.Object):
        return (
            has_own_animation(block)
            or bool(block.rigid_body)
            or any(
                modifier.type in _TIMED_MODIFIERS or any(render_differences(modifier))
                for modifier in block.modifiers
            )
            or any(c.type in ("FOLLOW_PATH", "TRANSFORM_CACHE") for c in block.constraints)
        )
    if isinstance(block, bpy.types.NodeTree) and any(
        n.bl_idname in _TIMED_NODES for n in block.nodes
    ):
        return True
    if block.id_type.startswith("GREASEPENCIL"):
        return any(
            len(layer.frames) > 1 for layer in cast("bpy.types.GreasePencilv3", block).layers
        )
    animation = getattr(block, "animation_data", None)  # Not every kind of data-block has any.
    return bool(animation and (animation.action or animation.drivers or animation.nla_tracks))


def _depends_on(block: bpy.types.ID) -> Iterator[bpy.types.ID]:
    if isinstance(block, bpy.types.Object):
        yield from filter(None, (block.parent, block.data))
        yield from recipe_of(block).followed if is_result(block) else ()
        bones = block.pose.bones if block.pose else ()
        constraints = [*block.constraints, *(own for bone in bones for own in bone.constraints)]
        for part in (*block.modifiers, *constraints):
            yield from blocks_used_by(part)
    elif isinstance(block, bpy.types.Collection):
        yield from block.all_objects
    elif isinstance(block, bpy.types.NodeTree):
        for node in block.nodes:
            for part in (node, *node.inputs):
                yield from blocks_used_by(part)
    elif isinstance(block, bpy.types.Mesh | bpy.types.Curve | bpy.types.Lattice):
        yield from filter(None, [block.shape_keys])
