"""Cutting faces into cells that a patch can fill without folding."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cache
from itertools import pairwise
from typing import TypeAlias

import numpy as np

from ...arrays import Floats
from ...geometry import arc_lengths, interpolated, lengths, row_dots, unit
from .draft import Draft
from .faces import Turn
from .flat_outline import FlatOutline, Place
from .patches import Patch, patch_for
from .structure import Cell, Strut

_Cut: TypeAlias = tuple[Place, Place]
_TRIAL = 6  # Segments on a spoke, to try a patch with.
_DEEP = 0.05  # Of its size: an outline that is hollow by more crowds any patch but a grid.
# Cosines between the normals of neighbours in a trial: worth a cut, and not to be put up with.
_STEEP, _TURNED_OVER = 0.2, -0.7
_MOST_CUTS = 32  # Of one face, beyond which only those that it needs are made.


def cells_of(
    draft: Draft, turns: dict[int, Turn], filled: list[int]
) -> tuple[list[Cell], list[int]]:
    """The cells of those faces; and which of the faces still fold."""
    cutter = _Cutter(draft, defaultdict(lambda: Turn.STRAIGHT, turns), [])
    cutter.parts = [(face, list(draft.faces[face].loop)) for face in filled]
    folded: list[int] = []
    for face, loop in cutter.parts:  # It grows as they are cut.
        while (
            cut := cutter.cut_from_node(loop)
            or cutter.helpful_cut(face, loop)
            or cutter.cut_for_corners(loop)
        ):
            if not cutter.is_real(cut):
                folded.append(face)
                break
            cutter.cut(face, loop, *cut)
        else:
            folded += [face] if cutter.folds(loop, _TURNED_OVER) else []
    return [Cell(face, cutter.sides(loop)) for face, loop in cutter.parts], folded


@dataclass
class _Cutter:
    draft: Draft
    turns: dict[int, Turn]
    parts: list[tuple[int, list[int]]]  # Each with its face.

    def sides(self, loop: list[int]) -> list[list[int]]:
        starts = [n for n, half in enumerate(loop) if self.turns[half] is Turn.CORNER] or [0]
        return [(loop + loop)[a:b] for a, b in pairwise([*starts, starts[0] + len(loop)])]

    def cut_from_node(self, loop: list[int]) -> _Cut | None:
        """No patch can have a reflex corner, or a fold in a side."""
        for half in (half for half in loop if self.turns[half] is Turn.REFLEX):
            if cut := self._flat(loop).best_cut(Place(half)):
                return cut
            self.turns[half] = Turn.CORNER
        folds, sides = [half for half in loop if self.turns[half] is Turn.FOLD], self.sides(loop)
        return self._cut_at_fold(sides, folds[0]) if folds and len(sides) > 1 else None

    def helpful_cut(self, face: int, loop: list[int]) -> _Cut | None:
        """At a hollow, or across a finger."""
        sides = sorted(self.sides(loop), key=self._length)
        folds = len(sides) > 2 and self.folds(loop)
        is_plain = len(sides) == 4 or self._bend(loop) < 0.5
        if (is_plain and not folds) or sum(s.face == face for s in self.draft.struts) > _MOST_CUTS:
            return None
        flat = self._flat(loop)
        # Across a cell that wraps round, a straight cut would run inside the shape.
        is_wrapped = len(sides) > 2 and not flat.is_gentle
        cut = None if is_wrapped and not folds else flat.cut_at_hollow(0.003 if folds else _DEEP)
        if not cut and len(sides) == 2 and self._length(sides[1]) > 3 * self._length(sides[0]):
            return flat.best_cut(self._on_side(sides[1], 0.3))
        return cut

    def cut_for_corners(self, loop: list[int]) -> _Cut | None:
        """A ring is halved; a lens, or a cone with one guide, is parted into two triangles."""
        sides = self.sides(loop)
        for tip in (n for n, side in enumerate(sides) if side[0] == sides[n - 1][-1] ^ 1):
            return Place(sides[tip][0]), self._on_side(sides[(tip + 1) % len(sides)], 0.5)
        if len(sides) == 1:
            is_round = self.turns[sides[0][0]] is not Turn.CORNER
            cut = self._flat(loop).cut_at_waist() if is_round else None
            return cut or (Place(sides[0][0]), self._on_side(sides[0], 0.5))
        return (
            (self._on_side(sides[0], 0.5), self._on_side(sides[1], 0.5))
            if len(sides) == 2
            else None
        )

    def _length(self, halves: list[int]) -> float:
        return sum(self.draft.edges[half // 2].length for half in halves)

    def _bend(self, loop: list[int]) -> float:
        return sum(self.draft.edges[half // 2].bend for half in loop)

    def is_real(self, cut: _Cut) -> bool:
        a, b = (self.draft.points([place.half], np.array([place.share]))[0, 0] for place in cut)
        return bool(lengths(a - b) > 1e-6 * self.draft.edges[cut[0].half // 2].length)

    def folds(self, loop: list[int], least: float = _STEEP) -> bool:
        sides = self.sides(loop)
        if len(sides) < 5 and self._bend(loop) < 0.5:
            return False
        patch = _trial_patch(len(sides))
        rims = [self._sampled(side)[None] for side in sides]
        ring = np.concatenate([rim[0, :-1] for rim in rims])
        a, b, c, d = np.concatenate(
            [ring, patch.inner(rims, [0 * rim for rim in rims], np.zeros((1, len(rims))))[0]]
        )[patch.quads.T]
        normals = unit(np.cross(c - a, d - b))[patch.neighbours]
        return bool(row_dots(normals[:, 0], normals[:, 1]).min() < least)

    def cut(self, face: int, loop: list[int], *places: Place) -> None:
        """Leaves one part in the `loop`, and adds the other to the parts."""
        if not any(strut.face == face for strut in self.draft.struts):
            self.draft.faces[face] = self.draft.faces[face]._replace(
                is_lifted=self._suits_a_sheet(loop)
            )
        loops = [own for _, own in self.parts]
        first, second = sorted(places, key=lambda place: (loop.index(place.half), place.share))
        onward = self._split(second, loops)
        if first.half == second.half:  # Its first part may have a new number.
            first = Place(loop[loop.index(onward) - 1], first.share / second.share)
        start = self._split(first, loops)
        half = self.draft.add_strut(Strut(self.draft.tail(start), self.draft.tail(onward), face))
        a, b = loop.index(start), loop.index(onward)
        were_reflex = self.turns[start] is Turn.REFLEX, self.turns[onward] is Turn.REFLEX
        self.parts.append((face, [*loop[a:b], half ^ 1]))
        loop[a:b] = [half]
        for was_reflex, pair in zip(were_reflex, ((start, half), (onward, half ^ 1)), strict=True):
            for own in pair:
                part = loop if own in loop else self.parts[-1][1]
                self.turns[own] = self._flat(part).turn_at(own) if was_reflex else Turn.CORNER

    def _suits_a_sheet(self, loop: list[int]) -> bool:
        """Not one with a chine or a tip; nor a lens, whose neighbours say more of its shape."""
        turns = [self.turns[half] for half in loop]
        beside = (face.loop for face in self.draft.faces if not face.is_opening)
        is_lens = turns.count(Turn.CORNER) < 3 and any(
            half ^ 1 in own for own in beside for half in loop
        )
        is_cone = any(half == loop[n - 1] ^ 1 for n, half in enumerate(loop))
        return Turn.FOLD not in turns and not is_lens and not is_cone and self._flat(loop).is_gentle

    def _split(self, place: Place, loops: list[list[int]]) -> int:
        """The half that leaves that place."""
        if not place.share:
            return place.half
        backward = place.half | 1
        onward = self.draft.split(place.half, place.share, loops)
        # The half that ran back now begins at the new node, and a new one where that began.
        self.turns[2 * len(self.draft.edges) - 1] = self.turns.pop(backward, Turn.STRAIGHT)
        return onward

    def _cut_at_fold(self, sides: list[list[int]], half: int) -> _Cut:
        """To the fold that answers it on the far side; without one, the crease fades out."""
        own = next(n for n, side in enumerate(sides) if half in side)
        far = sides[(own + (len(sides) + 1) // 2) % len(sides)]
        if len(sides) % 2:
            return Place(half), Place(far[0])
        here, there = (
            [h for h in side if self.turns[h] is Turn.FOLD] for side in (sides[own], far)
        )
        if len(here) == len(there):
            return Place(half), Place(there[::-1][here.index(half)])
        share = 1 - self._shares(sides[own])[sides[own].index(half)]
        apart = {h: abs(self._shares(far)[far.index(h)] - share) for h in there}
        if apart and min(apart.values()) < 0.2:
            return Place(half), Place(min(apart, key=apart.__getitem__))
        return Place(half), self._on_side(far, share)

    def _shares(self, side: list[int]) -> Floats:
        along = np.cumsum(
            [0.0, *(self.draft.edges[half // 2].length for half in side)], dtype=float
        )
        return along / along[-1]

    def _on_side(self, side: list[int], share: float) -> Place:
        """On a node, if one is near."""
        shares = self._shares(side)
        nearest = int(np.abs(shares - share).argmin())
        if 0 < nearest < len(side) and abs(shares[nearest] - share) < 0.15:
            return Place(side[nearest])
        at = int(np.searchsorted(shares, share)) - 1
        return Place(side[at], float((share - shares[at]) / (shares[at + 1] - shares[at])))

    def _sampled(self, side: list[int]) -> Floats:
        points = self.draft.points(side, np.linspace(0, 1, 2 * _TRIAL + 1)).reshape(-1, 3)
        along = arc_lengths(points)
        return interpolated(np.linspace(0, along[-1], 2 * _TRIAL + 1), along, points)

    def _flat(self, loop: list[int]) -> FlatOutline:
        return FlatOutline(self.draft, loop, self.turns)


@cache
def _trial_patch(sides: int) -> Patch:
    return patch_for((2 * _TRIAL,) * 2 if sides == 4 else (_TRIAL,) * sides, 1)
