"""What a list of shapes covers when each is filled by its own rule, through its own clips."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cache, reduce

import numpy as np

from ..arrays import Floats, Indices, Mask, as_indices
from ..errors import InputError
from ..geometry import box_diagonal
from ..graphs import Outgoing
from .arrangement import arrange
from .filling import MAX_SEGMENTS, Drawing
from .winding import Winding


@dataclass(frozen=True, eq=False)
class Paint:
    """It shows where it is inside every one of its clips, and a clip is a union of shapes."""

    loops: list[Floats]  # Each (n, 2), and closed.
    is_even_odd: bool = False
    clips: tuple[tuple[Paint, ...], ...] = ()


def painted(shapes: list[Paint]) -> tuple[Drawing, Indices]:
    """The arrangement of all outlines, and for each face the last shape that covers it, or -1."""
    numbers = {shape: number for number, shape in enumerate(dict.fromkeys(shapes))}
    waiting = list(numbers)
    for shape in waiting:
        for own in (own for clip in shape.clips for own in clip if own not in numbers):
            numbers[own] = len(numbers)
            waiting.append(own)
    loops = [(number, loop) for shape, number in numbers.items() for loop in shape.loops]
    if (count := sum(len(loop) for _, loop in loops)) > MAX_SEGMENTS:
        raise InputError(f"{count:,} segments are more than the limit of {MAX_SEGMENTS:,}")
    segments = np.concatenate(
        [np.stack([loop, np.roll(loop, -1, axis=0)], axis=1) for _, loop in loops]
    )
    # On a grid that single precision holds, edges that are meant to coincide mostly do.
    grid = 2.0 ** (math.frexp(np.abs(segments).max())[1] - 22)
    arrangement = arrange(np.round(segments / grid) * grid)
    owners = as_indices([number for number, _ in loops]).repeat([len(loop) for _, loop in loops])
    faces, inside, windings = Winding(arrangement).by_owner(owners)
    is_in = (windings % 2 == 1) | ~np.array([shape.is_even_odd for shape in numbers], bool)[inside]
    faces, by_shape = faces[is_in], Outgoing(len(numbers), inside[is_in])

    @cache
    def through(clip: tuple[Paint, ...]) -> Mask:
        found = np.zeros(len(arrangement.areas), bool)
        for shape in clip:
            found[covered_by(shape)] = True
        return found

    def covered_by(shape: Paint) -> Indices:
        own = faces[by_shape.of(as_indices([numbers[shape]]))]
        return reduce(lambda left, clip: left[through(clip)[left]], shape.clips, own)

    tops = np.full(len(arrangement.areas), -1, np.int64)
    for number, shape in enumerate(shapes):
        tops[covered_by(shape)] = number
    size = box_diagonal(segments.reshape(-1, 2))
    return Drawing(arrangement, np.eye(3), 0.0, size, 0.0, owners, []), tops
