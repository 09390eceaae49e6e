"""The places where wires come nearest to one another."""

from typing import NamedTuple

import numpy as np

from ...arrays import Floats, Indices, Mask, as_indices, index_range, run_starts
from ...distance.tree import BoxTree
from ...geometry import lengths, onto_segments, row_dots
from ...graphs import ranges
from ...packing import packed
from .wires import Wires

_SEGMENTS, _MOST_SEGMENTS = 64, 200_000
_ROUNDS, _LONGEST_STEP = 24, 0.1


class Approaches(NamedTuple):
    """Each has two sides: a place on one wire, and a place on another or on the same."""

    wires: Indices  # (n, 2)
    shares: Floats  # (n, 2)
    gaps: Floats
    extents: Floats  # (n, 2): the lengths of the pieces that it was found on.

    def only(self, which: Mask | Indices) -> "Approaches":
        return Approaches(
            self.wires[which], self.shares[which], self.gaps[which], self.extents[which]
        )


def approaches(wires: Wires, reach: float) -> tuple[Approaches, Approaches]:
    """Those within `reach` that are nearer than all beside them; and, roughly, all of them."""
    counts = np.clip(
        wires.lengths / reach / 2, _SEGMENTS, max(_MOST_SEGMENTS / len(wires.names), 8)
    )
    counts = as_indices(counts) * (wires.lengths > 0)
    owner = index_range(len(counts)).repeat(counts)
    place, count = ranges(0 * counts, counts), counts[owner]
    starts, ends = (wires.at(owner, (place + by) / count) for by in (0, 1))
    pairs = _near_pairs(starts, ends, reach)
    first, second = pairs.T
    within, gaps = _between_segments(starts[first], ends[first], starts[second], ends[second])
    shares = (place[pairs] + within) / count[pairs]
    rough = Approaches(owner[pairs], shares, gaps, (wires.lengths[owner] / count)[pairs])

    steps_apart = np.where(owner[first] == owner[second], second - first, count[first] // 2)
    wraps = wires.closed[owner[first]] & (steps_apart > count[first] - 3)
    is_apart = (steps_apart > 2) & ~wraps
    firsts = run_starts(counts)[owner]
    beside = [
        firsts
        + np.where(wires.closed[owner], (place + by) % count, np.clip(place + by, 0, count - 1))
        for by in (-1, 0, 1)
    ]
    nearest = _refined(wires, rough.only(is_apart & _is_least(pairs, gaps, beside, 1e-9 * reach)))
    return nearest.only(nearest.gaps <= reach), rough.only(is_apart & (gaps <= reach))


def drawn_together(
    wires: Wires, on: Indices, shares: Floats, groups: Indices, held: Mask
) -> Floats:
    """The shares after sliding the places of each group, but those `held`, to where they meet.

    A group heads for the point that is nearest to all its tangents, as in Newton's method.
    """
    is_open, count = ~wires.closed[on], int(groups.max(initial=-1)) + 1
    is_still = held
    for _ in range(_ROUNDS):
        points, tangents = wires.at(on, shares), wires.tangents(on, shares)
        means = summed(groups, points, count) / np.maximum(np.bincount(groups), 1)[:, None]
        offsets = points - means[groups]
        outward = np.where(shares <= 0, 1, np.where(shares >= 1, -1, 0.0)) * is_open
        is_still = held | (outward * row_dots(offsets, tangents) > 0)
        tangents = tangents * ~is_still[:, None]
        across = (1 + 1e-4) * np.eye(3) - tangents[:, :, None] * tangents[:, None]
        matrices = summed(groups, across.reshape(-1, 9), count).reshape(-1, 3, 3) + 1e-12 * np.eye(
            3
        )
        pulls = summed(groups, np.einsum("nij,nj->ni", across, offsets), count)
        aims = np.linalg.solve(matrices, pulls[..., None])[groups, :, 0]
        steps = row_dots(aims - offsets, tangents) / np.maximum(wires.lengths[on], 1e-300)
        before, shares = shares, shares + np.clip(steps, -_LONGEST_STEP, _LONGEST_STEP)
        shares = np.where(is_open, np.clip(shares, 0, 1), shares)
        if np.abs(shares - before).max(initial=0) < 1e-6:
            break
    return shares


def summed(groups: Indices, rows: Floats, count: int) -> Floats:
    return np.column_stack([np.bincount(groups, column, count) for column in rows.T])


def _near_pairs(starts: Floats, ends: Floats, reach: float) -> Indices:
    """(n, 2) segments whose boxes are within reach, the lesser first; also each with itself."""
    points = np.concatenate([starts, ends])
    size = float(np.ptp(points, axis=0).max())
    points, margin = ((points - points.min(axis=0)) / size).T, reach / size
    numbers = index_range(len(starts))
    tree = BoxTree(points, np.array([numbers, numbers, numbers + len(starts)]))
    both = points.reshape(3, 2, -1)
    pairs = tree.faces_meeting(
        both.min(axis=1) - margin, both.max(axis=1) + margin, len(points.T) * 8
    )
    return np.column_stack(pairs)[pairs[0] <= pairs[1]]


def _between_segments(a: Floats, b: Floats, c: Floats, d: Floats) -> tuple[Floats, Floats]:
    """The (n, 2) shares at which a-b and c-d are nearest, and how near."""
    normals = np.cross(b - a, d - c)
    own = row_dots(np.cross(c - a, d - c), normals) / (row_dots(normals, normals) + 1e-300)
    other, _ = onto_segments(a + np.clip(own, 0, 1)[:, None] * (b - a), c, d)
    own, gaps = onto_segments(c + other[:, None] * (d - c), a, b)
    return np.column_stack([own, other]), gaps


def _is_least(pairs: Indices, gaps: Floats, beside: list[Indices], slack: float) -> Mask:
    """Whether no step along either wire, or both, brings a pair nearer."""
    keys = packed(*pairs.T)
    order = keys.argsort()
    least = index_range(len(pairs))
    for first, second in ((a, b) for a in beside for b in beside):
        moved = np.sort(np.column_stack([first[pairs[least, 0]], second[pairs[least, 1]]]), axis=1)
        wanted = packed(*moved.T)
        found = order[np.searchsorted(keys, wanted, sorter=order) % len(keys)]
        least = least[(keys[found] != wanted) | (gaps[found] + slack >= gaps[least])]
    return np.isin(index_range(len(pairs)), least)


def _refined(wires: Wires, rough: Approaches) -> Approaches:
    """On the wires themselves. At a kink the rough place may be the better."""
    on, groups = rough.wires.ravel(), index_range(2 * len(rough.gaps)) // 2
    slid = drawn_together(wires, on, rough.shares.ravel(), groups, np.zeros(len(on), bool))
    both = np.array([slid.reshape(-1, 2), rough.shares])
    points = wires.at(rough.wires, both)
    gaps = lengths(points[:, :, 0] - points[:, :, 1])
    moves = np.abs(both[0] - both[1]) * wires.lengths[rough.wires]
    has_slid_away = (moves > 4 * rough.extents).all(axis=1)
    is_rough = (gaps[1] < gaps[0]) | has_slid_away
    shares = np.where(is_rough[:, None], both[1], both[0])
    shares = np.where(wires.closed[rough.wires], shares % 1, shares)
    return rough._replace(shares=shares, gaps=np.where(is_rough, gaps[1], gaps[0]))
