"""Frames that travel along a path."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Indices, Mask, index_range
from ..errors import InputError
from ..geometry import (
    carried,
    lengths,
    perpendicular,
    row_dots,
    unit,
    with_closing_point,
)


@dataclass(frozen=True)
class Frames:
    """At each point of a path: the axes (side, up, ahead), and the distance travelled."""

    axes: Floats  # (n, axis, xyz)
    along: Floats
    length: float
    arriving: Floats  # The direction of the segment that ends at each point.

    def rolled(self, angles: Floats) -> "Frames":
        """Turned about the path, counter-clockwise as seen from ahead."""
        cosine, sine = np.cos(angles)[..., None], np.sin(angles)[..., None]
        side, up, ahead = np.moveaxis(self.axes, -2, 0)
        axes = np.stack([cosine * side + sine * up, cosine * up - sine * side, ahead], axis=-2)
        return Frames(axes, self.along, self.length, self.arriving)

    def upright(self, vertical: Floats, closed: bool) -> "Frames":
        """With their sides level. Where the path is vertical they roll evenly."""
        return self._facing(np.tile(vertical, (len(self.axes), 1)), 1e-3, closed, 2 * np.pi)

    def frenet(self, closed: bool) -> "Frames":
        """With their sides in the plane of the bend. They do not flip where it changes sides."""
        leaving = np.roll(self.arriving, -1, axis=0)
        bends = np.cross(self.arriving, leaving)
        bends[-1] *= closed
        return self._facing(bends, max(1e-2 * lengths(bends).mean(), 1e-5), closed, np.pi)

    def _facing(self, ups: Floats, least: float, closed: bool, period: float) -> "Frames":
        side, up = (row_dots(self.axes[:, n], ups) for n in (0, 1))
        known = np.flatnonzero(np.hypot(side, up) > least)
        if not len(known):
            return self
        at, angles = self.along[known], np.arctan2(-side, up)[known]
        angles = angles - period * np.round(angles[0] / period)
        if closed:
            at, angles = np.append(at, at[0] + self.length), np.append(angles, angles[0])
        rolls = np.unwrap(angles, period=period)
        if closed and np.cos(rolls[-1] - rolls[0]) < 0:  # It would come back upside down.
            rolls = rolls - np.pi * (at - at[0]) / self.length
        along = (self.along - at[0]) % self.length + at[0] if closed else self.along
        return self.rolled(np.interp(along, at, rolls))


def minimal_frames(
    points: Floats, closed: bool, corners: Indices, name: str, up: Floats | None = None
) -> Frames:
    """Rotation-minimising frames that start as near `up` as can be, by default upright.

    At a corner they face the next segment. `points` (n, path, d) stands for several paths.

    Round a closed path they would come back turned, so that turn is spread evenly over the way.
    """
    path = with_closing_point(points[..., :3], closed)
    steps = np.diff(path, axis=0)
    along = np.cumsum(np.insert(lengths(steps), 0, 0, axis=0), axis=0, dtype=float)
    is_real = lengths(steps) > 1e-12 * along[-1]
    if not is_real.any(axis=0).all():
        raise InputError(f"{name} has no length")
    directions = unit(steps if is_real.all() else _without_halts(steps, is_real))
    leaving = directions if closed else np.concatenate([directions, directions[-1:]])
    arriving = np.roll(leaving, 1, 0) if closed else np.concatenate([directions[:1], directions])

    # Give each segment any up vector, and then undo how far each has rolled from the one before.
    ups = perpendicular(leaving)
    inherited = carried(np.roll(ups, 1, axis=0), np.roll(leaving, 1, axis=0), leaving)
    slips = np.arctan2(row_dots(np.cross(ups, inherited), leaving), row_dots(ups, inherited))
    rolls = np.cumsum(slips, axis=0, dtype=float) - slips[0]
    if up is not None:
        start = np.arctan2(row_dots(np.cross(ups[0], up), leaving[0]), ups[0] @ up)
        rolls += start * (lengths(np.cross(unit(up), leaving[0])) > 1e-3)
    if closed:
        rolls -= np.angle(np.exp(1j * slips.sum(axis=0))) * along[:-1] / along[-1]

    ahead = np.add(arriving, leaving)
    ahead = np.where(lengths(ahead)[..., None] > 1e-6, unit(ahead), leaving)
    ahead[corners] = leaving[corners]
    ups = carried(ups, leaving, ahead)
    axes = np.stack([np.cross(ups, ahead), ups, ahead], axis=-2)
    return Frames(axes, along[: len(points)], along[-1], arriving).rolled(rolls)


def _without_halts(steps: Floats, is_real: Mask) -> Floats:
    """A repeated point takes the step that follows it, or at the end the last one."""
    numbers = index_range(len(steps)).reshape(-1, *[1] * (is_real.ndim - 1))
    last = (numbers * is_real).max(axis=0)
    following = np.minimum.accumulate(np.where(is_real, numbers, last)[::-1], axis=0)[::-1]
    return np.take_along_axis(steps, following[..., None], axis=0)
