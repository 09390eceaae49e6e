"""Where a face has its corners, and whether it was meant to be filled."""

from collections import Counter
from enum import Enum, auto

import numpy as np

from ...arrays import Floats, as_indices
from ...geometry import area_vector, plane_axes, row_dots, unit
from .draft import Draft
from .fans import Fans
from .joining import KINK
from .structure import Face


class Turn(Enum):
    """What the outline of a face does at a node."""

    STRAIGHT = auto()
    CORNER = auto()
    REFLEX = auto()  # A corner that points into the face.
    FOLD = auto()  # A kink that goes out of the surface, as at a chine.


def traced(draft: Draft, fans: Fans) -> tuple[list[Face], dict[int, Turn]]:
    """The faces, and the turn at the tail of every half. A loop by itself has only one face."""
    faces: list[Face] = []
    turns: dict[int, Turn] = {}
    edges_of = Counter(draft.wire(2 * number) for number in range(len(draft.edges)))
    for loop in fans.loops():
        is_lone = all(fans.valence(half) == 2 for half in loop)
        if is_lone and loop[0] % 2:
            continue
        normal = unit(area_vector(fans.lines[loop, :-1].reshape(-1, 3)))
        own = _turns(draft, fans, loop, normal, is_lone)
        turns |= dict(zip(loop, own, strict=True))
        if is_lone:
            faces.append(Face(loop))
            continue
        wires = {draft.wire(half) for half in loop}
        is_ring = len(wires) == 1 and edges_of[min(wires)] == len(loop) and min(wires) >= 0
        facing = fans.normals[loop] @ normal
        # A ring is the end of a tube, unless it is a polygon that lies in the surface.
        is_ring &= not (own.count(Turn.CORNER) > 2 and facing.min() > 0.7)
        is_opening = is_ring or _is_opening(fans, loop, own, facing)
        is_lid = is_opening and facing.min() < 0.7
        is_outside = is_opening and bool(facing.mean() < (-0.95 if is_ring else -0.7))
        faces.append(Face(loop, is_opening, is_outside, is_ring and not is_outside, bool(is_lid)))
    return faces, turns


def _turns(draft: Draft, fans: Fans, loop: list[int], normal: Floats, is_lone: bool) -> list[Turn]:
    halves = as_indices(loop)
    backs = np.roll(halves, 1) ^ 1
    axes, cosines = (
        np.cross(fans.ways[halves], fans.ways[backs]),
        -row_dots(fans.ways[halves], fans.ways[backs]),
    )
    valences = as_indices([fans.valence(half) for half in loop])
    is_one_wire = np.array(
        [draft.wire(a) == draft.wire(b) for a, b in zip(halves, backs, strict=True)]
    )
    # Two wires that cross at a slant still make four corners.
    is_straight = cosines > np.where(is_one_wire | (valences < 4), np.cos(KINK), np.cos(KINK / 4))
    in_outline = unit(axes) @ normal
    by_half, by_back = (row_dots(unit(axes), fans.normals[own]) for own in (halves, backs))
    in_surface = np.where(np.abs(by_half) > np.abs(by_back), by_half, by_back)

    # A fold turns about an axis that lies in the surface, by the outline and by the junctions.
    is_tube = len(set(halves // 2)) < len(loop)  # Its outline has no normal to speak of.
    is_carried = (valences == 2) & (not is_lone)
    has_its_corners = np.count_nonzero(~is_straight & ~is_one_wire) >= 4
    is_fold = np.where(
        is_carried,
        ((np.abs(in_surface) < 0.7) | (has_its_corners & is_one_wire))
        & (is_tube | (np.abs(in_outline) < 0.6)),
        is_one_wire & (is_tube | (np.abs(in_outline) < 0.35)),
    )
    is_fold &= ~is_straight & (valences > 1)
    if np.count_nonzero(~is_straight & ~is_fold) < (3 if is_lone else 2):
        is_fold[:] = False
    # The outline knows best, but for that of the outside, which runs the other way round.
    is_inside = (
        np.count_nonzero((valences > 2) & ~is_straight & (in_surface > 0) & (in_outline > 0)) > 2
    )
    inward = np.where(is_lone | is_inside | (np.abs(in_surface) < 0.35), in_outline, in_surface)
    inward = np.where(valences > 2, in_surface, inward)
    is_reflex = (inward < np.where(valences > 2, 0, -0.35)) & (cosines > -0.999)
    if is_lone and np.count_nonzero(~is_straight) > 2 and is_reflex[~is_straight].all():
        is_reflex[:] = False  # More than half a tube.
    kinds = np.argmax([is_straight, is_fold, is_reflex, np.ones(len(loop), bool)], axis=0)
    return [(Turn.STRAIGHT, Turn.FOLD, Turn.REFLEX, Turn.CORNER)[kind] for kind in kinds]


def _is_flat(points: Floats) -> bool:
    _, width, thickness = np.ptp(points @ plane_axes(points).T, axis=0)
    return bool(thickness < width / 4)


def _is_opening(fans: Fans, loop: list[int], turns: list[Turn], facing: Floats) -> bool:
    """Whether the surface, carried on past the face's outline, would lead away from it."""
    corners = [half for half, turn in zip(loop, turns, strict=True) if turn is Turn.CORNER]
    is_tube = len({half // 2 for half in loop}) < len(loop)
    if facing.mean() < -0.5 and not is_tube and _is_flat(fans.lines[loop].reshape(-1, 3)):
        return True  # The outside of a flat network, however its corners point.
    if Turn.REFLEX not in turns and sum(fans.is_flat(half) for half in corners) >= 4:
        return False
    is_well_cornered = sum(fans.valence(half) > 2 for half in corners) > 2
    telling = [
        turn in (Turn.REFLEX, Turn.STRAIGHT)
        if fans.valence(half) > 2
        else turn is Turn.REFLEX and not is_well_cornered
        for half, turn in zip(loop, turns, strict=True)
    ]
    return not corners or bool(facing[telling].min(initial=1) < 0.3)
