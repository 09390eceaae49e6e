"""A ride: the keys of Move Along Curve, kept current by a live result that draws the way."""

from __future__ import annotations

from typing import TYPE_CHECKING

import bpy

from ....core.errors import InputError
from ...bridge import props
from ...bridge.objects import is_deleted
from ...kit.layouts import draw_props
from ...kit.settings import blend_setting, draw_rule, end_setting, rule_setting, start_setting
from ...live.recipe import Recipe, Settings, results
from ...live.tool import LiveTool, Result

if TYPE_CHECKING:
    from ....core.curves.smoothing import Polygon
    from ...bridge.output import Output

# For each axis that may face forward, the object's X, Y and Z in terms of (side, up, ahead).
FORWARD = {
    "X": ((0, 0, 1), (1, 0, 0), (0, 1, 0)),
    "Y": ((-1, 0, 0), (0, 0, 1), (0, 1, 0)),
    "Z": ((1, 0, 0), (0, 1, 0), (0, 0, 1)),
    "-X": ((0, 0, -1), (-1, 0, 0), (0, 1, 0)),
    "-Y": ((1, 0, 0), (0, 0, -1), (0, 1, 0)),
    "-Z": ((-1, 0, 0), (0, 1, 0), (0, 0, -1)),
}
TRAVELLER = props.Attached(Recipe, "traveller", props.an_object())


class RideSettings(Settings):
    frame_start: int = start_setting()
    frame_end: int = end_setting()
    rule: str = rule_setting("For a poly curve. Any other curve is followed as it is drawn")
    blend: float = blend_setting(animatable=False)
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
            *((axis, axis, "") for axis in FORWARD),
        ),
    )
    easing: str = props.choice(
        "Easing",
        "Where it is at rest",
        (
            ("NONE", "None", "At full speed from start to end"),
            ("IN", "Start", "It starts from rest"),
            ("OUT", "End", "It comes to rest"),
            ("BOTH", "Both", "It starts from rest, and comes to rest"),
        ),
    )


class Ride(LiveTool[RideSettings, "list[Polygon]"]):
    name, label, settings = "ride", "Ride", RideSettings
    icon = "CON_FOLLOWPATH"
    result_type = "CURVE"
    keys_other_objects = True

    def __init__(self, traveller: bpy.types.Object | None = None) -> None:
        self._traveller = traveller  # Of a new one.

    def place(self, result: bpy.types.Object, sources: list[bpy.types.Object]) -> None:
        from ...live.recipe import recipe_of

        result.hide_render = True
        TRAVELLER.set(recipe_of(result), self._traveller)

    def read(
        self, source: bpy.types.Object, result: Result[RideSettings], depsgraph: bpy.types.Depsgraph
    ) -> list[Polygon]:
        from ...live.sources import drawn_polygons

        return drawn_polygons(source, depsgraph)

    def build(self, result: Result[RideSettings], inputs: list[list[Polygon]]) -> Output:
        from .transform_keys import RideOutput, Trip

        traveller = TRAVELLER.of(result.recipe)
        if not traveller or is_deleted(traveller):
            raise InputError("The object that this moved is gone")
        trip = Trip.along([own for read in inputs for own in read], result.settings)
        others = [own for own in rides_of(traveller) if own.object != result.object]
        if clash := [own for own in others if overlaps(own.settings, result.settings)]:
            raise InputError(f"Its frames overlap those of '{clash[0].name}'")
        spared = [
            end for own in others for end in (own.settings.frame_start, own.settings.frame_end)
        ]
        channels, figures = trip.channels(traveller), [f"Moves {traveller.name}"]
        return RideOutput(trip.way(), trip, channels, traveller, spared, figures=figures)

    def keys_digest(self, result: Result[RideSettings]) -> str:
        from .transform_keys import foreign_keys

        traveller, settings = TRAVELLER.of(result.recipe), result.settings
        paths = ("location",) if settings.facing == "OFF" else None
        is_changed = traveller and foreign_keys(
            traveller, settings.frame_start, settings.frame_end, paths
        )
        return "changed" if is_changed else ""

    def draw_settings(self, layout: bpy.types.UILayout, settings: RideSettings) -> None:
        draw_rule(layout, settings)
        draw_props(
            layout, settings, "frame_start", "frame_end", "constant_speed", "easing", "facing"
        )
        if settings.facing != "OFF":
            layout.prop(settings, "forward")


def rides_of(obj: bpy.types.Object) -> list[Result[RideSettings]]:
    rides = filter(None, map(Ride().result, results()))
    return [own for own in rides if TRAVELLER.of(own.recipe) == obj and not is_deleted(own.object)]


def overlaps(a: RideSettings, b: RideSettings) -> bool:
    return a.frame_start < b.frame_end and b.frame_start < a.frame_end
