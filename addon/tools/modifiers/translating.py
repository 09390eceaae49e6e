"""A recipe's settings as the inputs of a modifier. What those cannot express is refused by name."""

from __future__ import annotations

import math
from typing import cast

import bpy
import numpy as np

from ....core.arrays import Floats
from ....core.curves.smoothing import Polygon
from ....core.errors import InputError
from ....core.geometry import arc_lengths, with_closing_point
from ....core.surfaces.rows import corner_columns
from ....core.surfaces.sections import Section
from ...bridge import inventory
from ...bridge.arrays import read_attribute, world_matrix
from ...bridge.context import Context
from ...bridge.deformers import line_deformers
from ...bridge.objects import curve_of, mesh_of
from ...bridge.output import Output
from ...bridge.surfaces import SurfaceOutput
from ...kit.section_list import SECTIONS
from ...kit.settings import RULE_ITEMS, RuleSettings
from ...kit.surface_settings import density_across, density_along
from ...live.recipe import is_result
from ...live.sources import control_polygons, read_inputs
from ...live.tool import Result
from ...nodes.library import (
    COLUMN,
    CREASE,
    FLIP,
    MOST_MARKED,
    ORDER,
    POINTS,
    SEAM,
    SEAM_SHARE,
    SHARP,
)
from ..curves.smooth_curve import SmoothCurveSettings
from ..surfaces.loft_sections import sections_in_order
from ..surfaces.loft_settings import LoftSettings
from .native import Native
from .trials import as_the_nodes_see
from .tubes import tube_inputs

_SHAPES = {
    **{key: label for key, label, *_ in RULE_ITEMS},
    **{"SAME": "Same", "NO_OVERSHOOT": "No Overshoot", "STRAIGHT": "Straight"},
}


def smooth_curve_as_native(
    result: Result[SmoothCurveSettings], sources: dict[str, object], context: Context
) -> Native:
    settings, obj = result.settings, result.object
    _refuse(
        {
            "Refine: To Tolerance": settings.output == "TOLERANCE",
            "Refine: As Bézier": settings.output == "BEZIER",
            "Even Spacing": settings.even,
        }
    )
    depsgraph = context.evaluated_depsgraph_get()
    for source in result.recipe.source_objects:
        _check_source(source, control_polygons(source, depsgraph), most_marked=0)
    # Blender's own modifiers work on the edges of a curve, which the nodes must then give.
    as_edges = any(own.type != "NODES" for own in obj.modifiers)
    own = {"Exact Points": settings.snap, "As Edges": as_edges}
    return Native("Smooth Curve", _rule_inputs(settings) | own | sources | tube_inputs(obj))


def loft_as_native(
    result: Result[LoftSettings], output: Output, sources: dict[str, object], context: Context
) -> Native:
    settings, obj = result.settings, result.object
    _refuse({"Guides": not isinstance(output, SurfaceOutput)})
    surfaces = cast(SurfaceOutput, output).surfaces
    _refuse(
        {
            "Holes, or several outlines in a section": len(surfaces) > 1,
            "Segments": bool(settings.segments or settings.segments_across),
            "Keep Polygons Straight": settings.straight,
            "Side by Side": settings.abreast and not surfaces[0].grid.rows_closed,
            "Start": settings.start != "FREE" and not settings.closed,
            "End": settings.end != "FREE" and not settings.closed,
            "Closed with a twist": bool(surfaces[0].grid.slip),
        }
    )
    read = read_inputs(result, context.evaluated_depsgraph_get())
    for source, polygons in zip(result.recipe.source_objects, read, strict=True):
        if is_result(source) and source.type == "CURVE" and settings.as_drawn:
            raise InputError(f"'{source.name}' is a live curve, whose rule the nodes cannot see")
        ruled = [own for own in polygons if not (own.drawn and settings.as_drawn)]
        _check_source(source, ruled, MOST_MARKED)
    own = {
        "As Drawn": settings.as_drawn,
        "Shape Across": _SHAPES[settings.rule_across],
        "Softness Across": settings.blend_across,
        "Levels Across": density_across(settings).levels,
        "Closed": settings.closed,
        "Caps": settings.caps,
        "Shade Smooth": inventory.shading_of(mesh_of(obj)) != inventory.EVERYWHERE,
        "Flip Normals": settings.flip_normals,
        "UVs in Real Length": settings.uv_lengths,
        "Material": _only_material(obj),
    }
    table = _table(result, read, sources, context)
    return Native("Loft", _rule_inputs(settings) | own | sources, table, settings.triangles)


def _refuse(settings: dict[str, bool]) -> None:
    if used := [label for label, is_used in settings.items() if is_used]:
        raise InputError(f"The nodes cannot express {' or '.join(used)}")


def _check_source(source: bpy.types.Object, ruled: list[Polygon], most_marked: int) -> None:
    """`ruled` are those of its polygons that get a rule. So many points of each may be sharp."""
    if source.type not in ("CURVE", "CURVES", "MESH"):
        raise InputError(f"The nodes cannot read '{source.name}': convert it to a curve")
    if source.type != "CURVE":
        return
    benders = line_deformers(source, is_render=False)
    if benders and any(own.type != "POLY" for own in curve_of(source).splines):
        raise InputError(
            f"'{benders[0].name}' on '{source.name}' hides its points from the nodes: "
            "turn on its Apply on Spline"
        )
    if tube_inputs(source):
        raise InputError(f"'{source.name}' has a bevel, which hides its points from the nodes")
    if any((own.sharp >= most_marked).any() or len(own.through) for own in ruled):
        raise InputError(
            f"The marks on '{source.name}' do not reach the nodes: use Corners By Angle, "
            "or mesh edges or a Curves object"
        )


def _rule_inputs(settings: RuleSettings) -> dict[str, object]:
    angles = {"MARKED": math.pi, "ANGLE": settings.corner_angle, "ALL": 0.0}
    return {
        "Shape": _SHAPES[settings.rule],
        "Softness": settings.blend,
        "Levels": settings.levels,
        "Corner Angle": angles[settings.corners],
        "Through All": settings.through_all,
        "Trim Ends": settings.ends == "TRIM",
    }


def _only_material(obj: bpy.types.Object) -> bpy.types.Material | None:
    mesh, slots = mesh_of(obj), obj.material_slots
    used = np.unique(read_attribute(mesh, "material_index", np.zeros(len(mesh.polygons), np.int32)))
    materials = {slots[min(own, len(slots) - 1)].material for own in used.tolist() if slots}
    _refuse({"several materials": len(materials) > 1})
    return next(iter(materials), None)


def _share_of_length(section: Section, spans: float) -> float:
    along = arc_lengths(with_closing_point(section.curve.sample(5), section.curve.closed))
    return float(along[round(spans * 32) % max(len(along) - 1, 1)] / (along[-1] or 1))


def _table(
    result: Result[LoftSettings],
    read: list[list[Polygon]],
    sources: dict[str, object],
    context: Context,
) -> dict[str, Floats]:
    """What was worked out about the sections, by the nodes' own count of curves and points."""
    sections, entries = sections_in_order(result, read), SECTIONS.of(result.recipe)
    into = np.linalg.inv(world_matrix(result.object))
    polygons = [read[entry.source][entry.spline].transformed(into) for entry in entries]
    rows = np.zeros((len(sections), 7))
    seen = as_the_nodes_see(polygons, result.object, sources, context)
    for order, (entry, (number, start, way)) in enumerate(zip(entries, seen, strict=True)):
        polygon, share = polygons[order], _share_of_length(sections[order], entry.shift)
        share = way * (share - _share_of_length(sections[order], -way * start)) % 1
        marked = (start + way * polygon.sharp) % len(polygon.points)
        rows[number, :4] = order, entry.flip != (way < 0), start + way * entry.shift, entry.sharp
        rows[number, 4:] = len(polygon.points), share, (2.0 ** marked[marked < MOST_MARKED]).sum()
    columns = corner_columns(
        sections, density_along(result.settings), result.settings.match_corners
    )
    table = np.pad(rows, [(0, len(columns)), (0, 0)]).T
    return {
        **dict(zip((ORDER, FLIP, SEAM, CREASE, POINTS, SEAM_SHARE, SHARP), table, strict=True)),
        COLUMN: np.concatenate([-np.ones(len(rows)), columns]),
    }
