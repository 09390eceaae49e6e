"""Loft's No Overshoot, as `core/surfaces/monotone.py` explains it. All is evaluated on the rows."""

from __future__ import annotations

from .fields import (
    along,
    at,
    capture,
    clipped,
    cross,
    dot,
    index,
    is_cyclic,
    is_inner,
    least,
    length,
    most,
    perpendicular,
    place_in_curve,
    point_count,
    position,
    sample,
    summed,
    unit,
    vector,
    where,
    xyz,
)
from .graph import Number, Value, node, repeated, step, subgroup
from .loft_rows import curve_number


@subgroup("value")
def in_row(value: Value, steps: Number, points: Value) -> Value:
    """The value in the same column, so many rows on. The last row is followed by the first"""
    step("Whole rows of points further")
    return at(value, (index() + steps * point_count()) % points)


def _times(matrix: list[Value], value: Value) -> Value:
    return vector(*(dot(row, value) for row in matrix))


@subgroup("normal")
def _plane_normal() -> Value:
    """Of the plane that fits a row best, or 0 if the row is straight"""
    step("How the row spreads")
    first = position() - at(position(), index() - place_in_curve())
    centred = first - summed(first, curve_number()) / point_count()
    spread = summed(dot(centred, centred), curve_number())
    x, y, z = (summed(centred * own, curve_number()) / spread for own in xyz(centred))

    def squared(*matrix: Value) -> list[Value]:
        trace = xyz(matrix[0])[0] + xyz(matrix[1])[1] + xyz(matrix[2])[2]
        scaled = [row / trace for row in matrix]
        return [_times(scaled, row) for row in scaled]

    step("Powers of the inverse keep only the direction of least spread")
    inverse = {"x": cross(y, z), "y": cross(z, x), "z": cross(x, y)}
    has_plane = length(inverse["x"]) + length(inverse["y"]) + length(inverse["z"]) > 1e-6
    x, y, z = repeated(7, squared, **inverse)
    step("Its longest row")
    longer = where(length(x) > length(y), x, y)
    return unit(where(length(z) > length(longer), z, longer)) * has_plane


@subgroup("slope")
def _monotone_slope(arriving: Value, onward: Value, normal: Value, corner: Value) -> Value:
    """The harmonic mean of the chords before and after, in axes that the row itself gives"""
    step("Along the row")
    ahead, behind = (
        unit(along(position(), 1) - position()),
        unit(position() - along(position(), -1)),
    )
    tangent = unit(ahead + behind * ((corner < 0.5) | ~is_inner()))
    step("Across it. A row that is a point has no axes of its own")
    travel = arriving + onward
    across = cross(where(length(normal) > 0, normal, travel), tangent)
    is_lost, spare = length(across) < 1e-6, perpendicular(unit(travel))
    tangent = where(is_lost, spare, tangent)
    across = unit(where(is_lost, cross(travel, spare), across))
    axes = [cross(tangent, across), across, tangent]
    step("Axis by axis, 0 where the chords turn back")
    before, after = _times(axes, arriving), _times(axes, onward)
    shares = xyz((before * abs(after) + abs(before) * after) / (abs(before) + abs(after)))
    slope = axes[0] * shares[0] + axes[1] * shares[1] + axes[2] * shares[2]
    step("An edge that lies in a plane stays in it")
    aside = unit(cross(arriving, onward)) * (length(cross(arriving, onward)) > 1e-6)
    near_edge = abs(2 * place_in_curve() / (point_count() - 1) - 1) ** 4 * ~is_cyclic()
    slope = slope - aside * (near_edge * dot(slope, aside))
    return slope / clipped(length(slope), 2 / 3, 1)


@subgroup("low", "high")
def _range_in_row(rows: Value, value: Value) -> tuple[Value, Value]:
    """The least and the greatest value of each row"""
    step("Sort each row")
    rows, value, row = capture(rows, value=value, row=curve_number())
    points = node("CurveToPoints", {0: rows}, mode="EVALUATED")[0]
    ranked = node("SortElements", {0: points, "Group ID": row, "Sort Weight": value})[0]
    step("Its two ends")
    first = index() - place_in_curve()
    return sample(ranked, value, first), sample(ranked, value, first + point_count() - 1)


@subgroup("change")
def _within_breadth(rows: Value, slope: Value, axis: Value, gap: Value, points: Value) -> Value:
    """What keeps both handles from reaching past their two rows, along an axis of the row"""
    step("The row's own extent")
    own = dot(position(), axis)
    own_low, own_high = _range_in_row(rows, own)
    rate = allowed = dot(slope, axis)
    for way, title in ((1, "With the next row"), (-1, "With the row before")):
        step(title)
        theirs = _range_in_row(rows, dot(position(), in_row(axis, -way, points)))
        low, high = (_number_in_row(end, way, points) for end in theirs)
        reach = (gap if way > 0 else _number_in_row(gap, -1, points)) * (way / 3)
        ends = [(end - own) / reach for end in (least(low, own_low), most(high, own_high))]
        allowed = where(abs(reach) > 0, clipped(allowed, *ends[::way]), allowed)
    return axis * (allowed - rate)


def _number_in_row(value: Value, steps: int, points: Value) -> Value:
    return xyz(in_row(vector(value), steps, points))[0]


@subgroup("rows", "left", "right")
def monotone_handles(rows: Value, corner: Value, fixed: Value, points: Value) -> tuple[Value, ...]:
    """Bézier handles from row to row that never swing past one. Fixed rows are ends or creases"""
    step("The chords from row to row")
    chord = in_row(position(), 1, points) - position()
    rows, gap, onward, normal = capture(
        rows, gap=length(chord), onward=unit(chord), normal=_plane_normal()
    )
    arriving = in_row(onward, -1, points)
    rows, slope = capture(rows, slope=_monotone_slope(arriving, onward, normal, corner))
    step("Columns of open rows must not cross a keel")
    first = index() - place_in_curve()
    breadth = unit(at(position(), first + point_count() - 1) - at(position(), first))
    changes = [
        _within_breadth(rows, slope, axis, gap, points)
        for axis in (breadth, cross(normal, breadth))
    ]
    rows, slope = capture(rows, slope=where(is_cyclic(), slope, slope + changes[0] + changes[1]))
    step("At an end or a crease the curvature runs out")
    following = in_row(where(fixed, arriving, slope), 1, points)
    last = in_row(where(fixed, onward, slope), -1, points)
    going = where(fixed, (3 * onward - following) / 2, slope)
    coming = where(fixed, (3 * arriving - last) / 2, slope)
    step("A third of each chord")
    left = position() - coming * (_number_in_row(gap, -1, points) / 3)
    return tuple(capture(rows, left=left, right=position() + going * (gap / 3)))
