"""Open sections that correspond by where they are along their common direction, as waterlines do.

By arc length the columns would run askew from a long waterline to a short one, and groove the hull.
"""

import numpy as np

from ..arrays import Floats, Indices
from ..curves.bezier import monotone_slopes
from ..geometry import arc_lengths, interpolated, lengths, plane_normal, unit
from .monotone import handles_of
from .rows import Density, Net, column_count
from .sections import Section

# So much of each section's points is spread by its own length, which keeps them all distinct.
_OWN_SHARE = 0.03


def abreast(sections: list[Section], density: Density) -> Net:
    """What a section lacks at an end gathers there."""
    curves = [section for section in sections if not section.is_point]
    lines = [
        s.row(density.fine_levels(max(s.curve.spans, 1)))[0]
        if not s.is_point
        else s.curve.sample(0).repeat(2, 0)
        for s in sections
    ]
    way = _common_way(np.array([line[-1, :3] - line[0, :3] for line in lines]))
    places = [np.maximum.accumulate(line[:, :3] @ way) for line in lines]
    shares = np.linspace(0, 1, column_count(curves, density))
    wanted = min(own[0] for own in places) * (1 - shares) + max(own[-1] for own in places) * shares
    rows = []
    for line, own in zip(lines, places, strict=True):
        along = arc_lengths(line)
        rising = (1 - _OWN_SHARE) * own + _OWN_SHARE * along
        at = (1 - _OWN_SHARE) * np.clip(wanted, own[0], own[-1]) + _OWN_SHARE * along[-1] * shares
        rows.append(interpolated(at, rising, line[:, :3]))
    return Net(np.array(rows), np.zeros((len(rows), len(shares)), bool))


def _common_way(chords: Floats) -> Floats:
    """That of the most length. Waterlines that end on the centre plane share theirs exactly."""
    ways = unit(chords)
    return ways[((ways @ ways.T > 1 - 1e-9) @ lengths(chords)).argmax()]


def abreast_handles(points: Floats, closed: bool, sharp: Indices) -> tuple[Floats, Floats]:
    """As `monotone_handles`, with one set of axes and one pace, so that level rows stay level."""
    way = _common_way(points[:, -1] - points[:, 0])
    chords = np.roll(points, -1, axis=0) - points
    normals = [normal for row in points if (normal := plane_normal(row)).any()]
    side = unit(np.cross(way, normals[len(normals) // 2] if normals else chords[0].mean(axis=0)))
    axes = np.array([way, side, np.cross(way, side)])
    if not side.any():
        axes = np.eye(3)
    rises = np.abs(chords @ axes[2]).mean(axis=1) + 1e-3 * lengths(np.cross(chords, way)).mean(
        axis=1
    )
    gaps = rises[:, None, None] + 1e-300
    onward = chords @ axes.T / gaps
    slopes = monotone_slopes(np.roll(onward, 1, axis=0), onward)
    left, right = handles_of(points, slopes @ axes, chords / gaps, gaps, closed, sharp)
    return _in_order(left, way), _in_order(right, way)


def _in_order(handles: Floats, way: Floats) -> Floats:
    """Columns cannot cross if their handles do not. Those of the two edges stay as they are."""
    places, middle = handles @ way, handles.shape[1] // 2
    first = np.maximum.accumulate(places[:, :middle], axis=1)
    second = np.minimum.accumulate(places[:, : middle - 1 : -1], axis=1)[:, ::-1]
    return handles + (np.hstack([first, second]) - places)[..., None] * way


def look_abreast(lines: list[Floats]) -> bool:
    """Whether open polylines run one way and are mostly alike in length, but for a sudden step."""
    chords = np.array([line[-1, :3] - line[0, :3] for line in lines])
    sizes, way = np.sort(lengths(chords)), unit(chords[0])
    if len(lines) < 5 or not sizes[0] or np.abs(unit(chords) @ way).min() < 0.95:
        return False
    ratios, counts = sizes[:-1] / sizes[1:], {len(line) for line in lines}
    return bool(len(counts) > 1 and np.median(ratios) > 0.95 and ratios.min() < 0.75)
