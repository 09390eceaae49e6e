"""A binary tree of tilted rectangles around segments, for finding those that may meet.

Segments are grouped by both their ends, and each rectangle lies along its group. So long segments
side by side, as in nested outlines, are told apart at any angle, where upright boxes all overlap.
"""

from collections.abc import Iterator

import numpy as np

from ..arrays import Floats, Indices, Mask, index_range
from ..distance.vectors import chunks, rough_argsort

# In coordinates scaled to about 1, this is far more than any rounding.
_MARGIN = 1e-13


class StripTree:
    """A strip is six rows: its centre, its direction, and its half length and half width."""

    def __init__(self, starts: Floats, ends: Floats) -> None:
        count, both = starts.shape[1], np.vstack([starts, ends])
        low, high = np.minimum(starts, ends).min(axis=1), np.maximum(starts, ends).max(axis=1)
        self._centre, self.size = (low + high)[:, None] / 2, float((high - low).max()) or 1.0
        both = (both - np.vstack([self._centre] * 2)) / self.size

        self._depth = (count - 1).bit_length()
        self._order = index_range(1 << self._depth) * count >> self._depth  # Spare leaves repeat.
        for level in range(self._depth - 1):
            rows = self._order.reshape(1 << level, -1)
            sample = both.take(rows.T[:: 1 + rows.shape[1] // 16], axis=1)
            widest = (sample.max(axis=1) - sample.min(axis=1)).argmax(axis=0)
            ranked = rough_argsort(both.take(rows + widest[:, None] * count))
            self._order = np.take_along_axis(rows, ranked, axis=1).ravel()
        leaves = both.take(self._order, axis=1)
        self._levels = [_strips(leaves, 1 << level) for level in range(self._depth + 1)]
        leaf_of = np.empty(count, np.int64)
        leaf_of[self._order] = index_range(len(self._order))
        self._levels[-1][4, leaf_of.take(self._order) != index_range(len(self._order))] = -np.inf

    def near_pairs(self) -> Iterator[tuple[Indices, Indices]]:
        """Batches of segment numbers, among them each pair that meets, once."""
        siblings = [index_range(0, 1 << level, 2) for level in range(1, self._depth + 1)]
        stack = [(level, left, left + 1) for level, left in enumerate(siblings, 1)]
        while stack:
            level, a, b = stack.pop()
            if len(a) > 1 << 14:
                stack += [(level, a[part], b[part]) for part in chunks(len(a))]
                continue
            strips = self._levels[level]
            near = np.flatnonzero(_overlap(strips.take(a, axis=1), strips.take(b, axis=1)))
            a, b = a.take(near), b.take(near)
            if level == self._depth:
                yield self._order.take(a), self._order.take(b)
            elif len(a):
                a, b = 2 * a, 2 * b
                stack.append(
                    (
                        level + 1,
                        np.concatenate([a, a, a + 1, a + 1]),
                        np.concatenate([b, b + 1, b, b + 1]),
                    )
                )

    def near_boxes(
        self, centres: Floats, half_width: float, half_height: float
    ) -> Iterator[tuple[Indices, Indices]]:
        """Batches of (box, segment) numbers, among them each segment that meets an upright box."""
        count = centres.shape[1]
        shape = np.array([1, 0, half_width / self.size, half_height / self.size])
        boxes = np.vstack([(centres - self._centre) / self.size, shape[:, None].repeat(count, 1)])
        stack = [(0, index_range(count), np.zeros(count, np.int64))]
        while stack:
            level, asking, nodes = stack.pop()
            if len(nodes) > 1 << 15:
                stack += [(level, asking[part], nodes[part]) for part in chunks(len(nodes))]
                continue
            near = _overlap(boxes.take(asking, axis=1), self._levels[level].take(nodes, axis=1))
            asking, nodes = asking[near], nodes[near]
            if level == self._depth:
                yield asking, self._order.take(nodes)
            elif len(nodes):
                stack.append((level + 1, np.tile(asking, 2), np.append(2 * nodes, 2 * nodes + 1)))


def _strips(leaves: Floats, count: int) -> Floats:
    """One around each of `count` equal runs of the (x0, y0, x1, y1) columns."""
    runs = leaves.reshape(2, 2, count, -1).transpose(1, 0, 3, 2).reshape(2, -1, count)
    if count < runs.shape[1]:  # Keep the longer axis contiguous.
        runs = np.ascontiguousarray(runs.swapaxes(1, 2)).swapaxes(1, 2)
    x, y = runs - runs.mean(axis=1, keepdims=True)
    angles = np.arctan2(2 * (x * y).sum(axis=0), (x * x - y * y).sum(axis=0)) / 2
    cosine, sine = np.cos(angles), np.sin(angles)
    turned = runs[0] * cosine + runs[1] * sine, runs[1] * cosine - runs[0] * sine
    low, high = np.array([t.min(axis=0) for t in turned]), np.array([t.max(axis=0) for t in turned])
    along, across = (low + high) / 2
    centres = along * cosine - across * sine, along * sine + across * cosine
    return np.array([*centres, cosine, sine, *((high - low) / 2 + _MARGIN)])


def _overlap(a: Floats, b: Floats) -> Mask:
    """Two rectangles are apart just if a side of one of them separates them."""
    dx, dy = b[0] - a[0], b[1] - a[1]
    parallel = np.abs(a[2] * b[2] + a[3] * b[3]) + _MARGIN
    askew = np.abs(a[2] * b[3] - a[3] * b[2]) + _MARGIN
    near = np.abs(dx * a[2] + dy * a[3]) <= a[4] + b[4] * parallel + b[5] * askew
    near &= np.abs(dy * a[2] - dx * a[3]) <= a[5] + b[4] * askew + b[5] * parallel
    near &= np.abs(dx * b[2] + dy * b[3]) <= b[4] + a[4] * parallel + a[5] * askew
    near &= np.abs(dy * b[2] - dx * b[3]) <= b[5] + a[4] * askew + a[5] * parallel
    return near
