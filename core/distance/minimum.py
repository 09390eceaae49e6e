"""The minimum distance: both trees are descended together, the nearest pairs of boxes first."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Floats, Indices
from ..progress import Budget, Steps, drain
from .discs import Discs
from .shape import Shape, prepared
from .space import MeshLike, Space, shapes_in_one_space
from .tree import own_entries, per_child
from .triangle_pairs import closest_pair, maybe_within
from .vectors import ROUNDING, dot, rough_argsort
from .witness import confirm_distance

_FIRST_BATCH, _BATCH, _WORTH_A_CALL = 64, 12_288, 2048


@dataclass(frozen=True)
class MinimumDistance:
    """`point_a` and `point_b` lie on the meshes, `distance` apart. No pair is closer than `lower`.

    Once `converged`, the two figures differ by rounding alone.
    """

    distance: float
    point_a: Floats
    point_b: Floats
    lower: float
    converged: bool


def minimum_distance(a: MeshLike, b: MeshLike, *, budget: Budget | None = None) -> MinimumDistance:
    """The closest approach of two surfaces: 0 if they touch or cross, but not if they nest."""
    return drain(minimum_steps(*shapes_in_one_space(a, b), budget or Budget()))


def minimum_steps(a: Shape, b: Shape, space: Space, budget: Budget) -> Steps[MinimumDistance]:
    search = _Search(a, b)
    for share in search.run():
        if budget.is_spent():
            break
        yield share
    search.measure_waiting()
    lower = min([search.distance, *(math.sqrt(pairs.gaps.min()) for pairs in search.stack)])
    lower *= 1 - 1e-6 * bool(search.stack)  # The waiting gaps are in single precision.
    confirm_distance(search.point_a, b, lower, search.distance)
    confirm_distance(search.point_b, a, lower, search.distance)
    return MinimumDistance(
        search.distance * space.unit if search.distance > ROUNDING else 0.0,
        space.leave(search.point_a),
        space.leave(search.point_b),
        max(lower * space.unit - 2 * space.rounding, 0.0),
        converged=not search.stack,
    )


@dataclass(frozen=True)
class _Pairs:
    """Nodes of the two trees, at one level of each, roughly sorted by their squared gaps."""

    levels: tuple[int, int]
    nodes: Indices  # (a/b, n)
    gaps: Floats
    share: float  # Of the whole search.


class _Search:
    def __init__(self, a: Shape, b: Shape) -> None:
        self._shapes = a, b
        self.point_a, self.point_b = a.points[:, 0], b.points[:, 0]
        self.distance = math.dist(self.point_a, self.point_b)
        self.stack = [_Pairs((0, 0), np.zeros((2, 1), np.int64), np.zeros(1), 1.0)]
        self._pairs_opened = 0
        self._waiting: list[Floats] = []  # (a/b, xyz, corner, n): faces that may be nearer.
        self._batch = _FIRST_BATCH  # Small until a first dive has found a pair to prune by.

    def run(self) -> Iterator[float]:
        yield from (0.0 for _ in prepared(list(self._shapes), "tree"))
        depths = [shape.tree.depth for shape in self._shapes]
        while self.stack and self.distance > ROUNDING:
            pairs = self._pop()
            if len(pairs.gaps) and list(pairs.levels) == depths:
                self._compare_faces(pairs.nodes)
                self._batch = min(4 * self._batch, _BATCH)
            elif len(pairs.gaps):
                self._descend(pairs)
            yield 1 - sum(pairs.share for pairs in self.stack)
        self.stack.clear()

    @property
    def _reach(self) -> np.float32:
        return np.float32(self.distance**2 * (1 + 1e-6))

    def _pop(self) -> _Pairs:
        pairs = self.stack.pop()
        now, later = slice(self._batch), slice(self._batch, None)
        share = pairs.share * len(pairs.gaps[now]) / len(pairs.gaps)
        if len(pairs.gaps[later]) and pairs.gaps[later].min() <= self._reach:
            self.stack.append(
                _Pairs(pairs.levels, pairs.nodes[:, later], pairs.gaps[later], pairs.share - share)
            )
        near = np.flatnonzero(pairs.gaps[now] <= self._reach)
        return _Pairs(pairs.levels, pairs.nodes[:, now].take(near, axis=1), pairs.gaps[near], share)

    def _descend(self, pairs: _Pairs) -> None:
        """Open the side with the larger boxes."""
        side = int(self._sizes[1][pairs.levels[1]] > self._sizes[0][pairs.levels[0]])
        tree, level = self._shapes[side].tree, pairs.levels[side]
        gaps = self._gaps_of_children(pairs, side)
        is_near = gaps <= self._reach
        if is_near.any():
            rows, children = tree.children(level, pairs.nodes[side], is_near)
            nodes, gaps = pairs.nodes.take(rows, axis=1), gaps[is_near]
            nodes[side] = children
            order = rough_argsort(gaps)
            levels = (pairs.levels[0] + 1 - side, pairs.levels[1] + side)
            self.stack.append(_Pairs(levels, nodes.take(order, axis=1), gaps[order], pairs.share))

    def _gaps_of_children(self, pairs: _Pairs, side: int) -> Floats:
        """(n, child): squared, from the children on one side to the nodes on the other."""
        tree, level, nodes = self._shapes[side].tree, pairs.levels[side], pairs.nodes[side]
        other, fan = (pairs.levels[1 - side], pairs.nodes[1 - side]), tree.fans[level]
        if other[0] == 0:
            return np.zeros((len(nodes), fan), np.float32)
        self._pairs_opened += len(nodes)
        # Discs are worth building only once the boxes have proven slow.
        if self._pairs_opened > sum(shape.face_count for shape in self._shapes) / 2:
            discs = Discs(per_child(own_entries(self._shapes[1 - side].discs, *other), fan))
            return discs.squared_gaps(Discs(self._shapes[side].discs[level].take(nodes, axis=1)))
        low, high = tree.child_boxes(level, nodes)
        other_low, other_high = per_child(
            own_entries(self._shapes[1 - side].tree.boxes, *other), fan
        )
        apart = np.maximum(np.maximum(low - other_high, other_low - high), 0)
        return dot(apart, apart)

    @cached_property
    def _sizes(self) -> list[list[float]]:
        """The mean box size at each level of each tree. The root goes first and the slots never."""
        return [
            [math.inf, *(float((high - low).mean()) for low, high in shape.tree.boxes[:-1]), -1.0]
            for shape in self._shapes
        ]

    def _compare_faces(self, slots: Indices) -> None:
        a, b = (
            shape.corners(shape.tree.order.take(own))
            for shape, own in zip(self._shapes, slots, strict=True)
        )
        if (near := np.array(maybe_within(self.distance - ROUNDING, a, b))).size:
            self._waiting.append(near)
        # A few pairs cost as much as hundreds, and after the first dives seldom matter.
        if self._batch < _BATCH or sum(own.shape[3] for own in self._waiting) > _WORTH_A_CALL:
            self.measure_waiting()

    def measure_waiting(self) -> None:
        if self._waiting:
            point_a, point_b = closest_pair(*np.concatenate(self._waiting, axis=3))
            self._waiting.clear()
            if (distance := math.dist(point_a, point_b)) < self.distance:
                self.distance, self.point_a, self.point_b = distance, point_a, point_b
