"""Animate Poses: meshes of one topology as the control polygon in time."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

import bpy

from ....core.errors import InputError
from ...bridge import props
from ...bridge.context import Context
from ...bridge.objects import MESH_SOURCES, set_hidden
from ...bridge.playback import checked_frames
from ...kit.feature import Feature
from ...kit.generate import Generate
from ...kit.layouts import draw_props, settings_layout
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
    key_poses: bool = props.switch(
        "A Key for Each Pose",
        "Few keys, which you can drag in the dope sheet. Off, many keys follow the rule exactly",
        absent=False,
    )
    pose_frames: str = props.text(
        "Frames", "One for each pose, as in 1, 10, 36, 48. Empty spreads them evenly", absent=""
    )
    easing: str = props.choice(
        "Easing",
        "Where the motion is at rest",
        (
            ("NONE", "None", "It never is", 0),
            ("ENDS", "Start and End", "It starts from rest and comes to rest, unless it loops", 1),
            ("EVERY", "Every Pose", "It stops on each pose", 2),
        ),
        absent="NONE",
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
        from ....core.animation.timing import Timing
        from ....core.animation.turning import Turning, turning_motion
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
        timing = None
        if settings.key_poses:
            timing = Timing.of(len(names), first, last, settings.pose_frames, loop, settings.easing)
            last = first + 100 * len(names)  # The samples only give the slopes, so have enough.

        def take_apart(poses: Floats) -> Turning:
            turning = turning_motion(poses, smoothing, first, last, loop)
            return turning.keyed(timing) if timing else turning

        if settings.space == "TURNING":
            return TurningOutput(
                looks, np.array(placed), take_apart, names, loop, mirrored, figures=figures
            )
        motion = pose_motion(np.array(placed), smoothing, first, last, loop)
        motion = motion.keyed(timing) if timing else motion
        return PoseOutput(looks, motion, names, loop, mirrored, figures=figures)

    def keys_own_transform(self, settings: PoseSettings) -> bool:
        return settings.space == "TURNING"

    def keys_digest(self, result: Result[PoseSettings]) -> str:
        """Of the shapes, and of turns that the user has changed. The timing is theirs."""
        from ...bridge.poses import is_transform, transform_keys_digest
        from ...bridge.shape_keys import shapes_digest
        from ...bridge.timing import is_only_retimed

        if _is_from_first_release(result):
            turns = transform_keys_digest(result.object) if self._turns(result) else ""
            return super().keys_digest(result) + turns
        is_changed = self._turns(result) and not is_only_retimed(result.object, is_transform)
        return shapes_digest(result.data) + (" turned" if is_changed else "")

    def adopt_keys(self, result: Result[PoseSettings]) -> None:
        from ...bridge.poses import is_transform
        from ...bridge.shape_keys import is_weight, shapes_digest
        from ...bridge.timing import adopt

        if _is_from_first_release(result) and self.keys_digest(result) == result.written.motion:
            adopt(result.data.shape_keys, is_weight)
            adopt(result.object if self._turns(result) else None, is_transform)
            result.written.motion = shapes_digest(result.data)

    def _turns(self, result: Result[PoseSettings]) -> bool:
        from ...bridge.poses import has_turns

        return self.keys_own_transform(result.settings) or has_turns(result.object)

    def draw_settings(self, layout: bpy.types.UILayout, settings: PoseSettings) -> None:
        draw_rule(layout, settings)
        draw_props(layout, settings, "through_all", "frame_start", "frame_end", "loop", "space")
        layout.prop(settings, "key_poses")
        if settings.key_poses:
            draw_props(layout, settings, "pose_frames", "easing")

    def draw_extras(self, layout: bpy.types.UILayout, result: Result[PoseSettings]) -> None:
        draw_sections(layout, result.recipe, "Order", turnable=False)

    def own_data(self, recipe: Recipe) -> OwnData:
        return listed_data(recipe)

    def forget_source(self, recipe: Recipe, index: int) -> None:
        forget_rows(SECTIONS.of(recipe), index)


def _is_from_first_release(result: Result[PoseSettings]) -> bool:
    from ...bridge.shape_keys import SHAPES

    return bool(result.written.motion) and not result.written.motion.startswith(SHAPES)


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
    hide_poses: bool = props.switch(
        "Hide Poses", "In the viewport and in renders. Select Sources shows them again"
    )

    def prefill(self, context: Context) -> None:
        super().prefill(context)
        usual = {"hide_poses": True, "key_poses": True, "through_all": True, "easing": "ENDS"}
        for name, value in usual.items():
            if not self.is_given(name):
                setattr(self, name, value)

    def run(self, context: Context) -> None:
        for pose in self.generate(context).recipe.source_objects:
            if self.hide_poses and pose.is_editable:
                set_hidden(pose, True)

    def draw(self, context: bpy.types.Context) -> None:
        super().draw(context)
        settings_layout(self.layout).prop(self, "hide_poses")

    def complete(self, settings: PoseSettings, context: Context) -> None:
        settings.key_poses |= any(
            self.implies(own, "key_poses") for own in ("pose_frames", "easing")
        )
        settings.frame_start, settings.frame_end = self.frames(context.scene)


FEATURE = Feature.generating(SPLIT_TWEAK_OT_animate_poses)
