"""From the crossings of wires to their junctions, without the ends that overshoot."""

from collections import Counter, defaultdict
from itertools import count, groupby, pairwise

import numpy as np

from ...arrays import Floats, Indices, Mask, as_indices, index_range
from ...geometry import lengths, row_dots, unit
from ...graphs import components
from .approaches import Approaches, drawn_together
from .junctions import Arc, Junctions, Stop
from .meetings import sines
from .wires import Wires

KINK = np.radians(20)  # A line that turns by less goes straight on.
# Where three wires cross round a triangle of this share of a usual arc, they meant one point.
_SPECK = 0.12


def joined_up(
    wires: Wires, stops: list[Stop], tolerance: float, overhang: float
) -> tuple[Junctions, list[tuple[int, int]]]:
    """Also the pairs of nodes that a border must join, where loose ends are kept.

    They are kept where they lie side by side, each longer than `overhang` of its wire.
    """
    stops = sorted(stops + (points := _on_points(wires, stops, tolerance)))
    tips, borders = _overhangs(wires, stops, tolerance, overhang)
    kept = _on_circuits(wires, stops + tips, borders + [(s.node, s.node) for s in points])
    if not kept and overhang < 1:  # Sections and one guide have nothing else.
        tips, borders = _overhangs(wires, stops, tolerance, 0.0)
        kept = _on_circuits(wires, stops + tips, borders)
    met = {stop.wire for stop in stops}
    lone = [wire for wire in np.flatnonzero(wires.closed * wires.lengths) if wire not in met]
    kept += [Stop(int(wire), 0.0, -1 - int(wire)) for wire in lone]
    kept = _with_corners(wires, _needed(wires, kept), tolerance)
    numbers = {node: number for number, node in enumerate(dict.fromkeys(s.node for s in kept))}
    kept = [stop._replace(node=numbers[stop.node]) for stop in kept]
    junctions = Junctions(kept, _arcs(wires, kept), [len(own) for own in wires.corners])
    return junctions, [(numbers[a], numbers[b]) for a, b in borders]


def stops_at(wires: Wires, crossings: Approaches, tolerance: float) -> list[Stop]:
    """In order along each wire. Crossings that are near each other on a wire make one node."""
    if not len(crossings.gaps):
        return []
    order = np.lexsort((crossings.shares.ravel(), crossings.wires.ravel()))
    on, shares, nodes = crossings.wires.ravel()[order], crossings.shares.ravel()[order], order // 2
    following, apart = _to_the_next(wires, on, shares)
    # The flatter a crossing is, the less sure is its place.
    reach = (tolerance / np.maximum(sines(wires, crossings), 0.25))[nodes]
    is_same = apart <= np.maximum(reach, reach[following])
    is_same |= _in_specks(wires, crossings, order, following, np.where(is_same, np.inf, apart))
    while True:
        first, second = np.flatnonzero(is_same), following[is_same]
        nodes = components(len(crossings.gaps), nodes[first], nodes[second])[nodes]
        groups = components(len(on), first, second)
        offsets, heads = shares - shares[groups], np.unique(groups)
        offsets -= np.round(offsets) * wires.closed[on]
        shares = shares[heads] + np.bincount(groups, offsets)[heads] / np.bincount(groups)[heads]
        on, nodes = on[heads], nodes[heads]
        # Where several have become one, that may lie on or past its neighbour.
        shares = drawn_together(wires, on, shares, nodes, np.zeros(len(on), bool))
        following, apart = _to_the_next(wires, on, shares)
        if not (is_same := (apart < tolerance / 2) & (following != index_range(len(on)))).any():
            shares = np.where(wires.closed[on], shares % 1, shares)
            return sorted(map(Stop, on.tolist(), shares.tolist(), nodes.tolist()))


def _to_the_next(wires: Wires, on: Indices, shares: Floats) -> tuple[Indices, Floats]:
    """For places in order along their wires: the one that follows each, and how far on."""
    is_last = np.append(on[1:] != on[:-1], True)
    following = np.where(is_last, np.searchsorted(on, on), index_range(len(on)) + 1)
    apart = (shares[following] + is_last - shares) * wires.lengths[on]
    return following, np.where(is_last & ~wires.closed[on], np.inf, apart)


def _in_specks(
    wires: Wires, crossings: Approaches, order: Indices, following: Indices, apart: Floats
) -> Mask:
    small = _SPECK * np.median(apart[apart < np.inf]) if (apart < np.inf).any() else 0.0
    others, found = crossings.wires.ravel()[order ^ 1], np.zeros(len(order), bool)
    places = wires.at(crossings.wires[:, 0], crossings.shares[:, 0])
    for side in np.flatnonzero(apart < small):
        pair = sorted(others[[side, following[side]]])
        closing = places[(np.sort(crossings.wires, axis=1) == pair).all(axis=1)]
        ends = places[order[[side, following[side]]] // 2]
        found[side] = (lengths(closing[:, None] - ends) < small).all(axis=1).any()
    return found


def _on_points(wires: Wires, stops: list[Stop], tolerance: float) -> list[Stop]:
    """The loose ends of guides from a closed section that lie on a section of one point."""
    found, points = [], wires.at(np.flatnonzero(wires.lengths == 0), np.zeros(1))
    rings = {stop.node for stop in stops if wires.closed[stop.wire]}
    for wire, group in groupby(stops, lambda stop: stop.wire) if len(points) else ():
        own = list(group)
        for last, end in () if wires.closed[wire] else ((own[0], 0), (own[-1], 1)):
            is_loose = (
                last.node in rings and abs(last.share - end) * wires.lengths[wire] > 3 * tolerance
            )
            if (
                is_loose
                and lengths(points - wires.at(as_indices(wire), np.array(end, float))).min()
                <= tolerance
            ):
                found.append(Stop(wire, float(end), -1 - 3 * len(wires.names) - 2 * wire - end))
    return found if len({stop.wire for stop in found}) == 1 else []


def _arcs(wires: Wires, stops: list[Stop]) -> list[Arc]:
    arcs = []
    for wire, numbers in groupby(range(len(stops)), lambda number: stops[number].wire):
        own = list(numbers)
        arcs += [Arc(a, b) for a, b in pairwise(own)]
        arcs += [Arc(own[-1], own[0], 1)] if wires.closed[wire] else []
    return arcs


def _overhangs(
    wires: Wires, stops: list[Stop], tolerance: float, overhang: float
) -> tuple[list[Stop], list[tuple[int, int]]]:
    """The tips of the loose ends that are kept, and which of their nodes are neighbours."""
    loose: defaultdict[int, list[tuple[Stop, Floats]]] = defaultdict(list)  # By their roots' nodes.
    longest: dict[int, float] = {}
    for wire, group in groupby(stops, lambda stop: stop.wire):
        own = list(group)
        longest[wire] = 0.0 if wires.closed[wire] else max(own[0].share, 1 - own[-1].share)
        for root, end in () if wires.closed[wire] else ((own[0], 0), (own[-1], 1)):
            share = abs(root.share - end)
            if share > max(overhang, 3 * tolerance / wires.lengths[wire]):
                start, onward = wires.at(
                    as_indices(wire), root.share + (end - root.share) * np.array([0, 0.2])
                )
                tip = Stop(wire, float(end), -1 - len(wires.names) - 2 * wire - end)
                loose[root.node].append((tip, unit(onward - start)))

    borders: dict[tuple[Stop, Stop], None] = {}
    for arc in _arcs(wires, stops):
        first, second = stops[arc.first], stops[arc.second]
        for (a, way_a), (b, way_b) in (
            (a, b) for a in loose[first.node] for b in loose[second.node]
        ):
            is_beside = row_dots(way_a, way_b) > 0.2 and len({a.wire, b.wire, first.wire}) == 3
            # Where the guide overshoots about as much, it is a way of drawing.
            is_meant = not overhang or 3 * longest[first.wire] < min(
                longest[a.wire], longest[b.wire]
            )
            if is_beside and is_meant:
                borders[min(a, b), max(a, b)] = None
    return sorted({tip for pair in borders for tip in pair}), [(a.node, b.node) for a, b in borders]


def _on_circuits(wires: Wires, stops: list[Stop], borders: list[tuple[int, int]]) -> list[Stop]:
    """Those that are left when dead ends have been cut off, again and again."""
    stops = sorted(stops)
    arcs = _arcs(wires, stops)
    links = [(stops[arc.first].node, stops[arc.second].node) for arc in arcs] + borders
    ends = np.unique(as_indices(links), return_inverse=True)[1].reshape(-1, 2)
    alive = index_range(len(links))
    while not (goes_on := (np.bincount(ends[alive].ravel())[ends[alive]] > 1).all(axis=1)).all():
        alive = alive[goes_on]
    used = {stop for number in alive[alive < len(arcs)] for stop in arcs[number][:2]}
    return [stop for number, stop in enumerate(stops) if number in used]


def _needed(wires: Wires, stops: list[Stop]) -> list[Stop]:
    """Without those where a wire only crossed one that is gone."""
    members = Counter(stop.node for stop in stops)
    needed = []
    for wire, group in groupby(sorted(stops), lambda stop: stop.wire):
        own = list(group)
        ends = () if wires.closed[wire] else (own[0], own[-1])
        needed += [stop for stop in own if members[stop.node] > 1 or stop in ends] or own[:1]
    return needed


def _with_corners(wires: Wires, stops: list[Stop], tolerance: float) -> list[Stop]:
    """A stop near a real corner moves onto it, and any other corner is a node of its own."""
    members, found = Counter(stop.node for stop in stops), []
    fresh = count(max(members, default=0) + 1)
    for wire, group in groupby(stops, lambda stop: stop.wire):
        own, corners, closed = list(group), wires.corners[wire], wires.closed[wire]
        if not len(corners):
            found += own
            continue
        own = [stop for stop in own if not closed or members[stop.node] > 1]
        before, after = (wires.tangents(as_indices(wire), corners + by) for by in (-0.002, 0.002))
        reach = tolerance / wires.lengths[wire]
        snaps = np.where(row_dots(before, after) < np.cos(KINK), 2 * reach, 1e-5)
        is_free = (
            closed | ((corners > own[0].share) & (corners < own[-1].share)) if own else corners < 2
        )
        for stop in own:
            apart = np.abs(corners - stop.share)
            apart = np.minimum(apart, 1 - apart) if closed else apart
            nearest = int(apart.argmin())
            is_on = apart[nearest] <= snaps[nearest] and all(
                s[::3] != (wire, nearest) for s in found[-2:]
            )
            found.append(
                stop._replace(share=float(corners[nearest]), corner=nearest) if is_on else stop
            )
            is_free &= apart > np.maximum(snaps, min(reach, 0.002))
        found += [
            Stop(wire, float(corners[n]), next(fresh), int(n)) for n in np.flatnonzero(is_free)
        ]
    return sorted(found)
