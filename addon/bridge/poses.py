"""Writing poses into a result's mesh, as shape keys with weight curves."""

from __future__ import annotations

from dataclasses import dataclass, replace

import bpy

from ...core.animation.motion import Motion
from ...core.arrays import Floats
from ...core.geometry import is_mirroring
from .digest import digest
from .fingerprints import geometry_digest
from .mesh_copy import MeshCopy
from .objects import mesh_of
from .output import Output
from .shape_keys import move_shapes, write_motion


@dataclass(frozen=True)
class PoseOutput(Output):
    looks: MeshCopy
    motion: Motion
    names: list[str]
    loop: bool
    mirrored: bool

    def transformed(self, matrix: Floats) -> PoseOutput:
        mirrored = self.mirrored != is_mirroring(matrix)
        return replace(self, motion=self.motion.transformed(matrix), mirrored=mirrored)

    @property
    def topology(self) -> str:
        return self._topology_of(self.looks)

    def former_topologies(self) -> list[str]:
        return [self._topology_of(mesh) for mesh in self.looks.as_once_on_windows()]

    def write(self, result: bpy.types.Object, same_topology: bool) -> str:
        mesh = mesh_of(result)
        if same_topology and mesh.shape_keys:
            move_shapes(mesh, self.motion)
        else:
            self.looks.write(mesh, flip=self.mirrored)
            write_motion(result, self.motion, self.names, self.loop)
        return geometry_digest(mesh)

    def _topology_of(self, looks: MeshCopy) -> str:
        faces, motion = replace(looks, vertices=looks.vertices[:0]), self.motion
        return digest(faces, motion.times, motion.weights, self.names, self.loop, self.mirrored)
