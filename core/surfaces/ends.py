"""The direction in which a surface leaves its first or last section."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Indices
from ..errors import InputError
from ..geometry import box_diagonal, lengths, plane_normal, row_dots, unit

# The columns of a section's points that hold the direction of the faces that end on it.
ONWARD = slice(5, 8)


class End(NamedTuple):
    kind: str = "FREE"  # Or "SQUARE" to the section's plane, or along its "FACES".
    strength: float = 1.0

    def velocities(self, row: Floats, towards: Floats, name: str) -> Floats:
        """For each point of the section, by the span that leads to the next row."""
        chords = towards - row[:, :3]
        if self.kind == "SQUARE":
            directions = _square(row[:, :3], chords)
        elif row[:, ONWARD].any():
            directions = unit(row[:, ONWARD])
        else:
            raise InputError(f"{name} is not the border of any faces, so none can be continued")
        return directions * (self.strength * arc_speed(directions, chords))[:, None]


def onward_directions(points: Floats, borders: Indices, centres: Floats) -> Floats:
    """At each point, the way that faces with these centres lead across their (n, 2) borders."""
    starts, ends = points[borders.T]
    along, outward = unit(ends - starts), starts - centres
    across, onward = (
        unit(outward - row_dots(outward, along)[:, None] * along),
        np.zeros(points.shape),
    )
    np.add.at(onward, borders, across[:, None])
    return unit(onward)


def arc_speed(directions: Floats, chords: Floats) -> Floats:
    """That with which a cubic that starts in a unit direction comes nearest to a circular arc."""
    return 2 * lengths(chords) / (1 + np.maximum(row_dots(directions, unit(chords)), -0.6))


def leaving_weights(times: Floats) -> Floats:
    """What a change of a cubic's starting velocity adds along it. Its far end feels nothing."""
    times = np.clip(times, 0, 1)
    return times * (1 - times) ** 2


def _square(row: Floats, chords: Floats) -> Floats:
    step, normal = chords.mean(axis=0), plane_normal(row)
    if normal.any():
        side = normal @ (step + 1e-4 * lengths(chords).mean() * np.array([1e-4, 1e-2, 1]))
        return np.tile(np.copysign(1, side) * normal, (len(row), 1))
    # A line is left across itself, and a tip across the axis, which rounds it.
    line = unit(row[-1] - row[0] if box_diagonal(row) else step)
    return unit(chords - np.outer(chords @ line, line))
