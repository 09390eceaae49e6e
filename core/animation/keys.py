"""Smoothing the keys of one animated number, as a control polygon of (frame, value) points."""

import numpy as np

from ..arrays import Floats, index_range
from ..checks import refuse_oversize
from ..curves.smoothing import Polygon, Smoothing
from .poses import CLOSEST_KEYS


def smoothed_keys(keys: Floats, smoothing: Smoothing, levels: int, loop: bool) -> Floats:
    """More (frame, value) keys, over the same frames. A `loop` is smooth at its ends too."""
    count = len(keys)
    refuse_oversize(count << levels)
    if loop:  # Lay enough laps on either side that the ends feel nothing of being ends.
        laps = index_range(-8, 9)[:, None, None] * (keys[-1] - keys[0]) + keys[:-1]
        keys, start = laps.reshape(-1, 2), 8 * (count - 1)
    else:
        start = 0
    gaps = np.resize(np.diff(keys[:, 0]), len(keys))
    curve = smoothing.curve(Polygon(keys, closed=False), gaps).snapped()
    for level in range(levels, -1, -1):
        points = curve.sample(level)
        if np.diff(points[:, 0]).min() <= 0:  # Uneven keys can make a rule run back in time.
            steady = Smoothing(spacing_aware=True).curve(Polygon(keys[:, :1], closed=False))
            points[:, 0] = steady.sample(level)[:, 0]
        points = points[start << level : ((start + count - 1) << level) + 1]
        if np.diff(points[:, 0]).min() >= CLOSEST_KEYS:
            break
    return points
