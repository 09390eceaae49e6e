"""Animate Poses: meshes of one topology as the control polygon in time."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

import bpy

from ....core.errors import InputError
from ...bridge import props
from ...bridge.context import Context
from ...bridge.objects import MESH_SOURCES
from ...bridge.playback import checked_frames
from ...kit.feature import Feature
from ...kit.generate import Generate
from ...kit.layouts import draw_props
from ...kit.section_list import SECTIONS, draw_sections, forget_rows, listed_data, listed_sources
from ...kit.selection import Takes
from ...kit.settings import (
    blend_setting,
    draw_rule,
    end_setting,
    rule_setting,
    smoothing_by,
    start_setting,
)
from ...live.recipe import Recipe, Settings
from ...live.tool import LiveTool, OwnData, Result

if TYPE_CHECKING:
    from ....core.arrays import Floats
    from ...bridge.mesh_copy import MeshCopy
    from ...bridge.output import Output


class PoseSettings(Settings):
    frame_start: int = start_setting()
    frame_end: int = end_setting()
    rule: str = rule_setting("How the motion runs from pose to pose")
    blend: float = blend_setting(animatable=False)
    through_all: bool = props.switch("Through All", "Pass through every pose, by any rule")
    loop: bool = props.switch(
        "Loop", "Return to the first pose one frame after the end, and repeat"
    )
    space: str = props.choice(
        "Poses",
        "Whether where a pose stands is part of it",
        (
            ("WORLD", "As Placed", "The motion goes from where each pose stands to the next", 1),
            (
                "LOCAL",
                "Shape Only",
                "For poses laid side by side: all play in the first one's place",
                2,
            ),
            (
                "TURNING",
                "As Placed, Turning",
                "Also keys the object's place and turn, so that turning poses keep their volume",
                3,
            ),
        ),
    )


class _Pose(NamedTuple):
    mesh: MeshCopy
    matrix: Floats


class AnimatePoses(LiveTool[PoseSettings, _Pose]):
    name, label, settings = "animate_poses", "Animated Poses", PoseSettings
    icon = "ARMATURE_DATA"

    def read(
        self, source: bpy.types.Object, result: Result[PoseSettings], depsgraph: bpy.types.Depsgraph
    ) -> _Pose:
        from ...bridge.arrays import evaluated_matrix
        from ...bridge.mesh_copy import MeshCopy
        from ...live.sources import as_shown

        is_first = source == result.recipe.sources[0].object
        mesh = MeshCopy.of(as_shown(source, depsgraph), looks=is_first)
        return _Pose(mesh, evaluated_matrix(source, depsgraph))

    def build(self, result: Result[PoseSettings], inputs: list[_Pose]) -> Output:
        import numpy as np

        from ....core.animation.poses import pose_motion
        from ....core.animation.turning import turning_motion
        from ....core.geometry import is_mirroring, transformed
        from ...bridge.poses import PoseOutput, TurningOutput

        settings, (looks, first_matrix) = result.settings, inputs[0]
        first, last = checked_frames(settings.frame_start, settings.frame_end)
        _check_poses([pose.mesh for pose in inputs])
        order, as_placed = listed_sources(result.recipe), settings.space != "LOCAL"
        placed = [
            transformed(inputs[n].mesh.vertices, inputs[n].matrix if as_placed else first_matrix)
            for n in order
        ]
        smoothing = smoothing_by(settings.rule, settings.blend)
        smoothing = replace(smoothing, through_all=settings.through_all)
        names = [result.recipe.sources[number].name for number in order]
        figures = [f"{len(names)} shape keys"]
        loop, mirrored = settings.loop, is_mirroring(first_matrix)
        if settings.space == "TURNING":
            take_apart = partial(
                turning_motion, smoothing=smoothing, first=first, last=last, loop=loop
            )
            return TurningOutput(
                looks, np.array(placed), take_apart, names, loop, mirrored, figures=figures
            )
        motion = pose_motion(np.array(placed), smoothing, first, last, loop)
        return PoseOutput(looks, motion, names, loop, mirrored, figures=figures)

    def keys_own_transform(self, settings: PoseSettings) -> bool:
        return settings.space == "TURNING"

    def keys_digest(self, result: Result[PoseSettings]) -> str:
        from ...bridge.poses import has_turns, transform_keys_digest

        shapes = super().keys_digest(result)
        is_concerned = self.keys_own_transform(result.settings) or has_turns(result.object)
        return shapes + (transform_keys_digest(result.object) if is_concerned else "")

    def draw_settings(self, layout: bpy.types.UILayout, settings: PoseSettings) -> None:
        draw_rule(layout, settings)
        draw_props(layout, settings, "through_all", "frame_start", "frame_end", "loop", "space")

    def draw_extras(self, layout: bpy.types.UILayout, result: Result[PoseSettings]) -> None:
        draw_sections(layout, result.recipe, "Order", turnable=False)

    def own_data(self, recipe: Recipe) -> OwnData:
        return listed_data(recipe)

    def forget_source(self, recipe: Recipe, index: int) -> None:
        forget_rows(SECTIONS.of(recipe), index)


def _check_poses(meshes: list[MeshCopy]) -> None:
    from ....core.checks import refuse_oversize

    first = meshes[0]
    if len(meshes) < 2:
        raise InputError(f"{first.name} is the only pose: two or more are needed")
    refuse_oversize(len(meshes) * len(first.vertices), "use fewer or coarser poses")
    for mesh in meshes:
        if not mesh.is_joined_like(first):
            raise InputError(
                f"{mesh.name} ({len(mesh.vertices):,} vertices) is not joined like "
                f"{first.name} ({len(first.vertices):,}): poses need one topology"
            )


class SPLIT_TWEAK_OT_animate_poses(Generate[PoseSettings], bpy.types.Operator):
    """Animate smoothly through the selected meshes of one topology, in the order of their names"""

    bl_idname, bl_label = "split_tweak.animate_poses", "Animate Poses"
    tool = AnimatePoses()
    takes = Takes("Select two or more meshes or results of one topology", MESH_SOURCES, least=2)

    def complete(self, settings: PoseSettings, context: Context) -> None:
        settings.frame_start, settings.frame_end = self.frames(context.scene)


FEATURE = Feature.generating(SPLIT_TWEAK_OT_animate_poses)
