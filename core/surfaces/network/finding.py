"""Finding the structure of a network, or the reason why it has none."""

from collections import Counter
from dataclasses import replace
from itertools import combinations

import numpy as np

from ...arrays import Floats, as_indices
from ...errors import PlacedError
from ...geometry import lengths, onto_segments
from .counts import balanced
from .cuts import cells_of
from .density import Densities
from .directions import are_across
from .draft import Draft
from .faces import Turn, traced
from .facing import facing_outward
from .fans import Fans, check_junction
from .frame import Frame
from .joining import joined_up, stops_at
from .junctions import Followed, Junctions, Stop
from .layout import Layout
from .meetings import Meetings, running_along
from .shaping import filled
from .structure import Cell, Structure, Strut, nearest_faces_to
from .wires import Wires, fault

OVERHANG = 0.2  # Of its wire: a loose end that is longer was meant to be covered.


def found_structure(
    wires: Wires, met: Meetings, overhang: float = OVERHANG, lids: Floats | None = None
) -> Structure:
    """`lids` are places in the middle of openings that are to be filled."""
    if met.overlap:
        raise met.overlap
    stops = stops_at(wires, met.crossings, met.tolerance)
    junctions, borders = joined_up(wires, stops, met.tolerance, overhang)
    if not junctions.arcs:
        raise _why_nothing(wires, met, stops)
    followed = _first_followed(junctions, wires)
    draft = Draft(junctions, followed.joined)
    tolerance = max(
        met.tolerance, float(followed.gaps.max()) / 2
    )  # Crossings may have been merged.
    for tail, head in borders:
        draft.add_strut(Strut(tail, head))
    draft.reshape()
    fans = Fans(draft, wires)
    _refuse_slivers(draft, fans, wires, met.tolerance)
    draft.faces, turns = traced(draft, fans)
    _drop_strays(draft, wires, stops)
    misses = tuple(
        (a, s, b, t)
        for (a, b), (s, t) in zip(
            met.misses.wires.tolist(), met.misses.shares.tolist(), strict=True
        )
    )

    def as_it_is(cells: list[Cell]) -> Structure:
        return Structure(
            tolerance, junctions, draft.struts, draft.edges, draft.faces, cells, misses=misses
        )

    chosen = _faces_to_fill(draft, fans, lids)
    if not chosen:
        raise _why_nothing(wires, met, stops)
    for face in chosen:
        _refuse_missed_crossing(draft, wires, draft.faces[face].loop, turns)
    cells, folded = cells_of(draft, turns, chosen)
    for face in folded[:1]:
        raise fault(
            f"The cell between {wires.named(as_it_is([]).wires_round(face))} would fold over "
            "itself: draw a curve across it",
            draft.points(draft.faces[face].loop, np.array([0.25, 0.75])),
        )
    draft.reshape()
    if balanced(cells, np.ones(len(draft.edges))) is None:  # Its T-junctions wind round for ever.
        cells = [Cell(c.face, [[half] for side in c.sides for half in side]) for c in cells]
    return _finished(as_it_is(cells), wires)


def _finished(structure: Structure, wires: Wires) -> Structure:
    """With the directions and creases of its edges, and facing outward."""
    layout = Layout(structure, Densities.by_levels(2))
    vertices, is_folded = filled(Frame(layout, wires))
    marks = zip(
        structure.edges, are_across(structure, wires).tolist(), is_folded.tolist(), strict=True
    )
    edges = [edge._replace(is_across=across, is_folded=folded) for edge, across, folded in marks]
    return facing_outward(replace(structure, edges=edges), layout, vertices)


def _faces_to_fill(draft: Draft, fans: Fans, lids: Floats | None) -> list[int]:
    faces = draft.faces
    chosen = {number for number, face in enumerate(faces) if not face.is_opening}
    if lids is not None and len(lids):
        centres = np.array([fans.lines[face.loop].mean(axis=(0, 1)) for face in faces])
        openings = [n for n, face in enumerate(faces) if face.is_opening and not face.is_outside]
        chosen |= nearest_faces_to(lids, centres, openings, draft.edges, faces)
    return sorted(chosen)


def _drop_strays(draft: Draft, wires: Wires, stops: list[Stop]) -> None:
    """A closed curve that meets no other is filled only if it is the only curve."""
    at_nodes = Counter(stop.node for stop in stops)
    own_stops = Counter((stop.node, stop.wire) for stop in stops)
    in_company = {s.wire for s in stops if own_stops[s.node, s.wire] < at_nodes[s.node]}
    for number, face in enumerate(draft.faces) if np.count_nonzero(wires.lengths) > 1 else ():
        if in_company.isdisjoint(map(draft.wire, face.loop)):
            draft.faces[number] = face._replace(is_opening=True)


def _first_followed(junctions: Junctions, wires: Wires) -> Followed:
    try:
        return junctions.followed(wires, 64)
    except PlacedError as error:
        places = np.array(error.places)
        near = lengths(
            wires.at(junctions.stop_wires, np.array([s.share for s in junctions.stops])) - places[0]
        )
        met = wires.named(junctions.stop_wires[near.argsort()[:4]])
        raise fault(
            f"{met} cross too closely to tell in which order: move them apart", places
        ) from error


def _refuse_slivers(draft: Draft, fans: Fans, wires: Wires, tolerance: float) -> None:
    for fan in fans.around.values():
        for a, b in combinations(fan, 2):
            is_pair = (
                draft.tail(a ^ 1) == draft.tail(b ^ 1) and min(draft.wire(a), draft.wire(b)) >= 0
            )
            if is_pair and lengths(fans.lines[a] - fans.lines[b]).max() <= tolerance:
                raise running_along(
                    wires, as_indices([draft.wire(a), draft.wire(b)]), fans.lines[a]
                )


def _refuse_missed_crossing(
    draft: Draft, wires: Wires, loop: list[int], turns: dict[int, Turn]
) -> None:
    """A face that lies on both sides of a wire is a tube with a seam, or else two wires miss."""
    twice = [half for half in loop if half ^ 1 in loop and not half % 2 and draft.wire(half) >= 0]
    if len(twice) < 2 or sum(turns[half] is Turn.CORNER for half in loop) <= 4:
        return
    lines = draft.points(twice, np.linspace(0, 1, 33))
    ends = [{draft.tail(half), draft.tail(half ^ 1)} for half in twice]
    pairs = [(a, b) for a, b in combinations(range(len(twice)), 2) if not ends[a] & ends[b]]
    if pairs:
        a, b = min(pairs, key=lambda pair: _nearest(*lines[list(pair)])[0])
        raise _missing(
            wires, draft.wire(twice[a]), draft.wire(twice[b]), _nearest(lines[a], lines[b])[1]
        )


def _why_nothing(wires: Wires, met: Meetings, stops: list[Stop]) -> PlacedError:
    """The widest-open fault, or else the nearest miss of a loose end."""
    drawn = np.flatnonzero(wires.lengths)
    lines = wires.at(drawn[:, None], np.linspace(0, 1, 129))
    if len(drawn) == 1:
        return fault(
            f"{wires.named(drawn)} is open, and no other curve closes it", lines[0, [0, -1]]
        )
    for node in {stop.node for stop in stops}:
        on, shares = (
            as_indices([s.wire for s in stops if s.node == node]),
            np.array([s.share for s in stops if s.node == node]),
        )
        ways = wires.tangents(on, shares)[(shares % 1 > 0) | wires.closed[on]]
        check_junction(
            wires, on.tolist(), np.concatenate([ways, -ways]), wires.at(on[:1], shares[:1])
        )
    misses = []
    for own, wire in enumerate(drawn[:64].tolist()):
        met_at = [stop.share for stop in stops if stop.wire == wire]
        is_loose = [not met_at or min(abs(end - s) for s in met_at) > 0.25 for end in (0, 1)]
        loose = lines[own, ::4] if not met_at else lines[own, [0, -1]][is_loose]
        for other in (n for n in range(len(drawn)) if n != own and len(loose)):
            misses.append((*_nearest(loose, lines[other]), wire, int(drawn[other])))
    if not misses:
        return fault(
            f"{wires.named(drawn)} enclose nothing: draw a curve that closes a cell", lines[:, 64]
        )
    _, places, first, second = min(misses, key=lambda miss: miss[0])
    return _missing(wires, first, second, places)


def _nearest(points: Floats, line: Floats) -> tuple[float, Floats]:
    shares, gaps = onto_segments(points[:, None], line[:-1], line[1:])
    own, at = np.unravel_index(gaps.argmin(), gaps.shape)
    return float(gaps[own, at]), np.array(
        [points[own], line[at] + shares[own, at] * (line[at + 1] - line[at])]
    )


def _missing(wires: Wires, first: int, second: int, places: Floats) -> PlacedError:
    what = "do not meet, but miss" if first != second else "misses itself"
    return fault(
        f"{wires.named([first, second])} {what} by {lengths(places[1] - places[0]):.3g}: "
        "close the gap, or raise the tolerance",
        places,
    )
