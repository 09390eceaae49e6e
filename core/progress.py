"""Long work is a generator: a script drains it, the interface steps it from a timer."""

import math
import time
from collections.abc import Generator, Sequence
from typing import TypeAlias, TypeVar

from .checks import positive

Result = TypeVar("Result")

# Yields the share done, from 0 to 1, and returns the result.
Steps: TypeAlias = Generator[float, None, Result]


def drain(steps: Generator[object, None, Result]) -> Result:
    while True:
        try:
            next(steps)
        except StopIteration as finished:
            result: Result = finished.value
            return result


def stage(steps: Steps[Result], start: float, end: float) -> Steps[Result]:
    """`steps` as the part of a longer job from the share `start` to the share `end`."""
    try:
        while True:
            yield start + (end - start) * next(steps)
    except StopIteration as finished:
        result: Result = finished.value
        return result
    finally:
        steps.close()


class Budget:
    """When a search must give up and return what it knows so far.

    The clock starts when the budget is made. `megabytes` limits the search's waiting work, on top
    of the meshes and their trees. `cancel` may be called from any thread or a signal handler.
    """

    def __init__(self, seconds: float | None = None, megabytes: float = 512) -> None:
        allowed = math.inf if seconds is None else positive(seconds, "The time budget", True)
        self._deadline = time.perf_counter() + allowed
        self._bytes = positive(megabytes, "The memory budget", True) * 2**20

    def cancel(self) -> None:
        self._deadline = -math.inf

    def is_spent(self, bytes_in_use: int = 0) -> bool:
        return bytes_in_use > self._bytes or time.perf_counter() >= self._deadline

    def allow(self, steps: Steps[Result]) -> Steps[Result | None]:
        """`steps` for as long as the budget lasts; None if they were cut short."""
        try:
            while not self.is_spent():
                yield next(steps)
        except StopIteration as finished:
            result: Result = finished.value
            return result
        return None


def in_turn(jobs: Sequence[Steps[Result]]) -> Steps[list[Result]]:
    """One after the other, each with an equal share of the progress."""
    results = []
    for number, steps in enumerate(jobs):
        results.append((yield from stage(steps, number / len(jobs), (number + 1) / len(jobs))))
    return results
