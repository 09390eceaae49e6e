"""Move Along Curve: plain keyframes that carry objects along a curve."""

from __future__ import annotations

import bpy
from mathutils import Matrix

from ....core.errors import InputError
from ...bridge import props
from ...bridge.context import Context
from ...bridge.objects import CURVE_SOURCES, active_object
from ...bridge.playback import go_to
from ...kit.feature import Button, Feature
from ...kit.layouts import draw_props, settings_layout
from ...kit.operators import Action
from ...kit.settings import (
    blend_setting,
    draw_rule,
    end_setting,
    rule_setting,
    smoothing_by,
    start_setting,
)

# For each axis that may face forward, the object's X, Y and Z in terms of (side, up, ahead).
_FORWARD = {
    "X": ((0, 0, 1), (1, 0, 0), (0, 1, 0)),
    "Y": ((-1, 0, 0), (0, 0, 1), (0, 1, 0)),
    "Z": ((1, 0, 0), (0, 1, 0), (0, 0, 1)),
    "-X": ((0, 0, -1), (-1, 0, 0), (0, 1, 0)),
    "-Y": ((1, 0, 0), (0, 0, -1), (0, 1, 0)),
    "-Z": ((-1, 0, 0), (0, 1, 0), (0, 0, -1)),
}


def _travellers(context: Context) -> list[bpy.types.Object]:
    return [obj for obj in context.selected_objects if obj != context.object and obj.is_editable]


class SPLIT_TWEAK_OT_move_along(Action, bpy.types.Operator):
    """Keyframe the selected objects, cameras or lights along the active curve"""

    bl_idname, bl_label = "split_tweak.move_along", "Move Along Curve"
    frame_start: int = start_setting()
    frame_end: int = end_setting()
    rule: str = rule_setting("For a poly curve. Any other curve is followed as it is drawn")
    blend: float = blend_setting()
    constant_speed: bool = props.switch(
        "Constant Speed", "Cover equal lengths in equal times, not equal spans"
    )
    facing: str = props.choice(
        "Facing",
        "Whether the objects turn with the curve",
        (
            ("OFF", "Unchanged", "Only the location is keyed"),
            ("UPRIGHT", "Along, Upright", "Face along the curve and keep the horizon level"),
            ("FREE", "Along, Least Roll", "Face along the curve, also through a looping"),
        ),
    )
    forward: str = props.choice(
        "Forward",
        "The object's axis that faces along the curve",
        (
            ("AUTO", "Automatic", "-Z for cameras and lights, and otherwise -Y"),
            *((axis, axis, "") for axis in _FORWARD),
        ),
    )

    @classmethod
    def obstacle(cls, context: Context) -> str | None:
        usable = context.object and context.object.type in CURVE_SOURCES and _travellers(context)
        return None if usable else "Select what is to move, and a curve last"

    def run(self, context: Context) -> None:
        import numpy as np

        from ....core.animation.travel import Journey, frame_shares
        from ...live.sources import drawn_polygons
        from .transform_keys import channels_for, write_channels

        path, scene = active_object(context), context.scene
        polygons = drawn_polygons(path, context.evaluated_depsgraph_get())
        if len(polygons) > 1:
            raise InputError(f"'{path.name}' has {len(polygons)} splines: a path needs one")
        curve = polygons[0].drawn or smoothing_by(self.rule, self.blend).curve(polygons[0])
        journey = Journey(curve, self.constant_speed, polygons[0].name)
        frames, shares = frame_shares(*self.frames(scene), curve.closed)
        poses, turns = np.tile(np.eye(4), (len(frames), 1, 1)), self.facing != "OFF"
        poses[:, :3, 3] = journey.places(shares)
        if turns:
            poses[:, :3, :3] = journey.axes(shares, self.facing == "UPRIGHT").swapaxes(1, 2)

        keyed = {
            obj: channels_for(obj, poses @ np.array(self._heading(obj)), frames, turns, scene)
            for obj in _travellers(context)
        }
        for obj, channels in keyed.items():
            write_channels(obj, channels, frames, curve.closed, self.warn)
        go_to(scene, scene.frame_current_final)

    def draw(self, context: bpy.types.Context) -> None:
        layout = settings_layout(self.layout)
        draw_rule(layout, self)
        draw_props(layout, self, "frame_start", "frame_end", "constant_speed", "facing")
        if self.facing != "OFF":
            layout.prop(self, "forward")

    def _heading(self, obj: bpy.types.Object) -> Matrix:
        usual = "-Z" if obj.type in ("CAMERA", "LIGHT", "SPEAKER") else "-Y"
        axes = _FORWARD[usual if self.forward == "AUTO" else self.forward]
        return Matrix(axes).transposed().to_4x4()


FEATURE = Feature(
    classes=(SPLIT_TWEAK_OT_move_along,),
    buttons=(Button(SPLIT_TWEAK_OT_move_along, "CON_FOLLOWPATH"),),
)
