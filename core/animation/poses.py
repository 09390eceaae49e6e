"""Poses as a control polygon in time: each gets a weight curve, whatever the number of frames."""

import numpy as np

from ..arrays import Floats
from ..curves.smoothing import Polygon, Smoothing
from ..errors import InputError
from ..geometry import lengths, with_closing_point
from .motion import Motion

MAX_POSES = 250
# At 64 keys a span, straight lines between them are within about 2e-4 of the weight curve.
_LEVELS = 6
# Blender merges keys that are a hundredth of a frame apart.
CLOSEST_KEYS = 1 / 40


def pose_motion(poses: Floats, smoothing: Smoothing, first: int, last: int, loop: bool) -> Motion:
    """Through (pose, vertex, 3), evenly spread. A loop starts anew one frame after `last`."""
    gaps = pose_gaps(poses) if smoothing.spacing_aware else np.ones(len(poses))
    return weighted(poses, *pose_weights(gaps, smoothing, first, last, loop))


def pose_gaps(poses: Floats) -> Floats:
    """How far each is from the next."""
    return lengths(np.roll(poses, -1, axis=0) - poses).mean(axis=1)


def pose_weights(
    gaps: Floats, smoothing: Smoothing, first: int, last: int, loop: bool
) -> tuple[Floats, Floats]:
    """Times, and (time, pose) weights that add up to 1."""
    count, least = len(gaps), 3 if loop else 2
    if count > MAX_POSES:
        raise InputError(f"{count} poses are more than the limit of {MAX_POSES}")
    controls = np.eye(count)
    if count < least:  # Two poses loop by going there and back.
        controls = np.tile(controls, (2, 1))
    curve = smoothing.curve(Polygon(controls, loop), np.resize(gaps, len(controls))).snapped()
    laps = len(controls) // count
    frames, spans = last - first + loop, curve.spans // laps
    levels = int(np.clip(np.log2(frames / spans / CLOSEST_KEYS), 0, _LEVELS))
    weights = with_closing_point(curve.sample(levels), loop)[: (spans << levels) + 1]
    return np.linspace(first, first + frames, len(weights)), weights


def weighted(poses: Floats, times: Floats, weights: Floats) -> Motion:
    rest = poses.mean(axis=0)
    return Motion(rest, poses - rest, times, weights).with_unit_weights()
