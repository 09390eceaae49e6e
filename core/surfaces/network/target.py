"""Laying a network on a mesh."""

from collections.abc import Sequence

import numpy as np

from ...arrays import Floats, Indices
from ...distance.shape import Shape
from ...distance.space import MeshLike, Space, as_rows
from ...errors import InputError
from ...geometry import lengths
from ...progress import drain
from .mirrors import Mirror

_ROUNDS = 4  # To and fro between a mirror and the target, to come to lie on both.
_STRETCH = 3.0


class Target:
    """Keep one for as long as its mesh stays, since it holds that mesh's tree."""

    def __init__(self, mesh: MeshLike, name: str = "The target") -> None:
        points, triangles = as_rows(mesh, name)
        if not (np.diff(np.sort(triangles, axis=0), axis=0) > 0).all(axis=0).any():
            raise InputError(f"{name} has no faces to lay a surface on")
        self._space = Space.around(points)
        self._shape = Shape(self._space.enter(points), triangles)

    def nearest(self, points: Floats) -> Floats:
        inside = self._space.enter(points.T)
        _, faces = drain(self._shape.nearest(inside))
        return self._space.leave(self._shape.faces[faces].nearest_points(inside).T)

    def laid_on(self, vertices: Floats, seams: Sequence[tuple[Mirror, Indices]]) -> Floats:
        """Each of the `seams` is a mirror with the vertices that must stay on it."""
        vertices = self.nearest(vertices)
        for mirror, seam in seams:
            for _ in range(_ROUNDS):
                vertices[seam] = self.nearest(mirror.flattened(vertices[seam]))
        for mirror, seam in seams:
            vertices[seam] = mirror.flattened(vertices[seam])
        return vertices


def stretches(before: Floats, after: Floats, quads: Indices) -> bool:
    """Whether any quad has grown to many times its own size, and a usual one's."""
    old, new = (
        lengths(own[quads[:, 2:]] - own[quads[:, :2]]).max(axis=1) for own in (before, after)
    )
    return bool((new > _STRETCH * np.maximum(old, np.median(new))).any())
