"""From a control polygon, with the user's marks and choices, to a curve."""

from dataclasses import dataclass, field, replace

import numpy as np

from ..arrays import Floats, Indices, index_range, run_starts
from ..checks import finite_points
from ..errors import InputError
from ..geometry import lengths, row_dots, transformed, unit
from .bezier import BezierCurve, catmull_rom
from .curve import Curve
from .subdivision import SubdivisionCurve


def no_marks() -> Indices:
    return index_range(0)


@dataclass(frozen=True)
class Polygon:
    """Control points (n, d). `drawn` is the curve that their source already makes of them."""

    points: Floats
    closed: bool
    name: str = "The polygon"
    sharp: Indices = field(default_factory=no_marks)
    through: Indices = field(default_factory=no_marks)
    drawn: Curve | None = None
    layer: str = ""  # Of a Grease Pencil stroke.

    def __post_init__(self) -> None:
        finite_points(self.points, self.name)

    @property
    def edges(self) -> Floats:
        """From each point to the next, and from the last to the first."""
        return (np.roll(self.points, -1, axis=0) - self.points)[:, :3]

    def turns(self) -> Floats:
        """The angle by which the polygon turns at each point; a run of equal points turns once."""
        edges = self.edges
        real = np.flatnonzero(lengths(edges) > 0)
        directions, angles = unit(edges[real]), np.zeros(len(edges))
        cosines = row_dots(np.roll(directions, 1, axis=0), directions)
        angles[real] = np.arccos(np.clip(cosines, -1, 1))
        return angles

    def as_drawn(self, levels: int) -> "Polygon":
        """The curve that its source draws, as a dense polygon; or itself, if it is drawn so."""
        return Polygon(self.drawn.sample(levels), self.closed, self.name) if self.drawn else self

    def without_repeats(self) -> "Polygon":
        """A run of equal points becomes one, which is sharp if any of them was."""
        moves_on = lengths(self.edges) > 0
        moves_on[-1] |= not self.closed or not moves_on.any()
        sharp = np.unique(run_starts(moves_on)[self.sharp] % np.count_nonzero(moves_on))
        return Polygon(self.points[moves_on], self.closed, self.name, sharp)

    def transformed(self, matrix: Floats) -> "Polygon":
        drawn = self.drawn and self.drawn.transformed(matrix)
        return replace(self, points=transformed(self.points, matrix), drawn=drawn)


@dataclass(frozen=True)
class Smoothing:
    blend: float = 0.5
    trim: bool = False
    snap: bool = False
    through_all: bool = False
    spacing_aware: bool = False
    corner_angle: float = np.inf  # Points that turn this much or more are sharp.

    def curve(self, polygon: Polygon, gaps: Floats | None = None) -> SubdivisionCurve | BezierCurve:
        """`gaps` stand in for the edges' lengths where the points are not positions."""
        self._check_count(polygon)
        points, closed, sharp = polygon.points, polygon.closed, polygon.sharp
        if self.corner_angle <= np.pi:
            sharp = np.union1d(sharp, np.flatnonzero(polygon.turns() >= self.corner_angle))
        if self.spacing_aware:
            steps = np.sqrt(lengths(polygon.edges) if gaps is None else gaps)
            curve = catmull_rom(points, closed, sharp, steps)
            if closed or not self.trim:
                return curve
            return BezierCurve(curve.knots[1:-1], curve.left[1:-1], curve.right[1:-1], closed)
        free = SubdivisionCurve(points, self.blend, closed, sharp, self.trim, self.snap)
        wanted = index_range(len(points)) if self.through_all else polygon.through
        return free.through(wanted) if len(wanted) else free

    def _check_count(self, polygon: Polygon) -> None:
        count = len(polygon.points)
        kind, least = ("an open", 2) if not self.trim else ("a trimmed", 4)
        if polygon.closed:
            kind, least = "a closed", 3
        if count < least:
            raise InputError(
                f"{polygon.name} has too few points: {count}, where {kind} curve needs {least}"
            )
