"""From a Loft's sources and settings to its sections, and the way across them."""

from __future__ import annotations

import math
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from ...kit.section_list import DOUBT
from ...kit.settings import smoothing_by, smoothing_of
from ...kit.surface_settings import (
    density_across,
    sections_of,
)
from ...live.tool import Result
from .loft_settings import LoftSettings

if TYPE_CHECKING:
    from ....core.curves.smoothing import Polygon
    from ....core.surfaces.loft import Across
    from ....core.surfaces.sections import Section


# Marks a polygon that only shows where the faces beside the one before it lead.
ONWARD = "onward"


def sections_in_order(result: Result[LoftSettings], inputs: list[list[Polygon]]) -> list[Section]:
    from ....core.surfaces.arranging import arranged, arranged_with_holes
    from ...kit.sections import listed_sections

    settings, recipe = result.settings, result.recipe
    by_source = {number: _sections(own, settings) for number, own in enumerate(inputs)}
    arrange = partial(arranged, closed=settings.closed)
    if settings.holes:
        owners = [number for number, own in by_source.items() for _ in own]
        arrange = partial(
            arranged_with_holes,
            closed=settings.closed,
            owners=owners,
            doubt=partial(DOUBT.set, recipe),
        )
    return listed_sections(recipe, by_source, arrange, "holes" if settings.holes else "")


def _sections(read: list[Polygon], settings: LoftSettings) -> list[Section]:
    import numpy as np

    from ....core.arrays import index_range

    polygons = [polygon for polygon in read if polygon.layer != ONWARD]
    if "FACES" not in (settings.start, settings.end):
        return sections_of(polygons, settings)
    # The way that its faces lead rides along with each point, and a border is met exactly.
    beyond = [polygon for polygon in read if polygon.layer == ONWARD]
    sections = sections_of(polygons, settings)
    for number, (polygon, further) in enumerate(zip(polygons, beyond, strict=False)):
        if (onward := (further.points - polygon.points)[:, :3]).any():
            border = replace(
                polygon,
                points=np.hstack([polygon.points, onward]),
                through=index_range(len(onward)),
            )
            (sections[number],) = sections_of([border], settings)
    return sections


def across_of(settings: LoftSettings, sections: list[Section], creased: list[bool]) -> Across:
    import numpy as np

    from ....core.surfaces.ends import End
    from ....core.surfaces.loft import Across

    smoothing, density = (
        replace(smoothing_of(settings), corner_angle=math.inf),
        density_across(settings),
    )
    if settings.rule_across != "SAME":
        own = smoothing_by(settings.rule_across, settings.blend_across)
        smoothing = replace(smoothing, blend=own.blend, spacing_aware=own.spacing_aware)
    are_polygons = settings.straight and all(section.is_control_polygon for section in sections)
    is_straight = settings.rule_across == "STRAIGHT" or (
        are_polygons and settings.rule_across == "SAME"
    )
    if (
        is_straight
        and settings.straight
        and not settings.own_levels
        and settings.start == settings.end == "FREE"
    ):
        density = density._replace(levels=0)
    return Across(
        None if settings.rule_across == "NO_OVERSHOOT" else smoothing,
        density,
        settings.closed,
        np.flatnonzero([own or is_straight for own in creased]),
        (End(settings.start, settings.start_strength), End(settings.end, settings.end_strength)),
        by_corners=settings.match_corners,
        is_abreast=settings.abreast,
    )
