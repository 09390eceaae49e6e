"""The Loft modifier: refine each section, then refine across them."""

from __future__ import annotations

import bpy

from .fields import (
    capture,
    joined,
    length,
    place_in_curve,
    placed,
    point_count,
    position,
    sample,
    size,
    summed,
    vector,
    where,
)
from .graph import Group, Value, constant, node, step, subgroup
from .loft_faces import faces
from .loft_handles import in_row, monotone_handles
from .loft_rows import (
    control_points,
    curve_number,
    fine_sections,
    in_reading_order,
    lines,
    matched_rows,
    plan_rows,
    read_table,
    share_of_length,
)
from .rule import bezier_spans, is_original, refine
from .sources import (
    RULE_TIP,
    UNEVEN,
    as_curves,
    is_uneven,
    levels_input,
    point_inputs,
    rule_inputs,
    rule_items,
    softness_input,
    source_inputs,
)

_NO_OVERSHOOT, _STRAIGHT = UNEVEN - 1, UNEVEN - 2


def loft() -> bpy.types.NodeTree:
    with Group("Loft", "A smooth surface across section curves, in their order") as group:
        geometry = group.input("Geometry", "GEOMETRY", "Its splines are the first sections")
        others = source_inputs(group, is_open=True)
        group.panel("Along the Sections")
        softness, levels = rule_inputs(group)
        as_drawn = group.setting(
            "As Drawn",
            "BOOLEAN",
            "Follow Bézier and NURBS curves as they are drawn. When off, all get the rule",
            True,
        )
        group.panel("Across the Sections")
        menu = group.input("Shape Across", "MENU", RULE_TIP, force_non_field=True)
        items = rule_items(softness_input(group, "Softness Across"))
        more = {"No Overshoot": _NO_OVERSHOOT, **items, "Straight": _STRAIGHT}
        across = group.choice(menu, {"Same": softness, **more}, "Same")
        levels_across = levels_input(group, "Levels Across")
        closed = group.setting("Closed", "BOOLEAN", "Join the last section to the first", False)
        group.panel("Finish")
        caps = group.setting("Caps", "BOOLEAN", "Close the ends of a tube", False)
        smooth = group.setting("Shade Smooth", "BOOLEAN", "Shade smoothly between corners", True)
        flip = group.setting("Flip Normals", "BOOLEAN", "Turn the faces the other way", False)
        lengths = group.setting(
            "UVs in Real Length", "BOOLEAN", "One unit of UV is one of length", False
        )
        material = group.input("Material", "MATERIAL", "Of the surface")
        points = point_inputs(group)

        step("The sections")
        given = as_curves(joined(geometry, others))
        curves, order, reverse, seam, crease, share, sharp, columns = read_table(given, geometry)
        curves, drawn, left, right = control_points(curves, as_drawn)
        step("Refine each")
        curves, own, intervals, by_length, loops = plan_rows(
            curves, levels, points.trim & ~drawn, columns
        )
        rule = softness, points.sharp | sharp, points.through, points.trim
        fine, corner = fine_sections(curves, own, *rule, drawn, left, right)
        fine, corner = in_reading_order(fine, corner, order, reverse, seam * 2**own, share)
        step("Rows of equally many points")
        share = share_of_length(fine, corner, columns, intervals)
        rows, corner = matched_rows(fine, corner, share, intervals, by_length, loops)
        count = size(fine, "CURVE", "Spline")
        step("Refine across them")
        ring = closed & (count > 2)
        trims = points.trim & ~ring & (count > 3) & ~across.equals(_NO_OVERSHOOT)
        is_crease = (sample(fine, crease, curve_number(), "CURVE") > 0.5) | across.equals(_STRAIGHT)
        rule = levels_across, across, points.through_all, trims
        columns, marks = _columns(rows, corner, is_crease, ring, *rule)
        step("Faces")
        tips = (
            sample(fine, point_count() < 2, n, "CURVE") & ~ring & ~trims for n in (0, count - 1)
        )
        mesh = faces(columns, marks, loops, ring, next(tips), next(tips), caps, flip, lengths)
        mesh = node("SetShadeSmooth", {0: mesh, "Shade Smooth": smooth})[0]
        mesh = node("SetMaterial", {0: mesh, "Material": material})[0]
        group.output(geometry=where((count > 1) & (intervals > 0), mesh, given))
    return group.tree


@subgroup("columns", "marks")
def _columns(
    rows: Value,
    corner: Value,
    crease: Value,
    ring: Value,
    levels: Value,
    softness: Value,
    through: Value,
    trim: Value,
) -> tuple[Value, Value]:
    """A refined curve through the same point of every row. Its marks are creases and corners"""
    step("What each point needs from its row")
    count, points = size(rows, "CURVE", "Spline"), size(rows, "CURVE")
    chord = length(in_row(position(), 1, points) - position())
    rows, gap, crease = capture(
        rows, gap=summed(chord, curve_number()) / point_count(), crease=crease
    )
    is_end = (curve_number().equals(0) | curve_number().equals(count - 1)) & ~ring
    handled, left, right = monotone_handles(rows, corner, crease | is_end, points)
    step("Rows become columns")
    number = place_in_curve() * (points / count) + curve_number()
    columns = placed(lines(points / count, count, ring), sample(rows, position(), number))
    columns, crease, corner = capture(
        columns, crease=sample(rows, crease, number), corner=sample(rows, corner, number)
    )
    step("By the rule, or without overshoot")
    rule = where(softness > UNEVEN, softness, 0), is_uneven(softness), sample(rows, gap, number)
    ruled = refine(columns, levels, *rule, crease, through, trim, constant(False))
    handles = (sample(handled, own, number) for own in (left, right))
    fine = where(softness.equals(_NO_OVERSHOOT), bezier_spans(columns, levels, *handles), ruled)
    return fine, vector(crease & is_original(2**levels), corner)
