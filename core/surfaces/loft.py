"""A surface across sections: refine each section, then refine across them."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Indices, as_indices, index_range
from ..checks import refuse_oversize
from ..curves.bezier import BezierCurve
from ..curves.curve import Curve
from ..curves.polylines import spread
from ..curves.smoothing import Polygon, Smoothing, no_marks
from ..errors import InputError
from ..geometry import interpolated, lengths, with_closing_point
from .abreast import abreast, abreast_handles
from .ends import End, leaving_weights
from .grid import Grid
from .monotone import monotone_handles
from .rows import Density, Net, column_count, columns_for, matched_rows
from .sections import Section, are_closed
from .surface import Surface

# Up to this many control rows, refining their weights is cheaper than refining their points.
_FEW_ROWS = 128
# A loop that closes with a slip is unrolled by this many sections at each end.
_RUN_UP = 8


@dataclass(frozen=True)
class Across:
    """The direction from section to section. `sharp` numbers the sections that make a crease."""

    smoothing: Smoothing | None  # None passes through the sections without overshoot.
    density: Density
    closed: bool
    sharp: Indices = field(default_factory=no_marks)
    ends: tuple[End, End] = (End(), End())
    slip: float = 0.0  # See `closing_slip`.
    by_corners: bool = False
    is_abreast: bool = False  # See `abreast.py`.

    @property
    def trims(self) -> bool:
        return bool(self.smoothing and self.smoothing.trim and not self.closed)

    def check_count(self, sections: list[Section]) -> None:
        kind, least = ("a trimmed loft", 4) if self.trims else ("a loft", 2)
        if self.closed:
            kind, least = "a closed loft", 3
        if len(sections) < least:
            names = ", ".join(section.name for section in sections) or "none"
            raise InputError(f"Too few sections ({names}): {kind} needs {least}")


class _Blend(NamedTuple):
    """A curve across the sections, of weights for the `controls`, or without any of whole rows."""

    curve: Curve
    controls: Floats | None
    first: int = 0  # The span at which the surface begins.

    def at(self, times: Floats, levels: int) -> Floats:
        """`times` are in spans, and exact where they are multiples of 2 ** -levels."""
        fine, places = self.curve.sample(levels), (self.first + times) * (1 << levels)
        if not (places % 1).any():
            return fine[as_indices(places) % len(fine)]
        fine = with_closing_point(fine, self.curve.closed)
        return interpolated(places, np.arange(len(fine), dtype=float), fine)


def loft(sections: list[Section], density: Density, across: Across) -> Surface:
    across.check_count(sections)
    spans = len(sections) - (not across.closed) - 2 * across.trims
    row_count = across.density.intervals(spans) + (not across.closed)
    refuse_oversize(row_count * column_count(sections, density))
    is_abreast = across.is_abreast and not are_closed(sections)
    net = (
        abreast(sections, density)
        if is_abreast
        else matched_rows(sections, density, across.by_corners)
    )
    points = net.points[..., :3]

    gaps = lengths(np.roll(points, -1, axis=0) - points).mean(axis=1)[across.trims :][:spans]
    times, section_rows, levels = _times(gaps, across)
    grid = _grid(sections, net, section_rows, across)
    blend = _blend(Net(points, net.kinks), grid, across)
    rows, controls = blend.at(times[:row_count], levels), blend.controls
    for change, weights in _end_changes(sections, net, blend, times, across):
        if controls is None:
            rows = rows + np.outer(weights, change)
        else:  # As a point less a point, so that the surface can still be moved by its controls.
            rows = np.column_stack([rows[:, 0] - weights, rows[:, 1:], weights])
            controls = np.concatenate([controls, controls[:1] + change])
    if controls is None:
        return Surface(grid, rows.reshape(row_count, -1, 3), inside=sections[0].inside)
    return Surface(grid, controls, rows, sections[0].inside)


def _times(gaps: Floats, across: Across) -> tuple[Floats, Indices, int]:
    """Of the rows, in spans; the row of each section; and levels that are fine enough for them."""
    density, stops = across.density, index_range(len(gaps) + 1)
    rows, levels = stops << density.levels, density.levels
    if density.segments:
        along = np.concatenate([[0], np.cumsum(gaps + 1e-300, dtype=float)])
        rows = columns_for(
            along, density.segments, f"A surface across {len(gaps) + (not across.closed)} sections"
        )
        levels = int(np.diff(rows).max()).bit_length() + (5 if len(gaps) < _FEW_ROWS // 3 else 1)
    return spread(stops.astype(float), rows), rows, levels


def _grid(sections: list[Section], net: Net, section_rows: Indices, across: Across) -> Grid:
    reaches_ends, trim = not across.closed and not across.trims, int(across.trims)
    row_count, creases = int(section_rows[-1]) + (not across.closed), across.sharp - trim
    creases = section_rows[creases[(creases >= 0) & (creases < len(section_rows))]]
    # A chine is sharp from a section that has the corner to the next, where it has faded out.
    is_sharp = (net.kinks | np.roll(net.kinks, -1, axis=0))[trim:][: len(section_rows) - 1]
    is_whole = is_sharp.all(axis=0) if across.by_corners else net.kinks.any(axis=0)
    grid = Grid(
        rows=row_count,
        columns=net.points.shape[1],
        rows_closed=are_closed(sections),
        columns_closed=across.closed,
        poles=(reaches_ends and sections[0].is_point, reaches_ends and sections[-1].is_point),
        sharp_rows=tuple(creases[creases < row_count].tolist()),
        sharp_columns=tuple(np.flatnonzero(is_whole).tolist()),
        short_creases=tuple(
            (int(column), int(section_rows[span]), int(section_rows[span + 1]))
            for span, column in np.argwhere(is_sharp & ~is_whole)
        ),
    )
    if not across.closed or not across.slip:
        return grid
    places = np.flatnonzero(net.kinks[0]) if net.kinks[0].any() else index_range(grid.columns)
    slip = places[np.abs(places - across.slip * grid.columns).argmin()]
    return replace(grid, slip=int(slip) if grid.rows_closed else 1)


def _blend(net: Net, grid: Grid, across: Across) -> _Blend:
    closed, sharp, first, smoothing = across.closed, across.sharp, 0, across.smoothing
    if grid.slip:
        laps, numbers = np.divmod(
            index_range(-_RUN_UP, len(net.points) + _RUN_UP + 1), len(net.points)
        )
        at = numbers[:, None], np.array([grid.columns_after(lap) for lap in laps])
        net, closed, first = Net(net.points[at], net.kinks[at]), False, _RUN_UP
        sharp, smoothing = (
            np.flatnonzero(np.isin(numbers, sharp)),
            smoothing and replace(smoothing, trim=False),
        )
    controls = net.points
    if smoothing is None:
        if across.is_abreast and not grid.rows_closed:
            handles = abreast_handles(controls, closed, sharp)
        else:
            handles = monotone_handles(net, grid.rows_closed, closed, sharp)
        controls = np.concatenate([controls, *handles])
    few = len(controls) <= _FEW_ROWS
    basis = np.eye(len(controls)) if few else controls.reshape(len(controls), -1)
    if smoothing is None:
        knots, left, right = np.split(basis, 3)
        return _Blend(BezierCurve(knots, left, right, closed), controls if few else None, first)
    gaps = lengths(np.roll(controls, -1, axis=0) - controls).mean(axis=1)
    return _Blend(
        smoothing.curve(Polygon(basis, closed, sharp=sharp), gaps), controls if few else None, first
    )


def _end_changes(
    sections: list[Section], net: Net, blend: _Blend, times: Floats, across: Across
) -> Iterator[tuple[Floats, Floats]]:
    """For each end that is not free: the change of its velocities, and its weight in each row."""
    if across.closed or across.trims:
        return
    for end, place, way in zip(across.ends, (0, -1), (1, -1), strict=True):
        if end.kind != "FREE":
            near = blend.at(times[place] + way * index_range(3) / 32, 5)
            present = 16 * (4 * near[1] - 3 * near[0] - near[2])
            if blend.controls is not None:
                present = np.tensordot(present, blend.controls, 1)
            wanted = end.velocities(
                net.points[place], net.points[place + way, :, :3], sections[place].name
            )
            yield wanted - present.reshape(-1, 3), leaving_weights(np.abs(times - times[place]))
