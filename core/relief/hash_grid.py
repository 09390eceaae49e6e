"""Finding the points near a place, at a cost that does not depend on how many others there are."""

import numpy as np

from ..arrays import Floats, Indices, index_range
from ..graphs import Outgoing, ranges


class HashGrid:
    """Square cells, hashed into about as many buckets as there are (n, 2) points."""

    def __init__(self, points: Floats, cell: float) -> None:
        self._cell, self._mask = cell, (1 << len(points).bit_length()) - 1
        self._buckets = Outgoing(self._mask + 1, self._bucket(*self._cells(points).T))

    def candidates(self, low: Floats, high: Floats) -> tuple[Indices, Indices]:
        """(box, point) numbers: every point in each of the (n, 2) boxes, and some beside it."""
        first = self._cells(low)
        widths, heights = (self._cells(high) - first + 1).T
        boxes = index_range(len(low)).repeat(widths * heights)
        rows, columns = np.divmod(ranges(0 * widths, widths * heights), widths[boxes])
        buckets = self._bucket(first[boxes, 0] + columns, first[boxes, 1] + rows)
        return boxes.repeat(self._buckets.degrees[buckets]), self._buckets.of(buckets)

    def _cells(self, points: Floats) -> Indices:
        return np.floor(points / self._cell).astype(np.int64)

    def _bucket(self, x: Indices, y: Indices) -> Indices:
        return (x + 40_503 * y) & self._mask
