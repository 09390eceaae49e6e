"""A second opinion on a search: its witness point against every face, without the tree."""

import math

import numpy as np

from ..arrays import Floats
from ..errors import ProofError
from .faces import Faces
from .shape import Shape
from .vectors import ROUNDING, chunks

# A witness is placed by a chain of cuts, and each of them rounds it.
_SLACK = 32 * ROUNDING


def confirm_distance(point: Floats, shape: Shape, least: float, most: float) -> None:
    """Raises ProofError unless the distance from `point` to `shape` is from `least` to `most`."""
    if not least - _SLACK <= _distance_within(most + 2 * _SLACK, point, shape) <= most + _SLACK:
        raise ProofError(
            "The search and its check against every face disagree, so no distance is given. "
            "The fault is Split&Tweak's, not the meshes': please report it"
        )


def _distance_within(reach: float, point: Floats, shape: Shape) -> float:
    """Exact if it is at most `reach`. Faces wholly beyond one wall of that box are passed over."""
    walls_passed = np.zeros(shape.points.shape[1], np.uint8)  # A bit a wall, for each vertex.
    for coordinates, centre in zip(shape.points, point, strict=True):
        for is_beyond in (coordinates < centre - reach, coordinates > centre + reach):
            walls_passed += walls_passed + is_beyond
    a, b, c = walls_passed.take(shape.triangles)
    near = np.flatnonzero((a & b & c) == 0)
    squared = (
        Faces.of(shape.corners(near[part])).squared_distances(point[:, None]).min()
        for part in chunks(len(near))
    )
    return math.sqrt(min(squared, default=math.inf))
