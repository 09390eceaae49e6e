"""A ride: the keys of Move Along Curve, kept current by a live result that draws the way."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

import bpy

from ....core.errors import InputError
from ...bridge import props
from ...bridge.objects import is_deleted
from ...kit.layouts import draw_props
from ...kit.settings import draw_rule
from ...live.recipe import Recipe, results
from ...live.tool import LiveTool, Result
from .ride_settings import RideSettings

if TYPE_CHECKING:
    from ....core.curves.smoothing import Polygon
    from ...bridge.output import Output

TRAVELLER = props.Attached(Recipe, "traveller", props.an_object())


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
        from .transform_keys import RideOutput, Trip, keyed_frames

        traveller = TRAVELLER.of(result.recipe)
        if not traveller or is_deleted(traveller):
            raise InputError("The object that this moved is gone")
        trip = Trip.along([own for read in inputs for own in read], result.settings)
        trip = replace(trip, before=keyed_frames(result.object))
        others = [own for own in rides_of(traveller) if own.object != result.object]
        if clash := [own for own in others if overlaps(own.settings, result.settings)]:
            raise InputError(f"Its frames overlap those of '{clash[0].name}'")
        spared = [
            end for own in others for end in (own.settings.frame_start, own.settings.frame_end)
        ]
        channels, figures = trip.channels(traveller), [f"Moves {traveller.name}"]
        return RideOutput(trip.way(), trip, channels, traveller, spared, figures=figures)

    def keys_digest(self, result: Result[RideSettings]) -> str:
        from .transform_keys import has_changed_keys

        traveller = TRAVELLER.of(result.recipe)
        is_changed = traveller and has_changed_keys(traveller, result.object, result.settings)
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
