"""Animate Poses: meshes of one topology as the control polygon in time."""

from dataclasses import dataclass, replace
from typing import Any

import bpy
import numpy as np
from bpy.props import BoolProperty, EnumProperty

from ...core.animation.motion import Motion
from ...core.animation.poses import pose_motion
from ...core.arrays import Floats
from ...core.checks import InputError, refuse_oversize
from ...core.geometry import is_mirroring
from ..bridge.arrays import world_matrix
from ..bridge.digest import digest
from ..bridge.handwork import geometry_digest
from ..bridge.keyframes import move_shapes, write_motion
from ..bridge.mesh_copy import MESH_SOURCES, MeshCopy
from ..bridge.output import Output
from ..live.recipe import setting
from ..live.sources import current
from ..live.tool import LiveTool
from .feature import Feature
from .generate import Generate
from .operators import checked_frames, frames_of
from .section_list import draw_sections, listed_sources
from .settings import TimingSettings, blend_setting, draw_rule, rule_setting, smoothing_of


class PoseSettings(TimingSettings):
    rule: rule_setting("How the motion runs from pose to pose")
    blend: blend_setting(animatable=False)
    through_all: setting(BoolProperty, "Through All", "Pass through every pose, by any rule")
    loop: setting(
        BoolProperty, "Loop", "Return to the first pose one frame after the end, and repeat"
    )
    space: setting(
        EnumProperty,
        "Poses",
        "Whether where a pose stands is part of it",
        items=(
            ("WORLD", "As Placed", "The motion goes from where each pose stands to the next", 1),
            (
                "LOCAL",
                "Shape Only",
                "For poses laid side by side: all play in the first one's place",
                2,
            ),
        ),
    )


@dataclass(frozen=True)
class PoseOutput(Output):
    looks: MeshCopy
    motion: Motion
    names: list[str]
    loop: bool
    mirrored: bool

    def transformed(self, matrix: Floats) -> "PoseOutput":
        mirrors = is_mirroring(matrix)
        return replace(
            self, motion=self.motion.transformed(matrix), mirrored=self.mirrored != mirrors
        )

    @property
    def topology(self) -> str:
        return self._topology_of(self.looks)

    def former_topologies(self) -> list[str]:
        return [self._topology_of(mesh) for mesh in self.looks.as_once_on_windows()]

    def _topology_of(self, looks: MeshCopy) -> str:
        faces = replace(looks, vertices=looks.vertices[:0])
        return digest(
            faces, self.motion.times, self.motion.weights, self.names, self.loop, self.mirrored
        )

    @property
    def figures(self) -> list[str]:
        return [f"{len(self.names)} shape keys"]

    def write(self, result: Any, same_topology: bool) -> str:
        if same_topology and result.data.shape_keys:
            move_shapes(result.data, self.motion)
        else:
            self.looks.write(result.data, flip=self.mirrored)
            write_motion(result, self.motion, self.names, self.loop)
        return geometry_digest(result.data)


class AnimatePoses(LiveTool):
    name, label, icon = "animate_poses", "Animated Poses", "ARMATURE_DATA"
    result_type, settings = "MESH", PoseSettings

    def read(self, source: Any, recipe: Any, depsgraph: Any) -> tuple[MeshCopy, Floats]:
        mesh = MeshCopy.of(current(source, depsgraph), looks=source == recipe.sources[0].object)
        return mesh, world_matrix(source.evaluated_get(depsgraph))

    def build(self, recipe: Any, inputs: list[tuple[MeshCopy, Floats]]) -> PoseOutput:
        settings, (looks, first_matrix) = recipe.settings, inputs[0]
        first, last = checked_frames(settings.frame_start, settings.frame_end)
        if len(inputs) < 2:
            raise InputError(f"{looks.name} is the only pose: two or more are needed")
        refuse_oversize(len(inputs) * len(looks.vertices), "use fewer or coarser poses")
        for mesh, _ in inputs:
            if not mesh.is_joined_like(looks):
                raise InputError(
                    f"{mesh.name} ({len(mesh.vertices):,} vertices) is not joined like "
                    f"{looks.name} ({len(looks.vertices):,}): poses need one topology"
                )
        order, as_placed = listed_sources(recipe), settings.space == "WORLD"
        placed = (
            inputs[n][0].transformed(inputs[n][1] if as_placed else first_matrix) for n in order
        )
        smoothing = smoothing_of(settings.rule, settings.blend, through_all=settings.through_all)
        motion = pose_motion(
            np.array([mesh.vertices for mesh in placed]), smoothing, first, last, settings.loop
        )
        names = [recipe.sources[number].name for number in order]
        return PoseOutput(looks, motion, names, settings.loop, is_mirroring(first_matrix))

    def draw_settings(self, layout: Any, settings: Any) -> None:
        draw_rule(layout, settings)
        for name in ("through_all", "frame_start", "frame_end", "loop", "space"):
            layout.prop(settings, name)

    def draw_extras(self, layout: Any, recipe: Any) -> None:
        draw_sections(layout, recipe, "Order", turnable=False)


class SPLIT_TWEAK_OT_animate_poses(Generate, PoseSettings, bpy.types.Operator):
    """Animate smoothly through the selected meshes of one topology, in the order of their names"""

    bl_idname, bl_label = "split_tweak.animate_poses", "Animate Poses"
    tool, source_types = AnimatePoses(), MESH_SOURCES
    least_sources, nothing_selected = 2, "Select two or more meshes or results of one topology"

    def implied_settings(self, context: Any) -> dict[str, Any]:
        frames_of(self, context.scene)
        return {}


FEATURE = Feature.of_live_tools("animation", SPLIT_TWEAK_OT_animate_poses)
