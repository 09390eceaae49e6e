"""Where a formula changes its sign without being zero: at a pole, or at the edge of its domain."""

import numpy as np

from ..arrays import Floats, Mask
from .formula import Term

_HALVINGS = 24
_BESIDE = np.array([1e-4, 1.3e-4, 1.7e-4])  # In cells; unequal, to get off a diagonal too.


def on_zeros(evaluate: Term, starts: Floats, ends: Floats) -> tuple[Mask, Floats, Mask, Mask]:
    """For (xyz, n) steps between a negative value and one that is not.

    Returns which steps were searched; and for those the place, whether it is a pole, and whether
    the domain ends there. A jump, as of `floor`, is neither, and stays a wall.
    """
    with np.errstate(all="ignore"):
        first, middle, last = (
            _values(evaluate, own) for own in (starts, (starts + ends) / 2, ends)
        )
        is_plain = np.isfinite(first + last) & ((middle - first) * (last - middle) >= 0)
        first, last = first[~is_plain], last[~is_plain]
        inside, outside = (
            np.where(first < 0, a[:, ~is_plain], b[:, ~is_plain])
            for a, b in ((starts, ends), (ends, starts))
        )
        size = np.nan_to_num(np.fmin(np.abs(first), np.abs(last)), posinf=0.0)
        for _ in range(_HALVINGS):
            halfway = (inside + outside) / 2
            is_negative = _values(evaluate, halfway) < 0
            inside, outside = (
                np.where(is_negative, halfway, inside),
                np.where(is_negative, outside, halfway),
            )
        below, above = _values(evaluate, inside), _values(evaluate, outside)
        is_edge = np.isnan(above) & ~(np.abs(below) <= size / 50)
        is_pole = ~is_edge & (np.fmin(np.abs(below), above) > 100 * size + 1e-3)
    return ~is_plain, inside, is_pole, is_edge


def without_slits(evaluate: Term, spacing: Floats) -> Term:
    """Where it has no value, as sin(x)/x at 0, it takes the one just beside that place."""
    dx, dy, dz = spacing * _BESIDE

    def patched(x: Floats, y: Floats, z: Floats) -> Floats:
        values = evaluate(x, y, z)
        is_lacking = np.isnan(values)
        if not is_lacking.any():
            return values
        return np.where(is_lacking, evaluate(x + dx, y + dy, z + dz), values)

    return patched


def _values(evaluate: Term, points: Floats) -> Floats:
    return np.broadcast_to(evaluate(*points), points.shape[1:])
