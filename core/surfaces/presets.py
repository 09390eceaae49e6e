"""Control polygons to start from, about 2 wide."""

import numpy as np

from ..curves.bezier import BezierCurve
from ..curves.smoothing import Polygon

_SQUARE = np.array([(1, 1, 0), (-1, 1, 0), (-1, -1, 0), (1, -1, 0)], float)


def torus_triangles() -> list[Polygon]:
    """The paper's three, standing round the Z axis."""
    radii, heights = np.array([0.65, 1.45, 1.45]), np.array([0, -0.45, 0.45])
    turns = np.radians([70, 190, 310])
    return [
        Polygon(np.column_stack([radii * np.cos(t), radii * np.sin(t), heights]), True)
        for t in turns
    ]


def helix(radius: float, turns: int, pitch: float) -> BezierCurve:
    """About the Z axis, in eighths of a turn."""
    angles = np.linspace(0, 2 * np.pi * turns, 8 * turns + 1)
    rise = pitch / radius / (2 * np.pi)
    knots = np.column_stack([np.cos(angles), np.sin(angles), rise * angles])
    tangents = np.column_stack([-np.sin(angles), np.cos(angles), rise + 0 * angles])
    handles = 4 / 3 * np.tan(np.pi / 16) * tangents
    return BezierCurve(
        radius * knots, radius * (knots - handles), radius * (knots + handles), closed=False
    )


def preset_polygons(kind: str) -> list[Polygon]:
    if kind == "POLYGON":
        return [Polygon(_SQUARE, True)]
    if kind == "TUBE":
        return [
            Polygon(_SQUARE * size + (0, 0, z), True) for z, size in ((-1, 0.7), (0, 0.4), (1, 0.7))
        ]
    if kind == "PATCH":
        steps = np.linspace(-1, 1, 4)
        rows = [
            np.column_stack([steps, np.full(4, y, float), (1 - steps**2) * (1 - y**2)])
            for y in steps
        ]
        return [Polygon(row, False) for row in rows]
    return torus_triangles()
