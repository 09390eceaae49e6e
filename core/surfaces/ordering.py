"""Putting sections in the order in which they follow one another in space."""

import numpy as np

from ..arrays import Floats, Indices, as_indices, index_range
from ..geometry import (
    arc_lengths,
    box_diagonal,
    lengths,
    onto_segments,
    plane_axes,
    plane_normal,
    unit,
)
from .sections import Section, are_closed

# Beyond this many, comparing whole curves would take too long, and their centres must do.
_MOST_COMPARED = 200
# The cosine up to which sections count as stacked like the floors of a house.
_PARALLEL = 0.9


def spatial_order(sections: list[Section], closed: bool) -> list[int]:
    """Stacked sections go by their planes, others by a short path. Ties keep the given order."""
    outlines = [section.probes(np.zeros(1), by_length=True)[0] for section in sections]
    if not closed and (order := stacked(outlines) or _skewered(outlines)):
        return order if order[0] < order[-1] else order[::-1]
    if are_closed(sections) or len(sections) > _MOST_COMPARED:
        return short_path(_between_centres(outlines), closed)
    return short_path(_between_curves(outlines), closed)


def stacked(outlines: list[Floats]) -> list[int] | None:
    normals = [normal for outline in outlines if (normal := plane_normal(outline)).any()]
    if not normals or np.abs(np.array(normals) @ normals[0]).min() < _PARALLEL:
        return None
    up = unit(np.sign(np.array(normals) @ normals[0]) @ normals)
    lows, highs = np.array([((own @ up).min(), (own @ up).max()) for own in outlines]).T
    order, size = lows.argsort(kind="stable"), box_diagonal(np.concatenate(outlines))
    return order.tolist() if (lows[order][1:] - highs[order][:-1] > 1e-5 * size).all() else None


def _skewered(outlines: list[Floats]) -> list[int] | None:
    """Straight sections whose middles lie on a line across them, as in a twisted ladder."""
    centres = np.array([outline.mean(axis=0) for outline in outlines])
    chords, line = np.array([own[-1] - own[0] for own in outlines]), plane_axes(centres)[0]
    order = (centres @ line).argsort(kind="stable")
    steps = np.diff(centres[order], axis=0)
    is_straight = all(
        arc_lengths(o)[-1] < 1.02 * lengths(c) for o, c in zip(outlines, chords, strict=True)
    )
    is_in_line = (
        steps @ line > np.maximum(_PARALLEL * lengths(steps), 1e-5 * lengths(chords).max())
    ).all()
    return (
        order.tolist()
        if is_straight and is_in_line and np.abs(unit(chords) @ line).max() < 0.5
        else None
    )


def _between_centres(outlines: list[Floats]) -> Floats:
    centres = np.array([outline.mean(axis=0) for outline in outlines])
    sizes = np.array([lengths(o - c).mean() for o, c in zip(outlines, centres, strict=True)])
    # Rings around one centre go by size.
    concentric = lengths(np.ptp(centres, axis=0)) < np.ptp(sizes) / 4
    places = np.column_stack([centres, sizes * (1 if concentric else 1e-3)])
    return np.array([lengths(places - place) for place in places])


def _between_curves(outlines: list[Floats]) -> Floats:
    """How far the shorter is from the longer on average, which their lengths do not affect."""
    lines = np.array([own[np.linspace(0, len(own) - 1, 17).astype(np.int64)] for own in outlines])
    from_others = [
        onto_segments(lines[:, :, None], line[:-1], line[1:])[1].min(axis=2).mean(axis=1)
        for line in lines
    ]
    return np.minimum(from_others, np.transpose(from_others))


def short_path(gaps: Floats, closed: bool) -> list[int]:
    """Through all the places that have this table of distances."""
    starts = [index_range(len(gaps)), _nearest_first(gaps, int((gaps**2).sum(axis=1).argmax()))]
    given, greedy = (_untangled(gaps, start, closed) for start in starts)
    given_length, greedy_length = (
        gaps[order, np.roll(order, -1)][: len(order) - (not closed)].sum()
        for order in (given, greedy)
    )
    order = greedy if greedy_length < given_length * (1 - 1e-5) else given
    if closed:
        order = np.roll(order, -int(order.argmin()))
        order[1:] = order[1:] if order[1] < order[-1] else order[:0:-1].copy()
    elif order[0] > order[-1]:
        order = order[::-1]
    return [int(number) for number in order]


def _nearest_first(gaps: Floats, start: int) -> Indices:
    order, visited = [start], index_range(len(gaps)) == start
    while len(order) < len(gaps):
        order.append(int(np.where(visited, np.inf, gaps[order[-1]]).argmin()))
        visited[order[-1]] = True
    return as_indices(order)


def _untangled(gaps: Floats, order: Indices, closed: bool) -> Indices:
    """Reverse stretches of the path for as long as that shortens it (2-opt)."""
    order, count = order.copy(), len(order)
    worthwhile, improved = 1e-5 * gaps.max() / count, True
    while improved:
        improved = False
        for first in range(int(closed), count - 1):
            lasts, afters = order[first + 1 :], np.roll(order, -1)[first + 1 :]
            gains = gaps[lasts, afters] - gaps[order[first], afters]
            gains[-1] *= closed
            if first:
                gains += gaps[order[first - 1], order[first]] - gaps[order[first - 1], lasts]
            if gains.max() > worthwhile:
                stretch = slice(first, first + 2 + int(gains.argmax()))
                order[stretch], improved = order[stretch][::-1].copy(), True
    return order
