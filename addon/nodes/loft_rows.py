"""The first half of Loft: sections become rows of equally many points, as in `core/surfaces/rows`.

The object's own mesh may hold what was worked out about the sections: see `library.py`.
"""

from __future__ import annotations

from math import tau

from .fields import (
    along,
    as_type,
    at,
    attribute,
    capture,
    closed_if,
    dot,
    index,
    is_cyclic,
    is_inner,
    joined,
    least,
    most,
    parted,
    place_in_curve,
    placed,
    point_count,
    position,
    rounded,
    sample,
    size,
    statistic,
    summed,
    unit,
    vector,
    where,
)
from .graph import Value, constant, math, node, step, subgroup
from .library import COLUMN, CREASE, FLIP, ORDER, POINTS, SEAM, SEAM_SHARE, SHARP
from .rule import bezier_spans, is_original, refine
from .sources import edge_length, is_uneven

_POLY, _NURBS = 1, 3
_STRAIGHT = 0.9986  # The cosine of a turn that is too slight for a corner.


@subgroup("curves")
def lines(count: Value, points: Value, closed: Value) -> Value:
    """So many poly curves of so many points, which are yet to be placed"""
    step("One line, many times")
    line = node("ResampleCurve", {0: node("CurvePrimitiveLine")[0], "Count": points})[0]
    many = node("DuplicateElements", {0: line, "Amount": count}, domain="SPLINE")[0]
    return closed_if(many, closed)


def curve_number() -> Value:
    return node("CurveOfPoint")["Curve Index"]


def _first_point(curve: Value | None = None) -> Value:
    return node("PointsOfCurve", {"Curve Index": curve})["Point Index"]


@subgroup("curves", "order", "flip", "seam", "crease", "seam_share", "sharp", "columns")
def read_table(curves: Value, table: Value) -> tuple[Value, ...]:
    """How each section is to be read. Sections that have been added since go last"""
    step("A vertex a section, and then one a corner")
    is_corner = attribute(COLUMN) > -0.5
    corners, sections = parted(node("SeparateComponents", {0: table})["Mesh"], is_corner)
    fits = size(sections, "MESH") < size(curves, "CURVE", "Spline") + 0.5
    sections, corners = where(fits, sections, None), where(fits, corners, None)
    step("Onto the curves")
    names = {"order": ORDER, "flip": FLIP, "seam": SEAM, "crease": CREASE}
    values = {key: sample(sections, attribute(name), index()) for key, name in names.items()}
    values["order"] = where(index() < size(sections, "MESH"), values["order"], index())
    step("Numbers of points hold only while a section has as many")
    is_same = sample(sections, attribute(POINTS), index()).equals(point_count())
    values["seam_share"] = where(is_same, -1, sample(sections, attribute(SEAM_SHARE), index()))
    values["marks"] = sample(sections, attribute(SHARP), index()) * is_same
    *found, marks = capture(curves, "CURVE", **values)
    return *found, (marks // 2 ** place_in_curve() % 2) > 0.5, corners


def _is_nurbs() -> Value:
    return attribute("curve_type", "INT").equals(_NURBS)


@subgroup("curves", "drawn", "left", "right")
def control_points(curves: Value, as_drawn: Value) -> tuple[Value, ...]:
    """Poly curves, with the handles of those that are followed as drawn. A drawn NURBS stays one"""
    step("Which are drawn")
    is_drawn = as_drawn & ~attribute("curve_type", "INT").equals(_POLY) & (point_count() > 1)
    curves, is_drawn = capture(curves, "CURVE", drawn=is_drawn)
    curves = as_type(curves, "BEZIER", is_drawn & ~_is_nurbs())
    step("Their handles")
    handles = node("InputCurveHandlePositions")
    curves, left, right = capture(curves, left=handles["Left"], right=handles["Right"])
    return as_type(curves, "POLY", ~(is_drawn & _is_nurbs())), is_drawn, left, right


@subgroup("spans")
def _span_count(trims: Value) -> Value:
    """Of a polygon, or of a NURBS by its knots"""
    step("A polygon")
    is_open = ~is_cyclic()
    plain = point_count() - is_open * (1 + 2 * (trims & (point_count() > 3)))
    step("A NURBS")
    degree = least(attribute("nurbs_order", "INT"), point_count()) - 1
    is_bezier = attribute("knots_mode", "INT") > 1.5
    knotted = where(is_bezier, most(plain // degree, 1), point_count() - is_open * degree)
    return where(_is_nurbs(), knotted, plain)


@subgroup("curves")
def _nurbs_spans(curves: Value, levels: Value) -> Value:
    """Points at even steps of the parameter, which Resample Curve alone does not give"""
    step("Many points, which Blender spaces so")
    curves, count = capture(
        curves, "CURVE", count=_span_count(constant(False)) * 2**levels + ~is_cyclic()
    )
    dense = node("SetSplineResolution", {0: curves, "Resolution": 256})[0]
    dense = node("ResampleCurve", {0: dense}, mode="EVALUATED")[0]
    step("On a circle they are equally far apart")
    dense, places = capture(dense, place=position())
    angle = place_in_curve() / point_count() * tau
    dense = placed(dense, vector(math("COSINE", angle), math("SINE", angle)))
    return placed(node("ResampleCurve", {0: dense, "Count": count})[0], places)


@subgroup("curves", "levels", "intervals", "by_length", "closed")
def plan_rows(curves: Value, levels: Value, trims: Value, corners: Value) -> tuple[Value, ...]:
    """Equal counts correspond span by span, and others by length, which needs finer curves"""
    step("Count the spans")
    spans = _span_count(trims)
    highest = statistic("Max", curves, spans, "CURVE")
    lowest = statistic("Min", curves, where(spans > 0, spans, highest), "CURVE")
    by_length = (lowest < highest) | (size(corners, "MESH") > 0)
    step("The levels of each")
    finer = math("FLOOR", math("LOGARITHM", highest // most(spans, 1) + 0.5, 2)) + 1
    curves, own = capture(curves, "CURVE", own=where(by_length, most(levels, 5) + finer, levels))
    closed = statistic("Max", curves, is_cyclic() & (point_count() > 1), "CURVE") > 0
    return curves, own, highest * 2**levels, by_length, closed


@subgroup("curves", "corner")
def fine_sections(
    curves: Value,
    levels: Value,
    softness: Value,
    sharp: Value,
    through: Value,
    trim: Value,
    drawn: Value,
    left: Value,
    right: Value,
) -> tuple[Value, Value]:
    """Each section as a fine polyline"""
    step("Where they may have a corner")
    is_kinked = dot(unit(position() - left), unit(right - position())) < _STRAIGHT
    curves, marked = capture(curves, marked=where(drawn, is_kinked & ~_is_nurbs(), sharp))
    step("Drawn curves as they are, and polygons by the rule")
    own, polygons = parted(curves, drawn, "CURVE")
    rule = softness, is_uneven(softness), edge_length(), marked, through, trim
    nurbs, beziers = parted(own, _is_nurbs(), "CURVE")
    fine = joined(
        _nurbs_spans(nurbs, levels),
        bezier_spans(beziers, levels, left, right),
        refine(polygons, levels, *rule, constant(False)),
    )
    step("Where they do")
    stride = 2**levels
    reach = most(stride / 4, 1)
    arriving, leaving = (
        position() - along(position(), reach * -1),
        along(position(), reach) - position(),
    )
    turns = (dot(unit(arriving), unit(leaving)) < _STRAIGHT) & is_inner()
    fine, corner = capture(fine, corner=(marked & is_original(stride) & turns) * 1)
    return fine, corner


@subgroup("curves", "corner")
def in_reading_order(
    curves: Value, corner: Value, order: Value, flip: Value, seam: Value, share: Value
) -> tuple[Value, Value]:
    """The sections sorted, each running the same way from its seam, in points or else as a share"""
    step("Sort")
    curves = node("SortElements", {0: curves, "Sort Weight": order}, domain="CURVE")[0]
    step("Which point comes here")
    by_length = summed((node("SplineParameter")["Factor"] < share - 1e-5) * 1, curve_number())
    start = where(is_cyclic(), where(share < 0, rounded(seam), by_length), flip * -1)
    place = (start + place_in_curve() * (1 - 2 * flip)) % point_count()
    other = index() - place_in_curve() + place
    step("Fetch it")
    curves, corner = capture(curves, corner=at(corner, other))
    return placed(curves, at(position(), other)), corner


@subgroup("share")
def share_of_length(curves: Value, corner: Value, columns: Value, intervals: Value) -> Value:
    """How far along its section a point of a row lies: evenly, between corners that have columns"""
    step("Where each seam and corner is now")
    curves, share = capture(curves, share=node("SplineParameter")["Factor"])
    stops = parted(curves, (corner > 0.5) | place_in_curve().equals(0))[0]
    is_end = attribute(COLUMN) > 1 - 1e-6
    found = where(is_end, 1, sample(stops, share, summed(~is_end * 1, which="Trailing")))
    fits = statistic("Sum", columns, ~is_end).equals(size(stops, "CURVE"))
    fits &= statistic("Sum", columns, is_end).equals(size(curves, "CURVE", "Spline"))
    step("A ruler for each section, from its columns to its length")
    marks, found, row = capture(columns, found=found, row=summed(is_end * 1, which="Trailing"))
    marks = node(
        "MeshToPoints", {0: marks, "Position": vector(rounded(attribute(COLUMN) * intervals))}
    )[0]
    rulers = node("PointsToCurves", {0: marks, "Curve Group ID": row})[0]
    step("Read it")
    even = place_in_curve() / intervals
    inputs = {0: rulers, "Value": found, "Factor": even, "Curve Index": curve_number()}
    return where(fits, node("SampleCurve", inputs)["Value"], even)


@subgroup("rows", "corner")
def matched_rows(
    curves: Value, corner: Value, share: Value, intervals: Value, by_length: Value, closed: Value
) -> tuple[Value, Value]:
    """A row of equally many points for each section"""
    step("Empty rows")
    rows = lines(size(curves, "CURVE", "Spline"), intervals + ~closed, closed)
    step("By span")
    first, count = (
        sample(curves, own, curve_number(), "CURVE") for own in (_first_point(), point_count())
    )
    number = first + least(place_in_curve(), count - 1)
    step("By length")
    inputs = {0: curves, "Value": corner, "Factor": share, "Curve Index": curve_number()}
    found = node("SampleCurve", inputs)
    step("Place them")
    is_corner = where(by_length, found["Value"], sample(curves, corner, number)) > 0.9
    rows, places, corner = capture(
        rows,
        place=where(by_length, found["Position"], sample(curves, position(), number)),
        corner=is_corner * 1,
    )
    return placed(rows, places), corner
