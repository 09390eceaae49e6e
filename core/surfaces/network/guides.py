"""Whether the curves of a loft are sections with guides, and so a network."""

from collections import Counter, defaultdict
from itertools import combinations

import numpy as np

from ...arrays import index_range
from ...errors import PlacedError
from ..ordering import stacked
from .approaches import Approaches
from .finding import found_structure
from .joining import stops_at
from .meetings import meetings, sines
from .wires import Wires

LOFT_OVERHANG = 0.08  # A loft covers more of its sections than a network does.
_PLAINLY = 0.5  # The sine of an angle. Sections round a tight bend cut each other by less.
_EXACT = 1e-3  # Of the drawing's size.
_MOST_OF_IT = 0.7


def has_guides(wires: Wires, tolerance: float) -> bool:
    """Curves that only come near each other must also make a network, as folds of cloth do not."""
    lines = wires.at(index_range(len(wires.names))[:, None], np.linspace(0, 1, 65))
    if np.count_nonzero(wires.lengths) < 3 or (not tolerance and stacked(list(lines))):
        return False
    met = meetings(wires, tolerance)
    sure = met.crossings.only(met.crossings.gaps <= (tolerance or _EXACT * wires.size))
    if _any_leads_on(wires, sure, min(met.tolerance, tolerance or _EXACT * wires.size)):
        return True
    if not _any_leads_on(wires, met.crossings, met.tolerance):
        return False
    try:
        structure = found_structure(wires, met, LOFT_OVERHANG)
    except PlacedError:
        return False
    edges = zip(
        structure.edges, structure.edge_wires, structure.cell_of.reshape(-1, 2), strict=True
    )
    used = sum(edge.length for edge, wire, cells in edges if wire >= 0 and cells.max() >= 0)
    return bool(used > _MOST_OF_IT * wires.lengths.sum())


def _any_leads_on(wires: Wires, crossings: Approaches, tolerance: float) -> bool:
    """A guide leads from one curve to another; sections that only share their tips have none."""
    crossings = crossings.only(crossings.wires[:, 0] != crossings.wires[:, 1])
    at_node: defaultdict[int, set[int]] = defaultdict(set)
    for stop in stops_at(wires, crossings, tolerance):
        at_node[stop.node].add(stop.wire)
    company: defaultdict[int, list[set[int]]] = defaultdict(list)
    for met_here in at_node.values():
        for wire in met_here:
            company[wire].append(met_here - {wire})
    partners = [len(set().union(*others)) for others in company.values()]
    if wires.closed.all() and max(partners, default=0) < 3 and sum(partners) < 2 * len(partners):
        return False  # Rings round a bend, each of which cuts the next.
    plain = crossings.only(sines(wires, crossings) > _PLAINLY)
    crossed = Counter(stop.wire for stop in stops_at(wires, plain, tolerance))
    return any(
        crossed[wire] > 1 and any(a.isdisjoint(b) for a, b in combinations(others, 2))
        for wire, others in company.items()
    )
