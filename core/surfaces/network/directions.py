"""Which edges of a network run along its sections, and which across them."""

from collections import defaultdict
from itertools import pairwise

import numpy as np

from ...arrays import Mask, as_indices
from ...graphs import components
from .counts import opposites
from .structure import Structure
from .wires import Wires


def are_across(structure: Structure, wires: Wires) -> Mask:
    """The sections are the closed curves, or else the more numerous. A ball has no two ways."""
    count, on = len(structure.edges), structure.edge_wires
    alike = [
        (a // 2, b // 2)
        for one, other in opposites(structure.cells)
        for a, b in pairwise(one + other)
    ]
    unlike = []
    for sides in (cell.sides for cell in structure.cells):
        alike += [(a // 2, b // 2) for side in sides for a, b in pairwise(side)]
        unlike += [(sides[0][0] // 2, sides[1][0] // 2)] if len(sides) == 4 else []
    at_node: defaultdict[int, defaultdict[int, list[int]]] = defaultdict(lambda: defaultdict(list))
    for half, node in enumerate(structure.tails.tolist()):
        at_node[node][on[half // 2]].append(half // 2)
    for met in (list(own.values()) for own in at_node.values() if len(own) == 2):
        passing = [(own[0], own[1]) for own in met if len(own) == 2]
        alike += passing
        unlike += [(met[0][0], met[1][0])] if passing else []

    # Node 2e says that edge e runs along, and 2e + 1 that it runs across.
    same, other = (2 * as_indices(pairs).reshape(-1, 2) for pairs in (alike, unlike))
    links = np.concatenate([same, same + 1, other + as_indices([0, 1]), other + as_indices([1, 0])])
    along, across = components(2 * count, *links.T).reshape(-1, 2).T
    found = along > across
    for piece in np.unique(np.minimum(along, across)[along != across]):
        is_own = np.minimum(along, across) == piece
        first, second = (np.unique(on[is_own & (on >= 0) & own]) for own in (~found, found))
        merits = [(wires.closed[own].all() and len(own) > 1, len(own)) for own in (first, second)]
        found[is_own] ^= merits[1] > merits[0]
    return found
