"""An implicit tree of bounding boxes: node i of one level has the children 4i to 4i + 3."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property, reduce

import numpy as np

from ..arrays import Floats, Indices, Mask, index_range
from .vectors import chunks, dot, largest_of_three, rough_argsort

# Boxes are float32, and coordinates are below 1: this covers the rounding of box and point alike.
_MARGIN = np.float32(2.0**-22)
# About this many (query, node) pairs are handled at once.
PAIRS = 8192
# With more nodes a point than this in play, its radius is probably far too large.
_CROWDED = 8


@dataclass(frozen=True)
class _Split:
    axes: Indices  # (node,)
    planes: Floats  # (fan - 1, node)


class BoxTree:
    """The faces, sorted into equal quarters along the longest axis, level by level.

    `boxes[level]` is (low/high, xyz, node, child), so that one copy of 16 bytes fetches a bound of
    all four children. The children of the last level are slots, and `order` holds their faces.
    """

    def __init__(self, points: Floats, triangles: Indices) -> None:
        self.fans = _fans(triangles.shape[1])
        self.depth = len(self.fans)
        corners = points.astype(np.float32).take(triangles, axis=1)
        bounds = np.array([corners.min(axis=1) - _MARGIN, corners.max(axis=1) + _MARGIN])
        del corners  # Of a large cloud, each such array is hundreds of megabytes.
        self.order, self._splits = _sort_into_leaves((bounds[0] + bounds[1]) / 2, self.fans)

        bounds = bounds.take(self.order, axis=2)
        self.boxes: list[Floats] = []
        for fan in reversed(self.fans):
            self.boxes.insert(0, bounds.reshape(2, 3, -1, fan))
            low, high = np.moveaxis(self.boxes[0], 3, 1)
            bounds = np.array([reduce(np.minimum, low), reduce(np.maximum, high)])

    def child_boxes(self, level: int, nodes: Indices) -> Floats:
        return self.boxes[level].take(nodes, axis=2, mode="clip")

    def children(self, level: int, nodes: Indices, wanted: Mask) -> tuple[Indices, Indices]:
        """For the (n, child) mask `wanted`: each chosen child's row, and its node number."""
        found = np.flatnonzero(wanted)
        rows = found // self.fans[level]
        return rows, (nodes.take(rows) - rows) * self.fans[level] + found

    def guess_faces(self, points: Floats) -> Indices:
        """A face near each point, by one walk down the splitting planes."""
        count, leaf = points.shape[1], self.fans[-1]
        points, each = points.astype(np.float32, order="C"), index_range(count)
        nodes = np.zeros(count, np.int64)
        for split, fan in zip(self._splits, self.fans, strict=False):
            position = points.take(split.axes.take(nodes) * count + each)
            passed = position > split.planes.take(nodes, axis=1)
            nodes = nodes * fan + passed.sum(axis=0, dtype=np.uint8)
        low, high = self.child_boxes(-1, nodes)
        off_centre = low + high - per_child(2 * points, leaf)
        return self.order.take(nodes * leaf + dot(off_centre, off_centre).argmin(axis=1))

    def faces_within(
        self,
        points: Floats,
        squared: Floats,
        thin_out: Callable[[int, Indices, Indices], Mask | None],
        batch: int = PAIRS,
    ) -> Iterator[tuple[Indices, Indices]]:
        """Batches of (point, face) numbers, among them every face within a point's radius.

        The caller may shrink the `squared` radii between batches; a negative one ends its search.
        Where nodes crowd, `thin_out` may say which (point, node) pairs of a level to keep.
        """
        count = points.shape[1]
        balls = np.vstack([points, squared * (1 + 1e-6)]).astype(np.float32)
        queries = {fan: per_child(balls, fan) for fan in set(self.fans)}
        stack, is_crowded = [(0, index_range(count), np.zeros(count, np.int64))], False
        while stack:
            level, asking, nodes = stack.pop()
            low, high = self.child_boxes(level, nodes)
            query = queries[self.fans[level]].take(asking, axis=1, mode="clip")
            gaps = np.minimum(np.maximum(low, query[:3], out=low), high, out=low)
            gaps -= query[:3]
            rows, nodes = self.children(level, nodes, dot(gaps, gaps) <= query[3])
            asking, level = asking.take(rows), level + 1
            is_crowded |= len(nodes) > _CROWDED * min(count, batch // 4) + 256
            if is_crowded and (kept := thin_out(level, asking, nodes)) is not None:
                asking, nodes = asking[kept], nodes[kept]
            parts = list(chunks(len(nodes), batch))
            if level < self.depth:
                stack += [(level, asking[part], nodes[part]) for part in parts]
            if level == self.depth or is_crowded:
                size = math.prod(self.fans[level:])
                for part in parts:  # Above the slots, one face of each node may shrink the radii.
                    yield asking[part], self.order.take(nodes[part] * size + size // 2)
                for fan, query in queries.items() if stack else ():
                    query[3] = per_child((squared * (1 + 1e-6)).astype(np.float32), fan)

    def faces_meeting(self, low: Floats, high: Floats, most: int) -> tuple[Indices, Indices]:
        """(box, face) numbers, each pair once. A box that meets over `most` may get none."""
        count = low.shape[1]
        queries = {fan: per_child(np.array([low, high], np.float32), fan) for fan in set(self.fans)}
        asking, nodes = index_range(count), np.zeros(count, np.int64)
        for level, fan in enumerate(self.fans):
            box_low, box_high = self.child_boxes(level, nodes)
            low, high = queries[fan].take(asking, axis=2, mode="clip")
            meets = ((box_low <= high) & (low <= box_high)).all(axis=0)
            rows, nodes = self.children(level, nodes, meets)
            asking = asking.take(rows)
            if len(nodes) > 4 * PAIRS:
                modest = (np.bincount(asking) <= most).take(asking)
                asking, nodes = asking[modest], nodes[modest]
        once = np.flatnonzero(self._is_original.take(nodes))
        return asking.take(once), self.order.take(nodes.take(once))

    @cached_property
    def _is_original(self) -> Mask:
        slots = index_range(len(self.order))
        slot_of_face = np.empty_like(slots)
        slot_of_face[self.order] = slots
        return slot_of_face.take(self.order) == slots


def per_child(values: Floats, fan: int) -> Floats:
    """Repeated along a new last axis, since NumPy is slow to broadcast along a short one."""
    return np.stack([values] * fan, axis=-1)


def own_entries(levels: list[Floats], level: int, nodes: Indices) -> Floats:
    """From tables laid out as `boxes`, the entries of the nodes themselves, below the root."""
    above = levels[level - 1]
    return above.reshape(*above.shape[:-2], -1).take(nodes, axis=-1, mode="clip")


def _fans(face_count: int) -> list[int]:
    """Children a node at each level: four, but for the top, which leaves few slots spare."""
    fours = max(0, math.ceil(math.log(face_count / 16, 4)))
    tops = [
        [1],
        [2],
        [3],
        [4],
        [5],
        [2, 3],
        [7],
        [2, 4],
        [3, 3],
        [5, 2],
        [3, 4],
        [7, 2],
        [4, 4],
        [5, 4],
    ]
    return next(top for top in tops if math.prod(top) * 4**fours >= face_count) + [4] * fours


def _sort_into_leaves(centres: Floats, fans: list[int]) -> tuple[Indices, list[_Split]]:
    count, slots = centres.shape[1], math.prod(fans)
    order = index_range(slots) * count // slots  # Spare slots repeat faces.
    splits, nodes = [], 1
    for fan in fans[:-1]:
        rows = order.reshape(nodes, -1)
        size = rows.shape[1]
        probes = min(max(size // 3, 2), 64)
        sample = centres.take(rows.T[index_range(probes) * (size - 1) // (probes - 1)], axis=1)
        axes = largest_of_three(sample.max(axis=1) - sample.min(axis=1))
        positions = centres.take(rows + (axes * count)[:, None])
        ranked = rough_argsort(positions)
        ranked += index_range(0, slots, size)[:, None]
        order = order.take(ranked.ravel())
        borders = index_range(1, fan) * (size // fan)
        before, after = positions.take(ranked.T[borders - 1]), positions.take(ranked.T[borders])
        splits.append(_Split(axes, (before + after) / 2))
        nodes *= fan
    return order, splits
