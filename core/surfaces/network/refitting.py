"""Finding the junctions again on wires that were reversed, or turned about their own axis."""

from contextlib import suppress

import numpy as np

from ...arrays import as_indices, index_range
from ...errors import PlacedError
from ...geometry import lengths
from .approaches import summed
from .junctions import Followed, Junctions
from .wires import Wires

_STARTS = 72


def followed_anyhow(
    junctions: Junctions, wires: Wires, steps: int, tolerance: float
) -> tuple[Wires, Followed]:
    """With the wires as they had to be read. They are turned only if they no longer meet."""
    try:
        plain = junctions.followed(wires, steps)
    except PlacedError:
        if (turned := _refitted(junctions, wires)) is wires:
            raise
        return turned, junctions.followed(turned, steps)
    if plain.gaps.max() > 3 * tolerance and (turned := _refitted(junctions, wires)) is not wires:
        with suppress(PlacedError):
            if (other := junctions.followed(turned, steps)).gaps.sum() < plain.gaps.sum() / 2:
                return turned, other
    return wires, plain


def _refitted(junctions: Junctions, wires: Wires) -> Wires:
    """The worst wire first, each to where its stops are nearest to those of the others."""
    on, nodes = junctions.stop_wires, junctions.stop_nodes
    shares, others = (
        np.array([stop.share for stop in junctions.stops]),
        np.bincount(nodes)[nodes] - 1,
    )
    left = set(on[others > 0].tolist())
    while left:
        points = wires.at(on, shares)
        aims = (summed(nodes, points, 0)[nodes] - points) / np.maximum(others, 1)[:, None]
        misses = np.bincount(on, lengths(aims - points) * (others > 0))
        wire = max(left, key=lambda own: misses[own] / np.count_nonzero(on == own))
        left.remove(wire)
        starts = index_range(_STARTS) / _STARTS
        ways, starts = (
            (np.repeat([1.0, -1.0], _STARTS), np.tile(starts, 2))
            if wires.closed[wire]
            else (-np.ones(1), np.ones(1))
        )
        is_own = (on == wire) & (others > 0)
        tried = wires.at(as_indices(wire), ways[:, None] * shares[is_own] + starts[:, None])
        costs = lengths(tried - aims[is_own]).sum(axis=1)
        if costs.min() >= misses[wire] / 2:
            break
        wires = wires.turned(wire, ways[costs.argmin()], starts[costs.argmin()])
    return wires
