"""The paper's sidewalks: each half-edge has one on its left, and they join into circuits."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Floats, Indices, index_range
from ..paths import trace_cycles


@dataclass(frozen=True)
class Circuits:
    """Counter-clockwise round the inside of a face, and clockwise round an island."""

    half_edges: Indices  # Circuit after circuit.
    starts: Indices

    @classmethod
    def traced(cls, tails: Indices, around: Indices) -> "Circuits":
        """`around` lists half-edges by their tail and then counter-clockwise, each with its twin.

        On reaching a vertex a sidewalk takes the next street clockwise, and so never crosses one.
        """
        place = np.empty(len(tails), np.int64)
        place[around] = index_range(len(around))
        firsts = np.flatnonzero(np.diff(tails[around], prepend=-1))
        clockwise = index_range(len(around)) - 1
        clockwise[firsts] = np.append(firsts[1:], len(around))[: len(firsts)] - 1
        order, starts = trace_cycles(clockwise[place[around ^ 1]])
        return cls(around[order], starts)

    def __len__(self) -> int:
        return len(self.starts)

    @cached_property
    def sizes(self) -> Indices:
        return np.diff(self.starts, append=len(self.half_edges))

    def of(self, circuit: int) -> Indices:
        return self.half_edges[self.starts[circuit] :][: self.sizes[circuit]]

    def numbers(self, half_edge_count: int) -> Indices:
        """The circuit of each half-edge."""
        numbers = np.full(half_edge_count, -1, np.int64)
        numbers[self.half_edges] = index_range(len(self)).repeat(self.sizes)
        return numbers

    def areas(self, vertices: Floats, tails: Indices) -> Floats:
        """Positive counter-clockwise."""
        if not len(self):
            return np.zeros(0)
        own = vertices.take(tails[self.half_edges[self.starts]], axis=1).repeat(self.sizes, axis=1)
        start, end = (vertices.take(tails[self.half_edges ^ n], axis=1) - own for n in (0, 1))
        return np.add.reduceat(start[0] * end[1] - start[1] * end[0], self.starts) / 2
