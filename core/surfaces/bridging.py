"""New faces between loops of a mesh that stay as they are.

Between rings the section is carried along a curved spine, which keeps an elbow round. Between open
or concentric loops it goes straight. Either way each end is then bent to leave along its faces.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Indices, Mask, as_indices, index_range
from ..checks import refuse_oversize
from ..curves.bernstein import bernstein
from ..curves.polylines import anchor_columns, spread
from ..curves.smoothing import no_marks
from ..errors import InputError
from ..geometry import arc_lengths, area_vector, interpolated, lengths, unit, with_closing_point
from .ends import arc_speed, leaving_weights
from .frames import Frames, minimal_frames
from .grid import grid_quads
from .ordering import short_path
from .rows import columns_for

_FINE, _PROBES, _MOST_CHOSEN = 64, 64, 64


@dataclass(frozen=True)
class Rim:
    """A loop or chain. `onward` continues the faces beside it, and is 0 where there are none."""

    numbers: Indices  # Of its vertices.
    points: Floats
    onward: Floats
    facing: Floats  # The mean normal of those faces.
    closed: bool

    @property
    def centre(self) -> Floats:
        return self.points.mean(axis=0)

    @property
    def radius(self) -> float:
        return float(lengths(self.points - self.centre).mean())

    @property
    def shares(self) -> Floats:
        along = arc_lengths(with_closing_point(self.points, self.closed))
        return along / along[-1] if along[-1] else np.linspace(0, 1, len(along))

    def read(self, order: Indices) -> Rim:
        return replace(
            self, numbers=self.numbers[order], points=self.points[order], onward=self.onward[order]
        )

    def reversed(self) -> Rim:
        return self.read(index_range(len(self.points))[::-1])


class Bridge(NamedTuple):
    """A grid (row, column), in which a rim with fewer vertices than columns repeats some."""

    points: Floats
    nearest: Indices  # The vertex of a rim in the same column.
    is_rim: Mask  # Of each row.
    closed: bool

    @property
    def quads(self) -> Indices:
        numbers = index_range(self.nearest.size).reshape(self.nearest.shape)
        numbers = np.pad(numbers, [(0, 0), (0, int(self.closed))], "wrap")
        return grid_quads(numbers).reshape(-1, 4)


def chains_of(rims: list[Rim]) -> list[list[Rim]]:
    """Which to join, in order. A border has room for one bridge only, so borders go in pairs."""
    if len({rim.closed for rim in rims}) > 1:
        raise InputError("Some of the selected loops are closed and others open")
    centres = np.array([[*rim.centre, rim.radius] for rim in rims])
    gaps = lengths(centres[:, None] - centres)
    order = [rims[number] for number in short_path(gaps, closed=False)]
    if not any(rim.onward.any() for rim in order[1:-1]):
        return [order]
    if len(rims) % 2:
        raise InputError(
            f"{len(rims)} borders or regions cannot be joined in pairs: select one more or fewer"
        )
    # Those that face each other are nearer than they look.
    tips = centres[:, :3] + np.median(gaps[gaps > 0]) / 4 * np.array(
        [rim.onward.mean(axis=0) for rim in rims]
    )
    gaps += lengths(tips[:, None] - tips) + np.diag(np.full(len(rims), np.inf, float))
    pairs: list[list[Rim]] = []
    while len(pairs) < len(rims) // 2:
        pair = list(divmod(int(gaps.argmin()), len(rims)))
        pairs.append([rims[number] for number in pair])
        gaps[pair], gaps[:, pair] = np.inf, np.inf
    return pairs


def bridge(rims: list[Rim], segments: int, strength: float, twist: int) -> Bridge:
    """`segments` of 0 makes the new quads about square. `twist` turns the last rim by vertices."""
    spines = _spines(rims, strength)
    rims = _aligned(rims, spines)
    if rims[0].closed:
        rims[-1] = rims[-1].read(np.roll(index_range(len(rims[-1].points)), -twist))
    widest = max(rims, key=lambda rim: len(rim.points))
    rows, numbers = zip(*(_columns(rim, widest) for rim in rims), strict=True)
    spans = [
        _span(a[:, :3], b[:, :3], spine)
        for (a, b), spine in zip(pairwise(rows), spines, strict=True)
    ]
    spans = _bent(spans, [row[:, 3:] for row in rows], spines, strength)

    reaches = [float(lengths(np.diff(span, axis=0)).sum(axis=0).mean()) + 1e-300 for span in spans]
    side = float(np.mean([lengths(np.diff(row[:, :3], axis=0)).mean() for row in rows])) + 1e-300
    segments = segments or sum(
        min(max(round(reach / side), 4 if strength else 1), _MOST_CHOSEN) for reach in reaches
    )
    refuse_oversize(segments * len(widest.points), "use fewer segments")
    stops = columns_for(
        np.cumsum([0.0, *reaches], dtype=float), segments, f"A bridge of {len(rims)} loops"
    )
    times = spread(np.arange(len(rims), dtype=float), stops)
    fine = np.concatenate([spans[0][:1], *(span[1:] for span in spans)])
    points = interpolated(times, np.linspace(0, len(spans), len(fine)), fine.reshape(len(fine), -1))
    nearest = np.array(numbers)[as_indices(times.round())]
    return Bridge(
        points.reshape(len(times), -1, 3),
        nearest,
        np.isin(index_range(len(times)), stops),
        rims[0].closed,
    )


class _Spine(NamedTuple):
    centres: Floats
    frames: Frames


def _spines(rims: list[Rim], strength: float) -> list[_Spine | None]:
    steps = np.diff([rim.centre for rim in rims], axis=0)
    is_flat = not rims[0].closed or not all(area_vector(rim.points).any() for rim in rims)
    if is_flat or any(
        lengths(step) < rim.radius / 50 for step, rim in zip(steps, rims, strict=False)
    ):
        return [None] * len(steps)
    padded = np.pad(unit(steps), [(1, 1), (0, 0)])
    ways = unit(padded[:-1] + padded[1:])
    axes = [
        _axis(rim, way, -1 if rim is rims[-1] else 1) for rim, way in zip(rims, ways, strict=True)
    ]
    if axes[0] @ ways[0] < -0.7 and axes[-1] @ ways[-1] < -0.7:  # Back to back: it is a tunnel.
        axes[0], axes[-1] = -axes[0], -axes[-1]
    weights, spines = bernstein(3, np.linspace(0, 1, _FINE + 1)), []
    for rim, step, pair in zip(rims, steps, pairwise(axes), strict=False):
        handles = (
            np.array(pair) * (arc_speed(np.array(pair), step) * max(strength, 1e-3) / 3)[:, None]
        )
        centres = rim.centre + weights @ np.array([0 * step, handles[0], step - handles[1], step])
        bent = np.vstack(
            [
                centres[0] - pair[0] * 1e-3 * lengths(step),
                centres,
                centres[-1] + pair[1] * 1e-3 * lengths(step),
            ]
        )
        frames = minimal_frames(bent, False, no_marks(), "The bridge")
        axes_along = frames.axes[1:-1].copy()
        axes_along[[0, -1]] = frames.axes[[0, -1]]  # At the rims they face just as those do.
        spines.append(_Spine(centres, replace(frames, axes=axes_along)))
    return list(spines)


def _axis(rim: Rim, way: Floats, leaves: int) -> Floats:
    """The direction of travel through a rim: as its faces lead, or else towards the next."""
    normal = unit(area_vector(rim.points))
    onward, facing, towards = (
        leaves * rim.onward.mean(axis=0) @ normal,
        leaves * rim.facing @ normal,
        way @ normal,
    )
    # A hole in a sheet is left on the sheet's outside, unless the next rim lies squarely behind it.
    clues = (onward, towards * (abs(towards) > 0.7), facing, towards)
    return normal * np.sign(
        next((own for own in clues if abs(own) > 0.2), leaves * (normal @ [1e-4, 1e-2, 1]))
    )


def _aligned(rims: list[Rim], spines: list[_Spine | None]) -> list[Rim]:
    """Outward from the one with the fewest vertices, whose start the others can best meet."""
    rims, lead = list(rims), int(np.argmin([len(rim.points) for rim in rims]))
    turns = [own.frames.axes[0].T @ own.frames.axes[-1] if own else np.eye(3) for own in spines]
    for number, spine in enumerate(spines):
        for at, end in ((number, 0), (number + 1, -1)) if spine else ():
            if spine and area_vector(rims[at].points) @ spine.frames.axes[end, 2] < 0:
                rims[at] = rims[at].reversed()
    for way in (range(lead, len(rims)), range(lead, -1, -1)):
        for before, number in pairwise(way):
            turn = turns[before] if number > before else turns[number].T
            rims[number] = _following(rims[before], rims[number], turn, may_reverse=not spines[0])
    return rims


def _following(before: Rim, rim: Rim, turn: Floats, may_reverse: bool) -> Rim:
    by_length = len(before.points) != len(rim.points)
    guide = (_probes(before, by_length)[0] - before.centre) @ turn
    options = [rim, rim.reversed()] if may_reverse else [rim]
    fits = np.array(
        [np.einsum("spi,pi->s", _probes(own, by_length) - rim.centre, guide) for own in options]
    )
    option, start = divmod(int(fits.argmax()), fits.shape[1])
    return options[option].read(np.roll(index_range(len(rim.points)), -start))


def _probes(rim: Rim, by_length: bool) -> Floats:
    """(start, probe, 3): evenly spread points, read from each vertex that it could begin at."""
    points = with_closing_point(rim.points, rim.closed)
    shares = rim.shares if by_length else np.linspace(0, 1, len(points))
    steps: Floats = np.linspace(0, 1, _PROBES, endpoint=not rim.closed)
    at: Floats = np.mod(shares[:-1, None] + steps, 1.0) if rim.closed else steps
    return interpolated(at.ravel(), shares, points).reshape(-1, _PROBES, 3)


def _columns(rim: Rim, widest: Rim) -> tuple[Floats, Indices]:
    """A point and an onward direction for each column, and the rim's vertex nearest to it."""
    values = with_closing_point(np.hstack([rim.points, rim.onward]), rim.closed)
    stops, count = np.arange(len(values), dtype=float), len(widest.points)
    wanted = np.interp(rim.shares, widest.shares, index_range(count + rim.closed))
    at = spread(stops, anchor_columns(wanted, count - (not rim.closed)))[:count]
    return interpolated(at, stops, values), rim.numbers[as_indices(at + 0.499) % len(rim.numbers)]


def _span(start: Floats, end: Floats, spine: _Spine | None) -> Floats:
    """(fine row, column, 3)"""
    times = np.linspace(0, 1, _FINE + 1)
    shares = times[:, None, None]
    if spine is None:
        return (1 - shares) * start + shares * end
    first, last = (
        (start - spine.centres[0]) @ spine.frames.axes[0].T,
        (end - spine.centres[-1]) @ spine.frames.axes[-1].T,
    )
    # What twist is left is made by turning, since blending it would narrow the waist.
    left_over = np.angle(np.vdot(first[:, 0] + 1j * first[:, 1], last[:, 0] + 1j * last[:, 1]))
    axes = spine.frames.rolled(times * left_over).axes
    last = (end - spine.centres[-1]) @ axes[-1].T
    return spine.centres[:, None] + ((1 - shares) * first + shares * last) @ axes


def _bent(
    spans: list[Floats], onward: list[Floats], spines: list[_Spine | None], strength: float
) -> list[Floats]:
    """So that each leaves a rim along its faces, or a bare one as the span before arrived."""
    times, bent = np.linspace(0, 1, _FINE + 1)[:, None], []
    velocities = [
        [_FINE / 2 * (4 * own[1] - 3 * own[0] - own[2]) for own in (span, span[::-1])]
        for span in spans
    ]
    for number, (span, spine) in enumerate(zip(spans, spines, strict=True)):
        changed = span.copy()
        for side, way in enumerate((1, -1)):
            present, wanted = velocities[number][side], unit(onward[number + side])
            if 0 <= number - way < len(spans):
                wanted = unit(unit(present) - unit(velocities[number - way][1 - side]))
            speeds = strength * arc_speed(wanted, present)
            is_free, reach = ~wanted.any(axis=1), np.ones(len(wanted))
            if spine:
                ahead, rim = way * spine.frames.axes[-side, 2], span[-side]
                # Faces that lie across the way would pinch the tube if it kept to them for long.
                aside = lengths(np.cross(wanted, ahead) * lengths(present)[:, None]) + 1e-300
                reach = np.clip(1.5 * lengths(rim - rim.mean(axis=0)) / aside, 1e-3, 1)
                speeds, is_free = lengths(present), is_free | (wanted @ ahead < -0.3)
            change = np.where(is_free[:, None], 0, wanted * speeds[:, None] - present)
            weights = min(1.0, 10 * strength) * reach * leaving_weights(times / reach)
            changed += weights[::way, :, None] * change
        bent.append(changed)
    return bent
