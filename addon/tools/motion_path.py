"""Move Along Curve: plain keyframes that carry objects along a curve."""

from typing import Any

import bpy
import numpy as np
from bpy.props import BoolProperty, EnumProperty
from mathutils import Matrix

from ...core.animation.travel import Journey, frame_shares, slopes
from ...core.arrays import Floats
from ...core.checks import InputError
from ..bridge.arrays import world_matrix
from ..bridge.keyframes import frame_restored, go_to, keeping_users_keys, write_keys
from ..bridge.polygons import CURVE_SOURCES
from ..live.sources import drawn_polygons
from .feature import Button, Feature
from .layouts import settings_layout
from .operators import Action, frames_of
from .settings import TimingSettings, blend_setting, draw_rule, rule_setting, smoothing_of

# For each axis that may face forward, the object's X, Y and Z in terms of (side, up, ahead).
_FORWARD = {
    "X": ((0, 0, 1), (1, 0, 0), (0, 1, 0)),
    "Y": ((-1, 0, 0), (0, 0, 1), (0, 1, 0)),
    "Z": ((1, 0, 0), (0, 1, 0), (0, 0, 1)),
    "-X": ((0, 0, -1), (-1, 0, 0), (0, 1, 0)),
    "-Y": ((1, 0, 0), (0, 0, -1), (0, 1, 0)),
    "-Z": ((-1, 0, 0), (0, 1, 0), (0, 0, -1)),
}
_ROTATIONS = ("rotation_quaternion", "rotation_euler", "rotation_axis_angle")


def _travellers(context: Any) -> list[Any]:
    return [obj for obj in context.selected_objects if obj != context.object and obj.is_editable]


class SPLIT_TWEAK_OT_move_along(Action, TimingSettings, bpy.types.Operator):
    """Keyframe the selected objects, cameras or lights along the active curve"""

    bl_idname, bl_label = "split_tweak.move_along", "Move Along Curve"
    rule: rule_setting("For a poly curve. Any other curve is followed as it is drawn")
    blend: blend_setting()
    constant_speed: BoolProperty(
        name="Constant Speed", description="Cover equal lengths in equal times, not equal spans"
    )
    facing: EnumProperty(
        name="Facing",
        description="Whether the objects turn with the curve",
        items=(
            ("OFF", "Unchanged", "Only the location is keyed"),
            ("UPRIGHT", "Along, Upright", "Face along the curve and keep the horizon level"),
            ("FREE", "Along, Least Roll", "Face along the curve, also through a looping"),
        ),
    )
    forward: EnumProperty(
        name="Forward",
        description="The object's axis that faces along the curve",
        items=[
            ("AUTO", "Automatic", "-Z for cameras and lights, and otherwise -Y"),
            *((axis, axis, "") for axis in _FORWARD),
        ],
    )

    @classmethod
    def obstacle(cls, context: Any) -> str | None:
        has_path = context.object and context.object.type in CURVE_SOURCES
        return (
            None
            if has_path and _travellers(context)
            else "Select what is to move, and a curve last"
        )

    def run(self, context: Any) -> None:
        polygons = drawn_polygons(context.object, context.evaluated_depsgraph_get())
        if len(polygons) > 1:
            raise InputError(
                f"'{context.object.name}' has {len(polygons)} splines: a path needs one"
            )
        curve = polygons[0].drawn or smoothing_of(self.rule, self.blend).curve(polygons[0])
        journey = Journey(curve, self.constant_speed, polygons[0].name)
        frames, shares = frame_shares(*frames_of(self, context.scene), curve.closed)
        poses = np.tile(np.eye(4), (len(frames), 1, 1))
        poses[:, :3, 3] = journey.places(shares)
        if self.facing != "OFF":
            poses[:, :3, :3] = journey.axes(shares, self.facing == "UPRIGHT").swapaxes(1, 2)

        channels = {
            obj: self._channels(obj, poses, frames, context.scene) for obj in _travellers(context)
        }
        for obj, values_by_path in channels.items():
            replaced = ("location", *_ROTATIONS) if self.facing != "OFF" else ("location",)
            with keeping_users_keys(obj, replaced.__contains__, self.warn):
                for path, values in values_by_path.items():
                    for index, (own, slope) in enumerate(
                        zip(values.T, slopes(values, curve.closed).T, strict=True)
                    ):
                        write_keys(obj, path, index, frames, own, slope, curve.closed)
            if self.facing != "OFF":
                obj.rotation_mode = "QUATERNION"  # Euler angles would swing wide between frames.
        go_to(context.scene, context.scene.frame_current_final)

    def draw(self, context: Any) -> None:
        layout = settings_layout(self.layout)
        draw_rule(layout, self)
        for name in ("frame_start", "frame_end", "constant_speed", "facing"):
            layout.prop(self, name)
        if self.facing != "OFF":
            layout.prop(self, "forward")

    def _channels(self, obj: Any, poses: Floats, frames: Floats, scene: Any) -> dict[str, Floats]:
        usual = "-Z" if obj.type in ("CAMERA", "LIGHT", "SPEAKER") else "-Y"
        turn = np.eye(4)
        turn[:3, :3] = np.array(
            _FORWARD[usual if self.forward == "AUTO" else self.forward], float
        ).T
        local = _into_parent_space(obj, frames, scene) @ poses @ turn
        channels = {"location": local[:, :3, 3] - np.array(obj.delta_location)}
        if self.facing != "OFF":
            turns = np.array([Matrix(matrix.tolist()).decompose()[1] for matrix in local])
            signs = np.where((turns[1:] * turns[:-1]).sum(axis=1) < 0, -1.0, 1.0)
            turns[1:] *= np.cumprod(signs, dtype=float)[:, None]
            channels["rotation_quaternion"] = turns
        return channels


def _into_parent_space(obj: Any, frames: Floats, scene: Any) -> Floats:
    if not obj.parent:
        return np.eye(4)
    matrices = []
    with frame_restored(scene):
        for frame in frames:
            go_to(scene, frame)
            matrices.append(world_matrix(obj.parent) @ np.array(obj.matrix_parent_inverse, float))
    if obj.parent_type != "OBJECT" or np.abs(np.linalg.det(matrices)).min() < 1e-30:
        raise InputError(
            f"'{obj.name}' hangs from a bone, a vertex or a flat parent: clear its parent"
        )
    return np.linalg.inv(matrices)


FEATURE = Feature(
    classes=(SPLIT_TWEAK_OT_move_along,),
    buttons=(Button("animation", SPLIT_TWEAK_OT_move_along, "CON_FOLLOWPATH"),),
)
