"""A mesh made ready to answer: which face is nearest to this point?"""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from ..arrays import Floats, Indices, Mask
from ..progress import Steps
from .discs import Discs, discs_by_level
from .edges import Edges
from .faces import Faces
from .tree import BoxTree, own_entries
from .vectors import chunks, length


class Shape:
    """`points` (xyz, n) with coordinates below 1, and `triangles` (corner, m).

    A triangle that repeats a corner is a segment or a point. Each structure is built on first use.
    """

    def __init__(self, points: Floats, triangles: Indices) -> None:
        self.points, self.triangles = points, triangles
        self.face_count = triangles.shape[1]
        self._poor_guesses = self._crowded_pairs = 0

    @cached_property
    def tree(self) -> BoxTree:
        return BoxTree(self.points, self.triangles)

    @property
    def faces(self) -> Faces:
        return self._framed[0]

    @cached_property
    def edges(self) -> Edges:
        return Edges.of(self.points, self._framed[1])

    @cached_property
    def _framed(self) -> tuple[Faces, Indices]:
        return Faces.framed(self.points, self.triangles)

    @cached_property
    def discs(self) -> list[Floats]:
        return discs_by_level(self.tree, self.corners)

    @cached_property
    def diagonal(self) -> float:
        return float(length(np.ptp(self.points, axis=1)))

    def prepare(self) -> Iterator[None]:
        """Build what every query needs, with a pause after each part."""
        for part in ("tree", "faces"):
            getattr(self, part)
            yield

    def corners(self, faces: Indices) -> Floats:
        return self.points.take(self.triangles.take(faces, axis=1), axis=1)

    def guess(self, points: Floats, enough: float = 0.0) -> tuple[Floats, Indices]:
        """Cheaply, some face near each point, and the squared distance to it.

        Guesses further off than `enough`, which is squared too, get a second try.
        """
        squared, faces = np.empty(points.shape[1]), np.empty(points.shape[1], np.int64)
        for part in chunks(len(faces)):
            faces[part] = self.tree.guess_faces(points[:, part])
            squared[part], sides = self.faces[faces[part]].squared_distances_and_sides(
                points[:, part]
            )
            self._walk(points[:, part], squared[part], faces[part], sides, enough)
        return squared, faces

    def improve(
        self, points: Floats, squared: Floats, faces: Indices, enough: float = 0.0
    ) -> Iterator[None]:
        """Turn guesses into the nearest faces, in place, or into any as near as `enough`."""
        radii = squared.copy()

        def thin_out(level: int, asking: Indices, nodes: Indices) -> Mask | None:
            """From afar many boxes are about equally near, and discs tell them apart."""
            self._crowded_pairs += len(nodes)
            if self._crowded_pairs < 4 * self.face_count + 20_000:
                return None
            discs = Discs(own_entries(self.discs, level, nodes))
            return discs.squared_distances(points.take(asking, axis=1)) <= radii.take(asking)

        for asking, found in self.tree.faces_within(points, radii, thin_out):
            new = np.flatnonzero(found != faces.take(asking))
            asking, found = asking.take(new), found.take(new)
            distances = self.faces[found].squared_distances(points.take(asking, axis=1))
            better = np.flatnonzero(distances < squared.take(asking))
            asking, found, distances = asking[better], found[better], distances[better]
            np.minimum.at(squared, asking, distances)
            best = distances == squared.take(asking)
            asking, distances = asking[best], distances[best]
            faces[asking] = found[best]
            radii[asking] = np.where(distances > enough, distances, -1.0)
            yield

    def nearest(self, points: Floats) -> Steps[tuple[Floats, Indices]]:
        """The distance from each point to the shape, and its nearest face."""
        squared, faces = np.empty(points.shape[1]), np.empty(points.shape[1], np.int64)
        yield from (0.0 for _ in self.prepare())
        for part in chunks(len(faces), 4096):
            squared[part], faces[part] = self.guess(points[:, part])
            for _ in self.improve(points[:, part], squared[part], faces[part]):
                yield part.start / len(faces)
        return np.sqrt(squared), faces

    def _walk(
        self, points: Floats, squared: Floats, faces: Indices, sides: Indices, enough: float
    ) -> None:
        """Step from face to face towards the points: far cheaper than asking the tree."""
        walking = np.flatnonzero((squared > enough) & (sides >= 0))
        self._poor_guesses += len(walking)
        if self._poor_guesses * 5 < self.face_count:  # Finding the neighbours would not pay yet.
            return
        at, sides = faces.take(walking), sides.take(walking)
        for _ in range(2):
            if len(walking) < 64:
                break
            at = self.edges.across.take(sides * self.face_count + at)
            found, sides = self.faces[at].squared_distances_and_sides(points.take(walking, axis=1))
            better = np.flatnonzero(found < squared.take(walking))
            improved = walking.take(better)
            squared[improved], faces[improved] = found.take(better), at.take(better)
            onward = np.flatnonzero((found > enough) & (sides >= 0))
            walking, at, sides = walking.take(onward), at.take(onward), sides.take(onward)
