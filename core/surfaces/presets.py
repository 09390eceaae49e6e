"""Control polygons to start from, about 2 wide."""

import numpy as np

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
