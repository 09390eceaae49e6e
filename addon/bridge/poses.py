"""Writing poses into a result's mesh as shape keys with weight curves, and their turns as keys."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import bpy
import numpy as np

from ...core.animation.motion import Motion
from ...core.animation.turning import Turning
from ...core.arrays import Floats
from ...core.geometry import is_mirroring, transformed
from .digest import digest
from .fingerprints import geometry_digest
from .keyframes import action_of, fcurves_of, keys_digest
from .mesh_copy import MeshCopy
from .objects import mesh_of
from .output import Output
from .shape_keys import add_shapes, move_shapes, weight_paths, write_weights
from .strips import shape_animation_kept
from .timing import Channel, curves_of, redirect, rewrite

_TURNING = "Turning"  # The group of those keys.
_TRANSFORM = ("location", "rotation_quaternion", "rotation_euler", "rotation_axis_angle", "scale")


@dataclass(frozen=True)
class PoseOutput(Output):
    looks: MeshCopy
    motion: Motion
    names: list[str]
    loop: bool
    mirrored: bool
    has_shape_keys = True

    def transformed(self, matrix: Floats) -> PoseOutput:
        mirrored = self.mirrored != is_mirroring(matrix)
        return replace(self, motion=self.motion.transformed(matrix), mirrored=mirrored)

    @property
    def topology(self) -> str:
        return self._topology_of(self.looks)

    def former_topologies(self) -> list[str]:
        return [self._topology_of(mesh) for mesh in self.looks.as_once_on_windows()]

    def write(self, result: bpy.types.Object, same_topology: bool) -> str:
        for obj in filter(has_turns, _with_instances(result)):
            rewrite(obj, [], is_transform)
            if (action := action_of(obj)) and not fcurves_of(obj):
                bpy.data.actions.remove(action)
        return self.write_shapes(result, same_topology)

    def write_shapes(self, result: bpy.types.Object, same_topology: bool) -> str:
        mesh = mesh_of(result)
        if same_topology and mesh.shape_keys:
            move_shapes(mesh, self.motion)
        else:
            before = weight_paths(mesh)
            with shape_animation_kept(result):
                result.shape_key_clear()
                self.looks.write(mesh, flip=self.mirrored)
                paths = add_shapes(result, self.motion, self.names)
            # A pose that was renamed or replaced leaves its timing to the new one.
            gone, new = (
                [p for p in a if p not in b] for a, b in ((before, paths), (paths, before))
            )
            if mesh.shape_keys and len(gone) == len(new) > 0:
                redirect(mesh.shape_keys, dict(zip(gone, new, strict=True)))
            write_weights(result, self.motion, paths, self.loop)
        return geometry_digest(mesh)

    def _topology_of(self, looks: MeshCopy) -> str:
        faces, motion = replace(looks, vertices=looks.vertices[:0]), self.motion
        slopes = [] if motion.slopes is None else [motion.slopes]
        return digest(
            faces, motion.times, motion.weights, self.names, self.loop, self.mirrored, *slopes
        )


@dataclass(frozen=True)
class TurningOutput(Output):
    """What is rigid depends on the space, so the poses are taken apart only in the final one."""

    looks: MeshCopy
    poses: Floats
    taken_apart: Callable[[Floats], Turning]
    names: list[str]
    loop: bool
    mirrored: bool
    has_shape_keys = True

    def transformed(self, matrix: Floats) -> TurningOutput:
        poses = np.array([transformed(pose, matrix) for pose in self.poses])
        return replace(self, poses=poses, mirrored=self.mirrored != is_mirroring(matrix))

    @property
    def topology(self) -> str:
        return self._shapes.topology

    def write(self, result: bpy.types.Object, same_topology: bool) -> str:
        turning, times = self._turning, self._turning.shapes.times
        moves, spins = turning.slopes or (None, None)
        channels = [
            Channel("location", times, turning.places, moves, self.loop, _TURNING),
            Channel("rotation_quaternion", times, turning.turns, spins, self.loop, _TURNING),
            # The shapes have their size already.
            Channel("scale", times[:1], np.ones((1, 3)), group=_TURNING),
        ]
        for obj in _with_instances(result):
            obj.rotation_mode = "QUATERNION"
            rewrite(obj, channels, is_transform)
        return self._shapes.write_shapes(result, same_topology)

    @cached_property
    def _turning(self) -> Turning:
        return self.taken_apart(self.poses)

    @property
    def _shapes(self) -> PoseOutput:
        return PoseOutput(self.looks, self._turning.shapes, self.names, self.loop, self.mirrored)


def _with_instances(result: bpy.types.Object) -> list[bpy.types.Object]:
    """Its linked duplicates share its shapes, which are right only with the same turns."""
    others = bpy.data.objects if mesh_of(result).users > 1 else ()
    return [result, *(obj for obj in others if obj != result and obj.data == result.data)]


def has_turns(result: bpy.types.Object) -> bool:
    return bool(curves_of(result, lambda own: bool(own.group and own.group.name == _TURNING)))


def is_transform(fcurve: bpy.types.FCurve) -> bool:
    return fcurve.data_path in _TRANSFORM


def transform_keys_digest(result: bpy.types.Object) -> str:
    return keys_digest(curves_of(result, is_transform))
