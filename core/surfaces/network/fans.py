"""The order of the edges round each node, which is all that it takes to tell the faces."""

import heapq
import math
from collections import defaultdict
from itertools import combinations, pairwise

import numpy as np

from ...arrays import Floats, as_indices, index_range
from ...geometry import area_vector, carried, lengths, unit
from ...paths import trace_cycles
from .draft import Draft
from .tours import tour
from .wires import Wires, fault

_STRAIGHT_ON = -np.cos(np.radians(20))
_FIN = np.sin(np.radians(35))


class Fans:
    """Every node's halves, counter-clockwise as seen from one side of the whole surface."""

    def __init__(self, draft: Draft, wires: Wires) -> None:
        self._draft, self._wires = draft, wires
        halves = index_range(2 * len(draft.edges))
        self.lines = draft.points(halves, np.linspace(0, 1, 17))
        steps = unit(np.diff(self.lines, axis=1))
        self.ways = unit(1.5 * steps[:, 0] - 0.5 * steps[:, 1])
        # (half, 3, 3): what carrying a vector along it, with the least twist, does to the axes.
        self._carrying = np.broadcast_to(np.eye(3), (len(halves), 3, 3))
        path = [self.ways, *steps.swapaxes(0, 1), -self.ways[halves ^ 1]]
        for before, after in pairwise(path):
            self._carrying = carried(self._carrying, before[:, None], after[:, None])

        self.around: defaultdict[int, list[int]] = defaultdict(list)
        for half in halves.tolist():
            self.around[draft.tail(half)].append(half)
        self.normals = np.zeros((len(halves), 3))  # At the tail of each half; 0 in a lone loop.
        near = self._seen_from_near()
        for fan in self.around.values():
            if len(fan) > 2:
                check_junction(
                    wires, [draft.wire(half) for half in fan], self.ways[fan], self.lines[fan[0], 0]
                )
                fan[:] = [fan[place] for place in tour(near[fan])]
                self.normals[fan] = unit(area_vector(near[fan]))
        self._face_one_way()

    def valence(self, half: int) -> int:
        return len(self.around[self._draft.tail(half)])

    def is_flat(self, half: int) -> bool:
        """Whether its tail is a junction whose edges all lie in a plane."""
        fan = self.around[self._draft.tail(half)]
        return len(fan) > 2 and bool(np.abs(self.ways[fan] @ self.normals[half]).max() < 0.25)

    def loops(self) -> list[list[int]]:
        successor = np.empty(len(self.ways), np.int64)
        for fan in self.around.values():
            successor[as_indices(fan) ^ 1] = [fan[-1], *fan[:-1]]
        order, starts = trace_cycles(successor)
        return [loop.tolist() for loop in np.split(order, starts[1:])]

    def _seen_from_near(self) -> Floats:
        """Each half's direction to where it is as far from its node as the others there."""
        sizes = np.array([edge.length for edge in self._draft.edges]).repeat(2)
        shares = np.empty(len(sizes))
        for fan in self.around.values():
            shares[fan] = sizes[fan].min() / sizes[fan] / 12
        near = self._draft.points(index_range(len(sizes)), shares[:, None])
        return unit(near[:, 0] - self.lines[:, 0])

    def _chain(self, half: int) -> tuple[list[int], Floats]:
        """The halves from a junction to the next, and the way to the left at every node."""
        halves, lefts = [half], [unit(np.cross(self.normals[half], self.ways[half]))]
        while True:
            left, back = lefts[-1] @ self._carrying[half], half ^ 1
            if self.valence(back) != 2:
                return halves, np.array([*lefts, left])
            half = sum(self.around[self._draft.tail(back)]) - back
            halves.append(half)
            lefts.append(carried(left, -self.ways[back], self.ways[half]))

    def _face_one_way(self) -> None:
        """Turn fans over until neighbours agree, going first by those that are surest of it."""
        tail = self._draft.tail
        chains = {h: self._chain(h) for fan in self.around.values() if len(fan) > 2 for h in fan}
        signs: dict[int, float] = {}
        for start in chains:
            waiting = [(-2.0, start, 1.0)]
            while waiting:
                doubt, half, sign = heapq.heappop(waiting)
                if tail(half) in signs:
                    if sign != signs[tail(half)] and -1.5 < doubt < -0.7:
                        self._refuse_one_sided(half)
                    continue
                signs[tail(half)] = sign
                for halves, lefts in (chains[own] for own in self.around[tail(half)]):
                    if halves[-1] ^ 1 not in chains:  # It ends in a tip.
                        continue
                    agreement = -float(lefts[-1] @ chains[halves[-1] ^ 1][1][0])
                    heapq.heappush(
                        waiting,
                        (-abs(agreement), halves[-1] ^ 1, math.copysign(1, sign * agreement)),
                    )
        for half, (halves, lefts) in chains.items():
            self.normals[halves[1:]] = np.cross(self.ways[halves[1:]], lefts[1:-1])
            self.normals[halves] *= signs[tail(half)]
        for node in (node for node, sign in signs.items() if sign < 0):
            self.around[node].reverse()

    def _refuse_one_sided(self, half: int) -> None:
        met = [self._draft.wire(own) for own in self.around[self._draft.tail(half)]]
        raise fault(
            f"A surface through {self._wires.named(met)} would come back to itself upside down: "
            "remove a curve, or add one where it twists",
            self.lines[half, 0],
        )


def check_junction(wires: Wires, met: list[int], ways: Floats, place: Floats) -> None:
    """Two lines that cross give a surface its plane there, which no third can leave."""
    if len(ways) < 5:
        return
    through = [a for a, b in combinations(ways, 2) if a @ b < _STRAIGHT_ON]
    normals = np.array([np.cross(a, b) for a, b in combinations(through, 2)]).reshape(-1, 3)
    if lengths(normals).max(initial=0) <= 0.5:
        return
    if np.abs(ways @ unit(normals[lengths(normals).argmax()])).max() > _FIN:
        raise fault(
            f"No surface can pass through {wires.named(met)} "
            "where they meet, since one stands up from the others: remove it, or lay it flat",
            place,
        )
