"""Where something is, and which way it faces, as it travels along a curve."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Floats, index_range
from ..checks import refuse_oversize
from ..curves.curve import Curve
from ..curves.subdivision import SubdivisionCurve
from ..geometry import arc_lengths, interpolated, lengths, row_dots, unit, with_closing_point
from ..surfaces.frames import minimal_frames

_DENSE_POINTS = 1 << 14


@dataclass(frozen=True)
class Journey:
    """A curve, and how it is travelled: a span in equal times, or at constant speed."""

    curve: Curve
    constant_speed: bool
    name: str

    def places(self, shares: Floats) -> Floats:
        """(n, 3) at these shares of the time."""
        return self._at(shares, self._dense[:, :3])

    def axes(self, shares: Floats, upright: bool) -> Floats:
        """(n, axis, xyz): side, up and ahead, with the curve's tilt.

        `upright` keeps up as near to +Z as can be. Otherwise the frames roll as little as can be.
        """
        points, closed = self._dense[: len(self._dense) - self.curve.closed], self.curve.closed
        frames = minimal_frames(points, closed, self.curve.corners << self._levels, self.name)
        if upright:
            side, up, ahead = frames.axes.swapaxes(0, 1)
            # Straight up or down there is no upright, so the last roll is held.
            known = np.flatnonzero(lengths(ahead[:, :2]) > 1e-3)
            rolls = np.unwrap(np.arctan2(-side[known, 2], up[known, 2]))
            frames = (
                frames.rolled(np.interp(index_range(len(up)), known, rolls))
                if len(known)
                else frames
            )
        if points.shape[1] > 4:
            frames = frames.rolled(points[:, 4])
        blended = self._at(shares, with_closing_point(frames.axes, closed).reshape(-1, 9))
        ahead = unit(blended[:, 6:])
        up = unit(blended[:, 3:6] - row_dots(blended[:, 3:6], ahead)[:, None] * ahead)
        return np.stack([np.cross(up, ahead), up, ahead], axis=1)

    def _at(self, shares: Floats, values: Floats) -> Floats:
        along = arc_lengths(self._dense)
        if self.constant_speed and along[-1]:
            return interpolated(shares, along / along[-1], values)
        return interpolated(shares, np.linspace(0, 1, len(values)), values)

    @property
    def _levels(self) -> int:
        return max(2, (_DENSE_POINTS // self.curve.spans).bit_length() - 1)

    @cached_property
    def _dense(self) -> Floats:
        refuse_oversize(self.curve.spans << self._levels)
        curve = self.curve.snapped() if isinstance(self.curve, SubdivisionCurve) else self.curve
        return with_closing_point(curve.sample(self._levels), curve.closed)


def frame_shares(first: int, last: int, loop: bool) -> tuple[Floats, Floats]:
    """Each frame, and its share of the time. A loop is back at its start one frame after `last`."""
    frames = np.arange(first, last + 1 + loop, dtype=float)
    return frames, (frames - first) / (frames[-1] - first)


def eased(shares: Floats, start: bool, end: bool) -> Floats:
    """From rest, or to rest. The speed changes evenly over the first or the last quarter."""
    quarter = 0.25
    lost_first = (
        np.minimum(shares, quarter) - np.minimum(shares, quarter) ** 2 / (2 * quarter)
    ) * start
    lost_last = np.maximum(shares - (1 - quarter), 0) ** 2 / (2 * quarter) * end
    return (shares - lost_first - lost_last) / (1 - (start + end) * quarter / 2)


def delayed(shares: Floats, delay: float, longest: float, loop: bool) -> Floats:
    """By a share of the trip. With no loop all hurry, for the `longest` delay to end in time."""
    if not longest:
        return shares
    return (shares - delay) % 1 if loop else np.clip(shares * (1 + longest) - delay, 0, 1)


def slopes(values: Floats, loop: bool) -> Floats:
    """The change a frame at each of (frame, channel) `values`, for smooth motion between frames."""
    found = np.gradient(values, axis=0, edge_order=2 if len(values) > 2 else 1)
    if loop and len(values) > 2:
        # After a whole turn a quaternion is its own negative.
        sign = -1 if values.shape[1] == 4 and values[0] @ values[-1] < 0 else 1
        found[0] = (values[1] - sign * values[-2]) / 2
        found[-1] = sign * found[0]
    return found
