"""Which faces are inside: count the lines that are crossed on the way in from far away."""

from functools import cached_property
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from ..arrays import Indices, Kind, Mask, as_indices, index_range
from ..graphs import Outgoing, breadth_first, ranges
from ..packing import packed, unpacked
from .arrangement import Arrangement

_SIDES: tuple[Literal["left", "right"], ...] = "left", "right"


class Winding:
    """Dead ends part nothing and bridges have no direction, so neither is counted."""

    def __init__(self, arrangement: Arrangement) -> None:
        self._arrangement, self._count = arrangement, len(arrangement.areas) + 1
        sides = arrangement.edge_faces
        self._walls = np.flatnonzero((sides[:, 0] != sides[:, 1]) & arrangement.is_drawn)
        # Link 2w leads over wall w from its right to its left, and 2w + 1 back.
        self._to = sides[self._walls].ravel() % self._count
        self._from = sides[self._walls, ::-1].ravel() % self._count
        self._levels = list(breadth_first(self._count, self._from, self._to, self._count - 1))

    def numbers(self) -> Indices | None:
        """How often the segments wind round each face; None if they do not form closed loops."""
        edges, segments = self._segments_on_edges
        senses = self._arrangement.streets.senses[segments]
        steps = np.bincount(edges, senses, len(self._arrangement.edges)).astype(np.int64)[
            self._walls
        ]
        totals, faults = self._accumulated(np.column_stack([steps, -steps]).ravel(), np.add)
        return None if faults else totals

    def is_odd(self, owners: Indices) -> tuple[Mask, Mask]:
        """(face, owner) by even-odd on each owner's segments, and which owners are closed."""
        edges, segments = self._segments_on_edges
        owners, count = owners[segments], int(owners.max(initial=0)) + 1
        steps = np.zeros((len(self._arrangement.edges), count // 8 + 1), np.uint8)
        np.bitwise_xor.at(steps, (edges, owners // 8), (128 >> owners % 8).astype(np.uint8))
        totals, faults = self._accumulated(steps[self._walls].repeat(2, axis=0), np.bitwise_xor)
        return np.unpackbits(totals, axis=1, count=count) > 0, np.unpackbits(
            faults, count=count
        ) == 0

    def by_owner(self, owners: Indices) -> tuple[Indices, Indices, Indices]:
        """(face, owner, number) wherever the closed loops of an owner wind round a face."""
        edges, segments = self._segments_on_edges
        walls = np.full(len(self._arrangement.edges), len(self._walls), np.int64)
        walls[self._walls] = index_range(len(self._walls))
        on_wall = Outgoing(len(self._walls) + 1, walls[edges])
        senses = as_indices(self._arrangement.streets.senses[segments])
        found = [np.zeros((3, 0), np.int64)]
        for links in self._levels:
            # A face has what the face before it has, and what the wall between them adds.
            faces, whose, numbers = found[-1]
            starts, ends = (np.searchsorted(faces, self._from[links], side) for side in _SIDES)
            kept, added, counts = (
                ranges(starts, ends - starts),
                on_wall.of(links // 2),
                on_wall.degrees[links // 2],
            )
            keys = packed(
                np.append(self._to[links].repeat(ends - starts), self._to[links].repeat(counts)),
                np.append(whose[kept], owners[segments[added]]),
            )
            keys, rows = np.unique(keys, return_inverse=True)
            steps = np.append(numbers[kept], senses[added] * (1 - 2 * (links % 2)).repeat(counts))
            totals = as_indices(np.bincount(rows, steps, len(keys)))
            found.append(np.array([*unpacked(keys), totals])[:, totals != 0])
        faces, whose, numbers = np.hstack(found)
        return faces, whose, numbers

    def fewest_walls(self) -> Indices:
        """Between each face and the outside. This has a meaning for any lines."""
        return self._accumulated(np.ones(len(self._to), np.int64), np.add)[0]

    def _accumulated(
        self, steps: NDArray[Kind], combine: np.ufunc
    ) -> tuple[NDArray[Kind], NDArray[Kind]]:
        """The steps summed on the way to each face, and the bits on which other ways disagree."""
        totals = np.zeros((self._count, *steps.shape[1:]), steps.dtype)
        for links in self._levels:
            totals[self._to[links]] = combine(totals[self._from[links]], steps[links])
        faults = combine(totals[self._from], steps) ^ totals[self._to]
        return totals[:-1], np.bitwise_or.reduce(faults, axis=0)

    @cached_property
    def _segments_on_edges(self) -> tuple[Indices, Indices]:
        """(edge, segment) for every drawn segment that runs along an edge."""
        streets, (edges, pieces) = self._arrangement.streets, self._arrangement.network.pieces
        drawn = streets.of_segments[: self._arrangement.drawn_count]
        on_street = Outgoing(len(streets.tails) + 1, drawn + 1)
        return edges.repeat(on_street.degrees[pieces + 1]), on_street.of(pieces + 1)
