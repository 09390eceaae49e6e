"""Blender's Decimate, tried at one ratio after another."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import bpy

from ...core.checks import InputError
from .arrays import world_matrix
from .objects import discard
from .solids import Solid, joined, mesh_solid


class Decimator:
    def __init__(self, stand_in: Any, source: Any) -> None:
        self._stand_in, self._matrix, self._name = (
            stand_in,
            world_matrix(source),
            f"'{source.name}'",
        )
        self.count = len(stand_in.data.loop_triangles)
        if not self.count:
            raise InputError(f"{self._name} has no faces to simplify")
        self.original = self.solid(stand_in.data)
        self._modifier = stand_in.modifiers.new("Decimate", "DECIMATE")
        self._modifier.use_collapse_triangulate = True

    def solid(self, mesh: Any) -> Solid:
        """In world space."""
        return joined([(mesh_solid(mesh), self._matrix)], self._name)

    def at(self, triangles: int) -> Any:
        """The evaluated object, good until the next call."""
        self._modifier.ratio = triangles / self.count
        return self._stand_in.evaluated_get(bpy.context.evaluated_depsgraph_get())


@contextmanager
def decimator(source: Any, context: Any) -> Iterator[Decimator]:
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
