"""Input is checked once, at the door."""

import numpy as np
from numpy.typing import ArrayLike

from .arrays import Floats
from .errors import InputError

MAX_VERTICES = 20_000_000


def finite_points(points: ArrayLike, what: str) -> Floats:
    """`points` as an (n, d) array of finite floats; `what` names them in errors."""
    try:
        array = np.asarray(points, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise InputError(f"{what} is not a table of numbers") from error
    if array.size == 0:
        raise InputError(f"{what} is empty")
    if array.ndim != 2:
        raise InputError(f"{what} needs one row a point, but has the shape {array.shape}")
    if not np.isfinite(array).all():
        first = int(np.argmin(np.isfinite(array).all(axis=1)))
        raise InputError(f"{what} has a NaN or infinite coordinate at point {first}")
    return array


def positive(value: float, what: str, allow_zero: bool = False) -> float:
    if not np.isfinite(value) or value < 0 or (value == 0 and not allow_zero):
        wanted = "zero or more" if allow_zero else "above zero"
        raise InputError(f"{what} must be a finite number, {wanted}, not {value}")
    return float(value)


def refuse_oversize(vertex_count: int, advice: str = "lower the levels") -> None:
    if vertex_count > MAX_VERTICES:
        raise InputError(
            f"The result would have {vertex_count:,} vertices, "
            f"and the limit is {MAX_VERTICES:,}: {advice}"
        )


def checked_levels(levels: int) -> int:
    if not isinstance(levels, int | np.integer) or levels < 0:
        raise InputError(f"The levels must be a whole number, 0 or more, not {levels!r}")
    if levels > 64:
        raise InputError(
            f"{levels} levels would pass the limit of {MAX_VERTICES:,} vertices: lower the levels"
        )
    return int(levels)
