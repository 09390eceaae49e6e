"""Handles for a loft that passes smoothly through its sections and never swings past them.

A cubic is monotone if its slope at each end is at most three times its chord's, and 0 where the
chords turn back (Fritsch and Carlson). That is a rule for one number. It is applied here in axes
that the section itself gives at each point, so the result does not depend on the world's.
"""

import numpy as np

from ..arrays import Floats, Indices
from ..curves.bezier import monotone_slopes
from ..geometry import lengths, perpendicular, plane_normal, row_dots, unit
from .rows import Net


def monotone_handles(
    net: Net, rows_closed: bool, closed: bool, sharp: Indices
) -> tuple[Floats, Floats]:
    """The Bézier handles before and after each point of the (section, column, 3) net."""
    points = net.points
    chords = np.roll(points, -1, axis=0) - points
    gaps, onward = lengths(chords)[..., None], unit(chords)
    arriving = np.roll(onward, 1, axis=0)
    axes = _own_axes(net, rows_closed, arriving + onward)
    before, after = (np.einsum("scij,scj->sci", axes, own) for own in (arriving, onward))
    slopes = np.einsum("scij,sci->scj", axes, monotone_slopes(before, after))
    if not rows_closed:  # An edge that lies in a plane, as a keel does, must stay in it.
        aside = unit(np.cross(arriving, onward))
        near_edge = np.linspace(-1, 1, points.shape[1]) ** 4
        slopes -= (near_edge * row_dots(slopes, aside))[..., None] * aside
    # Round a bend they come out short, and up to half as much again is safe.
    slopes /= np.clip(lengths(slopes), 2 / 3, 1)[..., None]

    if not rows_closed:
        slopes = _within_breadth(slopes, points, gaps)
    return handles_of(points, slopes, onward, gaps, closed, sharp)


def handles_of(
    points: Floats, slopes: Floats, onward: Floats, gaps: Floats, closed: bool, sharp: Indices
) -> tuple[Floats, Floats]:
    """`onward` are the slopes of the chords, each of which takes the time `gaps`."""
    arriving = np.roll(onward, 1, axis=0)
    fixed = sharp if closed else np.union1d(sharp, [0, len(points) - 1])
    going, coming = slopes.copy(), slopes.copy()
    going[fixed], coming[fixed] = onward[fixed], arriving[fixed]
    # At an end or a crease the curvature runs out.
    following, last = np.roll(coming, -1, axis=0), np.roll(going, 1, axis=0)
    going[fixed] = (3 * onward[fixed] - following[fixed]) / 2
    coming[fixed] = (3 * arriving[fixed] - last[fixed]) / 2
    return points - coming * np.roll(gaps, 1, axis=0) / 3, points + going * gaps / 3


def _within_breadth(slopes: Floats, points: Floats, gaps: Floats) -> Floats:
    """No handle reaches past its two sections, along or across the chord of a section.

    Columns that run askew would otherwise cross the plane of a keel.
    """
    slopes = slopes.copy()
    for number in range(len(points)):
        row, chord = points[number], unit(points[number, -1] - points[number, 0])
        for axis in (chord, np.cross(plane_normal(row), chord)):
            own, low, high = row @ axis, -np.inf, np.inf
            for way in (1, -1):
                both = np.append(own, points[(number + way) % len(points)] @ axis)
                reach = way * (gaps[number if way > 0 else number - 1, :, 0] / 3 + 1e-300)
                limits = np.sort([(both.min() - own) / reach, (both.max() - own) / reach], axis=0)
                low, high = np.maximum(low, limits[0]), np.minimum(high, limits[1])
            rates = slopes[number] @ axis
            slopes[number] += np.outer(np.clip(rates, low, high) - rates, axis)
    return slopes


def _own_axes(net: Net, rows_closed: bool, travel: Floats) -> Floats:
    """(section, column, axis, xyz): out of the section's plane, across its curve, and along it."""
    points = net.points
    leaving = unit(np.roll(points, -1, axis=1) - points)
    arriving = np.roll(leaving, 1, axis=1)
    if not rows_closed:
        arriving[:, 0], leaving[:, -1] = leaving[:, 0], arriving[:, -1]
    along = unit(leaving + arriving * ~net.kinks[..., None])
    normals = np.array([plane_normal(row) for row in points])[:, None]
    across = np.cross(np.where(normals.any(axis=2, keepdims=True), normals, travel), along)
    # A section that is a point has no axes of its own, and any round the way of travel will do.
    is_lost = lengths(across) < 1e-9
    heading = unit(travel[is_lost])
    along[is_lost], across[is_lost] = (
        perpendicular(heading),
        np.cross(heading, perpendicular(heading)),
    )
    across = unit(across)
    return np.stack([np.cross(along, across), across, along], axis=2)
