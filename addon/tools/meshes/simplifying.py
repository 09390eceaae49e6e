"""Simplified meshes of objects. A mesh that several of them share is simplified once."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import cast

import bmesh
import bpy
import numpy as np

from ....core.arrays import Floats
from ....core.errors import InputError
from ....core.geometry import box_diagonal, lengths
from ....core.meshes.simplify.preparing import ROUNDING, largest_frame
from ....core.progress import Steps, stage
from ...bridge.arrays import positions, read, world_matrix
from ...bridge.context import Context
from ...bridge.objects import mesh_of, named, original
from ...bridge.thinning import Thinning
from ...bridge.units import bound_text, counted
from ...live.recipe import drop_recipe
from ...nodes.graph import Group, node, step

_DEFAULT_TOLERANCE = 1e-3  # Of the diagonal.


@dataclass(frozen=True)
class Lighter:
    users: list[bpy.types.Object]
    mesh: bpy.types.Mesh  # Which no object has yet.
    before: int
    error: float  # In the largest instance.

    def summary(self, name: str, scene: bpy.types.Scene | None = None) -> str:
        return summary(name, self.before, len(self.mesh.polygons), self.error, scene)

    def give_to(self, obj: bpy.types.Object) -> None:
        """With a rig, which stays; what the other modifiers made is in the mesh."""
        for modifier in applied_modifiers(obj):
            obj.modifiers.remove(modifier)
        drop_recipe(obj)
        obj.data = self.mesh


def summary(
    name: str, before: int, after: int, error: float, scene: bpy.types.Scene | None = None
) -> str:
    change = f"{counted(before, 'triangle')} became {after:,}"
    return f"{name}: {change}, within {bound_text(error, scene)}"


def applied_modifiers(obj: bpy.types.Object) -> list[bpy.types.Modifier]:
    return [own for own in obj.modifiers if own.type != "ARMATURE"]


def simplify_steps(
    sources: list[bpy.types.Object],
    context: Context,
    tolerance: float,
    lods: int,
    reserve: float = 0.0,
    also_at: Sequence[int] = (),
) -> Steps[list[list[Lighter]]]:
    """For each mesh its levels of detail, each with twice the last one's tolerance.

    The `reserve` is kept back for rounding that is still to come, and is part of each error. The
    objects' sizes are taken at the present frame, and `also_at` those.
    """
    groups, frames = defaultdict(list), _linear_maps(sources, context, also_at)
    for obj in sources:
        groups[obj if obj.type != "MESH" or applied_modifiers(obj) else obj.data].append(obj)
    sizes = np.array(
        [
            1.0 + (len(mesh_of(own[0]).loops) if own[0].type == "MESH" else 0)
            for own in groups.values()
        ]
    )
    shares = np.cumsum([0.0, *sizes.repeat(lods)], dtype=float) / sizes.sum() / lods
    made: list[Lighter] = []
    try:
        for users in groups.values():
            frame = largest_frame([own for obj in users for own in frames[obj]])
            with _at_rest(users[0], context) as (mesh, shown, shapes):
                thinning = Thinning(
                    mesh, shown, shapes, frame, f"'{users[0].name}'", _bone_groups(users)
                )
                first = tolerance or _DEFAULT_TOLERANCE * box_diagonal(shown @ frame.T)
                rounding = reserve + ROUNDING * float(
                    lengths(np.abs(shown).max(axis=0)) * np.linalg.norm(frame, 2)
                )
                for level in range(lods):
                    steps = thinning.simplifier.within(first * 2**level - rounding)
                    found = yield from stage(steps, shares[len(made)], shares[len(made) + 1])
                    error = found.error + rounding if found.error else reserve
                    made.append(Lighter(users, thinning.written(found), thinning.count, error))
    except BaseException:  # Esc too.
        bpy.data.batch_remove([own.mesh for own in made])
        raise
    return [made[start : start + lods] for start in range(0, len(made), lods)]


def _bone_groups(users: list[bpy.types.Object]) -> list[int]:
    rigs = {obj: rig for obj in users if (rig := obj.find_armature())}
    return [
        group.index
        for obj, rig in rigs.items()
        for group in obj.vertex_groups
        if named(cast(bpy.types.Armature, rig.data).bones, group.name)
    ]


def _linear_maps(
    sources: list[bpy.types.Object], context: Context, also_at: Sequence[int]
) -> dict[bpy.types.Object, list[Floats]]:
    """Of each object, and of its instances in others."""
    found: dict[bpy.types.Object, list[Floats]] = {obj: [] for obj in sources}
    for frame in (*also_at, context.scene.frame_current):
        if also_at:
            context.scene.frame_set(frame)
        for instance in context.evaluated_depsgraph_get().object_instances:
            obj = original(instance.object) if instance.object else None
            if obj in found and instance.parent and original(instance.parent) != obj:
                found[obj].append(world_matrix(instance)[:3, :3])
        for obj, maps in found.items():
            maps.append(world_matrix(obj)[:3, :3])
    return found


@contextmanager
def _at_rest(
    source: bpy.types.Object, context: Context
) -> Iterator[tuple[bpy.types.Mesh, Floats, list[Floats]]]:
    """Its mesh after all modifiers but the rig, its vertices as shown, and those of each key."""
    is_plain = source.type == "MESH" and not applied_modifiers(source)
    if is_plain and not mesh_of(source).shape_keys:
        yield mesh_of(source), positions(mesh_of(source)).astype(float), []
        return
    stand_in, made, realizer = source.copy(), None, None
    try:
        drop_recipe(stand_in)
        stand_in.hide_viewport = False
        for modifier in set(stand_in.modifiers) - set(applied_modifiers(stand_in)):
            stand_in.modifiers.remove(modifier)
        if source.type == "MESH" and any(own.type == "NODES" for own in stand_in.modifiers):
            last = cast(bpy.types.NodesModifier, stand_in.modifiers.new("Realize", "NODES"))
            last.node_group = realizer = _realizer()
        context.scene.collection.objects.link(stand_in)
        depsgraph = context.evaluated_depsgraph_get()
        made = bpy.data.meshes.new_from_object(
            stand_in.evaluated_get(depsgraph), preserve_all_data_layers=True, depsgraph=depsgraph
        )
        shown, keys = (
            positions(made).astype(float),
            mesh_of(source).shape_keys if source.type == "MESH" else None,
        )
        blocks = keys.key_blocks[:] if keys else []
        shapes = (
            [read(own.data, "co", 3).astype(float) for own in blocks]
            if is_plain
            else _evaluated_shapes(stand_in, len(blocks), context)
        )
        if any(own.shape != shown.shape for own in shapes):
            raise InputError(
                f"The modifiers of '{source.name}' vary with its shape keys: turn them off"
            )
        if keys:
            made = _with_keys(made, mesh_of(source))
    except BaseException:
        bpy.data.batch_remove([made] if made else [])
        raise
    finally:
        bpy.data.batch_remove([stand_in, realizer] if realizer else [stand_in])
    try:
        yield made, shown, shapes
    finally:
        bpy.data.meshes.remove(made)


def _realizer() -> bpy.types.NodeTree:
    """The instances that nodes make are in no mesh, and would go with their modifier."""
    with Group("Realize", "Makes instances real") as group:
        geometry = group.input("Geometry", "GEOMETRY", "With instances")
        step("All in one")
        group.output(geometry=node("RealizeInstances", {0: geometry})[0])
    return group.tree


def _evaluated_shapes(stand_in: bpy.types.Object, count: int, context: Context) -> list[Floats]:
    shapes, stand_in.show_only_shape_key = [], True
    for number in range(count):
        stand_in.active_shape_key_index = number
        shapes.append(
            positions(mesh_of(stand_in.evaluated_get(context.evaluated_depsgraph_get()))).astype(
                float
            )
        )
    return shapes


def _with_keys(evaluated: bpy.types.Mesh, keyed: bpy.types.Mesh) -> bpy.types.Mesh:
    """In the place of the first, a copy of the second with its geometry and unfilled keys."""
    editing, mesh = bmesh.new(), keyed.copy()
    editing.from_mesh(evaluated)
    editing.to_mesh(mesh)
    editing.free()
    bpy.data.meshes.remove(evaluated)
    return mesh
