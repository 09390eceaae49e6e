"""Move Along Curve: plain keyframes that carry objects along a curve."""

from __future__ import annotations

from typing import cast

import bpy

from ...bridge import props
from ...bridge.context import Context
from ...bridge.objects import CURVE_SOURCES, active_object, discard, select_only
from ...bridge.playback import go_to
from ...kit.feature import Button, Feature
from ...kit.generate import add_result
from ...kit.layouts import settings_layout
from ...kit.operators import Action
from ...live.locking import changes_in_time
from .ride import TRAVELLER, Ride, overlaps, rides_of
from .ride_settings import RideSettings


def _travellers(context: Context) -> list[bpy.types.Object]:
    return [obj for obj in context.selected_objects if obj != context.object and obj.is_editable]


class SPLIT_TWEAK_OT_move_along(Action, bpy.types.Operator):
    """Keyframe the selected objects, cameras or lights along the active curve"""

    bl_idname, bl_label = "split_tweak.move_along", "Move Along Curve"
    follow: bool = props.switch("Follow Edits", "Keep the keys current as the curve is edited")
    constant_speed: bool
    facing: str

    @classmethod
    def obstacle(cls, context: Context) -> str | None:
        usable = context.object and context.object.type in CURVE_SOURCES and _travellers(context)
        return None if usable else "Select what is to move, and a curve last"

    def prefill(self, context: Context) -> None:
        self.follow |= not self.is_given("follow")
        self.constant_speed |= not self.is_given("constant_speed")
        if not self.is_given("facing") and any(o.type == "CAMERA" for o in _travellers(context)):
            self.facing = "UPRIGHT"

    def run(self, context: Context) -> None:
        from ...live.sources import drawn_polygons
        from .transform_keys import Trip, parent_matrices

        path, scene, travellers = active_object(context), context.scene, _travellers(context)
        self.frames(scene)
        settings = RideSettings(**{name: getattr(self, name) for name in RideSettings.declared})
        trip = Trip.along(drawn_polygons(path, context.evaluated_depsgraph_get()), settings)
        keyed = {
            own: trip.channels(own, parent_matrices(own, trip.frames, scene)) for own in travellers
        }
        for obj, channels in keyed.items():
            for ride in rides_of(obj):  # It would take the range back.
                if overlaps(ride.settings, settings) and ride.object.is_editable:
                    discard(ride.object)
            if copy := trip.write(obj, channels):
                self.warn(f"Keys of '{obj.name}' were replaced, and are kept in '{copy.name}'")
            if self.follow and changes_in_time([path, *filter(None, [obj.parent])]):
                self.warn(f"The keys of '{obj.name}' follow no edits: its curve or parent moves")
            elif self.follow:
                add_result(context, Ride(obj), [path], settings).object.name = f"{obj.name} Ride"
        select_only(context, *travellers, path)
        go_to(scene, scene.frame_current_final)

    def draw(self, context: bpy.types.Context) -> None:
        layout = settings_layout(self.layout)
        Ride().draw_settings(layout, cast(RideSettings, self))
        layout.prop(self, "follow")


SPLIT_TWEAK_OT_move_along.declare(RideSettings.declared)


FEATURE = Feature(
    classes=(SPLIT_TWEAK_OT_move_along,),
    buttons=(Button(SPLIT_TWEAK_OT_move_along, Ride.icon),),
    live_tools=(Ride(),),
    attached=(TRAVELLER,),
)
