"""Decisions that are never wrong: floats where they are sure, and whole numbers where not."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..arrays import Floats, Indices, running_total

EPSILON = 2.0**-52

# Numerators and denominators, as arrays of Python's unbounded integers.
Fractions = tuple[Any, Any]
Signs = NDArray[np.int8]


def as_integers(*arrays: Floats) -> list[Any]:
    """Arrays of one shape, all multiplied by the one power of two that makes them whole."""
    mantissas, exponents = np.frexp(np.array(arrays))
    digits = np.ldexp(mantissas, 53).astype(np.int64)
    spare = np.maximum(np.frexp(digits & -digits)[1] - 1, 0)  # Trailing zeros only slow things.
    exponents = exponents + spare
    shifts = np.where(digits, exponents - exponents.min(where=digits != 0, initial=2000), 0)
    return list((digits >> spare).astype(object) << shifts.astype(object))


def turn(a: Any, b: Any, c: Any) -> Any:
    """Twice the area of the triangle: positive if c is to the left of the line from a to b."""
    return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])


def turn_with_error(a: Floats, b: Floats, c: Floats) -> tuple[Floats, Floats]:
    first, second = (b[0] - a[0]) * (c[1] - a[1]), (b[1] - a[1]) * (c[0] - a[0])
    return first - second, 2 * EPSILON * (np.abs(first) + np.abs(second))


def orientation(a: Floats, b: Floats, c: Floats) -> Signs:
    """The exact sign of `turn`."""
    area, error = turn_with_error(a, b, c)
    signs = np.sign(area).astype(np.int8)
    unsure = np.flatnonzero((np.abs(area) <= error) & (error > 0))
    unsure = unsure[(b[:, unsure] != c[:, unsure]).any(axis=0)]
    if len(unsure):
        signs[unsure] = np.sign(turn(*as_integers(a[:, unsure], b[:, unsure], c[:, unsure])))
    return signs


def exact_ranks(
    groups: Indices, estimates: Floats, errors: Floats, fractions: Callable[[Indices], Fractions]
) -> Indices:
    """Ranks from 0, by group and then by value, and equal just where the values are exactly equal.

    The values lie in [0, 1], within `errors` of their `estimates`. `fractions` gives the exact
    values, or any that are in the same order, of the items too close to call.
    """
    keys = 2.0 * groups + np.clip(estimates, 0, 1)
    order = keys.argsort()
    groups, keys = groups.take(order), keys.take(order)
    starts = np.flatnonzero(np.diff(groups, prepend=-1))
    doubt = np.maximum.reduceat(errors.take(order), starts).repeat(
        np.diff(starts, append=len(keys))
    )
    is_new = np.diff(keys, prepend=-np.inf) > 2 * doubt + 4 * EPSILON * keys
    is_new[starts] = True

    tied = np.flatnonzero(~is_new | np.append(~is_new[1:], False))
    if len(tied):
        above, below = fractions(order[tied])
        # Two different fractions differ by at least one over the product of their denominators.
        whole = (above << 2 * int(np.abs(below).max()).bit_length()) // below
        labels = list(zip(running_total(is_new)[tied].tolist(), whole.tolist(), strict=True))
        settled = sorted(range(len(tied)), key=labels.__getitem__)
        order[tied], whole = order[tied][settled], whole[settled]
        is_new[tied[1:]] |= whole[1:] != whole[:-1]
    ranks = np.empty(len(order), np.int64)
    ranks[order] = running_total(is_new) - 1
    return ranks
