"""The rings of a sweep at and near the corners of its path."""

import numpy as np

from ..arrays import Floats, Indices, index_range
from ..geometry import carried, lengths, row_dots
from .frames import Frames

# A mitre reaches at most this many half widths past its corner.
_LIMIT = 12


def mitred(rings: Floats, frames: Frames, corners: Indices, closed: bool) -> Floats:
    """(row, column, 3) rings in their frames, leaning into the planes that halve the corners."""
    axes = frames.axes[corners]
    halving = np.einsum("nij,nj->ni", axes, frames.arriving[corners] + axes[:, 2])
    # How far ahead a point moves for each step to the side and up.
    slopes = -halving[:, :2] / np.maximum(
        halving[:, 2:], lengths(halving)[:, None] / _LIMIT + 1e-300
    )
    fades = 3 * lengths(slopes) * lengths(rings[corners]).max(axis=1)
    leans = _faded(slopes, -slopes, fades, frames, corners, closed)
    return rings + row_dots(rings[..., :2], leans[:, None])[..., None] * (0, 0, 1)


def level_axes(frames: Frames, corners: Indices, closed: bool, reaches: Floats) -> Floats:
    """Upright legs have no mitre in common, so their sides and their tops are mitred apart."""
    leaving, before = frames.axes[corners], frames.axes[corners - 1]
    arriving = carried(before, before[:, 2:], frames.arriving[corners, None])
    halfway = (arriving + leaving) / np.maximum(1 + row_dots(arriving, leaving), 2 / _LIMIT**2)[
        ..., None
    ]
    after, until = (halfway - leaving).reshape(-1, 9), (halfway - arriving).reshape(-1, 9)
    fades = 3 * lengths((halfway - leaving)[:, :2]).max(axis=1) * reaches
    return frames.axes + _faded(after, until, fades, frames, corners, closed).reshape(-1, 3, 3)


def _faded(
    after: Floats, until: Floats, fades: Floats, frames: Frames, corners: Indices, closed: bool
) -> Floats:
    """For each row, what the corners before and behind it ask for, less with distance.

    The rings near a corner must lean too, or those on its inside would poke through the mitre.
    """
    at = frames.along[corners]
    ends = (at[-1] - frames.length, at[0] + frames.length) if closed else (0, frames.length)
    at = np.concatenate([ends[:1], at, ends[1:]])
    numbers = index_range(-1, len(corners) + 1)
    is_real = closed | ((numbers >= 0) & (numbers < len(corners)))
    before = np.searchsorted(corners, index_range(len(frames.along)), side="right")
    run = at[before + 1] - at[before]

    def share(asked: Floats, place: Indices) -> Floats:
        corner = numbers[place] % len(corners)
        fade = np.minimum(fades[corner], run) + 1e-300
        weights = np.maximum(1 - np.abs(frames.along - at[place]) / fade, 0) * is_real[place]
        return asked[corner] * weights[:, None]

    return share(after, before) + share(until, before + 1)
