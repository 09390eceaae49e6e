"""Refinement in a single pass, holding only a few points for each level."""

from collections.abc import Iterable, Iterator
from itertools import chain, islice

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats
from ..checks import checked_levels, finite_points
from ..errors import InputError
from .rules import blend_of


def refine_stream(
    points: Iterable[ArrayLike], levels: int, rule: str | float = "jarek", closed: bool = False
) -> Iterator[Floats]:
    """Yield the points of `refine` while reading `points` once; the input may be endless.

    Ends are pinned. A closed loop comes out whole, but begins 2 ** (levels + 1) - 2 points later,
    since its first points depend on the last to arrive.
    """
    s = blend_of(rule)
    stream = _checked(points, least=3 if closed else 2)
    for _ in range(checked_levels(levels)):
        stream = _step(_wrapped(stream), s) if closed else _pinned_step(stream, s)
    return stream


def _checked(points: Iterable[ArrayLike], least: int) -> Iterator[Floats]:
    stream = (finite_points([point], "The stream")[0] for point in points)  # type: ignore[arg-type]
    first = list(islice(stream, least))
    if len(first) < least:
        raise InputError(f"The stream has too few points: {len(first)}, where it needs {least}")
    yield from chain(first, stream)


def _step(stream: Iterator[Floats], s: float) -> Iterator[Floats]:
    """For each four points in a row: the second one tweaked, and the new point after it."""
    a, b, c = islice(stream, 3)
    for d in stream:
        yield b + s * (a - 2 * b + c) / 8
        yield (b + c) / 2 + (1 - s) * (b + c - a - d) / 16
        a, b, c = b, c, d


def _wrapped(stream: Iterator[Floats]) -> Iterator[Floats]:
    first = list(islice(stream, 3))
    yield from chain(first, stream, first)


def _pinned_step(stream: Iterator[Floats], s: float) -> Iterator[Floats]:
    before, last = np.empty(0), np.empty(0)

    def mirrored() -> Iterator[Floats]:
        nonlocal before, last
        before, last = islice(stream, 2)
        yield from (2 * before - last, before, last)
        for point in stream:
            before, last = last, point
            yield point
        yield 2 * last - before

    yield from _step(mirrored(), s)
    yield last
