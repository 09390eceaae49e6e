"""Whether the curves of a loft are sections with guides, and so a network."""

from collections import Counter, defaultdict
from itertools import combinations

from .joining import stops_at
from .meetings import Meetings, sines
from .wires import Wires

LOFT_OVERHANG = 0.08  # A loft covers more of its sections than a network does.
_PLAINLY = 0.5  # The sine of an angle. Sections round a tight bend cut each other by less.


def has_guides(wires: Wires, met: Meetings) -> bool:
    """A guide leads from one curve to another; sections that only share their tips have none."""
    crossings = met.crossings.only(met.crossings.wires[:, 0] != met.crossings.wires[:, 1])
    stops = stops_at(wires, crossings.only(sines(wires, crossings) > _PLAINLY), met.tolerance)
    at_node: defaultdict[int, set[int]] = defaultdict(set)
    for stop in stops_at(wires, crossings, met.tolerance):
        at_node[stop.node].add(stop.wire)
    company: defaultdict[int, list[set[int]]] = defaultdict(list)
    for met_here in at_node.values():
        for wire in met_here:
            company[wire].append(met_here - {wire})
    crossed = Counter(stop.wire for stop in stops)
    leads = [
        wire
        for wire, others in company.items()
        if crossed[wire] > 1 and any(a.isdisjoint(b) for a, b in combinations(others, 2))
    ]
    # Rings round a bend may each cut the next, but no ring then reaches more than two.
    is_chain = wires.closed.all() and sum(
        len(set().union(*own)) for own in company.values()
    ) < 2 * len(company)
    return bool(leads) and not (
        is_chain and max(len(set().union(*own)) for own in company.values()) < 3
    )
