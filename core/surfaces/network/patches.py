"""Filling a cell of n sides with quads.

Let c be a point's weights for the corners, and for each side let s be the share along it, and h the
nearness to it: the sum of its two corners' weights. The patch is

    sum of c * corner  +  sum of h * (bulge(s) + (1 - h) * w * tilt(s))

A bulge is the side less its chord, so without the tilts four sides give Coons' patch. A tilt is
added to the slope at which the patch leaves its side. Its w is 1 there, and vanishes with its slope
on all the other sides. In a triangle h is squared, unless the far corner is to be a cone.

A rim is (cell, point, 3) for one side, counter-clockwise, with `fineness` steps to each segment.
`cones` (cell, corner) says from 0 to 1 how far each corner is the tip of one.
"""

from abc import ABC, abstractmethod
from functools import cached_property

import numpy as np

from ...arrays import Complex, Floats, Indices, as_indices, index_range, run_starts, running_total
from ...packing import edge_keys
from ..grid import grid_quads
from .lines import first_step, taps

_NUDGE = 1e-4


class Patch(ABC):
    """Its vertices are numbered round the outline from the first corner, and then inside."""

    counts: list[int]  # The segments of each side.
    quads: Indices
    weights: Floats  # (vertex, corner)

    @abstractmethod
    def slopes(self, rims: list[Floats], cones: Floats) -> list[Floats]:
        """At which it leaves each side while it has no tilts."""

    @abstractmethod
    def inner(self, rims: list[Floats], tilts: list[Floats], cones: Floats) -> Floats:
        """(cell, inner vertex, 3)"""

    @property
    def inner_count(self) -> int:
        return len(self.weights) - sum(self.counts)

    @cached_property
    def neighbours(self) -> Indices:
        return quad_neighbours(self.quads)[0]


def patch_for(shape: tuple[int, ...], fineness: int, seam: int | None = None) -> Patch:
    """Two numbers are the segments of a grid, and more those on the spokes of a polygon.

    In a tube, the side `seam` (0 or 1) is also the opposite one.
    """
    if len(shape) == 2:
        return _Grid(shape[0], shape[1], fineness, seam)
    return _Polygon(shape, fineness)


def quad_neighbours(quads: Indices) -> tuple[Indices, Indices]:
    """(n, 2) quads that share an edge, and that edge's key."""
    keys = edge_keys(quads.ravel(), np.roll(quads, -1, axis=1).ravel())
    order = keys.argsort(kind="stable")
    shared = np.flatnonzero(keys[order][1:] == keys[order][:-1])
    return np.column_stack([order[shared], order[shared + 1]]) // 4, keys[order[shared]]


def _bulge(rim: Floats) -> Floats:
    shares = np.linspace(0, 1, rim.shape[1])[:, None]
    return rim - (1 - shares) * rim[:, :1] - shares * rim[:, -1:]


def _tilt_weights(nearness: Floats) -> Floats:
    """(1 - h) * w for each side, which is the last axis."""
    pulls = 1 / (1 - nearness) ** 2
    return (1 - nearness) * pulls / pulls.sum(axis=-1, keepdims=True)


class _Grid(Patch):
    def __init__(self, columns: int, rows: int, fineness: int, seam: int | None) -> None:
        self.counts, self._fineness = [columns, rows] * 2, fineness
        numbers = np.empty((rows + 1, columns + 1), np.int64)
        ring = 2 * (columns + rows)
        numbers[0, :-1], numbers[:-1, -1], numbers[-1, :0:-1], numbers[:0:-1, 0] = np.split(
            index_range(ring), running_total(as_indices(self.counts))[:3]
        )
        numbers[1:-1, 1:-1] = ring + index_range((rows - 1) * (columns - 1)).reshape(
            rows - 1, columns - 1
        )
        self.quads = grid_quads(numbers).reshape(-1, 4)
        u, v = np.meshgrid(np.linspace(0, 1, columns + 1), np.linspace(0, 1, rows + 1))
        self.weights = np.empty((numbers.size, 4))
        self.weights[numbers] = np.stack(
            [(1 - u) * (1 - v), u * (1 - v), u * v, (1 - u) * v], axis=-1
        )
        nearness = np.stack([1 - v, u, v, 1 - u], axis=-1)[1:-1, 1:-1]
        tilted = _tilt_weights(nearness)
        if seam is not None:  # A ring's tilt need not fade towards the seam: it goes on beyond.
            tilted[..., 1 - seam :: 2] = (nearness * (1 - nearness))[..., 1 - seam :: 2]
        blends = np.concatenate([nearness, nearness * tilted], axis=-1)
        # For each column the weights of bottom and top, and for each row those of right and left.
        self._by_column = np.ascontiguousarray(blends[..., ::2].swapaxes(0, 1))
        self._by_row = np.ascontiguousarray(blends[..., 1::2])

    def slopes(self, rims: list[Floats], cones: Floats) -> list[Floats]:
        found = []
        for side, rim in enumerate(rims):
            before, after = rims[side - 1][:, ::-1], rims[side - 3]
            start, end = (
                first_step(own) * (own.shape[1] - 1) - own[:, -1] + own[:, 0]
                for own in (before, after)
            )
            shares = np.linspace(0, 1, rim.shape[1])[:, None]
            found.append(
                rims[side - 2][:, ::-1]
                - rim
                + (1 - shares) * start[:, None]
                + shares * end[:, None]
            )
        return found

    def inner(self, rims: list[Floats], tilts: list[Floats], cones: Floats) -> Floats:
        step, cells = self._fineness, len(rims[0])
        onward, back = slice(step, -1, step), slice(-1 - step, 0, -step)

        def blended(weights: Floats, first: list[Floats], second: list[Floats]) -> Floats:
            lines = np.array(
                [first[0][:, onward], second[0][:, back], first[1][:, onward], second[1][:, back]]
            )
            lines = lines.transpose(2, 0, 1, 3).reshape(len(weights), 4, 3 * cells)
            return (weights @ lines).reshape(*weights.shape[:2], cells, 3)

        by_row = blended(self._by_row, [_bulge(rims[1]), tilts[1]], [_bulge(rims[3]), tilts[3]])
        by_row += blended(self._by_column, [rims[0], tilts[0]], [rims[2], tilts[2]]).swapaxes(0, 1)
        return by_row.reshape(-1, cells, 3).swapaxes(0, 1)


class _Polygon(Patch):
    """Spokes from the sides to the middle of a regular polygon part it into one grid a corner."""

    def __init__(self, spokes: tuple[int, ...], fineness: int) -> None:
        sides, self._fineness = len(spokes), fineness
        self.counts = [spokes[side - 1] + spokes[(side + 1) % sides] for side in range(sides)]
        self._corners = np.exp(2j * np.pi * index_range(sides) / sides)
        self._chords = np.roll(self._corners, -1) - self._corners
        feet = self._corners + self._chords * np.roll(as_indices(spokes), 1) / as_indices(
            self.counts
        )
        firsts, ring = run_starts(as_indices(self.counts)), sum(self.counts)
        # From the middle, which is the first inner vertex, outward to the foot.
        spoke_firsts = ring + 1 + run_starts(as_indices(spokes) - 1)
        on_spokes = [
            as_indices([ring, *range(first, first + count - 1), firsts[side] + spokes[side - 1]])
            for side, (first, count) in enumerate(zip(spoke_firsts, spokes, strict=True))
        ]
        total, blocks = ring + 1 + sum(spokes) - sides, []
        for side in range(sides):
            rows, columns = spokes[side], spokes[side - 1]
            numbers = np.empty((rows + 1, columns + 1), np.int64)
            numbers[1:-1, 1:-1] = total + index_range((rows - 1) * (columns - 1)).reshape(
                rows - 1, columns - 1
            )
            numbers[0], numbers[:, 0] = (
                firsts[side] + index_range(columns + 1),
                (firsts[side] - index_range(rows + 1)) % ring,
            )
            numbers[:, -1], numbers[-1] = on_spokes[side][::-1], on_spokes[side - 1][::-1]
            total += (rows - 1) * (columns - 1)
            u, v = np.meshgrid(np.linspace(0, 1, columns + 1), np.linspace(0, 1, rows + 1))
            near = (1 - u) * self._corners[side] + u * feet[side]
            blocks.append(
                (numbers, (1 - v) * near + v * ((1 - u) * feet[side - 1] + u * feet.mean()))
            )
        places = np.empty(total, complex)
        for numbers, own in blocks:
            places[numbers] = own
        self.quads = np.concatenate([grid_quads(numbers).reshape(-1, 4) for numbers, _ in blocks])
        self.weights = self._weights_at(places)

    def slopes(self, rims: list[Floats], cones: Floats) -> list[Floats]:
        found = []
        for side, rim in enumerate(rims):
            shares = np.linspace(0, 1, rim.shape[1])
            # Moving towards the middle, so that a corner too is left.
            weights = self._weights_at(
                (1 - _NUDGE) * (self._corners[side] + shares * self._chords[side])
            )
            nearness = weights[:, side] + weights[:, (side + 1) % len(rims)]
            on_side = _read(rim, 1 - weights[:, side] / nearness)
            found.append((self._at(weights, rims, [], cones) - on_side) / (1 - nearness)[:, None])
        return found

    def inner(self, rims: list[Floats], tilts: list[Floats], cones: Floats) -> Floats:
        return self._at(self.weights[sum(self.counts) :], rims, tilts, cones)

    def _weights_at(self, places: Complex) -> Floats:
        """Wachspress's: each corner's is the product of the distances to the sides that lack it."""
        distances = np.maximum(
            ((places[:, None] - self._corners) * self._chords.conj()).imag, 1e-100
        )
        weights = 1 / (distances * np.roll(distances, 1, axis=1))
        return weights / weights.sum(axis=1, keepdims=True)

    def _at(
        self, weights: Floats, rims: list[Floats], tilts: list[Floats], cones: Floats
    ) -> Floats:
        nearness = weights + np.roll(weights, -1, axis=1)
        shares, reach = (nearness - weights) / nearness, nearness ** (2 if len(rims) == 3 else 1)
        points = weights @ np.stack([rim[:, 0] for rim in rims], axis=1)
        tilted = reach * _tilt_weights(nearness) if tilts else reach
        for side, rim in enumerate(rims):
            own = reach[:, side] + cones[:, side - 1, None] * (nearness - reach)[:, side]
            points += own[..., None] * _read(_bulge(rim), shares[:, side])
            if tilts and tilts[side].any():
                points += tilted[:, side, None] * _read(tilts[side], shares[:, side])
        return points


def _read(lines: Floats, shares: Floats) -> Floats:
    at, weights = taps(shares, lines.shape[1] - 1)
    return (weights[:, None] @ lines.take(at, axis=1))[:, :, 0]
