"""Surfaces of revolution."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from ..arrays import Floats, Indices, Mask, index_range
from ..checks import checked_levels, refuse_oversize
from ..curves.curve import sample_count
from ..errors import InputError
from ..geometry import lengths, unit
from .grid import Grid
from .sections import Section
from .surface import Surface


def revolve(
    profile: Section, levels: int, centre: Floats, axis: Floats, angle: float, steps: int
) -> list[Surface]:
    """The profile is parted where it touches the axis, and each such end becomes one vertex."""
    if not axis.any() or not angle:
        raise InputError("The axis must have a direction, and the angle must not be 0")
    refuse_oversize(sample_count(profile.curve, checked_levels(levels)) * (steps + 1))
    points, corners = profile.row(levels)
    offsets, axis = points[:, :3] - centre, unit(axis)
    feet = np.outer(offsets @ axis, axis)
    spokes = offsets - feet
    on_axis = lengths(spokes) <= 1e-6 * max(np.abs(offsets).max(), np.abs(points[:, :3]).max() / 4)
    if on_axis.all():
        raise InputError(f"{profile.name} lies on the axis, so it sweeps out nothing")
    spokes[on_axis] = 0

    is_full = abs(angle) > 2 * np.pi - 1e-5
    turns = np.linspace(0, 2 * np.pi if is_full else angle, max(steps, 3 * is_full) + 1)
    circle = np.column_stack([np.ones(len(turns)), np.cos(turns), np.sin(turns)])[
        : len(turns) - is_full
    ]
    net = circle @ np.stack([centre + feet, spokes, np.cross(axis, spokes)], axis=1)
    surfaces = []
    for rows in _runs_off_the_axis(on_axis, profile.curve.closed):
        grid = Grid(
            rows=len(rows),
            columns=len(circle),
            rows_closed=is_full,
            columns_closed=profile.curve.closed and not on_axis.any(),
            poles=(bool(on_axis[rows[0]]), bool(on_axis[rows[-1]])),
            sharp_rows=tuple(np.flatnonzero(np.isin(rows, corners) & ~on_axis[rows]).tolist()),
        )
        surface = Surface(grid, net[rows])
        surfaces.append(
            replace(surface, net=surface.net[:, ::-1]) if surface.faces_inward() else surface
        )
    return surfaces


def _runs_off_the_axis(on_axis: Mask, closed: bool) -> list[Indices]:
    rows = index_range(len(on_axis))
    if closed and on_axis.any():
        rows = (on_axis.argmax() + index_range(len(rows) + 1)) % len(rows)
    stops = np.union1d(np.flatnonzero(on_axis[rows]), [0, len(rows) - 1])
    runs = (rows[start : end + 1] for start, end in pairwise(stops))
    return [run for run in runs if not on_axis[run].all()]
