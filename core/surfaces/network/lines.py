"""Lines held as evenly spaced points, and read between them by cubics."""

import numpy as np

from ...arrays import Floats, Indices, as_indices, index_range

_ONE_SIDED = np.array([-11.0, 18, -9, 2]) / 6


def hermite(times: Floats) -> Floats:
    """(..., 4): the weights of a cubic's start, its end, and its slopes at the two."""
    rise = smoothstep(times)
    return np.stack([1 - rise, rise, times * (1 - times) ** 2, times**2 * (times - 1)], axis=-1)


def smoothstep(times: Floats) -> Floats:
    times = np.clip(times, 0, 1)
    return times * times * (3 - 2 * times)


def taps(shares: Floats, steps: int) -> tuple[Indices, Floats]:
    """(..., 4) points of a line of so many `steps`, and their weights at each share."""
    places = shares * steps
    first = np.clip(as_indices(places) - 1, 0, steps - 3)
    a = places - first
    b, c, d = a - 1, a - 2, a - 3
    weights = np.stack([b * c * d / -6, a * c * d / 2, a * b * d / -2, a * b * c / 6], axis=-1)
    return first[..., None] + index_range(4), weights


def points_on(lines: Floats, which: Indices, shares: Floats) -> Floats:
    """From (line, point, 3)."""
    at, weights = taps(shares, lines.shape[1] - 1)
    near = lines.reshape(-1, 3).take(which[..., None] * lines.shape[1] + at, axis=0)
    return (weights[..., None, :] @ near)[..., 0, :]


def first_step(points: Floats) -> Floats:
    """The slope, by the step, at the first of the evenly spaced (..., point, 3)."""
    return _ONE_SIDED @ points[..., :4, :]
