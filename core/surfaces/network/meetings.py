"""Which approaches of the wires were meant as crossings."""

from typing import NamedTuple

import numpy as np

from ...arrays import Floats, Indices, Mask, as_indices, index_range
from ...errors import InputError, PlacedError
from ...geometry import lengths, row_dots
from ...graphs import ranges
from ...packing import packed
from .approaches import Approaches, approaches
from .wires import Wires, fault

# The tolerance is chosen between these shares of a usual wire's length and of the drawing's size.
_LEAST, _MOST = 0.002, 0.04
_ACROSS = 0.3  # The sine of an angle at which two wires plainly cross.


class Meetings(NamedTuple):
    crossings: Approaches
    misses: Approaches  # They look like crossings, but are beyond the tolerance.
    tolerance: float
    overlap: PlacedError | None


def meetings(wires: Wires, tolerance: float) -> Meetings:
    """A `tolerance` of 0 is chosen: just enough for every miss that looks like a crossing."""
    drawn = wires.lengths[wires.lengths > 0]
    if not len(drawn):
        raise InputError(f"{wires.names[0]} is a single point, and no curve is more")
    least = _LEAST * float(np.median(drawn))
    most = max(wires.size * min(_MOST, 2 / len(drawn)), least)
    found, rough = approaches(wires, max(most, tolerance))
    is_hidden, is_loose = _compared(wires, found, least)
    tangents = wires.tangents(found.wires, found.shares)
    crossing = sines(wires, found)
    outward = np.where(found.shares < 0.5, -1.0, 1.0)[..., None] * tangents
    converges = (crossing > 0.08) | (row_dots(outward[:, 0], outward[:, 1]) < 0)
    is_end = _is_end(wires, found, 1)
    looks_meant = ~is_hidden & np.where(
        is_end.any(axis=1), (is_end & is_loose).any(axis=1) & converges, crossing > _ACROSS
    )
    if not tolerance:
        usual_side = drawn.sum() / max(2 * np.count_nonzero(looks_meant), 1)
        limits = np.minimum(0.12 * wires.lengths[found.wires].min(axis=1), 0.35 * usual_side)
        widest = found.gaps[looks_meant & (found.gaps <= limits)].max(initial=0)
        tolerance = max(1.25 * float(widest), least)
    is_near = found.gaps <= tolerance
    overlap = _overlap(wires, rough.only(rough.gaps <= tolerance), tolerance)
    return Meetings(
        found.only(is_near & ~is_hidden), found.only(looks_meant & ~is_near), tolerance, overlap
    )


def sines(wires: Wires, found: Approaches) -> Floats:
    tangents = wires.tangents(found.wires, found.shares)
    return lengths(np.cross(tangents[:, 0], tangents[:, 1]))


def running_along(wires: Wires, pair: Indices, places: Floats) -> PlacedError:
    whom = "run along each other" if pair[0] != pair[1] else "runs along itself"
    return fault(f"{wires.named(pair)} {whom}: remove one, or move them apart", places)


def _is_end(wires: Wires, found: Approaches, gaps: int) -> Mask:
    """Whether each side is within so many of its gaps from an end."""
    to_end = 0.5 - np.abs(found.shares - 0.5)
    return ~wires.closed[found.wires] & (
        to_end < 1e-6 + gaps * found.gaps[:, None] / wires.lengths[found.wires]
    )


def _compared(wires: Wires, found: Approaches, least: float) -> tuple[Mask, Mask]:
    """Whether a better approach beside it explains each; and whether each side has none near.

    A guide on top of a thin wing passes near the lower half of every section too.
    """
    on, gaps = found.wires.ravel(), found.gaps.repeat(2)
    keys, reach = 4 * on + found.shares.ravel(), np.minimum(3 * gaps / wires.lengths[on], 1)
    order = keys.argsort()
    low, high = (np.searchsorted(keys[order], keys + by * reach) for by in (-1, 1))
    own, other = index_range(len(on)).repeat(high - low), order[ranges(low, high - low)]
    is_better = (gaps[other] < gaps[own]) & (gaps[own] > least / 8)
    own, other = own[is_better], other[is_better]
    apart = np.abs(keys[own] - keys[other]) * wires.lengths[on[own]]
    tangents = wires.tangents(on, found.shares.ravel())
    is_layer = (np.abs(row_dots(tangents[own ^ 1], tangents[other ^ 1])) > 0.85) & (
        apart < gaps[own]
    )
    is_layer &= (gaps[other] < gaps[own] / 3) & ~_is_end(wires, found, 3).ravel()[own ^ 1]
    is_again = (on[own ^ 1] == on[other ^ 1]) & (on[own] != on[own ^ 1])
    is_hidden, is_loose = np.zeros(len(found.gaps), bool), np.ones(len(on), bool)
    is_hidden[own[is_layer | is_again] // 2] = True
    is_loose[own[apart < 1.5 * gaps[own]]] = False
    return is_hidden, is_loose.reshape(-1, 2)


def _overlap(wires: Wires, near: Approaches, tolerance: float) -> PlacedError | None:
    """Wires that meet at a slant are near each other for a while too, but not for so long."""
    is_other = near.wires[:, 0] != near.wires[:, 1]
    apart = np.abs(near.shares[:, 0] - near.shares[:, 1])
    apart = np.where(wires.closed[near.wires[:, 0]], np.minimum(apart, 1 - apart), apart)
    is_other |= apart * wires.lengths[near.wires[:, 0]] > 4 * (tolerance + near.extents[:, 0])
    near = near.only(is_other & (sines(wires, near) < _ACROSS))
    extents = near.extents.min(axis=1)
    pieces = as_indices(near.shares * wires.lengths[near.wires] / near.extents)
    pieces = np.where(near.extents[:, 0] == extents, pieces[:, 0], pieces[:, 1])
    pairs = np.unique(packed(*near.wires.T), return_inverse=True)[1]
    once = np.unique(packed(pairs, pieces), return_index=True)[1]
    near, pairs = near.only(once), pairs[once]
    stretches = np.bincount(pairs, extents[once])[pairs]
    too_long = stretches > np.maximum(16 * tolerance, 0.25 * wires.lengths[near.wires].min(axis=1))
    if not too_long.any():
        return None
    worst = near.only(pairs == pairs[too_long.argmax()])
    return running_along(wires, worst.wires[0], wires.at(worst.wires[:, 0], worst.shares[:, 0]))
