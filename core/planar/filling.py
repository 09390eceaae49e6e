"""From curves in space to the faces that they enclose in their own plane."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Indices, Mask, as_indices, index_range, run_starts
from ..curves.bezier import BezierCurve
from ..curves.curve import sample_count
from ..curves.smoothing import Polygon
from ..errors import InputError
from ..geometry import box_diagonal, chain, lengths, perpendicular, plane_axes, unit
from .arrangement import Arrangement, arrange
from .winding import Winding

# As shares of the drawing's size: what single precision blurs, and what is visibly not flat.
_BLUR, _FLAT = 1e-6, 1e-2
MAX_SEGMENTS = 2_000_000


@dataclass(frozen=True)
class Drawing:
    """Outlines, flattened into their best-fit plane and arranged."""

    arrangement: Arrangement
    axes: Floats  # Rows: the plane's x and y, and its normal.
    height: float  # Of the plane, along the normal.
    size: float
    warp: float  # The furthest that a point was from the plane, if that is far.
    owners: Indices  # The outline of each segment.
    names: list[str]

    @classmethod
    def of(cls, outlines: list[list[Polygon]], levels: int, gap: float) -> "Drawing":
        """An outline is the splines of one object."""
        polygons = [polygon for outline in outlines for polygon in outline]
        count = sum(sample_count(p.drawn, levels) if p.drawn else len(p.points) for p in polygons)
        if count > MAX_SEGMENTS:
            raise InputError(f"{count:,} segments are more than the limit of {MAX_SEGMENTS:,}")
        lines = [_as_drawn(polygon, levels) for polygon in polygons]
        points = np.concatenate(lines)
        axes, size = plane_of(points), box_diagonal(points)
        # Plain products, so that equal points stay equal.
        flat = points[:, :1] * axes[:, 0] + points[:, 1:2] * axes[:, 1] + points[:, 2:] * axes[:, 2]
        height = float(flat[:, 2].min() + flat[:, 2].max()) / 2
        warp = float(np.ptp(flat[:, 2])) / 2

        firsts = run_starts(as_indices([len(line) for line in lines]))
        chains = [
            first + chain(len(line), p.closed)
            for first, line, p in zip(firsts, lines, polygons, strict=True)
        ]
        owners = np.repeat(
            as_indices([n for n, outline in enumerate(outlines) for _ in outline]),
            list(map(len, chains)),
        )
        blur = _BLUR * max(size, float(np.abs(points).max()) / 4)
        arrangement = arrange(flat[np.concatenate(chains), :2], max(gap, blur))
        names = [
            outline[0].name.rpartition(" of ")[2] if len(outline) > 1 else outline[0].name
            for outline in outlines
        ]
        return cls(arrangement, axes, height, size, warp * (warp > _FLAT * size), owners, names)

    def in_space(self, points: Floats) -> Floats:
        return points @ self.axes[:2] + self.height * self.axes[2]

    def kept_faces(self, rule: str) -> tuple[Mask, str]:
        """And a warning, if the lines do not allow the rule and a simpler one was used."""
        if rule == "ALL":
            return np.ones(len(self.arrangement.areas), bool), ""
        winding = Winding(self.arrangement)
        if rule in ("UNION", "INTERSECTION", "DIFFERENCE"):
            inside, is_closed = winding.is_odd(self.owners)
            if not is_closed.all():
                name = self.names[is_closed.argmin()]
                raise InputError(f"{name} is not a closed outline: close it, or raise the gap")
            if rule == "DIFFERENCE":
                return inside[:, 0] & ~inside[:, 1:].any(axis=1), ""
            return (inside.any(axis=1) if rule == "UNION" else inside.all(axis=1)), ""
        if rule == "NON_ZERO" and (numbers := winding.numbers()) is not None:
            return numbers != 0, ""
        inside, (is_closed,) = winding.is_odd(0 * self.owners)
        if is_closed:
            mixed = "The lines run in mixed directions, so even-odd is used"
            return inside[:, 0], mixed if rule == "NON_ZERO" else ""
        return (
            winding.fewest_walls() % 2 == 1,
            "Not all lines are closed, so faces alternate from the outside in",
        )


def _as_drawn(polygon: Polygon, levels: int) -> Floats:
    """A straight Bézier span stays one segment, as points along it would not be quite in line."""
    curve = polygon.drawn
    if curve is None:
        return polygon.points[:, :3]
    points = curve.sample(levels)[:, :3]
    if not isinstance(curve, BezierCurve):
        return points
    offsets = curve.segments[:, 1:, :3] - curve.segments[:, :1, :3]
    bulges = lengths(np.cross(offsets[:, :2], unit(offsets[:, 2:]))).max(axis=1)
    noise = _BLUR * np.abs(curve.segments[..., :3]).max(axis=(1, 2))
    is_curved = (bulges > noise) | (lengths(offsets).max(axis=1) > 2 * lengths(offsets[:, 2]))
    numbers = index_range(len(points))
    return points[(numbers % (1 << levels) == 0) | is_curved[(numbers >> levels) % curve.spans]]


def plane_of(points: Floats) -> Floats:
    """Facing up or to the front, and exactly along the axes if the drawing is."""
    extent, normal = np.ptp(points, axis=0), plane_axes(points)[2]
    for axis in (0, 1, 2):
        if extent[axis] <= _BLUR * extent.max():
            normal = np.eye(3)[axis]
    normal = normal * (-1 if normal @ [1e-4, -1e-2, 1] < 0 else 1)
    up = perpendicular(normal)
    return np.array([np.cross(up, normal), up, normal])
