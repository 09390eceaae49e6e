"""Surfaces of revolution."""

from __future__ import annotations

from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Mask, index_range
from ..checks import refuse_oversize
from ..curves.bezier import BezierCurve
from ..curves.nurbs import NurbsCurve
from ..curves.refitting import BentCurve
from ..curves.smoothing import Polygon
from ..curves.subdivision import SubdivisionCurve
from ..errors import InputError
from ..geometry import (
    arc_lengths,
    box_diagonal,
    lengths,
    onto_segments,
    row_dots,
    transformed,
    unit,
    with_closing_point,
)
from .grid import Grid
from .rows import Density, column_count, columns_for, evenly, sampled
from .sections import Section
from .surface import Surface

# A part of a profile that is this near to another's mirror image, by its size, only repeats it.
_MIRRORED = 0.01
_NEAR = 0.01  # Of an end to the axis, by the profile's size.


class Axis(NamedTuple):
    centre: Floats
    direction: Floats

    def transformed(self, matrix: Floats) -> Axis:
        return Axis(transformed(self.centre, matrix), matrix[:3, :3] @ self.direction)

    def heights(self, points: Floats) -> Floats:
        return (points[:, :3] - self.centre) @ unit(self.direction)

    def spokes(self, points: Floats) -> Floats:
        """From the axis to each point, and exactly 0 for one that is on it in single precision."""
        offsets = points[:, :3] - self.centre
        spokes = offsets - np.outer(self.heights(points), unit(self.direction))
        spokes[
            lengths(spokes) <= 1e-6 * max(np.abs(offsets).max(), np.abs(points[:, :3]).max() / 4)
        ] = 0
        return spokes

    def closing(self, polygon: Polygon) -> Polygon:
        """An end that all but touches the axis is put on it, or it would leave a pinhole."""
        moves = np.zeros_like(polygon.points)
        ends = self.spokes(polygon.points)[[0, -1]]
        is_near = lengths(ends) < _NEAR * box_diagonal(polygon.points[:, :3])
        moves[[0, -1], :3] = -ends * (is_near & (not polygon.closed))[:, None]
        drawn = polygon.drawn
        if isinstance(drawn, BezierCurve | BentCurve):
            drawn = drawn.with_ends_moved(moves[[0, -1]])
        elif isinstance(drawn, NurbsCurve | SubdivisionCurve):
            drawn = replace(drawn, points=drawn.points + moves)
        return replace(polygon, points=polygon.points + moves, drawn=drawn)

    def holding(self, polygon: Polygon) -> Polygon:
        """Smoothing would pull a control point off the axis that the polygon only touches."""
        spokes = self.spokes(polygon.points)
        touches = ~spokes.any(axis=1) & (
            row_dots(np.roll(spokes, 1, axis=0), np.roll(spokes, -1, axis=0)) >= 0
        )
        touches[[0, -1]] &= polygon.closed
        return replace(polygon, sharp=np.union1d(polygon.sharp, np.flatnonzero(touches)))

    def is_flat(self, points: Floats) -> bool:
        """Whether they would sweep out no more than a disc."""
        return bool(
            np.ptp(self.heights(points))
            <= 1e-6 * max(box_diagonal(points[:, :3]), np.abs(points[:, :3]).max())
        )

    def merit(self, points: Floats) -> tuple[bool, bool, int, float]:
        """Greater for the axis that a profile was more likely drawn for."""
        spokes, size = self.spokes(points), box_diagonal(points[:, :3])
        is_beside = (spokes @ unit(spokes[lengths(spokes).argmax()])).min() > -0.02 * size
        ends_on_it = np.count_nonzero(lengths(spokes[[0, -1]]) < 0.02 * size)
        return (
            not self.is_flat(points) and bool(spokes.any()),
            is_beside,
            ends_on_it,
            float(np.ptp(self.heights(points))),
        )


def likely_axis(points: Floats) -> int:
    """Of X, Y and Z through the origin: Z unless that would give a disc."""
    axes = [Axis(np.zeros(3), direction) for direction in np.eye(3)]
    return max((1, 0), key=lambda n: axes[n].merit(points)) if axes[2].is_flat(points) else 2


def centre_between_ends(points: Floats, direction: Floats) -> Floats | None:
    """Of a parallel axis through both ends, if the one through the origin cuts the profile."""
    own, shifted = (
        Axis(centre, direction) for centre in (np.zeros(3), points[[0, -1], :3].mean(0))
    )
    _, was_beside, _, _ = own.merit(points)
    _, is_beside, ends_on_it, _ = shifted.merit(points)
    return shifted.centre if not was_beside and is_beside and ends_on_it == 2 else None


class _Run(NamedTuple):
    """A part of the profile that is off the axis, but for its ends."""

    points: Floats
    is_corner: Mask
    closed: bool = False


def revolve(
    profile: Section, density: Density, axis: Axis, angle: float, steps: int
) -> list[Surface]:
    """The profile is parted where it meets the axis, and each such end becomes one vertex."""
    if not axis.direction.any() or not angle:
        raise InputError("The axis must have a direction, and the angle must not be 0")
    refuse_oversize(column_count([profile], density) * (steps + 1))
    is_full = abs(angle) > 2 * np.pi - 1e-5
    fine = Density(density.fine_levels(profile.curve.spans)) if density.segments else density
    points, corners = sampled(profile, fine)
    whole = _Run(points[:, :3], np.isin(index_range(len(points)), corners), profile.curve.closed)
    runs = _off_the_axis(_with_crossings(whole, axis), axis)
    if not runs:
        raise InputError(f"{profile.name} lies on the axis, so it sweeps out nothing")
    if abs(angle) > np.pi + 1e-5:
        distinct = _without_mirror_images(runs, axis)
        # Past half a turn, two halves that mirror each other have swept out the whole.
        if is_full or 2 * len(distinct) == len(runs):
            runs, is_full = distinct, True
    if density.segments:
        runs = _with_segments(runs, density.segments, profile.name)
        if not all(axis.spokes(run.points).any() for run in runs):
            raise InputError(
                f"{profile.name} needs more than {density.segments} segments to leave the axis"
            )
    turns = np.linspace(0, 2 * np.pi if is_full else angle, max(steps, 3 * is_full) + 1)
    return [_turned(run, axis, turns[: len(turns) - is_full], is_full) for run in runs]


def _turned(run: _Run, axis: Axis, turns: Floats, is_full: bool) -> Surface:
    direction, spokes = unit(axis.direction), axis.spokes(run.points)
    feet, on_axis = axis.centre + np.outer(axis.heights(run.points), direction), ~spokes.any(axis=1)
    circle = np.column_stack([np.ones(len(turns)), np.cos(turns), np.sin(turns)])
    grid = Grid(
        rows=len(spokes),
        columns=len(turns),
        rows_closed=is_full,
        columns_closed=run.closed,
        poles=(bool(on_axis[0]), bool(on_axis[-1])),
        sharp_rows=tuple(np.flatnonzero(run.is_corner & ~on_axis).tolist()),
    )
    surface = Surface(grid, circle @ np.stack([feet, spokes, np.cross(direction, spokes)], axis=1))
    return replace(surface, net=surface.net[:, ::-1]) if surface.faces_inward() else surface


def _with_crossings(run: _Run, axis: Axis) -> _Run:
    """With a point wherever it passes through the axis between two."""
    spokes = axis.spokes(run.points)
    following, radii = np.roll(spokes, -1, axis=0), lengths(spokes)
    crosses = row_dots(unit(spokes), unit(following)) < -1 + 1e-6
    crosses[-1] &= run.closed
    at = np.flatnonzero(crosses)
    shares = (radii[at] / (radii[at] + np.roll(radii, -1)[at]))[:, None]
    between = (1 - shares) * run.points[at] + shares * np.roll(run.points, -1, axis=0)[at]
    between = axis.centre + np.outer(axis.heights(between), unit(axis.direction))
    return _Run(
        np.insert(run.points, at + 1, between, axis=0),
        np.insert(run.is_corner, at + 1, False),
        run.closed,
    )


def _off_the_axis(run: _Run, axis: Axis) -> list[_Run]:
    on_axis, rows = ~axis.spokes(run.points).any(axis=1), index_range(len(run.points))
    if not on_axis.any():
        return [run]
    if run.closed:
        rows = (on_axis.argmax() + index_range(len(rows) + 1)) % len(rows)
    stops = np.union1d(np.flatnonzero(on_axis[rows]), [0, len(rows) - 1])
    parts = (rows[start : end + 1] for start, end in pairwise(stops))
    return [_Run(run.points[own], run.is_corner[own]) for own in parts if not on_axis[own].all()]


def _without_mirror_images(runs: list[_Run], axis: Axis) -> list[_Run]:
    lines = [
        np.column_stack([axis.heights(run.points), lengths(axis.spokes(run.points))])
        for run in runs
    ]
    kept: list[int] = []
    for number in sorted(range(len(runs)), key=lambda n: -round(arc_lengths(lines[n])[-1], 6)):
        probes = lines[number][:: 1 + len(lines[number]) // 64, None]
        misses = (
            onto_segments(probes, lines[n][:-1], lines[n][1:])[1].min(axis=1).max() for n in kept
        )
        if not any(miss <= _MIRRORED * box_diagonal(lines[number]) for miss in misses):
            kept.append(number)
    return [runs[number] for number in sorted(kept)]


def _with_segments(runs: list[_Run], segments: int, name: str) -> list[_Run]:
    lines = [with_closing_point(run.points, run.closed) for run in runs]
    along = np.cumsum([0.0, *(arc_lengths(line)[-1] for line in lines)], dtype=float)
    found = []
    for run, line, count in zip(
        runs, lines, np.diff(columns_for(along, segments, name)), strict=True
    ):
        stops = np.union1d(np.flatnonzero(run.is_corner), [0, len(line) - 1])
        (points,), columns = evenly(line[None], stops, int(count), name, run.closed)
        is_corner = np.isin(
            index_range(len(points)), columns[run.is_corner[stops % len(run.points)]]
        )
        found.append(
            _Run(
                points[: len(points) - run.closed],
                is_corner[: len(points) - run.closed],
                run.closed,
            )
        )
    return found
