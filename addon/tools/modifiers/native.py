"""What a modifier needs to stand in for a recipe."""

from dataclasses import dataclass, field

import bpy

from ....core.arrays import Floats
from ...bridge.arrays import write_attribute


@dataclass(frozen=True)
class Native:
    group: str
    inputs: dict[str, object]
    table: dict[str, Floats] = field(default_factory=dict)  # Attributes, for a mesh of its own.
    has_triangles: bool = False

    def own_mesh(self) -> bpy.types.Mesh:
        mesh = bpy.data.meshes.new(self.group)
        mesh.vertices.add(max(map(len, self.table.values()), default=0))
        for name, values in self.table.items():
            write_attribute(mesh, name, values)
        return mesh
