"""An implicit tree of bounding boxes: node i of one level has the children 4i to 4i + 3."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Floats, Indices, Mask
from .vectors import chunks, dot, largest_of_three, rough_argsort

# Boxes are float32, and coordinates are below 1: this covers the rounding of box and point alike.
_MARGIN = np.float32(2.0**-22)
# More (query, node) pairs than this are never handled at once.
_MAX_PAIRS = 1 << 15
# With more nodes a point than this in play, its radius is probably far too large.
_CROWDED = 6


@dataclass(frozen=True)
class _Split:
    axes: Indices  # (node,)
    planes: Floats  # (fan - 1, node)


class BoxTree:
    """The faces, sorted into equal quarters along the longest axis, level by level.

    `boxes[level]` is (low/high, xyz, child, node), and a node there has `fans[level]` children.
    The children of the last level are slots of one face each, and `order` holds those faces.
    """

    def __init__(self, points: Floats, triangles: Indices) -> None:
        self.fans = _fans(triangles.shape[1])
        self.depth = len(self.fans)
        corners = points.astype(np.float32).take(triangles, axis=1)
        bounds = np.array([corners.min(axis=1) - _MARGIN, corners.max(axis=1) + _MARGIN])
        self.order, self._splits = _sort_into_leaves((bounds[0] + bounds[1]) / 2, self.fans)

        self.boxes = [bounds.take(self.order.reshape(-1, self.fans[-1]).T, axis=2)]
        for fan in reversed(self.fans[:-1]):
            low, high = self.boxes[0]
            bounds = np.array([low.min(axis=1), high.max(axis=1)])
            self.boxes.insert(0, bounds.reshape(2, 3, -1, fan).swapaxes(2, 3).copy())

    def child_boxes(self, level: int, nodes: Indices) -> Floats:
        return self.boxes[level].take(nodes, axis=3, mode="clip")

    def children(self, level: int, nodes: Indices, wanted: Mask) -> tuple[Indices, Indices]:
        """For the (child, n) mask `wanted`: each chosen child's column, and its node number."""
        found = np.flatnonzero(wanted)
        child = found // len(nodes)
        column = found - child * len(nodes)
        return column, nodes.take(column) * self.fans[level] + child

    def guess_faces(self, points: Floats) -> Indices:
        """A face near each point, by one walk down the splitting planes."""
        count = points.shape[1]
        points, each = points.astype(np.float32, order="C"), np.arange(count)
        nodes = np.zeros(count, np.intp)
        for split, fan in zip(self._splits, self.fans, strict=False):
            position = points.take(split.axes.take(nodes) * count + each)
            passed = position > split.planes.take(nodes, axis=1)
            nodes = nodes * fan + passed.sum(axis=0, dtype=np.uint8)
        low, high = self.child_boxes(-1, nodes)
        off_centre = low + high - 2 * points[:, None]
        # The child's number rides in the lowest bits of its distance, to spare a slow argmin.
        ranks = dot(off_centre, off_centre).view(np.int32) & ~7
        nearest = (ranks | np.arange(self.fans[-1], dtype=np.int32)[:, None]).min(axis=0) & 7
        return self.order.take(nodes * self.fans[-1] + nearest)

    def faces_within(self, points: Floats, squared: Floats) -> Iterator[tuple[Indices, Indices]]:
        """Batches of (point, face) numbers, among them every face within a point's radius.

        The caller may shrink the `squared` radii between batches; a negative one ends its search.
        """
        count = points.shape[1]
        points = points.astype(np.float32, order="C")
        stack = [(0, np.arange(count), np.zeros(count, np.intp))]
        while stack:
            level, asking, nodes = stack.pop()
            low, high = self.child_boxes(level, nodes)
            at = points.take(asking, axis=1)[:, None]
            gaps = np.minimum(np.maximum(low, at, out=low), high, out=low)
            gaps -= at
            reach = (squared.take(asking) * (1 + 1e-6)).astype(np.float32)
            column, nodes = self.children(level, nodes, dot(gaps, gaps) <= reach)
            asking, level = asking.take(column), level + 1
            for part in chunks(len(nodes), _MAX_PAIRS // 4):
                if level < self.depth:
                    stack.append((level, asking[part], nodes[part]))
                if level == self.depth or len(nodes) > _CROWDED * min(count, 1024) + 256:
                    yield asking[part], self.middle_faces(level, nodes[part])

    def middle_faces(self, level: int, nodes: Indices) -> Indices:
        """One face from each node."""
        size = math.prod(self.fans[level:])
        return self.order.take(nodes * size + size // 2)

    def faces_meeting(self, low: Floats, high: Floats, most: int) -> tuple[Indices, Indices]:
        """(box, face) numbers, each pair once. A box that meets over `most` may get none."""
        count = low.shape[1]
        query = np.array([low, high], np.float32)
        asking, nodes = np.arange(count), np.zeros(count, np.intp)
        for level in range(self.depth):
            box_low, box_high = self.child_boxes(level, nodes)
            low, high = query.take(asking, axis=2)[:, :, None]
            meets = ((box_low <= high) & (low <= box_high)).all(axis=0)
            column, nodes = self.children(level, nodes, meets)
            asking = asking.take(column)
            if len(nodes) > _MAX_PAIRS:
                modest = (np.bincount(asking) <= most).take(asking)
                asking, nodes = asking[modest], nodes[modest]
        once = np.flatnonzero(self._is_original.take(nodes))
        return asking.take(once), self.order.take(nodes.take(once))

    @cached_property
    def _is_original(self) -> Mask:
        slots = np.arange(len(self.order))
        slot_of_face = np.empty_like(slots)
        slot_of_face[self.order] = slots
        return slot_of_face.take(self.order) == slots


def own_entries(levels: list[Floats], level: int, nodes: Indices) -> Floats:
    """From tables laid out as `boxes`, the entries of the nodes themselves, below the root."""
    above = levels[level - 1]
    parents, child = np.divmod(nodes, above.shape[-2])
    return above.reshape(*above.shape[:-2], -1).take(child * above.shape[-1] + parents, axis=-1)


def _fans(face_count: int) -> list[int]:
    """Children a node at each level. The first and last vary, so that few slots are spare."""
    halvings = max(0, math.ceil(math.log2(face_count / 6)))
    upper = [4] * (halvings // 2)
    upper[:1] = [(upper[0] if upper else 1) * 2 ** (halvings % 2)]
    return [*upper, -(-face_count // 2**halvings)]


def _sort_into_leaves(centres: Floats, fans: list[int]) -> tuple[Indices, list[_Split]]:
    count, slots = centres.shape[1], math.prod(fans)
    order = np.arange(slots) * count // slots  # Spare slots repeat faces.
    splits, nodes = [], 1
    for fan in fans[:-1]:
        rows = order.reshape(nodes, -1)
        size = rows.shape[1]
        probes = min(max(size // 4, 2), 64)
        sample = centres.take(rows.T[np.arange(probes) * (size - 1) // (probes - 1)], axis=1)
        axes = largest_of_three(sample.max(axis=1) - sample.min(axis=1))
        positions = centres.take(rows + (axes * count)[:, None])
        ranked = rough_argsort(positions)
        ranked += np.arange(0, slots, size)[:, None]
        order = order.take(ranked.ravel())
        borders = np.arange(1, fan) * (size // fan)
        before, after = positions.take(ranked.T[borders - 1]), positions.take(ranked.T[borders])
        splits.append(_Split(axes, (before + after) / 2))
        nodes *= fan
    return order, splits
