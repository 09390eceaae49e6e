"""A shape as evenly spaced points with normals, and without its strays."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import product

import numpy as np

from ...arrays import Floats, Indices, Mask, as_indices, index_range, running_total

_KEY = as_indices([1 << 40, 1 << 20, 1])
_AROUND = as_indices(list(product((-1, 0, 1), repeat=3))) @ _KEY
_STRAY = 0.2  # Of the usual count of points around a cell.
_REACH = 4  # Cells, of the table of nearest points.
_MOST_CELLS = 400_000


@dataclass(frozen=True)
class Sketch:
    points: Floats
    normals: Floats  # Of either sign.
    cell: float
    samples: Floats  # What it was made from, but for the strays.

    @classmethod
    def of(cls, samples: Floats, cell: float) -> Sketch:
        """A point for each cell, with the plane of the 27 cells around it."""
        origin = np.median(samples, axis=0)
        keys, owners = np.unique(_keys(samples - origin, cell), return_inverse=True)
        x = np.column_stack([np.ones(len(samples)), samples - origin]).T
        own = np.stack([np.bincount(owners, a * b) for a in x for b in x], axis=1).reshape(-1, 4, 4)
        around = np.zeros_like(own)
        for step in _AROUND:
            at = np.searchsorted(keys, keys + step) % len(keys)
            around += own[at] * (keys[at] == keys + step)[:, None, None]
        counts, sums = around[:, 0, 0], around[:, 0, 1:]
        scatter = around[:, 1:, 1:] - sums[:, :, None] * sums[:, None] / counts[:, None, None]
        # A scan is denser near its scanner, so only what is sparse outright is a stray.
        kept = counts >= min(_STRAY * np.median(counts[owners]), 8)
        points = origin + own[kept, 0, 1:] / own[kept, 0, :1]
        return cls(points, np.linalg.eigh(scatter[kept])[1][:, :, 0], cell, samples[kept[owners]])

    @property
    def centre(self) -> Floats:
        return self.points.mean(axis=0)

    @property
    def radius(self) -> float:
        return float(np.sqrt(self.points.var(axis=0).sum()))

    def thinned(self, factor: float) -> Sketch:
        """Of each larger cell, the point nearest to its middle."""
        cell = factor * self.cell
        order = (((self.points / cell) % 1 - 0.5) ** 2).sum(axis=1).argsort(kind="stable")
        chosen = order[np.unique(_keys(self.points[order], cell), return_index=True)[1]]
        return Sketch(self.points[chosen], self.normals[chosen], cell, self.samples)

    def nearest(self, points: Floats) -> tuple[Indices, Mask]:
        """Roughly; and whether there is one within a few cells."""
        low, step, table = self._table
        cells = np.clip((points - low) / step, 0, as_indices(table.shape) - 1).astype(np.int64)
        found = table[cells[..., 0], cells[..., 1], cells[..., 2]]
        return found, found >= 0

    @cached_property
    def _table(self) -> tuple[Floats, float, Indices]:
        """Each point is spread along one axis after another, to where none is nearer."""
        sides = np.ptp(self.points, axis=0) + 2 * _REACH * self.cell
        step = max(self.cell, float(sides.prod() / _MOST_CELLS) ** (1 / 3))
        low = self.points.min(axis=0) - (_REACH + 1) * step
        cells = ((self.points - low) / step).astype(np.int64)
        table = np.full(cells.max(axis=0) + _REACH + 2, 1 << 40, np.int64)
        table[tuple(cells.T)] = index_range(len(cells))
        for axis in range(3):  # The squared distance goes in the bits above the point's number.
            before = table.copy()
            for shift in (*range(-_REACH, 0), *range(1, _REACH + 1)):
                np.minimum(table, np.roll(before, shift, axis) + shift**2 * 2**20, out=table)
        return low, step, np.where(table >> 40, -1, table % (1 << 20))


def cell_for(samples: Floats, count: int) -> float:
    """The side of which about `count` cells hold the samples; more if they are too few for that."""
    offsets = samples - np.median(samples, axis=0)
    spans = np.linalg.norm(offsets, axis=1)
    cell = float(np.median(spans) or spans.max()) / 16
    least = cell / 8
    for _ in range(4):
        sizes = np.unique(_keys(offsets, cell), return_counts=True)[1]
        # Counted so that lone strays add little.
        totals = running_total(np.sort(sizes)[::-1])
        filled = max(int(np.searchsorted(totals, 0.9 * len(samples))) / 0.7, 1)
        cell = max(cell * math.sqrt(filled / min(count, len(samples) / 2)), least)
    return min(cell, 64 * least)


def _keys(points: Floats, cell: float) -> Indices:
    return np.clip(np.floor(points / cell), -(1 << 18), 1 << 18).astype(np.int64) @ _KEY
