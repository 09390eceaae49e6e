"""From the density that the user asks for to the segments of every edge."""

from typing import NamedTuple

import numpy as np

from ...arrays import Floats, Indices, Mask, as_indices
from ...checks import checked_levels, refuse_oversize
from ...curves.polylines import anchor_columns
from ...packing import edge_keys
from ..rows import Density
from .counts import Counts, balanced, strips
from .structure import Structure

_SOLVED_LEVELS = 3  # More are had by doubling.


class Densities(NamedTuple):
    """In the first direction, and in the second."""

    along: Density
    across: Density
    is_total: bool = False  # Exact segments are of a whole curve, and not of each side of a cell.

    @classmethod
    def by_levels(cls, levels: int) -> "Densities":
        return cls(Density(levels), Density(levels))


def counts_for(structure: Structure, densities: Densities) -> Counts:
    cells, edges = structure.cells, structure.edges
    strip, sizes = strips(cells, len(edges)), np.array([edge.length for edge in edges])
    sides = [as_indices(side) // 2 for cell in cells for side in cell.sides]
    side_sizes = np.array([sizes[side].sum() for side in sides])
    ordered = np.sort(side_sizes)  # By length, so that a small detail does not refine all the rest.
    usual = ordered[np.searchsorted(np.cumsum(ordered, dtype=float), ordered.sum() / 3)]
    mean_sizes = np.bincount(strip, sizes)[strip] / np.bincount(strip)[strip]
    bends = _most_in(strip, np.array([edge.bend for edge in edges]))
    by_level = np.maximum(np.minimum(mean_sizes / usual, 8), bends / (np.pi / 2))
    by_side = np.ones(len(edges))
    for side, size in zip(sides, side_sizes, strict=True):
        by_side[side] = np.minimum(by_side[side], sizes[side] / size)
    by_side = -_most_in(strip, -by_side)

    both, is_across = densities[:2], np.array([edge.is_across for edge in edges], bool)
    levels = [checked_levels(own.levels) for own in both]
    doubled = 0 if any(own.segments for own in both) else max(min(levels) - _SOLVED_LEVELS, 0)
    wanted = np.zeros(len(edges))
    for density, is_own in zip(both, (~is_across, is_across), strict=True):
        own = by_level * 2.0 ** (density.levels - doubled)
        if density.segments:
            own = by_side * density.segments
        if density.segments and densities.is_total and is_own.any():
            own = _shared_out(structure, strip, mean_sizes, is_own, density.segments)
        wanted[is_own] = own[is_own]
    # A loop of one edge needs three segments to enclose anything, and one of two needs two on each.
    tails, heads = structure.tails.reshape(-1, 2).T
    keys = np.unique(edge_keys(tails, heads), return_inverse=True)[1]
    least = np.where(tails == heads, 3.0, np.minimum(np.bincount(keys)[keys], 2))
    wanted = _most_in(strip, np.maximum(wanted, least))
    areas = (
        wanted[as_indices(cell.sides[0]) // 2].sum() * wanted[as_indices(cell.sides[1]) // 2].sum()
        for cell in cells
    )
    refuse_oversize(int(sum(areas) * 4.0**doubled), "lower the levels or the segments")
    counts = balanced(cells, wanted)
    assert counts  # The structure has been tried.
    return counts.times(1 << doubled)


def longest_wire(structure: Structure, is_own: Mask) -> Indices:
    """The edges of the one that has most of these."""
    wires = structure.edge_wires
    return np.flatnonzero(
        is_own & (wires == np.bincount(wires[is_own & (wires >= 0)], minlength=1).argmax())
    )


def _shared_out(
    structure: Structure, strip: Indices, sizes: Floats, is_own: Mask, total: int
) -> Floats:
    edges = longest_wire(structure, is_own)
    found = sizes * total / max(sizes[edges].sum(), 1e-300)
    # A triangle with two equal sides needs an even third.
    step = 1 + (
        total % 2 == 0
        and total >= 2 * len(edges)
        and any(len(c.sides) != 4 for c in structure.cells)
    )
    if total >= len(edges) > 0:
        stops = np.cumsum([0.0, *sizes[edges]], dtype=float)
        found[strip[edges]] = step * np.diff(anchor_columns(stops, total // step))
    return found[strip]


def _most_in(groups: Indices, values: Floats) -> Floats:
    most = values.copy()
    np.maximum.at(most, groups, values)
    return most[groups]
