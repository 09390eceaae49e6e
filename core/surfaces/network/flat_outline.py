"""The outline of a face as seen along its normal, and the best places to cut it."""

from typing import NamedTuple

import numpy as np

from ...arrays import Complex, Floats, Indices, Mask, index_range, run_starts
from ...geometry import lengths
from .draft import Draft
from .faces import Turn
from .sheets import axes_of

_POINTS = 96
_LEAST_ANGLE = np.radians(18)
_STEEP = np.cos(np.radians(50))  # A sheet would carry a steeper slope on, and balloon.


class Place(NamedTuple):
    half: int
    share: float = 0.0


class FlatOutline:
    """Points are complex numbers, and run counter-clockwise."""

    def __init__(self, draft: Draft, loop: list[int], turns: dict[int, Turn]) -> None:
        sizes = np.array([draft.edges[half // 2].length for half in loop])
        counts = (
            np.maximum(2 * np.round(_POINTS / 2 * sizes / sizes.sum()), 2).astype(np.int64).tolist()
        )
        self._places = [
            Place(half, k / n) for half, n in zip(loop, counts, strict=True) for k in range(n)
        ]
        self._turns = [
            Turn.STRAIGHT if place.share else turns[place.half] for place in self._places
        ]
        points = np.concatenate(
            [draft.points([h], index_range(n) / n)[0] for h, n in zip(loop, counts, strict=True)]
        )
        x, y, _ = axes_of(points) @ (points - points.mean(axis=0)).T
        self._points = x + 1j * y
        self._steps = np.roll(self._points, -1) - self._points
        self._angles = np.angle(-np.roll(self._steps, 1) * self._steps.conj()) % (2 * np.pi)
        true_steps = lengths(np.roll(points, -1, axis=0) - points)
        is_crossed = self._crosses(
            self._points, self._steps, index_range(len(x)), index_range(1, len(x) + 1) % len(x)
        )
        is_seen = np.abs(self._steps).sum() > 0.5 * true_steps.sum()
        self.is_simple = bool(is_seen and not is_crossed.any())
        self.is_gentle = self.is_simple and bool((np.abs(self._steps) > _STEEP * true_steps).all())

    def turn_at(self, half: int) -> Turn:
        angle = np.degrees(self._angles[self._places.index(Place(half))])
        return Turn.CORNER if angle < 170 else Turn.STRAIGHT if angle < 190 else Turn.REFLEX

    def cut_at_waist(self) -> tuple[Place, Place] | None:
        return self.best_cut(self._places[np.abs(self._points).argmin()])

    def cut_at_hollow(self, least: float) -> tuple[Place, Place] | None:
        """From where it is furthest inside its convex hull, if by `least` of its size."""
        heights = (self._points[:, None] * np.exp(2j * np.pi * index_range(180) / 180)).real
        depths = (heights.max(axis=0) - heights).min(axis=1) / np.ptp(heights, axis=0).max()
        deepest = self._places[(depths * self._bonuses()).argmax()]
        return self.best_cut(deepest) if depths.max() > least else None

    def best_cut(self, start: Place) -> tuple[Place, Place] | None:
        """A short one that halves the angle at both its ends, and ends on a node if it can."""
        beside = [n for n, place in enumerate(self._places) if place.half == start.half]
        at = min(beside, key=lambda n: abs(self._places[n].share - start.share))
        each = index_range(len(self._points))
        cuts = self._points - self._points[at]
        leaving = np.angle(cuts * self._steps[at].conj()) % (2 * np.pi)
        arriving = np.angle(-cuts * self._steps.conj()) % (2 * np.pi)
        room = np.min(
            [leaving, self._angles[at] - leaving, arriving, self._angles - arriving], axis=0
        )
        is_clear = ~self._crosses(self._points[[at]], cuts, np.full(len(each), at, np.int64), each)
        askew = 2 * (leaving - self._angles[at] / 2) ** 2 + (arriving - self._angles / 2) ** 2 / 2
        costs = (
            np.abs(cuts) * (1 + 2 * askew) * 1.5 ** self._unlike_quads(at) / self._bonuses() ** 3
        )
        costs[(room < _LEAST_ANGLE) | ~is_clear | (each == at)] = np.inf
        if not self.is_simple or costs.min() == np.inf:
            return None
        return self._places[at], self._places[costs.argmin()]

    def _unlike_quads(self, at: int) -> Floats:
        """For a cut to each point: by how many corners its two parts miss four, up to three."""
        is_corner = np.roll([turn is Turn.CORNER for turn in self._turns], -at)
        is_corner[0] = False
        before, after = run_starts(is_corner), run_starts(is_corner[::-1])[::-1]
        return np.roll(np.minimum(np.abs(before - 2.0) + np.abs(after - 2.0), 3), at)

    def _bonuses(self) -> Floats:
        return np.array(
            [
                1.0 if place.share else 1.4 if turn is Turn.REFLEX else 1.25
                for place, turn in zip(self._places, self._turns, strict=True)
            ]
        )

    def _crosses(self, starts: Complex, cuts: Complex, firsts: Indices, seconds: Indices) -> Mask:
        """Whether each cut between two of the points crosses a step that has neither."""
        tails = self._points - starts[:, None]
        sides = [(own * cuts[:, None].conj()).imag for own in (tails, tails + self._steps)]
        others = [(own * self._steps.conj()).imag for own in (-tails, cuts[:, None] - tails)]
        each, tiny = index_range(len(self._points)), 1e-20 * np.abs(self._points).max() ** 4
        is_apart = np.ones(tails.shape[1], bool)
        for ends in (firsts[:, None], seconds[:, None]):
            is_apart = is_apart & (each != ends) & ((each + 1) % len(each) != ends)
        return (is_apart & (sides[0] * sides[1] <= 0) & (others[0] * others[1] < -tiny)).any(axis=1)
