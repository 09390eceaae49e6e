"""Surfaces that a profile sweeps out: along a path, or between two rails.

A profile is laid in the XY plane first. Its X then runs to the side of the path, and its Y up.
"""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Indices, index_range
from ..checks import checked_levels, refuse_oversize
from ..curves.bezier import catmull_rom
from ..curves.curve import sample_count
from ..curves.smoothing import no_marks
from ..errors import InputError
from ..geometry import interpolated, into_frame, lengths, perpendicular, plane_axes, row_dots, unit
from .frames import Frames, minimal_frames
from .grid import Grid
from .sections import Section, are_closed, column_count, matched_rows
from .surface import Surface

# A mitre reaches at most this many half widths past its corner.
_MITRE_LIMIT = 12
_SURVEY_LEVELS = 6


@dataclass(frozen=True)
class Course:
    """What happens along the path: the total `twist` in radians, and the `scale` at its end.

    To stay seamless a closed path twists by whole turns, and has the scale halfway round.
    """

    levels: int
    twist: float = 0.0
    scale: float = 1.0
    up: Floats | None = None  # Where the profile's Y points at the start.


def sweep(
    profiles: list[Section], stations: Floats | None, levels: int, path: Section, course: Course
) -> Surface:
    """`stations` says where each profile is, as a share of the length; by default evenly spread."""
    closed = path.curve.closed
    row_count = sample_count(path.curve, checked_levels(course.levels))
    refuse_oversize(row_count * column_count(profiles, checked_levels(levels)))
    points, corners = path.curve.sample(course.levels), path.corners << course.levels
    frames = _tilted_frames(path, course.levels, course.up)
    shares = frames.along / frames.length
    twist = 2 * np.pi * round(course.twist / (2 * np.pi)) if closed else course.twist
    frames = frames.rolled(twist * shares)
    growth = np.sin(np.pi * shares) ** 2 if closed else shares
    sizes = (1 + (course.scale - 1) * growth) * (
        np.maximum(points[:, 3], 0) if points.shape[1] > 3 else 1
    )

    net, sharp_columns = matched_rows(profiles, levels)
    rings = _blended(net[..., :3], stations, shares, closed) * sizes[:, None, None]
    if len(corners):
        slopes = _mitre_slopes(frames, corners, closed, lengths(rings[corners]).max(axis=1))
        rings[..., 2] += row_dots(rings[..., :2], slopes[:, None])
    grid = _grid(profiles, rings, closed, corners, sharp_columns)
    return Surface(grid, points[:, None, :3] + rings @ frames.axes)


def sweep_rails(
    profiles: list[Section], levels: int, rails: list[Section], rail_levels: int, keep_height: bool
) -> Surface:
    """An open profile ends on the rails, and a closed one spans them with its width."""
    refuse_oversize(
        column_count(rails, checked_levels(rail_levels))
        * column_count(profiles, checked_levels(levels))
    )
    closed = are_closed(rails)
    both, corners = matched_rows(rails, rail_levels)
    left, right = both[..., :3]
    frames = minimal_frames((left + right) / 2, closed, no_marks(), "The line between the rails")
    across, widths = right - left, lengths(right - left)
    ups = unit(np.cross(frames.axes[:, 2], across))
    ups *= -1 if ups.sum(axis=0) @ [1e-4, 1e-2, 1] < 0 else 1

    net, sharp_columns = matched_rows(profiles, levels)
    spanning = np.array(
        [_spanning(row[:, :3], s, keep_height) for row, s in zip(net, profiles, strict=True)]
    )
    rings = _blended(spanning, None, frames.along / frames.length, closed)
    axes = np.stack([across, ups * (1 if keep_height else widths[:, None])], axis=1)
    return Surface(
        _grid(profiles, rings, closed, corners, sharp_columns), left[:, None] + rings @ axes
    )


def upright_start(path: Section) -> Floats:
    """The world's Z, or its Y for a path that starts straight up or down."""
    points = path.curve.sample(_SURVEY_LEVELS)[:, :3]
    heading = unit(points[(lengths(points - points[0]) > 0).argmax()] - points[0])
    return np.eye(3)[1 if abs(heading[2]) > 0.999 else 2]


def laying_matrix(profile: Section, origin: Floats | None = None) -> Floats:
    """Lays a profile in the XY plane, upright, with `origin` or else its centre at zero."""
    points = profile.curve.sample(3)[:, :3]
    widest, second, normal = plane_axes(points)
    if np.ptp(points @ second) < 1e-6 * np.ptp(points @ widest):  # A line is in many planes.
        normal = perpendicular(widest)
    # Looking along the path it shows as from above or the front, as a bevel object does.
    normal = normal * (-1 if normal @ [1e-2, 1e-4, -1] < 0 else 1)
    up = perpendicular(normal)
    axes = np.array([np.cross(up, normal), up, normal])
    flat = points @ axes.T
    zero = (flat.min(axis=0) + flat.max(axis=0)) / 2
    if origin is not None:
        zero[:2] = (axes @ origin)[:2]
    return into_frame(axes, zero @ axes)


def standing_place(profile: Section, path: Section, up: Floats) -> tuple[Floats, float, bool]:
    """The matrix into the path's frame nearest to a profile, and the share of the way there.

    Also whether the profile stands across the path, as if it had been put there on purpose.
    """
    outline, points = profile.curve.sample(3)[:, :3], path.curve.sample(_SURVEY_LEVELS)[:, :3]
    frames, centre = _tilted_frames(path, _SURVEY_LEVELS, up), outline.mean(axis=0)
    at = int(lengths(points - centre).argmin())
    ahead, size = frames.axes[at, 2], lengths(outline - centre).max()
    slide = float((centre - points[at]) @ ahead)
    share = np.clip((frames.along[at] + slide) / frames.length, 0, 1)
    is_across = np.abs((outline - centre) @ ahead).max() < 0.3 * size
    stands = bool(is_across and lengths(centre - points[at]) < 2 * size and abs(slide) < size / 2)
    return into_frame(frames.axes[at], points[at] + slide * ahead), float(share), stands


def _tilted_frames(path: Section, levels: int, up: Floats | None) -> Frames:
    points = path.curve.sample(levels)
    frames = minimal_frames(points, path.curve.closed, path.corners << levels, path.name, up)
    return frames.rolled(points[:, 4]) if points.shape[1] > 4 else frames


def _blended(net: Floats, stations: Floats | None, shares: Floats, closed: bool) -> Floats:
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


def _mitre_slopes(frames: Frames, corners: Indices, closed: bool, reaches: Floats) -> Floats:
    """(row, 2): how far ahead a ring's point moves for each step to the side and up.

    At a corner the ring lies in the plane that halves it. The rings near it lean a little too,
    or those on the inside of the corner would poke through that plane.
    """
    axes = frames.axes[corners]
    halving = np.einsum("nij,nj->ni", axes, frames.arriving[corners] + axes[:, 2])
    slopes = -halving[:, :2] / np.maximum(
        halving[:, 2:], lengths(halving)[:, None] / _MITRE_LIMIT + 1e-300
    )
    at, fades = frames.along[corners], 3 * lengths(slopes) * reaches
    if closed:
        at = np.concatenate([at[-1:] - frames.length, at, at[:1] + frames.length])
    else:
        at = np.concatenate([[0], at, [frames.length]])
    mode = "wrap" if closed else "constant"
    slopes, fades = np.pad(slopes, [(1, 1), (0, 0)], mode), np.pad(fades, 1, mode)  # type: ignore[call-overload]

    before = np.searchsorted(corners, index_range(len(frames.along)), side="right")
    run = at[before + 1] - at[before]

    def lean(corner: Indices) -> Floats:
        fade = np.minimum(fades[corner], run) + 1e-300
        return slopes[corner] * np.maximum(1 - np.abs(frames.along - at[corner]) / fade, 0)[:, None]

    return lean(before) - lean(before + 1)


def _spanning(row: Floats, profile: Section, keep_height: bool) -> Floats:
    """(column, 2): X from 0 on one rail to 1 on the other, and Y to the same scale or as it was."""
    flat = row[:, 0] + 1j * row[:, 1]
    if profile.curve.closed:
        start, chord = flat.real.min(), np.ptp(flat.real)
    else:
        start, end = sorted(flat[[0, -1]], key=lambda point: (round(point.real, 9), point.imag))
        chord = end - start
    if abs(chord) <= 1e-9 * np.abs(flat).max():
        raise InputError(f"{profile.name} has no width to span the rails with")
    flat = (flat - start) / chord
    return np.column_stack([flat.real, flat.imag * (abs(chord) if keep_height else 1)])


def _grid(
    profiles: list[Section],
    rings: Floats,
    closed: bool,
    sharp_rows: Indices,
    sharp_columns: Indices,
) -> Grid:
    return Grid(
        rows=rings.shape[0],
        columns=rings.shape[1],
        rows_closed=are_closed(profiles),
        columns_closed=closed,
        sharp_rows=tuple(sharp_rows.tolist()),
        sharp_columns=tuple(sharp_columns.tolist()),
    )
