"""Surfaces that profiles sweep out between two rails."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import combinations
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, index_range
from ..checks import refuse_oversize
from ..curves.smoothing import no_marks
from ..errors import InputError
from ..geometry import (
    arc_lengths,
    carried,
    lengths,
    onto_segments,
    plane_normal,
    unit,
    with_closing_point,
)
from .frames import minimal_frames
from .rows import Density, column_count, matched_rows
from .sections import Section, are_closed
from .surface import Surface
from .sweep import blended, grid_of

# A profile stands on rails that it comes this near to, as a share of the gap between them.
_TOUCHING = 0.15


class Footing(NamedTuple):
    """Where a profile meets each of two rails, or comes nearest."""

    feet: Floats  # (rail, xyz), on the profile.
    shares: tuple[float, ...]  # Of each rail's length, as it is read.
    is_backwards: bool  # An open profile begins on the second rail.
    is_meant: bool  # It looks as if it had been put there on purpose.

    @classmethod
    def of(cls, profile: Section, rails: list[Section]) -> Footing:
        outline = profile.curve.sample(4)[:, :3]
        tried = outline[:: 1 + len(outline) // 256] if profile.curve.closed else outline[[0, -1]]
        found = [_nearest(tried, rail) for rail in rails]
        chosen = [int(own.misses.argmin()) for own in found]
        if not profile.curve.closed:
            first, second = (own.misses**2 for own in found)
            chosen = [1, 0] if first[1] + second[0] < first[0] + second[1] else [0, 1]
        feet, pairs = tried[chosen], list(zip(found, chosen, strict=True))
        gap = pairs[1][0].points[chosen[1]] - pairs[0][0].points[chosen[0]]
        touches = max(own.misses[n] for own, n in pairs) <= _TOUCHING * lengths(gap)
        spans_gap = abs(unit(feet[1] - feet[0]) @ unit(gap)) > 0.9
        is_across = abs(plane_normal(outline) @ found[0].headings[chosen[0]]) > 0.9
        is_meant = touches or (spans_gap and is_across and not profile.curve.closed)
        return cls(
            feet, tuple(float(own.shares[n]) for own, n in pairs), chosen == [1, 0], bool(is_meant)
        )


class _Nearest(NamedTuple):
    points: Floats
    misses: Floats
    shares: Floats
    headings: Floats


def _nearest(points: Floats, rail: Section) -> _Nearest:
    line = with_closing_point(
        rail.row(Density(0).fine_levels(rail.curve.spans))[0][:, :3], rail.curve.closed
    )
    parts, misses = onto_segments(points[:, None], line[:-1], line[1:])
    at, along = misses.argmin(axis=1), arc_lengths(line)
    part, steps = parts[index_range(len(at)), at], line[at + 1] - line[at]
    shares = (along[at] + part * lengths(steps)) / (along[-1] or 1)
    return _Nearest(line[at] + part[:, None] * steps, misses.min(axis=1), shares, unit(steps))


def rails_among(curves: list[Section], profile: Section) -> list[int] | None:
    """The two that the profile stands on, if all the others stand on them too."""
    outline = profile.curve.sample(2)[:, :3]
    tried = outline if profile.curve.closed else outline[[0, -1]]
    nearest = np.argsort([_nearest(tried, curve).misses.min() for curve in curves], kind="stable")
    for pair in combinations(nearest[:4].tolist(), 2):
        others = [profile, *(curve for n, curve in enumerate(curves) if n not in pair)]
        if all(Footing.of(own, [curves[n] for n in pair]).is_meant for own in others):
            return sorted(pair)
    return None


@dataclass(frozen=True)
class Track:
    rails: list[Section]
    density: Density
    keep_height: bool
    in_place: bool  # The profiles are where they stand, and not laid in the XY plane.


def sweep_rails(
    profiles: list[Section], density: Density, track: Track, by_corners: bool
) -> Surface:
    """An open profile ends on the rails, and a closed one spans them."""
    refuse_oversize(column_count(track.rails, track.density) * column_count(profiles, density))
    rails, closed = track.rails, are_closed(track.rails)
    footings = [Footing.of(profile, rails) for profile in profiles] if track.in_place else []
    if len(footings) > 1 or (footings and np.ptp(footings[0].shares) > 0.02):
        rails = [
            replace(rail, pins=_inner(own.shares[n] for own in footings))
            for n, rail in enumerate(rails)
        ]
    both = matched_rows(
        rails, track.density._replace(lean=track.density.lean and len(profiles) == 1), by_corners
    )
    left, right = both.points[..., :3]
    frames = minimal_frames((left + right) / 2, closed, no_marks(), "The line between the rails")
    across, shares = right - left, frames.along / frames.length
    ups = unit(np.cross(frames.axes[:, 2], across))
    ups *= -1 if ups.sum(axis=0) @ [1e-4, 1e-2, 1] < 0 else 1
    axes = np.stack([unit(across), ups, np.cross(unit(across), ups)], axis=1)

    if footings and not are_closed(profiles):
        profiles = [
            replace(p, flip=own.is_backwards) for p, own in zip(profiles, footings, strict=True)
        ]
    net, stations = matched_rows(profiles, density, by_corners), None
    rows = net.points[..., :3]
    if footings:
        at = [
            int((lengths(left - own.feet[0]) + lengths(right - own.feet[1])).argmin())
            for own in footings
        ]
        stations = shares[at]
        local = [_standing(*own) for own in zip(rows, footings, axes[at], strict=True)]
    else:
        local = [
            _laid(row, profile.curve.closed) for row, profile in zip(rows, profiles, strict=True)
        ]
    spanning = []
    for (row, width), profile in zip(local, profiles, strict=True):
        if width <= 1e-9 * np.abs(row).max():
            raise InputError(f"{profile.name} has no width to span the rails with")
        spanning.append(row / ((width, 1, 1) if track.keep_height else width))
    axes[:, : 1 if track.keep_height else 3] *= lengths(across)[:, None, None]
    rings = blended(np.array(spanning), stations, shares, closed)
    grid = grid_of(rings, are_closed(profiles), closed, both.corners, net.corners)
    return Surface(grid, left[:, None] + rings @ axes)


def _inner(shares: Iterable[float]) -> tuple[float, ...]:
    return tuple(share for share in shares if 1e-3 < share < 1 - 1e-3)


def _standing(row: Floats, footing: Footing, axes: Floats) -> tuple[Floats, float]:
    """The row in the rails' axes, from its first foot; and how far its second is."""
    start, end = footing.feet
    return carried(row - start, unit(end - start), axes[0]) @ axes.T, float(lengths(end - start))


def _laid(row: Floats, closed: bool) -> tuple[Floats, float]:
    flat = row[:, 0] + 1j * row[:, 1]
    if closed:
        start, chord = flat.real.min(), np.ptp(flat.real)
    else:
        start, end = sorted(flat[[0, -1]], key=lambda point: (round(point.real, 9), point.imag))
        chord = end - start
    flat = (flat - start) * np.exp(-1j * np.angle(chord))
    return np.column_stack([flat.real, flat.imag, np.zeros(len(flat))]), float(abs(chord))
