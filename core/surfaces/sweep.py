"""Surfaces that a profile sweeps out along a path.

A profile is laid in the XY plane first. Its X then runs to the side of the path, and its Y up.
"""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Indices, index_range
from ..checks import positive, refuse_oversize
from ..curves.bezier import catmull_rom
from ..curves.smoothing import no_marks
from ..curves.subdivision import SubdivisionCurve
from ..errors import InputError
from ..geometry import (
    box_diagonal,
    interpolated,
    into_frame,
    lengths,
    perpendicular,
    plane_axes,
    plane_normal,
    unit,
)
from .frames import Frames, minimal_frames
from .grid import Grid
from .mitres import level_axes, mitred
from .outlines import in_one_plane, nests, outline_of
from .rows import Density, column_count, matched_rows, sampled
from .sections import Section, are_closed
from .surface import Surface

_SURVEY_LEVELS = 6


@dataclass(frozen=True)
class Course:
    """What happens along the path: the total `twist` in radians, and the `scale` at its end.

    To stay seamless a closed path twists by whole turns, and has the scale halfway round.
    """

    density: Density
    twist: float = 0.0
    scale: float = 1.0
    up: Floats | None = None  # Where the profile's Y points at the start.
    roll: str = "LEAST"  # Or "FRENET", or "UPRIGHT" about the `vertical`.
    vertical: Floats = field(default_factory=lambda: np.eye(3)[2])

    def frames(self, path: Section, points: Floats, corners: Indices) -> Frames:
        frames = minimal_frames(points, path.curve.closed, corners, path.name, self.up)
        if self.roll == "UPRIGHT":
            return frames.upright(unit(self.vertical), path.curve.closed)
        return frames.frenet(path.curve.closed) if self.roll == "FRENET" else frames

    def turns_and_sizes(
        self, points: Floats, shares: Floats, closed: bool
    ) -> tuple[Floats, Floats]:
        """Of the profile, at the points of a path and their shares of its length."""
        twist = 2 * np.pi * round(self.twist / (2 * np.pi)) if closed else self.twist
        growth = np.sin(np.pi * shares) ** 2 if closed else shares
        radii = np.maximum(points[..., 3], 0) if points.shape[-1] > 3 else np.ones(1)
        return twist * shares + _tilts(points), (1 + (self.scale - 1) * growth) * radii


def sweep(
    profiles: list[Section],
    stations: Floats | None,
    density: Density,
    path: Section,
    course: Course,
    by_corners: bool = False,
) -> Surface:
    """`stations` says where each profile is, as a share of the length; by default evenly spread."""
    closed = path.curve.closed
    refuse_oversize(column_count([path], course.density) * column_count(profiles, density))
    points, corners = _path_rows(path, course, len(profiles), stations)
    frames = course.frames(path, points, corners)
    shares = frames.along / frames.length
    turns, sizes = course.turns_and_sizes(points, shares, closed)

    net = matched_rows(profiles, density, by_corners)
    rings = blended(net.points[..., :3], stations, shares, closed) * sizes[:, None, None]
    if len(corners) and course.roll == "UPRIGHT":
        reaches = lengths(rings[corners]).max(axis=1)
        axes = replace(frames, axes=level_axes(frames, corners, closed, reaches)).rolled(turns).axes
    else:
        frames = frames.rolled(turns)
        rings, axes = mitred(rings, frames, corners, closed) if len(corners) else rings, frames.axes
    grid = grid_of(rings, are_closed(profiles), closed, corners, net.corners)
    return Surface(grid, points[:, None, :3] + rings @ axes, inside=profiles[0].inside)


def _path_rows(
    path: Section, course: Course, profile_count: int, stations: Floats | None
) -> tuple[Floats, Indices]:
    density = course.density
    if density.segments and stations is not None and profile_count > 1:
        path = replace(path, pins=tuple(stations.tolist()))
    if density.lean:  # A straight leg needs its rings if the section changes along it.
        is_bent = course.twist or profile_count > 1 or (path.curve.closed and course.scale != 1)
        if course.roll != "LEAST":  # Out of one level or upright plane, the legs twist.
            points = path.curve.sample(1)[:, :3]
            normal = plane_normal(points)
            is_flat = bool(np.ptp(points @ normal) <= 1e-5 * box_diagonal(points))
            is_bent = (
                is_bent
                or not is_flat
                or 1e-3 < abs(float(normal @ unit(course.vertical))) < 1 - 1e-6
            )
        density = density._replace(lean=not is_bent and not np.ptp(_tilts(path.curve.sample(0))))
    return sampled(path, density)


def _tilts(points: Floats) -> Floats:
    return points[..., 4] if points.shape[-1] > 4 else np.zeros(points.shape[:-1])


def circle(radius: float, sides: int) -> Section:
    """The profile of a tube, to be sampled at level 0."""
    if sides < 3:
        raise InputError(f"A tube needs 3 sides or more, not {sides}")
    refuse_oversize(sides, "use fewer sides")
    turns = np.linspace(0, 2 * np.pi, sides, endpoint=False)
    points = positive(radius, "The radius") * np.column_stack(
        [np.cos(turns), np.sin(turns), 0 * turns]
    )
    return Section("The circle", SubdivisionCurve(points, 0.0, True, no_marks()))


def upright_start(path: Section) -> Floats:
    """The world's Z, or its Y for a path that starts straight up or down."""
    points = path.curve.sample(_SURVEY_LEVELS)[:, :3]
    heading = unit(points[(lengths(points - points[0]) > 0).argmax()] - points[0])
    return np.eye(3)[1 if abs(heading[2]) > 0.999 else 2]


def laying_matrix(outline: Floats, origin: Floats | None = None) -> Floats:
    """Lays a profile in the XY plane, upright, with `origin` or else its centre at zero."""
    widest, second, normal = plane_axes(outline)
    if np.ptp(outline @ second) < 1e-6 * np.ptp(outline @ widest):  # A line is in many planes.
        normal = perpendicular(widest)
    # Looking along the path it shows as from above or the front, as a bevel object does.
    normal = normal * (-1 if normal @ [1e-2, 1e-4, -1] < 0 else 1)
    up = perpendicular(normal)
    axes = np.array([np.cross(up, normal), up, normal])
    flat = outline @ axes.T
    zero = (flat.min(axis=0) + flat.max(axis=0)) / 2
    if origin is not None:
        zero[:2] = (axes @ origin)[:2]
    return into_frame(axes, zero @ axes)


class Standing(NamedTuple):
    matrix: Floats  # Into the path's nearest frame.
    share: float  # Of the way along the path.
    is_meant: bool  # The profile stands across the path, as if it had been put there on purpose.


def standing_place(outline: Floats, path: Section, course: Course) -> Standing:
    rows, centre = path.curve.sample(_SURVEY_LEVELS), outline.mean(axis=0)
    frames = course.frames(path, rows, path.corners << _SURVEY_LEVELS).rolled(_tilts(rows))
    points = rows[:, :3]
    at = int(lengths(points - centre).argmin())
    ahead, size = frames.axes[at, 2], lengths(outline - centre).max()
    slide = float((centre - points[at]) @ ahead)
    share = np.clip((frames.along[at] + slide) / frames.length, 0, 1)
    is_across = np.abs((outline - centre) @ ahead).max() < 0.3 * size
    if (normal := plane_normal(outline)).any():  # A long, low one may lie flat and still pass.
        is_across &= abs(normal @ ahead) > 0.5
    stands = bool(is_across and lengths(centre - points[at]) < 2 * size and abs(slide) < size / 2)
    return Standing(into_frame(frames.axes[at], points[at] + slide * ahead), float(share), stands)


def compound_profiles(sections: list[Section], path: Section, course: Course) -> list[list[int]]:
    """The outlines in one plane, unless they stand at different places along the path."""
    groups = []
    for plane in in_one_plane(sections):
        clusters = [[plane[n] for n in own] for own in nests([sections[n] for n in plane])]
        shares = []
        for cluster in clusters if len(clusters) > 1 else ():
            place = standing_place(outline_of([sections[n] for n in cluster]), path, course)
            shares.append(place.share)
            if not place.is_meant:
                shares.clear()
                break
        groups += clusters if shares and np.diff(np.sort(shares)).min() > 0.02 else [plane]
    return groups


def blended(net: Floats, stations: Floats | None, shares: Floats, closed: bool) -> Floats:
    """(row, column, d): the profiles, passed through smoothly at their stations."""
    if len(net) == 1:
        return net.repeat(len(shares), axis=0)
    if stations is None:
        stations = np.linspace(0, 1, len(net), endpoint=not closed)
    order = np.argsort(stations, kind="stable")
    stops = np.append(stations[order], stations.min() + 1)
    spline = catmull_rom(np.eye(len(net))[order], closed, no_marks(), np.diff(stops))
    weights = spline.sample(8)
    if closed:
        weights, shares = np.vstack([weights, weights[0]]), (shares - stops[0]) % 1 + stops[0]
    positions = np.interp(index_range(len(weights)) / 2**8, index_range(len(stops)), stops)
    return np.tensordot(interpolated(shares, positions, weights), net, 1)


def grid_of(
    rings: Floats, rings_closed: bool, closed: bool, sharp_rows: Indices, sharp_columns: Indices
) -> Grid:
    return Grid(
        rows=rings.shape[0],
        columns=rings.shape[1],
        rows_closed=rings_closed,
        columns_closed=closed,
        sharp_rows=tuple(sharp_rows.tolist()),
        sharp_columns=tuple(sharp_columns.tolist()),
    )
