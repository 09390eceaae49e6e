"""The faces of an arrangement of segments, by the paper's circuits and their inclusion tree."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats, Indices, Mask, index_range, running_total
from ..checks import finite_points, positive
from ..errors import InputError
from ..graphs import depths, roots
from .circuits import Circuits
from .gaps import bridges
from .islands import islands
from .splitting import Network, split
from .streets import Streets, meetings


def arrange(segments: ArrayLike, gap: float = 0.0) -> "Arrangement":
    """The faces that the (n, 2, 2) `segments` cut the plane into.

    They may cross, overlap, repeat or have no length. The topology is exact for the coordinates
    as given. Each loose end within `gap` of another, or else of an edge, is joined to it.
    """
    checked = _checked(segments)
    positive(gap, "The gap", allow_zero=True)
    found = Arrangement(checked, len(checked))
    if not gap or not len(found.loose_ends):
        return found
    carriers = np.array(found.streets.ends(found.network.streets))
    joins = bridges(found.vertices.T, found.edges, carriers, gap)
    return Arrangement(np.concatenate([checked, joins]), len(checked)) if len(joins) else found


@dataclass(slots=True)
class Face:
    """Its circuits run along both sides of any dead end; `PointSet.polygons` gives clean ones."""

    arrangement: "Arrangement" = field(repr=False)
    number: int
    area: float

    @property
    def outline(self) -> Floats:
        """(n, 2), counter-clockwise. The unbounded face has none."""
        return self.arrangement.circuit(self._circuit) if self._circuit >= 0 else np.zeros((0, 2))

    @property
    def holes(self) -> list[Floats]:
        children = np.flatnonzero(self.arrangement.parents == self._circuit)
        return [self.arrangement.circuit(child) for child in children]

    @property
    def depth(self) -> int:
        """How many faces it lies in a hole of, one within another."""
        return int(self.arrangement.depths[self.number])

    @property
    def neighbours(self) -> list[int]:
        """The numbers of the faces that it shares an edge with; -1 is the unbounded one."""
        sides = self.arrangement.edge_faces
        found = sides[(sides == self.number).any(axis=1)]
        return [number for number in np.unique(found).tolist() if number != self.number]

    @property
    def _circuit(self) -> int:
        return int(self.arrangement.outer_circuits[self.number]) if self.number >= 0 else -1


class Arrangement:
    """Made by `arrange`. Vertices less edges plus `faces` always equals `island_count`.

    `vertices` (n, 2) and `edges` (m, 2) are the segments, split where they meet. `edge_faces` has
    the face to the left and to the right of each edge, where -1 is the unbounded face. `parents`
    is the inclusion tree: for each `circuit` the one that holds it, or -1 for the infinite one.
    """

    def __init__(self, segments: Floats, drawn_count: int) -> None:
        """The segments from `drawn_count` on are bridges over gaps."""
        self.streets, self.drawn_count = Streets.of(segments), drawn_count
        none = np.zeros(0, np.int64)
        self.network = Network(
            np.zeros((2, 0)), np.zeros((2, 1)), none.reshape(0, 2), none, none.reshape(2, 0), none
        )
        self.around, island_of, leftmost = none, none, none
        if len(self.streets.tails):
            met = meetings(self.streets)
            parts = islands(self.streets, met)
            self.network = split(self.streets, met, parts)
            self.around, leftmost = self._counter_clockwise(), parts.leftmost
            island_of = parts.of_streets[self.network.streets]
        self.vertices = (self.network.vertices + self.network.origin).T
        self.vertices[: self.streets.points.shape[1]] = self.streets.points.T
        self.edges, self.island_count = self.network.edges, len(leftmost)

        self.circuits = Circuits.traced(self.edges.ravel(), self.around)
        circuit_of = self.circuits.numbers(self.edges.size)
        self.parents, is_outer = self._inclusion_tree(circuit_of, island_of, leftmost)
        self.outer_circuits = np.flatnonzero(is_outer)
        numbers = np.append(running_total(is_outer) - 1, -1)
        face_of_circuit = np.where(is_outer, numbers[:-1], numbers[self.parents])
        self.edge_faces = face_of_circuit[circuit_of].reshape(-1, 2)
        areas = self.circuits.areas(self.network.vertices, self.edges.ravel())
        self.areas = np.maximum(np.bincount(face_of_circuit + 1, areas, 1)[1:], 0)

    @cached_property
    def faces(self) -> list[Face]:
        """The bounded ones."""
        return [Face(self, number, area) for number, area in enumerate(self.areas.tolist())]

    @property
    def unbounded(self) -> Face:
        return Face(self, -1, np.inf)

    @cached_property
    def depths(self) -> Indices:
        """Of each face, and last of the unbounded one, which has -1."""
        parents = np.append(self.parents, -1) % (len(self.parents) + 1)
        return np.append(depths(parents)[self.outer_circuits] // 2 - 1, -1)

    @cached_property
    def is_drawn(self) -> Mask:
        """For each edge, whether a segment lies on it, and not just a bridge."""
        drawn = np.isin(self.network.pieces[1], self.streets.of_segments[: self.drawn_count])
        return np.bincount(self.network.pieces[0], drawn, len(self.edges)) > 0

    @property
    def loose_ends(self) -> Floats:
        """(n, 2): the ends of segments that lead nowhere."""
        is_loose = np.bincount(self.edges.ravel())[self.edges] == 1
        return self.vertices[self.edges[is_loose & self.is_drawn[:, None]]]

    def circuit(self, number: int) -> Floats:
        return self.vertices[self.edges.ravel()[self.circuits.of(number)]]

    def _counter_clockwise(self) -> Indices:
        """The half-edges by their tail, and there from straight down round through the right."""
        ranks = self.streets.direction_ranks()
        turns = ranks[self.network.streets][:, None] + [0, len(ranks)]
        return (self.network.edges * 2 * len(ranks) + turns).ravel().argsort()

    def _inclusion_tree(
        self, circuit_of: Indices, island_of: Indices, leftmost: Indices
    ) -> tuple[Indices, Mask]:
        """Each circuit's parent, and whether it is the outer circuit of a face.

        Circuits alternate down the tree: an island's shore, the faces on the island, the shores in
        those faces. The shore is the sidewalk that passes to the left of the island's first point.
        """
        last_at = np.searchsorted(self.edges.ravel()[self.around], leftmost, side="right") - 1
        shores, count = circuit_of[self.around[last_at]], len(self.circuits)
        is_outer = np.ones(count, bool)
        is_outer[shores] = False
        # A shore lies in the face that it sees to its left. If it sees a shore, they are siblings.
        host = index_range(count + 1)
        host[shores] = np.append(circuit_of, count)[self.network.seen]
        host = roots(host)[:-1]
        own_shore = shores[island_of[self.circuits.half_edges[self.circuits.starts] // 2]]
        return np.where(is_outer, own_shore, np.where(host == count, -1, host)), is_outer


def _checked(segments: ArrayLike) -> Floats:
    try:
        array = np.asarray(segments, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise InputError("The segments are not an array of numbers") from error
    if not array.size:
        return np.zeros((0, 2, 2))
    if array.shape[1:] != (2, 2):
        raise InputError(f"The segments must have the shape (n, 2, 2), not {array.shape}")
    sizes = np.abs(finite_points(array.reshape(-1, 2), "The list of segment ends"))
    # In this range no product of two differences overflows, or underflows to a false zero.
    if sizes.max() > 1e100 or 0 < sizes.max() < 1e-60:
        raise InputError("The largest coordinate must be between 1e-60 and 1e100")
    return np.where(sizes.reshape(array.shape) < 1e-120, 0.0, array)
