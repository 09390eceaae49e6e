"""Blender's Decimate, tried at one ratio after another."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import cast

import bpy

from ....core.errors import InputError
from ...bridge.arrays import world_matrix
from ...bridge.context import Context
from ...bridge.objects import discard, mesh_of
from ...bridge.solids import Solid, joined, mesh_solid


class Decimator:
    def __init__(self, stand_in: bpy.types.Object, source: bpy.types.Object) -> None:
        self._stand_in, self._matrix, self._name = (
            stand_in,
            world_matrix(source),
            f"'{source.name}'",
        )
        self.count = len(mesh_of(stand_in).loop_triangles)
        if not self.count:
            raise InputError(f"{self._name} has no faces to simplify")
        self.original = self.solid(mesh_of(stand_in))
        self._modifier = cast(
            bpy.types.DecimateModifier, stand_in.modifiers.new("Decimate", "DECIMATE")
        )
        self._modifier.use_collapse_triangulate = True

    def solid(self, mesh: bpy.types.Mesh) -> Solid:
        """In world space."""
        return joined([(mesh_solid(mesh), self._matrix)], self._name)

    def at(self, triangles: int) -> bpy.types.Object:
        """The evaluated object, good until the next call."""
        self._modifier.ratio = triangles / self.count
        return self._stand_in.evaluated_get(bpy.context.evaluated_depsgraph_get())


@contextmanager
def decimator(source: bpy.types.Object, context: Context) -> Iterator[Decimator]:
    """Works on a stand-in for the evaluated source, which is gone afterwards."""
    depsgraph = context.evaluated_depsgraph_get()
    mesh = bpy.data.meshes.new_from_object(
        source.evaluated_get(depsgraph), preserve_all_data_layers=True, depsgraph=depsgraph
    )
    stand_in = bpy.data.objects.new("Simplifying", mesh)
    try:
        stand_in.display_type, stand_in.matrix_world = "BOUNDS", source.matrix_world
        context.scene.collection.objects.link(stand_in)
        yield Decimator(stand_in, source)
    finally:
        discard(stand_in)
