"""Which approaches of the wires were meant as crossings."""

import math
from collections import defaultdict
from itertools import product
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
_ALONG = 0.85  # The cosine of one at which they run the same way.
_FAR_BETTER = 20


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
    rivals = _Rivals(wires, found, least)
    is_hidden, is_loose = rivals.explain(), rivals.are_loose()
    tangents = wires.tangents(found.wires, found.shares)
    crossing = sines(wires, found)
    outward = np.where(found.shares < 0.5, -1.0, 1.0)[..., None] * tangents
    converges = (crossing > 0.08) | (row_dots(outward[:, 0], outward[:, 1]) < 0)
    is_end = _is_end(wires, found, 1)
    looks_meant = ~is_hidden & np.where(
        is_end.any(axis=1), (is_end & is_loose).any(axis=1) & converges, crossing > _ACROSS
    )
    if (looks_meant & (found.gaps > least)).any():
        looks_meant &= (found.gaps <= least) | ~_are_neighbours(wires, found)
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
    return fault(f"{wires.named(pair)} {whom}: remove one, or lower the tolerance", places)


def _is_end(wires: Wires, found: Approaches, gaps: int) -> Mask:
    """Whether each side is within so many of its gaps from an end."""
    to_end = 0.5 - np.abs(found.shares - 0.5)
    return ~wires.closed[found.wires] & (
        to_end < 1e-6 + gaps * found.gaps[:, None] / wires.lengths[found.wires]
    )


class _Rivals:
    """Pairs of sides of approaches on a wire: `other` is nearer, within three gaps of `own`."""

    def __init__(self, wires: Wires, found: Approaches, least: float) -> None:
        self._wires, self._found = wires, found
        self._on, self._gaps = on, gaps = found.wires.ravel(), found.gaps.repeat(2)
        keys, reach = 4 * on + found.shares.ravel(), np.minimum(3 * gaps / wires.lengths[on], 1)
        order = keys.argsort()
        low, high = (np.searchsorted(keys[order], keys + by * reach) for by in (-1, 1))
        own, other = index_range(len(on)).repeat(high - low), order[ranges(low, high - low)]
        is_better = (gaps[other] < gaps[own]) & (gaps[own] > least / 8)
        self._own, self._other = own[is_better], other[is_better]
        self._apart = np.abs(keys[self._own] - keys[self._other]) * wires.lengths[on[self._own]]

    def explain(self) -> Mask:
        """Whether each approach is a crossing again, or one with the far skin of a thin wing."""
        own, other, on, gaps = self._own, self._other, self._on, self._gaps
        tangents = self._wires.tangents(on, self._found.shares.ravel())
        is_skin = np.abs(row_dots(tangents[own ^ 1], tangents[other ^ 1])) > _ALONG
        is_skin &= (self._apart < gaps[own]) & (gaps[other] < gaps[own] / 3)
        is_skin &= ~_is_end(self._wires, self._found, 3).ravel()[own ^ 1]
        is_again = (on[own ^ 1] == on[other ^ 1]) & (on[own] != on[own ^ 1])
        return np.isin(index_range(len(self._found.gaps)), own[is_skin | is_again] // 2)

    def are_loose(self) -> Mask:
        """(n, 2): whether each side has no better approach close by."""
        taken = self._own[self._apart < 1.5 * self._gaps[self._own]]
        return ~np.isin(index_range(len(self._on)), taken).reshape(-1, 2)


def _are_neighbours(wires: Wires, found: Approaches) -> Mask:
    """Whether the gap of each is just the spacing of its wires, by which both cross a third."""
    places = wires.at(found.wires, found.shares).mean(axis=1)
    met: defaultdict[int, defaultdict[int, list[int]]] = defaultdict(lambda: defaultdict(list))
    for number in np.flatnonzero(found.gaps < found.gaps.max(initial=0) / _FAR_BETTER).tolist():
        first, second = found.wires[number].tolist()
        met[first][second].append(number)
        met[second][first].append(number)

    def is_spacing(first: int, second: int, gap: float) -> bool:
        return any(
            max(found.gaps[a], found.gaps[b]) < gap / _FAR_BETTER
            and gap / 2 < math.dist(places[a], places[b]) < 4 * gap
            for third in (met[first].keys() & met[second].keys()) - {first, second}
            for a, b in product(met[first][third], met[second][third])
        )

    rows = zip(found.wires.tolist(), found.gaps.tolist(), strict=True)
    return np.array([gap > 0 and is_spacing(a, b, gap) for (a, b), gap in rows], bool)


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
