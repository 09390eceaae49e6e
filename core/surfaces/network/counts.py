"""How many segments each edge gets, so that every cell can be filled with quads.

Opposite sides of a four-sided cell need equally many. A side of any other cell needs as many as the
two spokes beside its own. Each unknown is in at most two of these balances, so an excess can be
passed on from one to the next, until it meets a lack or leaves by a border.
"""

import heapq
from collections import defaultdict
from typing import NamedTuple

import numpy as np

from ...arrays import Floats, Indices, as_indices
from ...graphs import components
from .structure import Cell


class Counts(NamedTuple):
    edges: Indices
    shapes: list[tuple[int, ...]]  # Of each cell's patch.

    def times(self, factor: int) -> "Counts":
        return Counts(
            self.edges * factor, [tuple(factor * n for n in shape) for shape in self.shapes]
        )


def strips(cells: list[Cell], edge_count: int) -> Indices:
    """For each edge, the least that lies opposite it, through cells without T-junctions."""
    pairs = as_indices(
        [(a[0] // 2, b[0] // 2) for a, b in opposites(cells) if len(a) == len(b) == 1]
    )
    return components(edge_count, *pairs.reshape(-1, 2).T)


def opposites(cells: list[Cell]) -> list[tuple[list[int], list[int]]]:
    return [
        (cell.sides[n], cell.sides[n + 2]) for cell in cells if len(cell.sides) == 4 for n in (0, 1)
    ]


def balanced(cells: list[Cell], wanted: Floats) -> Counts | None:
    """Near to what is `wanted` of each edge, which is the same along a strip. None if none fit."""
    strip = strips(cells, len(wanted)).tolist()
    aims, spokes = np.maximum(wanted, 1).tolist(), []
    balances = [
        [(strip[half // 2], sign) for side, sign in ((a, 1), (b, -1)) for half in side]
        for a, b in opposites(cells)
        if len(a) + len(b) > 2
    ]
    for sides in (cell.sides for cell in cells):
        own = list(range(len(aims), len(aims) + len(sides) * (len(sides) != 4)))
        spokes.append(own)
        if own:
            aims += _spokes([sum(aims[half // 2] for half in side) for side in sides])
            balances += [
                [(own[n - 1], -1), (own[n + 1 - len(own)], -1), *((strip[h // 2], 1) for h in side)]
                for n, side in enumerate(sides)
            ]
    values = _Ledger(balances, aims, len(wanted)).settled()
    if values is None:
        return None
    edges = as_indices(values)[strip]
    return Counts(
        edges,
        [
            tuple(values[n] for n in own)
            or tuple(sum(values[strip[h // 2]] for h in side) for side in cell.sides[:2])
            for cell, own in zip(cells, spokes, strict=True)
        ],
    )


def _spokes(sides: list[float]) -> list[float]:
    """The lengths that fit these sides best, and are as even as they leave room for."""
    beside = np.roll(np.eye(len(sides)), 1, axis=0) + np.roll(np.eye(len(sides)), -1, axis=0)
    even = sum(sides) / len(sides) / 2
    return np.maximum(
        even + np.linalg.pinv(beside, 1e-9) @ (np.array(sides) - 2 * even), max(even / 2, 1)
    ).tolist()


class _Ledger:
    def __init__(
        self, balances: list[list[tuple[int, int]]], aims: list[float], edge_count: int
    ) -> None:
        self._balances, self._aims, self._edge_count = balances, aims, edge_count
        self._values = [int(aim + 0.501) for aim in aims]
        self._entries: defaultdict[int, list[tuple[int, int]]] = defaultdict(list)
        for number, terms in enumerate(balances):
            for unknown, sign in terms:
                self._entries[unknown].append((number, sign))
        self._excess = [sum(self._values[n] * sign for n, sign in terms) for terms in balances]

    def settled(self) -> list[int] | None:
        for number in range(len(self._balances)):
            while self._excess[number]:
                if (changes := self._cheapest_relief(number)) is None:
                    return None
                for unknown, change in changes:
                    self._values[unknown] += change
                    for other, sign in self._entries[unknown]:
                        self._excess[other] += change * sign
        return self._values

    def _cheapest_relief(self, start: int) -> list[tuple[int, int]] | None:
        """Changes by one, which together bring a balance nearer to 0 and no other further off."""
        first = -1 if self._excess[start] > 0 else 1
        waiting: list[tuple[float, int, int, list[tuple[int, int]]]] = [(0.0, start, first, [])]
        seen = set()
        while waiting:
            cost, number, need, changes = heapq.heappop(waiting)
            left = self._excess[number] + first * (number == start) if number >= 0 else need
            if changes and left * need > 0:
                return changes
            if (number, need) in seen:
                continue
            seen.add((number, need))
            for unknown, sign in self._balances[number]:
                change = need * sign
                value = (
                    self._values[unknown] + change + sum(by for n, by in changes if n == unknown)
                )
                others = list(self._entries[unknown])
                others.remove((number, sign))
                other, other_sign = others[0] if others else (-1, 1)
                if (
                    value > (self._aims[unknown] // 2 if unknown >= self._edge_count else 0)
                    or change > 0
                ):
                    step = cost + self._price(unknown, value, change)
                    heapq.heappush(
                        waiting, (step, other, -change * other_sign, [*changes, (unknown, change)])
                    )
        return None

    def _price(self, unknown: int, value: int, change: int) -> float:
        """Of moving a count to that value. Spokes matter less than edges, and more is better."""
        aim = self._aims[unknown]
        worse = ((value - aim) ** 2 - (value - change - aim) ** 2) / aim
        return (max(worse, 0) + (0.01 if change > 0 else 0.02) / aim) * (
            1 if unknown < self._edge_count else 0.05
        )
