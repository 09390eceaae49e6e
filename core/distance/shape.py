"""A mesh made ready to answer: which face is nearest to this point?"""

from collections.abc import Generator, Iterator
from functools import cached_property, partial

import numpy as np

from ..arrays import Floats, Indices, Mask, index_range
from ..graphs import components
from ..grouping import welded
from ..progress import Steps, drain
from ..threads import in_threads
from .discs import Discs, discs_by_level
from .edges import Edges
from .faces import Dots, Faces
from .tree import PAIRS, BoxTree, own_entries
from .vectors import along_a_curve, chunks, length

# Threads pay from so many points or faces, and need long loops to keep out of each other's way.
_MANY, _THREAD_POINTS, _THREAD_BATCH = 30_000, 32_768, 65_536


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
        return BoxTree(self.points, self.triangles[:1] if self.is_cloud else self.triangles)

    @property
    def faces(self) -> Faces:
        return self._dots if self.is_cloud else self._framed[0]

    @cached_property
    def is_cloud(self) -> bool:
        return bool((self.triangles[0] == self.triangles[1:]).all())

    @cached_property
    def has_faces(self) -> bool:
        return bool(self.is_face.any())

    @property
    def is_face(self) -> Mask:
        a, b, c = self.triangles
        return (a != b) & (b != c) & (c != a)

    @cached_property
    def _dots(self) -> Dots:
        is_in_order = np.array_equal(self.triangles[0], index_range(self.points.shape[1]))
        return Dots(self.points if is_in_order else self.points.take(self.triangles[0], axis=1))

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
        yield from prepared([self], "tree", "faces")

    def part(self, faces: Indices) -> "Shape":
        used, corners = np.unique(self.triangles[:, faces], return_inverse=True)
        return Shape(np.ascontiguousarray(self.points[:, used]), corners.reshape(3, -1))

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
        self,
        points: Floats,
        squared: Floats,
        faces: Indices,
        enough: float = 0.0,
        batch: int = PAIRS,
    ) -> Generator[None, None, None]:
        """Turn guesses into the nearest faces, in place, or into any as near as `enough`."""
        radii = squared.copy()

        def thin_out(level: int, asking: Indices, nodes: Indices) -> Mask | None:
            """From afar many boxes are about equally near, and discs tell them apart."""
            self._crowded_pairs += len(nodes)
            if self.is_cloud or self._crowded_pairs < 4 * self.face_count + 20_000:
                return None
            discs = Discs(own_entries(self.discs, level, nodes))
            return discs.squared_distances(points.take(asking, axis=1)) <= radii.take(asking)

        for asking, found in self.tree.faces_within(points, radii, thin_out, batch):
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
        if len(faces) > max(_MANY, self.face_count / 4):
            yield from self._nearest_in_threads(points, squared, faces)
            return np.sqrt(squared, out=squared), faces
        for part in chunks(len(faces), 4096):
            squared[part], faces[part] = self.guess(points[:, part])
            for _ in self.improve(points[:, part], squared[part], faces[part]):
                yield part.start / len(faces)
        return np.sqrt(squared), faces

    def _nearest_in_threads(self, points: Floats, squared: Floats, faces: Indices) -> Steps[None]:
        # With every aid in use from the start, no batch depends on those before it.
        self._poor_guesses = self._crowded_pairs = 1 << 60
        if not self.is_cloud:
            yield from (0.0 for _ in prepared([self], "discs", "edges"))
        order = along_a_curve(points)

        def settle(part: slice) -> None:
            own = points.take(order[part], axis=1)
            found = self.guess(own)
            drain(self.improve(own, *found, batch=_THREAD_BATCH))
            squared[order[part]], faces[order[part]] = found

        yield from in_threads(
            [partial(settle, part) for part in chunks(len(order), _THREAD_POINTS)]
        )

    def _walk(
        self, points: Floats, squared: Floats, faces: Indices, sides: Indices, enough: float
    ) -> None:
        """Step from face to face towards the points: far cheaper than asking the tree."""
        if self.is_cloud:
            return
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


def parts_of(points: Floats, triangles: Indices) -> Indices:
    """For each face, one point that stands for all the faces that it hangs together with."""
    joined = welded(points).take(triangles)
    return components(points.shape[1], joined[:2].ravel(), joined[1:].ravel()).take(joined[0])


def prepared(shapes: list[Shape], *parts: str) -> Iterator[None]:
    """Builds those structures, with pauses."""
    jobs = [partial(getattr, shape, part) for shape in shapes for part in parts]
    is_new = any(parts[0] not in vars(shape) for shape in shapes)
    if is_new and sum(shape.face_count for shape in shapes) > _MANY:
        yield from (None for _ in in_threads(jobs))
        return
    for job in jobs:
        job()
        yield
