"""What is found of a network once, and then kept through edits. docs/file-format.md has its text.

Edge e is walked from its tail as the half 2e, and from its head as 2e + 1. A face lies to the left
of its halves. An edge is a part of a carrier: an arc of a wire or, numbered after those, a strut.
"""

from __future__ import annotations

import json
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...arrays import Floats, Indices, Mask, as_indices
from ...geometry import lengths
from .junctions import Arc, Junctions, Stop


class Edge(NamedTuple):
    tail: int
    head: int
    carrier: int
    start: float = 0.0  # Shares of the carrier.
    end: float = 1.0
    length: float = 0.0  # With `bend`, as they were found, so that the counts stay.
    bend: float = 0.0
    is_across: bool = False  # It runs in the second direction.
    is_folded: bool = False  # The wires' own corners make a crease of it.


class Strut(NamedTuple):
    """A line that nobody drew: a border across loose ends, or a cut through a face."""

    tail: int
    head: int
    face: int = -1


class Face(NamedTuple):
    """What the wires enclose."""

    loop: list[int]
    is_opening: bool = False  # Nothing fills it, unless the user says so.
    is_outside: bool = False  # It is the back of a flat network, and cannot be filled.
    is_rim: bool = False  # The end of a tube, which a cap can close.
    is_lid: bool = False  # An opening that is filled, and does not continue what is round it.
    is_lifted: bool = False  # Its cells lie on a `Sheet`.


class Cell(NamedTuple):
    """A face, or a part of it, with three corners or more and none that points inward."""

    face: int
    sides: list[list[int]]

    @property
    def seam(self) -> int | None:
        """Of a tube: the first of its two sides that are one line."""
        sides = self.sides
        found = (n for n in (0, 1) if len(sides) == 4 and sides[n][0] == sides[n + 2][-1] ^ 1)
        return next(found, None)


@dataclass(frozen=True)
class Structure:
    tolerance: float
    junctions: Junctions
    struts: list[Strut]
    edges: list[Edge]
    faces: list[Face]
    cells: list[Cell]
    misses: tuple[tuple[int, float, int, float], ...] = ()  # Two wires, with a share of each.

    def __hash__(self) -> int:
        return hash(self.text)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Structure) and self.text == other.text

    @cached_property
    def text(self) -> str:
        fields = {name: getattr(self, name) for name in self.__dataclass_fields__}
        joined = fields.pop("junctions")
        fields |= {"stops": joined.stops, "arcs": joined.arcs, "corners": joined.corner_counts}
        return json.dumps(fields, separators=(",", ":"))

    @classmethod
    def from_text(cls, text: str) -> Structure:
        stored = json.loads(text)
        stops, arcs = [Stop(*own) for own in stored["stops"]], [Arc(*own) for own in stored["arcs"]]
        return cls(
            stored["tolerance"],
            Junctions(stops, arcs, stored["corners"]),
            [Strut(*own) for own in stored["struts"]],
            [Edge(*own) for own in stored["edges"]],
            [Face(*own) for own in stored["faces"]],
            [Cell(*own) for own in stored["cells"]],
            tuple(map(tuple, stored["misses"])),
        )

    @cached_property
    def tails(self) -> Indices:
        """The node that each half leaves."""
        return as_indices([edge[:2] for edge in self.edges]).ravel()

    @cached_property
    def cell_of(self) -> Indices:
        """Of each half; -1 beside an opening."""
        found = np.full(2 * len(self.edges), -1, np.int64)
        for number, cell in enumerate(self.cells):
            found[[half for side in cell.sides for half in side]] = number
        return found

    @cached_property
    def edge_wires(self) -> Indices:
        """-1 for a part of a strut."""
        wires = np.append(self.junctions.arc_wires, np.full(len(self.struts), -1, np.int64))
        return wires[[edge.carrier for edge in self.edges]]

    @cached_property
    def is_at_corner(self) -> Mask:
        """Whether each half leaves a corner of another wire than its own."""
        corners = {stop.node: stop.wire for stop in self.junctions.stops if stop.corner >= 0}
        own = zip(self.tails.tolist(), self.edge_wires.repeat(2).tolist(), strict=True)
        return np.array([corners.get(node, wire) != wire for node, wire in own], bool)

    @cached_property
    def face_edges(self) -> Indices:
        """(2, n): every edge round a face, and that face."""
        return as_indices([(h // 2, n) for n, face in enumerate(self.faces) for h in face.loop]).T

    def wires_round(self, face: int) -> list[int]:
        return sorted({int(self.edge_wires[half // 2]) for half in self.faces[face].loop} - {-1})


def nearest_faces_to(
    places: Floats, centres: Floats, among: list[int], edges: list[Edge], faces: list[Face]
) -> set[int]:
    """For each place the face whose centre is nearest, unless it lies well outside even that."""
    found = set()
    for place in places if among else ():
        gaps = lengths(centres[among] - place)
        face = among[int(gaps.argmin())]
        if gaps.min() < sum(edges[half // 2].length for half in faces[face].loop) / 6:
            found.add(face)
    return found
