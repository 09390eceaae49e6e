"""The curves that a surface is made from."""

from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Floats, Indices, index_range
from ..curves.curve import Curve
from ..curves.smoothing import Polygon, Smoothing, no_marks
from ..curves.subdivision import SubdivisionCurve
from ..errors import InputError
from ..geometry import arc_lengths, interpolated, row_dots, unit, with_closing_point

# A sharp point that turns by less than about 3 degrees is no corner to match or to crease.
_STRAIGHT = 0.9986
PROBE_LEVELS, _PROBES = 3, 96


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
    strand: int = 0  # See `outlines.py`.
    inside: int = -1  # The strand that it lies in.
    pins: tuple[float, ...] = ()  # Shares of its length that must have a point.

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
        if not self.flip and not self.shift:
            return points, np.unique(self.corners) << levels
        order = index_range(len(points))
        if self.curve.closed:
            order = round(self.shift * (1 << levels)) + (-order if self.flip else order)
        elif self.flip:
            order = order[::-1]
        order = order % len(points)
        return points[order], np.flatnonzero(np.isin(order, self.corners << levels))

    def probes(self, shifts: Floats, by_length: bool) -> Floats:
        """(shift, probe, 3): evenly spread points, read from each of the `shifts`."""
        closed = self.curve.closed
        points = with_closing_point(self.curve.sample(PROBE_LEVELS)[:, :3], closed)
        if self.is_point:
            return points[None]
        along = arc_lengths(points)
        along = along / along[-1] if by_length and along[-1] else np.linspace(0, 1, len(points))
        shares = np.linspace(0, 1, _PROBES, endpoint=not closed)
        if closed:
            starts = np.interp(shifts * (1 << PROBE_LEVELS), index_range(len(along)), along)
            shares = (starts[:, None] + (-shares if self.flip else shares)) % 1
        elif self.flip:
            shares = shares[::-1]
        return interpolated(shares.ravel(), along, points).reshape(-1, _PROBES, 3)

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
