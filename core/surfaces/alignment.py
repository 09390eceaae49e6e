"""Putting sections in order, and turning each so that the surface between them does not twist."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from ..arrays import Floats, Indices, as_indices, index_range
from ..geometry import (
    arc_lengths,
    area_vector,
    carried,
    interpolated,
    lengths,
    unit,
    with_closing_point,
)
from .sections import Section, are_closed

_LEVELS = 3
_PROBES = 96


def spatial_order(sections: list[Section], closed: bool) -> list[int]:
    """A short path through the sections' centres. Ties keep the given order."""
    outlines = [_outline(section, np.zeros(1), by_length=True)[0] for section in sections]
    centres = np.array([outline.mean(axis=0) for outline in outlines])
    sizes = np.array([lengths(o - c).mean() for o, c in zip(outlines, centres, strict=True)])
    # Rings around one centre go by size.
    concentric = lengths(np.ptp(centres, axis=0)) < np.ptp(sizes) / 4
    places = np.column_stack([centres, sizes * (1 if concentric else 1e-3)])

    outermost = int(lengths(places - places.mean(axis=0)).argmax())
    starts = [index_range(len(places)), _nearest_first(places, outermost)]
    given, greedy = (_untangled(places, start, closed) for start in starts)
    given_length, greedy_length = (
        lengths(np.diff(with_closing_point(places[order], closed), axis=0)).sum()
        for order in (given, greedy)
    )
    order = greedy if greedy_length < given_length * (1 - 1e-5) else given
    if closed:
        order = np.roll(order, -int(order.argmin()))
        order[1:] = order[1:] if order[1] < order[-1] else order[:0:-1].copy()
    elif order[0] > order[-1]:
        order = order[::-1]
    return [int(number) for number in order]


def _nearest_first(places: Floats, start: int) -> Indices:
    order, visited = [start], index_range(len(places)) == start
    while len(order) < len(places):
        order.append(int(np.where(visited, np.inf, lengths(places - places[order[-1]])).argmin()))
        visited[order[-1]] = True
    return as_indices(order)


def _untangled(places: Floats, order: Indices, closed: bool) -> Indices:
    """Reverse stretches of the path for as long as that shortens it (2-opt)."""
    order, count = order.copy(), len(order)
    worthwhile = 1e-5 * lengths(np.ptp(places, axis=0)) / count
    improved = True
    while improved:
        improved = False
        for first in range(int(closed), count - 1):
            path = places[order]
            lasts, afters = path[first + 1 :], np.roll(path, -1, axis=0)[first + 1 :]
            gains = lengths(lasts - afters) - lengths(path[first] - afters)
            gains[-1] *= closed
            if first:
                gains += lengths(path[first - 1] - path[first]) - lengths(path[first - 1] - lasts)
            if gains.max() > worthwhile:
                stretch = slice(first, first + 2 + int(gains.argmax()))
                order[stretch], improved = order[stretch][::-1].copy(), True
    return order


def aligned(sections: list[Section]) -> list[Section]:
    """Each section with the flip and shift that best continue its neighbour."""
    result = [replace(section, flip=False, shift=0.0) for section in sections]
    curves = [number for number, section in enumerate(result) if not section.is_point]
    by_length = len({result[number].curve.spans for number in curves}) > 1
    # A corner makes the best seam, and a smooth section can begin anywhere to meet it.
    lead = max(range(len(curves)), key=lambda place: len(result[curves[place]].corners))
    first = result[curves[lead]]
    if first.curve.closed and len(first.corners):
        result[curves[lead]] = replace(first, shift=float(first.corners[0]))
    for way in (curves[lead:], curves[lead::-1]):
        for before, number in pairwise(way):
            result[number] = following(result[before], result[number], by_length)
    return result


def in_given_order(sections: list[Section]) -> tuple[list[int], list[Section]]:
    """As `loft.arranged`, for sections whose order is not for their places to decide."""
    are_closed(sections)
    return list(range(len(sections))), aligned(sections)


def following(before: Section, section: Section, by_length: bool) -> Section:
    guide = _outline(before, np.array([before.shift]), by_length)[0]
    own = _outline(section, np.zeros(1), by_length)[0]
    step = own.mean(axis=0) - guide.mean(axis=0)
    guide, own = guide - guide.mean(axis=0), own - own.mean(axis=0)
    if not section.curve.closed:
        return replace(section, flip=bool(np.sum(guide * (own[::-1] - own)) > _tie(guide, own)))

    # Both should wind the same way about the step between them or, in one plane, about its normal.
    normal, own_normal = unit(area_vector(guide)), unit(area_vector(own))
    step /= lengths(step) + lengths(guide).mean() / 10 + 1e-300
    agreement = (normal @ step) * (own_normal @ step) + (normal @ own_normal) / 50
    section = replace(section, flip=bool(agreement < 0))
    if normal.any() and own_normal.any():
        guide = carried(guide, normal, -own_normal if section.flip else own_normal)

    spans = section.curve.spans
    if len(section.corners) and len(before.corners):
        shifts = section.corners.astype(float)
    elif not by_length and section.is_control_polygon and before.is_control_polygon:
        shifts = np.arange(spans, dtype=float)
    else:
        shifts = index_range(spans << _LEVELS) / (1 << _LEVELS)
    fits = np.einsum("spi,pi->s", _outline(section, shifts, by_length), guide)
    return replace(section, shift=float(shifts[np.argmax(fits >= fits.max() - _tie(guide, own))]))


def _tie(guide: Floats, own: Floats) -> float:
    return float(1e-5 * np.linalg.norm(guide) * np.linalg.norm(own))


def _outline(section: Section, shifts: Floats, by_length: bool) -> Floats:
    """(shift, probe, 3): evenly spread points of the section, read from each of the `shifts`."""
    closed = section.curve.closed
    points = with_closing_point(section.curve.sample(_LEVELS)[:, :3], closed)
    if section.is_point:
        return points[None]
    along = arc_lengths(points)
    along = along / along[-1] if by_length and along[-1] else np.linspace(0, 1, len(points))
    shares = np.linspace(0, 1, _PROBES, endpoint=not closed)
    if closed:
        starts = np.interp(shifts * (1 << _LEVELS), index_range(len(along)), along)
        shares = (starts[:, None] + (-shares if section.flip else shares)) % 1
    elif section.flip:
        shares = shares[::-1]
    return interpolated(shares.ravel(), along, points).reshape(-1, _PROBES, 3)
