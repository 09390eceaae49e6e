"""Where the wires are joined, and the arcs between: found once, and followed through edits."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...arrays import Floats, Indices, as_indices
from ...geometry import lengths
from .approaches import drawn_together, summed
from .lines import hermite
from .wires import Wires, fault


class Stop(NamedTuple):
    """A wire's place at a node."""

    wire: int
    share: float
    node: int
    corner: int = -1  # Which of the wire's corners it is on, if any.


class Arc(NamedTuple):
    first: int  # Its stops.
    second: int
    laps: int = 0  # 1 if it passes the seam of a closed wire.


class Followed(NamedTuple):
    """The junctions as the wires now lie."""

    drawn: Floats  # (arc, point, 3), evenly spaced.
    joined: Floats  # The same, bent so that they meet.
    nodes: Floats
    gaps: Floats  # At each node, about how far its wires miss each other.
    spans: Floats  # (arc, 2): shares of their wires.


@dataclass(frozen=True)
class Junctions:
    stops: list[Stop]
    arcs: list[Arc]
    corner_counts: list[int]

    @cached_property
    def stop_wires(self) -> Indices:
        return as_indices([stop.wire for stop in self.stops])

    @cached_property
    def stop_nodes(self) -> Indices:
        return as_indices([stop.node for stop in self.stops])

    @cached_property
    def arc_stops(self) -> Indices:
        return as_indices(self.arcs)[:, :2]

    @cached_property
    def arc_wires(self) -> Indices:
        return self.stop_wires[self.arc_stops[:, 0]]

    def followed(self, wires: Wires, steps: int) -> Followed:
        on, nodes, ends = self.stop_wires, self.stop_nodes, self.arc_stops
        shares = self._shares(wires)
        spans = shares[ends]
        spans[:, 1] += [arc.laps for arc in self.arcs]
        widths, points = spans[:, 1] - spans[:, 0], wires.at(on, shares)
        self._check_order(wires, widths, points)

        # A wire that ends at a node gives way to those that pass through.
        passes = np.bincount(ends.ravel())
        weights = np.where(passes > 1, 1.0, 1e-3)[:, None]
        totals = summed(nodes, np.hstack([points * weights, weights]), 0)
        places = totals[:, :3] / totals[:, 3:]
        moves = places[nodes] - points
        gaps = np.zeros(len(places))
        np.maximum.at(gaps, nodes, lengths(moves) * np.minimum(passes, 2))

        times = np.linspace(0, 1, steps + 1)
        drawn = wires.at(self.arc_wires[:, None], spans[:, :1] + times * widths[:, None])
        changes = (moves[ends[:, 1]] - moves[ends[:, 0]]).repeat(2, axis=0)
        slopes = summed(ends.ravel(), np.column_stack([changes, widths.repeat(2)]), 0)
        slopes = (slopes[:, :3] / slopes[:, 3:])[ends] * widths[:, None, None]
        joined = drawn + hermite(times) @ np.concatenate([moves[ends], slopes], axis=1)
        return Followed(drawn, joined, places, gaps, spans)

    def _shares(self, wires: Wires) -> Floats:
        """Always from those that were found, so that no frame depends on the one before."""
        shares, held = (
            np.array([stop.share for stop in self.stops]),
            np.zeros(len(self.stops), bool),
        )
        for number, stop in ((n, stop) for n, stop in enumerate(self.stops) if stop.corner >= 0):
            corners = wires.corners[stop.wire]
            if len(corners) == self.corner_counts[stop.wire]:
                shares[number], held[number] = corners[stop.corner], True
        return drawn_together(wires, self.stop_wires, shares, self.stop_nodes, held)

    def _check_order(self, wires: Wires, widths: Floats, points: Floats) -> None:
        widths = widths * wires.lengths[self.arc_wires]
        if widths.min() > 1e-7 * widths.max():
            return
        ends, wire = self.arc_stops[widths.argmin()], self.arc_wires[widths.argmin()]
        others = np.setdiff1d(
            self.stop_wires[np.isin(self.stop_nodes, self.stop_nodes[ends])], wire
        )
        whose = f" with {wires.named(others)}" if len(others) else ""
        raise fault(
            f"The crossings of {wires.names[wire]}{whose} have changed their order: "
            "move them back, or click Find Again",
            points[ends],
        )
