"""Split and tweak, as `core/curves` has it. `levels` may differ from curve to curve."""

from __future__ import annotations

from .fields import (
    along,
    at,
    capture,
    clipped,
    closed_if,
    index,
    is_cyclic,
    is_inner,
    most,
    moved,
    on,
    parted,
    place_in_curve,
    placed,
    point_count,
    position,
    statistic,
    where,
)
from .graph import Value, math, node, repeated, step, subgroup


@subgroup("tuck")
def tuck(value: Value, sharp: Value) -> Value:
    """A quarter of the way to the average of the two neighbours. Ends and corners stay"""
    step("The average of the neighbours")
    average = ((along(value, -1) + along(value, 1)) / 2).named("Average")
    step("A quarter of the way there")
    return (average - value) / 4 * (is_inner() & ~sharp).named("May move")


def is_original(stride: Value) -> Value:
    """Whether it is one of the control points, which are now `stride` apart."""
    return (place_in_curve() % stride).equals(0).named("Is a control point")


@subgroup("curves")
def split_and_tweak(curves: Value, levels: Value, softness: Value, sharp: Value) -> Value:
    """Split each edge, tuck the old points in and bulge the new ones out, level by level"""

    def one_level(curves: Value, stride: Value) -> list[Value]:
        step("Measure each point's tuck")
        is_due = (stride < 2**levels).named("Has levels left")
        curves, tucks = capture(curves, tuck=tuck(position(), sharp & is_original(stride)) * is_due)
        step("Split: a new point in the middle of each edge")
        halved = node("SubdivideCurve", {0: curves, "Cuts": is_due})[0].named("Split")
        step("Tweak: old points in by the softness, new ones out by the rest")
        is_new = (place_in_curve() % 2).named("Is new")
        return [moved(halved, tucks * (softness - is_new)).named("Tweak"), stride * 2]

    step("Once a level")
    return repeated(statistic("Max", curves, levels, "CURVE"), one_level, curves=curves, stride=1)[
        0
    ]


@subgroup("position")
def limit_point(softness: Value, sharp: Value) -> Value:
    """Where a point ends up after infinitely many levels"""
    step("The tuck, and the tuck of that")
    first = tuck(position(), sharp)
    second = tuck(first, sharp)
    step("Their shares")
    share = 16 / 3 * softness * (softness - 1) / (softness + 6)
    return position() + first * (softness * (4 / 3)) + second * share


@subgroup("curves")
def pass_through(curves: Value, through: Value, softness: Value, sharp: Value) -> Value:
    """Move control points until the limit curve passes through where they were"""
    step("The limit shrinks a zigzag most, which sets the step")
    s = clipped(softness, 0, 1.5)
    shrunk = 1 - s * (2 / 3) + 4 / 3 * s * (s - 1) / (s + 6)
    rounds = math("LOGARITHM", 1e-8, most((1 - shrunk) / (1 + shrunk), 1e-3))
    curves, wanted = capture(curves, wanted=position())

    def one_round(curves: Value) -> list[Value]:
        return [moved(curves, (wanted - limit_point(s, sharp)) * (2 / (1 + shrunk) * through))]

    step("Correct by what is still missed")
    return repeated(rounds * statistic("Max", curves, through), one_round, curves=curves)[0]


@subgroup("curves")
def bezier_spans(curves: Value, levels: Value, left: Value, right: Value) -> Value:
    """Cubic spans between the points of poly curves, from the handles of each"""
    step("How far the handles are off the straight span")
    following = along(position(), 1)
    curves, first, second = capture(
        curves,
        first=right - (2 * position() + following) / 3,
        second=along(left, 1) - (position() + 2 * following) / 3,
    )
    step("Split it")
    stride = 2**levels
    fine = node("SubdivideCurve", {0: curves, "Cuts": stride - 1})[0]
    steps = place_in_curve() % stride
    t, start = (steps / stride).named("t"), index() - steps
    step("Bend it")
    return moved(fine, (at(first, start) * (1 - t) + at(second, start) * t) * (3 * t * (1 - t)))


@subgroup("left", "right")
def uneven_handles(gap: Value, sharp: Value) -> tuple[Value, Value]:
    """Of the centripetal spline, in which a span takes the square root of its length in time"""
    step("The speed along each edge")
    after = math("SQRT", gap)
    onward = (along(position(), 1) - position()) / after
    before, arriving = along(after, -1), along(onward, -1)
    step("At a point, a mix of the two")
    mixed = (arriving * after + onward * before) / (before + after)
    is_free = is_inner() & ~sharp
    step("A third of each span's time")
    return (
        position() - where(is_free, mixed, arriving) * (before / 3),
        position() + where(is_free, mixed, onward) * (after / 3),
    )


@subgroup("curves")
def refine(
    curves: Value,
    levels: Value,
    softness: Value,
    uneven: Value,
    gap: Value,
    sharp: Value,
    through: Value,
    trim: Value,
    snap: Value,
) -> Value:
    """Poly curves by any rule. Their control points stay 2 ^ Levels apart"""
    step("What holds for each control point, and each curve")
    curves, sharp, through = capture(curves, sharp=sharp, through=through)
    curves, levels, trims, snaps = capture(
        curves,
        "CURVE",
        levels=levels,
        trims=trim & ~is_cyclic() & (point_count() > 3),
        snaps=snap | (on("POINT", through * 1) > 0),
    )
    step("Split and tweak. A curve that will be trimmed is closed meanwhile")
    controls = pass_through(closed_if(curves, is_cyclic() | trims), through, softness, sharp)
    fine, stride = split_and_tweak(controls, levels, softness, sharp), 2**levels
    step("Exact points")
    exact = placed(fine, limit_point(softness, sharp & is_original(stride)), snaps)
    fine = where(statistic("Max", curves, snaps, "CURVE") > 0, exact, fine)
    step("Or else the rule for uneven points")
    fine = where(uneven, bezier_spans(curves, levels, *uneven_handles(gap, sharp)), fine)
    step("Trim")
    last = point_count() - stride - where(uneven, 1, stride)
    is_outside = (place_in_curve() < stride) | (place_in_curve() > last)
    kept = parted(closed_if(fine, is_cyclic() & ~trims), trims & is_outside)[1]
    return where(trim, kept, fine)
