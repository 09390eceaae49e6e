"""A structure while it is being found, whose edges can still be split."""

from dataclasses import dataclass, field

import numpy as np

from ...arrays import Floats, Indices, as_indices
from ...geometry import lengths, row_dots, unit
from .junctions import Junctions
from .lines import points_on
from .structure import Edge, Face, Strut
from .struts import with_struts

_MEASURED = np.linspace(0, 1, 65)


@dataclass
class Draft:
    junctions: Junctions
    arcs: Floats  # (arc, point, 3)
    struts: list[Strut] = field(default_factory=list)
    edges: list[Edge] = field(default_factory=list)
    faces: list[Face] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.carriers = self.arcs
        self.node_count = int(self.junctions.stop_nodes.max()) + 1
        ends = self.junctions.stop_nodes[self.junctions.arc_stops].tolist()
        self.edges = [Edge(tail, head, arc) for arc, (tail, head) in enumerate(ends)]

    def tail(self, half: int) -> int:
        return self.edges[half // 2].head if half % 2 else self.edges[half // 2].tail

    def wire(self, half: int) -> int:
        """-1 on a strut."""
        carrier = self.edges[half // 2].carrier
        return int(self.junctions.arc_wires[carrier]) if carrier < len(self.arcs) else -1

    def points(self, halves: list[int] | Indices, shares: Floats) -> Floats:
        """(half, share, 3)"""
        parts = np.array([self.edges[half // 2][2:5] for half in halves], float)
        shares = np.where(as_indices(halves)[:, None] % 2, 1 - shares, shares)
        on_carriers = parts[:, 1:2] + shares * (parts[:, 2:] - parts[:, 1:2])
        return points_on(self.carriers, as_indices(parts[:, :1]), on_carriers)

    def add_strut(self, strut: Strut) -> int:
        """The half that runs its way. It is a straight line until `reshape`."""
        ends = [self._place(node) for node in strut[:2]]
        self.struts.append(strut)
        self.edges.append(
            Edge(
                strut.tail, strut.head, len(self.carriers), length=float(lengths(ends[1] - ends[0]))
            )
        )
        line = np.linspace(ends[0], ends[1], self.carriers.shape[1])
        self.carriers = np.concatenate([self.carriers, line[None]])
        return 2 * len(self.edges) - 2

    def split(self, half: int, share: float, loops: list[list[int]]) -> int:
        """Puts a node on a half, in the faces and these loops. Returns the half that leaves it."""
        number, share = half // 2, 1 - share if half % 2 else share
        edge, added = self.edges[number], len(self.edges)
        middle = edge.start + share * (edge.end - edge.start)
        self.edges[number] = edge._replace(
            head=self.node_count, end=middle, length=share * edge.length, bend=share * edge.bend
        )
        self.edges.append(
            edge._replace(
                tail=self.node_count,
                start=middle,
                length=(1 - share) * edge.length,
                bend=(1 - share) * edge.bend,
            )
        )
        self.node_count += 1
        for loop in [*loops, *(face.loop for face in self.faces)]:
            if 2 * number in loop:
                loop.insert(loop.index(2 * number) + 1, 2 * added)
            if 2 * number + 1 in loop:
                loop.insert(loop.index(2 * number + 1), 2 * added + 1)
        return half if half % 2 else 2 * added

    def reshape(self) -> None:
        """Give the struts their shape, and measure every edge."""
        self.carriers, _ = with_struts(self.arcs, self.struts, self.edges, self.faces)
        steps = np.diff(self.points(list(range(0, 2 * len(self.edges), 2)), _MEASURED), axis=1)
        turns = np.arccos(np.clip(row_dots(unit(steps[:, 1:]), unit(steps[:, :-1])), -1, 1))
        # A tight bend asks for as many segments as the even one whose chords stray as far.
        bends = np.maximum(
            turns.sum(axis=1) * 64 / 63,
            np.sqrt(64 * turns.max(axis=1) * np.pi / 2) * (turns.max(axis=1) > 0.15),
        )
        measures = zip(self.edges, lengths(steps).sum(axis=1), bends, strict=True)
        self.edges = [
            edge._replace(length=float(f"{length:.6g}"), bend=round(float(bend), 3))
            for edge, length, bend in measures
        ]

    def _place(self, node: int) -> Floats:
        half = next(
            2 * n + (edge.tail != node) for n, edge in enumerate(self.edges) if node in edge[:2]
        )
        return self.points([half], np.zeros(1))[0, 0]
