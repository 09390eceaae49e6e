"""Searching for the fewest triangles that a decimator can reach within a tolerance."""

import math
from collections.abc import Callable

from ..progress import Steps, stage

# The error does not grow steadily as triangles go, so the search looks on below each success.
_STEP, _PATIENCE = 0.975, 16


def fewest_passing(count: int, passes: Callable[[int], Steps[bool]]) -> Steps[int]:
    """The lowest triangle count found for which `passes` says yes; `count` itself does."""
    good, bad, trials = count, 1, 0

    def trial(target: int) -> Steps[bool]:
        nonlocal trials
        trials += 1
        return stage(passes(target), 1 - 0.92 ** (trials - 1), 1 - 0.92**trials)

    while good - bad > 1 and bad < good * _STEP:
        middle = max(round(math.sqrt(good * bad)), bad + 1)
        good, bad = (middle, bad) if (yield from trial(middle)) else (good, middle)
    target, misses = good, 0
    while misses < _PATIENCE and (target := int(target * _STEP)) > 1:
        good, misses = (target, 0) if (yield from trial(target)) else (good, misses + 1)
    return good
