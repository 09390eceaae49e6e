"""Network: a smooth quad surface through curves that cross."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import bpy

from ....core.errors import InputError
from ...bridge import props
from ...bridge.context import Context, current
from ...bridge.objects import mesh_of, named
from ...kit.feature import Feature
from ...kit.generate import Generate
from ...kit.layouts import draw_props
from ...kit.selection import Takes
from ...kit.settings import CORNER_ANGLE_TIP, corner_angle_setting, corners_setting, rule_setting
from ...kit.surface_settings import SurfaceSettings, owner_of, section_smoothing
from ...kit.surface_tool import SectionTool
from ...live.recipe import Recipe
from ...live.tool import Building, OwnData, Result
from .network_cells import draw_structure
from .network_data import network_data

if TYPE_CHECKING:
    from ....core.curves.smoothing import Polygon
    from ...bridge.networks import NetworkOutput
    from .surroundings import Surroundings


_OVERHANGS = {"TRIM": math.inf, "COVER": 0.0}


def crossing_tolerance_setting() -> float:
    tip = (
        "Curves that miss each other by this much count as crossing. 0 chooses it from the drawing"
    )
    return props.length("Tolerance", tip, min=0, step=0.1, precision=4, absent=0.0)


class NetworkSettings(SurfaceSettings):
    # Curves that cross at their points must still cross when they are smoothed.
    rule: str = rule_setting(default="SPACING_AWARE")
    corners: str = corners_setting("ANGLE")
    corner_angle: float = corner_angle_setting("Angle", CORNER_ANGLE_TIP, 44)
    segments: int = props.integer(
        "Segments",
        "Exactly so many on each side of a cell. 0 leaves it to the levels",
        min=0,
        soft_max=64,
    )
    segments_across: int = props.integer(
        "Across",
        "So many on the sides that run across the sections. 0 is the same",
        min=0,
        soft_max=64,
    )
    tolerance: float = crossing_tolerance_setting()
    loose_ends: str = props.choice(
        "Loose Ends",
        "What becomes of curves beyond their last crossing",
        (
            (
                "AUTO",
                "Automatic",
                "Cover sections that reach far past their guides, and trim the rest",
                0,
            ),
            ("TRIM", "Trim", "Cut them all off", 1),
            ("COVER", "Cover", "Carry the surface on over those that lie side by side", 2),
        ),
    )
    steadiness: float = props.number(
        "Steady Strokes",
        "How much of the tremor to take out of Grease Pencil strokes and other shaky lines",
        0.5,
        min=0,
        max=1,
        subtype="FACTOR",
    )


class Network(SectionTool[NetworkSettings]):
    name, label, settings = "network", "Network", NetworkSettings
    icon = "MESH_GRID"

    def look_around(
        self, result: Result[NetworkSettings], depsgraph: bpy.types.Depsgraph
    ) -> Surroundings:
        from .surroundings import Surroundings

        return Surroundings.of(result.object, depsgraph)

    def build(
        self, result: Building[NetworkSettings], inputs: list[list[Polygon]]
    ) -> NetworkOutput:
        from ....core.surfaces.network.density import Densities
        from ....core.surfaces.network.finding import OVERHANG
        from ....core.surfaces.rows import Density
        from .network_building import Reading, built

        settings = result.settings
        reading = Reading(
            section_smoothing(settings),
            settings.as_drawn,
            0.0 if settings.straight else settings.steadiness,
            settings.tolerance,
            _OVERHANGS.get(settings.loose_ends, OVERHANG),
        )
        along = Density(settings.levels, settings.segments)
        across = along._replace(segments=settings.segments_across or settings.segments)
        return built(result, inputs, reading, Densities(along, across))

    def own_data(self, recipe: Recipe) -> OwnData:
        return network_data(recipe)

    def unsteady_setting(self, settings: NetworkSettings) -> None:
        """Corners that come and go do not change its faces."""

    def draw_own(self, layout: bpy.types.UILayout, settings: NetworkSettings) -> None:
        draw_props(layout, settings, "segments_across", "tolerance")
        if result := owner_of(settings) if isinstance(settings, bpy.types.PropertyGroup) else None:
            layout.prop(result.recipe, "target")
        else:
            layout.prop_search(settings, "target", current().scene, "objects")

    def draw_reading(self, layout: bpy.types.UILayout, settings: NetworkSettings) -> None:
        draw_props(layout, settings, "loose_ends", "steadiness")

    def draw_extras(self, layout: bpy.types.UILayout, result: Result[NetworkSettings]) -> None:
        draw_structure(layout, result.recipe)


class SPLIT_TWEAK_OT_network(Generate[NetworkSettings], bpy.types.Operator):
    """Make a smooth quad surface through the selected curves, which cross or form a loop"""

    bl_idname, bl_label = "split_tweak.network", "Network"
    tool = Network()
    takes = Takes("Select curves that cross, or that form a loop", likes_several=True)
    target: str = props.text(
        "Target",
        "The name of a mesh to lay it on. By default a selected one that the curves lie on",
    )

    def sources_and_target(
        self, context: Context
    ) -> tuple[list[bpy.types.Object], bpy.types.Object | None]:
        chosen = self.takes.chosen(context)
        if not self.is_given("target"):
            self.target = next(
                (obj.name for obj in chosen if _is_drawn_on(obj, chosen, context)), ""
            )
        target = named(bpy.data.objects, self.target) if self.target else None
        if self.target and not target:
            raise InputError(f"There is no object '{self.target}' to be the target")
        if chosen == [target]:
            raise InputError(f"Select the curves too, and not only the target '{self.target}'")
        return [obj for obj in chosen if obj != target], target


def _is_drawn_on(obj: bpy.types.Object, chosen: list[bpy.types.Object], context: Context) -> bool:
    """A mesh whose faces the curves run over. One whose border they only reach is a curve too."""
    import numpy as np

    from ....core.distance.points import point_distances
    from ....core.geometry import box_diagonal, chain
    from ...bridge.solids import read_solids
    from ...live.sources import control_polygons

    others = [own for own in chosen if own.type != "MESH" or not mesh_of(own).polygons]
    if obj in others or not others:
        return False
    depsgraph = context.evaluated_depsgraph_get()
    borders = control_polygons(obj, depsgraph, may_be_empty=True)
    lines = [
        p.as_drawn(2).points[:, :3] for own in others for p in control_polygons(own, depsgraph)
    ]
    points, near = np.concatenate(lines), 0.03 * box_diagonal(np.concatenate(lines))
    if (
        not borders
        or min(
            point_distances(points, (own.points[:, :3], chain(len(own.points), own.closed))).min()
            for own in borders
        )
        > near
    ):
        return True
    middles = np.concatenate([(own[1:] + own[:-1]) / 2 for own in lines] + [points[:1]])
    return bool(
        np.percentile(point_distances(middles, read_solids([obj], depsgraph)[0]), 75) < 3 * near
    )


FEATURE = Feature.generating(SPLIT_TWEAK_OT_network)
