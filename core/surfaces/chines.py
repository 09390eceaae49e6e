"""Which corner of a section continues which corner of its neighbour."""

from itertools import pairwise

import numpy as np

from ..arrays import Floats, Indices, as_indices, index_range


def chines(stops: list[Floats]) -> tuple[Floats, list[Indices]]:
    """From each section's corners, as rising shares of its length with 0 and 1 at the ends.

    There are as many chines as the most corners of any. Returns where they run on average, and
    the chine of each corner.
    """
    lead = int(np.argmax([len(own) for own in stops]))
    places, chosen = list(stops), [index_range(len(own)) for own in stops]
    for way in (range(lead, len(stops)), range(lead, -1, -1)):
        for before, number in pairwise(way):
            own = chosen[number] = _nearest_in_order(stops[number], places[before])
            places[number] = np.interp(places[before], places[before][own], stops[number])
    telling = [where for where, own in zip(places, stops, strict=True) if len(own) > 2]
    return np.mean(telling or places, axis=0), chosen


def _nearest_in_order(own: Floats, guide: Floats) -> Indices:
    """A place in `guide` for each of `own`, rising, with the least squared distance in all."""
    if len(own) == len(guide):
        return index_range(len(own))
    costs = (own[:, None] - guide) ** 2
    costs[0, 1:] = np.inf
    for before, row in pairwise(costs):
        row += np.concatenate([[np.inf], np.minimum.accumulate(before)[:-1]])
    chosen = [len(guide) - 1]
    for row in costs[-2::-1]:
        chosen.append(int(row[: chosen[-1]].argmin()))
    return as_indices(chosen[::-1])
