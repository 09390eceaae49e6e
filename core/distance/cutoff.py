"""What is left of a shape when all that lies beyond a cut-off is taken away."""

import numpy as np

from ..arrays import Mask, index_range
from ..errors import InputError
from ..progress import Steps
from .shape import Shape
from .vectors import NEXT, length

_ROUNDS, _MOST_PIECES = 14, 200_000
# Among a triangle's corners, and then the middles of its sides.
_QUARTERS = (0, 3, 5), (3, 1, 4), (5, 4, 2), (3, 4, 5)


def without_far_faces(shape: Shape, target: Shape, cutoff: float) -> Steps[Shape]:
    """Without the points, and the faces, that are proven to lie wholly beyond the cut-off."""
    distances, _ = yield from target.nearest(shape.points)
    is_kept = (distances <= cutoff)[shape.triangles].any(axis=0)
    if not shape.is_cloud:
        corners = shape.corners(others := np.flatnonzero(~is_kept))
        reaches = length(corners - corners[:, :1]).max(axis=0)
        doubtful = others[distances[shape.triangles[0, others]] - reaches <= cutoff]
        if len(doubtful):
            is_kept[doubtful] = yield from _may_reach(shape.part(doubtful), target, cutoff)
    check_any_is_kept(is_kept)
    return shape if is_kept.all() else shape.part(np.flatnonzero(is_kept))


def check_any_is_kept(is_kept: Mask) -> None:
    if not is_kept.any():
        raise InputError("Every point is beyond the cut-off: raise it, or align the two first")


def _may_reach(shape: Shape, target: Shape, cutoff: float) -> Steps[Mask]:
    """Faces are quartered until a piece is within the cut-off, or the ball around each is not."""
    owners, reaches = index_range(shape.face_count), np.zeros(shape.face_count, bool)
    pieces = shape.corners(owners)
    for _ in range(_ROUNDS):
        centres = pieces.mean(axis=1)
        distances, _faces = yield from target.nearest(centres)
        reaches[owners[distances <= cutoff]] = True
        radii = length(pieces - centres[:, None]).max(axis=0)
        is_open = (distances - radii <= cutoff) & ~reaches[owners]
        owners, pieces = owners[is_open], pieces[:, :, is_open]
        if not 0 < len(owners) <= _MOST_PIECES:
            break
        points = np.concatenate([pieces, (pieces + pieces[:, NEXT]) / 2], axis=1)
        pieces = np.concatenate([points[:, own] for own in _QUARTERS], axis=2)
        owners = np.tile(owners, len(_QUARTERS))
    reaches[owners] = True
    return reaches
