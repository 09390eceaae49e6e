"""Poses that turn: the rigid part of their motion, apart from the change of shape.

Blending positions shrinks whatever turns, to nothing at half a turn. So each pose is first turned
back onto the first one, and the turns are blended as turns. Quaternions are (..., wxyz).
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ..arrays import Floats, index_range
from ..curves.smoothing import Polygon, Smoothing
from ..geometry import lengths, row_dots, unit
from .motion import Motion
from .poses import pose_gaps, pose_weights, weighted
from .timing import Timing

# A loop is unrolled by this many poses at each end, which then feel nothing of being ends.
_RUN_UP = 12


@dataclass(frozen=True)
class Turning:
    """At `shapes.times[i]` the shape is turned by `turns[i]`, and then moved to `places[i]`."""

    shapes: Motion
    places: Floats
    turns: Floats
    slopes: tuple[Floats, Floats] | None = None  # Of those two, as the shapes have them.

    def keyed(self, timing: Timing) -> "Turning":
        (places, moves), (turns, spins) = timing.keys(self.places), timing.keys(self.turns)
        return Turning(self.shapes.keyed(timing), places, turns, (moves, spins))


def turning_motion(
    poses: Floats, smoothing: Smoothing, first: int, last: int, loop: bool
) -> Turning:
    """As `pose_motion`. From each pose to the next it takes the shorter way round."""
    centres = poses.mean(axis=1)
    centred = poses - centres[:, None]
    turns = np.array([_best_turn(centred[0], pose) for pose in centred])
    shapes = np.array(
        [_turned(pose, _inverse(turn)) for pose, turn in zip(centred, turns, strict=True)]
    )
    gaps = pose_gaps(poses)
    times, weights = pose_weights(gaps, smoothing, first, last, loop)
    blended = _blended_turns(turns, gaps, smoothing, loop, len(times) - 1)
    return Turning(weighted(shapes, times, weights), weights @ centres, blended)


def _best_turn(start: Floats, end: Floats) -> Floats:
    """The one that brings centred points nearest to others, by Horn's method."""
    products = start.T @ end
    twist, trace = (products - products.T)[[1, 2, 0], [2, 0, 1]], np.trace(products)
    form = np.zeros((4, 4))
    form[1:, 1:] = products + products.T - trace * np.eye(3)
    form[0, 1:] = form[1:, 0] = twist
    # Points on a line leave the turn about it open; this picks the least.
    form[0, 0] = trace + 1e-9 * np.abs(products).max() + 1e-300
    turn = np.linalg.eigh(form)[1][:, -1]
    leading = turn[0] if abs(turn[0]) > 1e-6 else turn[np.abs(turn).argmax()]
    return turn * np.sign(leading)


def _blended_turns(
    turns: Floats, gaps: Floats, smoothing: Smoothing, loop: bool, steps: int
) -> Floats:
    """Each step from a pose to the next is taken as far as the weights beyond it add up to."""
    count, run_up = len(turns), _RUN_UP if loop else 0
    spans = count if loop else count - 1
    order = index_range(-run_up, spans + run_up + 1) % count
    levels = (steps // spans).bit_length() - 1
    curve = smoothing.curve(Polygon(np.eye(len(order)), closed=False), gaps[order]).snapped()
    weights = curve.sample(levels)[run_up << levels :][: steps + 1]
    shares = np.cumsum(weights[:, ::-1], axis=1, dtype=float)[:, ::-1]

    blended = np.tile(turns[order[0]], (steps + 1, 1))
    for place, (start, end) in enumerate(pairwise(order), 1):
        step = _product(_inverse(turns[start]), turns[end])
        step = -step if step[0] < -1e-6 else step
        angles = np.arctan2(lengths(step[1:]), step[0]) * shares[:, place, None]
        blended = _product(blended, np.hstack([np.cos(angles), np.sin(angles) * unit(step[1:])]))
    return blended


def _product(a: Floats, b: Floats) -> Floats:
    w = a[..., :1] * b[..., :1] - row_dots(a[..., 1:], b[..., 1:])[..., None]
    xyz = a[..., :1] * b[..., 1:] + b[..., :1] * a[..., 1:] + np.cross(a[..., 1:], b[..., 1:])
    return np.concatenate([w, xyz], axis=-1)


def _inverse(turn: Floats) -> Floats:
    return turn * (1.0, -1.0, -1.0, -1.0)


def _turned(points: Floats, turn: Floats) -> Floats:
    aside = 2 * np.cross(turn[1:], points)
    return points + turn[0] * aside + np.cross(turn[1:], aside)
