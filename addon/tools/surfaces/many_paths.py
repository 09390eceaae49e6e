"""Sweep and Tube along very many paths, all at once where the settings allow it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from ....core.arrays import Floats
from ....core.checks import refuse_oversize
from ....core.curves.smoothing import Polygon
from ....core.curves.strands import Strands
from ....core.surfaces.rows import Density, matched_rows
from ....core.surfaces.sections import Section, are_closed
from ....core.surfaces.sheaves import swept_sheaves
from ....core.surfaces.surface import Finish
from ....core.surfaces.sweep import Course
from ...bridge.sheaves import SheavesOutput
from ...kit.settings import smoothing_of
from ...kit.surface_settings import SurfaceSettings


def swept_together(
    paths: Sequence[Polygon],
    profiles: tuple[list[Section], Floats | None],
    density: Density,
    course: Course,
    settings: SurfaceSettings,
    by_corners: bool = False,
) -> SheavesOutput | None:
    """None if they are few, or if each needs work of its own, as a mitre or an exact count."""
    sections, stations = profiles
    is_plain = not (settings.straight or course.density.segments or course.roll != "LEAST")
    if not isinstance(paths, Strands) or not is_plain or (settings.caps and settings.triangles):
        return None
    if settings.as_drawn and paths.drawn != "POLY":
        rows = paths.as_drawn(course.density.levels)
    else:
        rows, _ = paths.refined(smoothing_of(settings), course.density.levels)
    is_tube = are_closed(sections)
    if (rows.sharp is not None and len(rows.sharp)) or (rows.closed.any() and not is_tube):
        return None
    net = matched_rows(sections, density, by_corners)
    refuse_oversize(len(rows.points) * net.points.shape[1])
    finish = Finish(settings.caps, settings.triangles, settings.flip_normals)
    sheaves = swept_sheaves(net, is_tube, stations, rows, course, finish)
    output = SheavesOutput([], settings.smooth, [], settings.uv_lengths, sheaves=sheaves)
    has_ends = any(own.grid.has_open_ends for own in sheaves)
    return replace(
        output, figures=[f"{len(paths)} surfaces"], idle_settings=[] if has_ends else ["caps"]
    )
