"""Sections, turned into rows of points that correspond column by column."""

from __future__ import annotations

from functools import partial
from typing import NamedTuple, TypeAlias

import numpy as np

from ..arrays import Floats, Indices, Mask
from ..checks import checked_levels
from ..curves.polylines import anchor_columns, spread
from ..curves.smoothing import no_marks
from ..errors import InputError
from ..geometry import arc_lengths, interpolated, lengths, unit, with_closing_point
from .chines import chines
from .sections import Section, are_closed

# A bend of less than this many radians is the rounding of a straight line.
_NO_BEND = 1e-4
_Row: TypeAlias = tuple[Floats, Indices]


class Density(NamedTuple):
    """2 ** `levels` segments a span, or else exactly `segments` in all."""

    levels: int
    segments: int = 0
    lean: bool = False  # By levels, a straight stretch gets no more points than it has.

    def intervals(self, spans: int) -> int:
        return self.segments or spans << checked_levels(self.levels)

    def fine_levels(self, spans: int) -> int:
        """Of a polyline that can stand for the curve when `segments` are spread along it."""
        return max(1, (min(max(2048, 16 * self.segments), 1 << 21) // spans).bit_length())


class Net(NamedTuple):
    points: Floats  # (section, column, d)
    kinks: Mask  # (section, column)

    @property
    def corners(self) -> Indices:
        """The columns that run through any."""
        return np.flatnonzero(self.kinks.any(axis=0))


def column_count(sections: list[Section], density: Density) -> int:
    return density.intervals(max(s.curve.spans for s in sections)) + (not are_closed(sections))


def sampled(section: Section, density: Density) -> _Row:
    net = matched_rows([section], density)
    return net.points[0], net.corners


def matched_rows(sections: list[Section], density: Density, by_corners: bool = False) -> Net:
    """Sections with equal counts of spans correspond span by span, and others by arc length.

    With `by_corners` a corner meets a corner wherever it can, whatever the counts.
    """
    curves = [section for section in sections if not section.is_point]
    by_span = _pair_by_span(curves, by_corners)
    rows = _by_span(curves, density) if by_span else _by_arc_length(curves, density, by_corners)
    count, remaining = len(rows[0][0]), iter(rows)
    rows = [
        (s.curve.sample(0).repeat(count, 0), no_marks()) if s.is_point else next(remaining)
        for s in sections
    ]
    width = max(points.shape[1] for points, _ in rows)
    padded = [
        own if own.shape[1] == width else np.pad(own, [(0, 0), (0, width - own.shape[1])])
        for own, _ in rows
    ]
    net = Net(np.array(padded), np.zeros((len(rows), count), bool))
    for kinks, (_, corners) in zip(net.kinks, rows, strict=True):
        kinks[corners] = True
    if density.lean and not density.segments:
        kept = _bends(net.points[..., :3]) | net.kinks.any(axis=0)
        kept[:: 1 << density.levels if by_span else count] = True
        kept[-1] |= not curves[0].curve.closed
        return Net(net.points[:, kept], net.kinks[:, kept])
    return net


def corner_columns(sections: list[Section], density: Density, by_corners: bool) -> Floats:
    """Section after section: 0, the shares of the columns that its corners have, and 1.

    Empty if the sections correspond span by span.
    """
    if _pair_by_span([section for section in sections if not section.is_point], by_corners):
        return np.zeros(0)
    kinks = matched_rows(sections, density, by_corners).kinks
    intervals = kinks.shape[1] - (not are_closed(sections))
    rows = [np.union1d(np.flatnonzero(own), [0, intervals]) for own in kinks]
    return np.concatenate(rows) / intervals


def _bends(points: Floats) -> Mask:
    steps = unit(np.roll(points, -1, axis=1) - points)
    return (lengths(steps - np.roll(steps, 1, axis=1)) > _NO_BEND).any(axis=0)


def _pair_by_span(curves: list[Section], by_corners: bool) -> bool:
    if len({s.curve.spans for s in curves}) > 1 or any(s.pins for s in curves):
        return False
    if not by_corners or sum(len(s.curve.corners) > 0 for s in curves) < 2:
        return True
    corners = [set(section.row(3)[1].tolist()) for section in curves]
    return all(own <= max(corners, key=len) for own in corners)


def _by_span(curves: list[Section], density: Density) -> list[_Row]:
    if not density.segments:
        return [section.row(density.levels) for section in curves]
    closed = curves[0].curve.closed
    rows = [section.row(density.fine_levels(section.curve.spans)) for section in curves]
    fine = np.array([with_closing_point(points, closed) for points, _ in rows])
    stops = np.union1d(np.concatenate([kinks for _, kinks in rows]), [0, fine.shape[1] - 1])
    points, columns = evenly(fine, stops, density.segments, curves[0].name, closed)
    return [
        (own[: len(own) - closed], columns[np.isin(stops, kinks)])
        for own, (_, kinks) in zip(points, rows, strict=True)
    ]


def evenly(lines: Floats, stops: Indices, segments: int, name: str, closed: bool) -> _Row:
    """(line, point, d) at equal steps of their mean length, and the columns that `stops` are in."""
    along = np.mean([arc_lengths(line) for line in lines], axis=0)
    along = along if along[-1] else np.linspace(0, 1, len(along))
    columns = columns_for(along[stops], segments, name, closed)
    at = spread(along[stops], columns)
    return np.array([interpolated(at, along, line) for line in lines]), columns


def columns_for(stops: Floats, segments: int, name: str, closed: bool = False) -> Indices:
    if segments < (least := max(len(stops) - 1, 3 * closed)):
        raise InputError(f"{name} needs {least} segments or more to keep its shape, not {segments}")
    return anchor_columns(stops, segments)


def _by_arc_length(sections: list[Section], density: Density, by_corners: bool) -> list[_Row]:
    closed, most_spans = sections[0].curve.closed, max(s.curve.spans for s in sections)
    fine, shares, corners, stops = [], [], [], []
    for section in sections:
        spans = section.curve.spans
        levels = max(5, density.levels) + (most_spans // spans).bit_length()
        points, kinks = section.row(density.fine_levels(spans) if density.segments else levels)
        fine.append(with_closing_point(points, closed))
        along = arc_lengths(fine[-1])
        shares.append(along / along[-1] if along[-1] else np.linspace(0, 1, len(along)))
        corners.append(shares[-1][kinks])
        stops.append(_with_pins(shares[-1][np.union1d(kinks, [0, len(along) - 1])], section.pins))

    lead = sections[int(np.argmax([len(own) for own in stops]))]
    places = partial(columns_for, segments=density.intervals(most_spans), name=lead.name)
    if by_corners or density.segments:
        common, chosen = chines(stops)
        columns = [places(common, closed=closed and density.segments > 0)[own] for own in chosen]
    else:  # Only among the sections that have equally many.
        columns = [
            places(np.mean([s for s in stops if len(s) == len(own)], axis=0)) for own in stops
        ]
    rows = []
    for points, share, sharp, own, at in zip(fine, shares, corners, stops, columns, strict=True):
        row = interpolated(spread(own, at), share, points)
        rows.append((row[: len(row) - closed], at[:-1][np.isin(own[:-1], sharp)]))
    return rows


def _with_pins(stops: Floats, pins: tuple[float, ...]) -> Floats:
    for pin in pins:
        if np.abs(stops - pin).min() > 1e-4:
            stops = np.sort(np.append(stops, pin))
    return stops
