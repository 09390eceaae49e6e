"""The keys of one animated number, as a control polygon of (frame, value) points."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from ..arrays import Floats, Indices, Mask, as_indices, index_range
from ..checks import refuse_oversize
from ..curves.smoothing import Polygon, Smoothing
from .poses import CLOSEST_KEYS


def free_runs(keys: Floats, is_corner: Mask, is_kept: Mask) -> Iterator[tuple[int, int]]:
    """The first and last of each run of three or more keys that may be smoothed.

    Runs end at corners, at holds, and at the spans to be kept, each by the key that begins it.
    """
    is_fixed = is_kept[:-1] | holds(keys)
    stops = np.flatnonzero(is_corner | np.append(is_fixed, True) | np.append(True, is_fixed))
    return ((first, last) for first, last in pairwise(stops.tolist()) if last - first > 1)


def holds(keys: Floats) -> Mask:
    """The spans between equal keys; and moving holds, which last and all but rest beside a move."""
    durations, changes = np.abs(np.diff(keys, axis=0)).T
    speeds, reach = np.pad(changes / np.maximum(durations, CLOSEST_KEYS), 1), np.ptp(keys[:, 1])
    is_slow = speeds[1:-1] < np.maximum(speeds[:-2], speeds[2:]) / 20
    return (changes <= 1e-6 * reach) | (is_slow & (durations >= 4) & (changes < 0.03 * reach))


def smoothed_keys(
    keys: Floats,
    smoothing: Smoothing,
    levels: int,
    loop: bool,
    rests: tuple[bool, bool] = (False, False),
) -> Floats:
    """More (frame, value) keys, over the same frames. A `loop` is smooth at its ends too.

    It comes to a stop on its first and last key if it `rests` there.
    """
    count, start, through = len(keys), 0, index_range(0)
    refuse_oversize(count << levels)
    if loop:  # Lay enough laps on either side that the ends feel nothing of being ends.
        laps = index_range(-8, 9)[:, None, None] * (keys[-1] - keys[0]) + keys[:-1]
        keys, start = laps.reshape(-1, 2), 8 * (count - 1)
    elif any(rests) and 0 <= smoothing.blend <= 1.5:  # Its mirror image in time makes it level.
        before, after = (keys[::-1] * (-1.0, 1.0) + (2.0 * keys[end, 0], 0.0) for end in (0, -1))
        start = count - 1 if rests[0] else 0
        keys = np.vstack([before[:start], keys, after[1 : count if rests[1] else 0]])
        through = as_indices([start, start + count - 1])
    gaps = np.resize(np.diff(keys[:, 0]), len(keys))
    curve = smoothing.curve(Polygon(keys, closed=False, through=through), gaps).snapped()
    for level in range(levels, -1, -1):
        points = curve.sample(level)
        if np.diff(points[:, 0]).min() <= 0:  # Uneven keys can make a rule run back in time.
            steady = Smoothing(spacing_aware=True).curve(Polygon(keys[:, :1], closed=False))
            points[:, 0] = steady.sample(level)[:, 0]
        points = points[start << level : ((start + count - 1) << level) + 1]
        if np.diff(points[:, 0]).min() >= CLOSEST_KEYS:
            break
    return points


def survivors(written: Floats, present: Floats) -> Indices | None:
    """For rows of values in order, the written row that each present one is, or None.

    Scaling keys down merges those that land on one frame, so some may be gone.
    """
    if len(present) >= len(written):
        return index_range(len(written)) if np.array_equal(written, present) else None
    expected = np.linspace(0, len(written) - 1, len(present))
    places: dict[bytes, list[int]] = {}
    for number, row in enumerate(written + 0.0):
        places.setdefault(row.tobytes(), []).append(number)
    found = [-1]
    for row, near in zip(present + 0.0, expected, strict=True):
        later = as_indices(places.get(row.tobytes(), []))
        later = later[later > found[-1]]
        if not len(later):
            return None
        found.append(int(later[np.abs(later - near).argmin()]))
    return as_indices(found[1:])
