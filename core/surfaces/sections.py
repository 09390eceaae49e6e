"""Section curves, turned into rows of points that correspond column by column."""

from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Floats, Indices, index_range
from ..curves.curve import Curve
from ..curves.polylines import anchor_columns, spread
from ..curves.smoothing import Polygon, Smoothing, no_marks
from ..curves.subdivision import SubdivisionCurve
from ..errors import InputError
from ..geometry import arc_lengths, interpolated, row_dots, unit, with_closing_point

# A sharp point that turns by less than about 3 degrees is no corner to match or to crease.
_STRAIGHT = 0.9986


@dataclass(frozen=True)
class Section:
    """A curve, or a single point, with the way that it is to be read.

    `shift` is where a closed section begins, in spans from its own start; `flip` then reverses it.
    """

    name: str
    curve: Curve
    is_control_polygon: bool = True
    flip: bool = False
    shift: float = 0.0

    @classmethod
    def of(cls, polygon: Polygon, smoothing: Smoothing, as_drawn: bool) -> "Section":
        if len(polygon.points) == 1:
            return cls(polygon.name, SubdivisionCurve(polygon.points, 1.0, False, no_marks()))
        if as_drawn and polygon.drawn:
            own_rule = isinstance(polygon.drawn, SubdivisionCurve)
            return cls(polygon.name, polygon.drawn, is_control_polygon=own_rule)
        return cls(polygon.name, smoothing.curve(polygon))

    @property
    def is_point(self) -> bool:
        return self.curve.spans == 0

    def transformed(self, matrix: Floats) -> "Section":
        return replace(self, curve=self.curve.transformed(matrix))

    def row(self, levels: int) -> tuple[Floats, Indices]:
        """The samples in reading order, and which of them are corners."""
        points = self.curve.sample(levels)
        order = index_range(len(points))
        if self.curve.closed:
            order = round(self.shift * (1 << levels)) + (-order if self.flip else order)
        elif self.flip:
            order = order[::-1]
        order = order % len(points)
        return points[order], np.flatnonzero(np.isin(order, self.corners << levels))

    @property
    def corners(self) -> Indices:
        """The spans that begin with a visible kink."""
        marked = self.curve.corners
        if not len(marked):
            return marked
        points, at = self.curve.sample(2)[:, :3], marked << 2
        arriving, leaving = points[at] - points[at - 1], points[at + 1] - points[at]
        return marked[row_dots(unit(arriving), unit(leaving)) < _STRAIGHT]


def are_closed(sections: list[Section]) -> bool:
    curves = [section for section in sections if not section.is_point]
    if not curves:
        raise InputError(f"{sections[0].name} is a single point, as are all the others")
    by_kind = {section.curve.closed: section for section in curves}
    if len(by_kind) > 1:
        raise InputError(
            f"{by_kind[True].name} is closed but {by_kind[False].name} is open: "
            "make them alike with Toggle Cyclic"
        )
    return curves[0].curve.closed


def column_count(sections: list[Section], levels: int) -> int:
    return (max(section.curve.spans for section in sections) << levels) + (not are_closed(sections))


def matched_rows(sections: list[Section], levels: int) -> tuple[Floats, Indices]:
    """(section, column, d), and the columns that run through a corner.

    Sections with equal counts of spans correspond span by span. Others correspond by arc length,
    and corner to corner where they have equally many.
    """
    curves = [section for section in sections if not section.is_point]
    if len({section.curve.spans for section in curves}) == 1:
        rows = [section.row(levels) for section in curves]
    else:
        rows = _by_arc_length(curves, levels)
    count, remaining = len(rows[0][0]), iter(rows)
    net = [
        s.curve.sample(0).repeat(count, 0) if s.is_point else next(remaining)[0] for s in sections
    ]
    return np.array(net), np.unique(np.concatenate([corners for _, corners in rows]))


def _by_arc_length(sections: list[Section], levels: int) -> list[tuple[Floats, Indices]]:
    closed, most_spans = sections[0].curve.closed, max(s.curve.spans for s in sections)
    fine, shares, corners, stops = [], [], [], []
    for section in sections:
        finer = max(0, 5 - levels) + (most_spans // section.curve.spans).bit_length()
        points, kinks = section.row(levels + finer)
        fine.append(with_closing_point(points, closed))
        along = arc_lengths(fine[-1])
        shares.append(along / along[-1] if along[-1] else np.linspace(0, 1, len(along)))
        corners.append(kinks)
        stops.append(shares[-1][np.union1d(kinks, [0, len(along) - 1])])

    rows = []
    for points, share, kinks, own in zip(fine, shares, corners, stops, strict=True):
        alike = np.mean([other for other in stops if len(other) == len(own)], axis=0)
        columns = anchor_columns(alike, most_spans << levels)
        row = interpolated(spread(own, columns), share, points)
        rows.append((row[: len(row) - closed], columns[int(0 not in kinks) : -1]))
    return rows
