"""A manifold triangle mesh as two flat arrays.

Half-edge h = 3 * face + side leaves the vertex `tails[h]`, with its face on its left. `twins[h]`
runs back along the same edge, or is -1 on the boundary.

          c
         / \\        h:            a -> b
        / h \\       following(h): b -> c
       a --> b      preceding(h): c -> a
        \\   /       twins[h]:     b -> a
          d
"""

from collections.abc import Sequence
from typing import TypeVar

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats, Indices, index_range, whole_numbers
from ..checks import finite_points
from ..errors import InputError
from ..grouping import representatives
from ..packing import edge_keys
from ..paths import trace_cycles
from .check import examine

_HalfEdges = TypeVar("_HalfEdges", int, Indices)


def following(half_edge: _HalfEdges) -> _HalfEdges:
    return half_edge + (half_edge + 1) % 3 - half_edge % 3


def preceding(half_edge: _HalfEdges) -> _HalfEdges:
    return half_edge + (half_edge + 2) % 3 - half_edge % 3


def twins_of(triangles: Indices) -> Indices:
    tails, heads = triangles.ravel(), triangles[:, [1, 2, 0]].ravel()
    shared = representatives(edge_keys(tails, heads))
    twins, second = (
        np.full(len(tails), -1, np.int64),
        np.flatnonzero(shared != index_range(len(tails))),
    )
    twins[second], twins[shared[second]] = shared[second], second
    return twins


def manifold_triangles(
    vertices: ArrayLike, triangles: ArrayLike, name: str
) -> tuple[Floats, Indices]:
    points, faces = finite_points(vertices, name), whole_numbers(triangles)
    if faces is None or faces.ndim != 2 or faces.shape[1] != 3 or not len(faces):
        raise InputError(f"{name} needs triangles, as rows of 3 whole numbers")
    if faces.min() < 0 or faces.max() >= len(points) or (faces == faces[:, [1, 2, 0]]).any():
        raise InputError(f"{name} has a triangle without three distinct vertices that exist")
    examine(faces.ravel(), np.full(len(faces), 3, np.int64)).require_manifold(name)
    return points, faces.copy()


class HalfEdgeMesh:
    """Its edits keep it a manifold, or raise InputError and change nothing.

    Vertices keep their numbers through every edit; the half-edges of the faces touched do not.
    """

    def __init__(self, vertices: ArrayLike, triangles: ArrayLike) -> None:
        points, faces = manifold_triangles(vertices, triangles, "The mesh")
        self._points, self._vertex_count = points.copy(), len(points)
        self.tails, self.twins = faces.ravel().copy(), twins_of(faces)
        self._leaving = np.full(len(points), -1, np.int64)
        self._leaving[self.tails] = index_range(len(self.tails))
        self._free_faces: list[int] = []  # Their tails are -1.

    @property
    def vertices(self) -> Floats:
        return self._points[: self._vertex_count]

    @property
    def triangles(self) -> Indices:
        return self.tails[self.tails >= 0].reshape(-1, 3)

    def half_edge(self, tail: int, head: int) -> int:
        """Between two vertices: from `tail` if there is one, or on a boundary the other way."""
        for start, end in ((tail, head), (head, tail)):
            for half_edge in self.leaving(start):
                if self.tails[following(half_edge)] == end:
                    return half_edge
        raise InputError(f"No edge joins the vertices {tail} and {head}")

    def leaving(self, vertex: int) -> list[int]:
        """Counter-clockwise, and on a boundary from the half-edge along it."""
        first = start = int(self._leaving[vertex])
        while start >= 0 and self.twins[first] >= 0 and following(self.twins[first]) != start:
            first = int(following(self.twins[first]))
        fan = [first] if start >= 0 else []
        while fan and (onward := int(self.twins[preceding(fan[-1])])) not in (-1, first):
            fan.append(onward)
        return fan

    def neighbours(self, vertex: int) -> list[int]:
        """Counter-clockwise."""
        fan = self.leaving(vertex)
        last = [int(self.tails[preceding(fan[-1])])] if self.is_on_boundary(vertex) else []
        return [int(self.tails[following(half_edge)]) for half_edge in fan] + last

    def is_on_boundary(self, vertex: int) -> bool:
        return any(self.twins[half_edge] < 0 for half_edge in self.leaving(vertex)[:1])

    def boundary_loops(self) -> list[Indices]:
        """The vertices of each, with the faces on the left."""
        border = np.flatnonzero((self.twins < 0) & (self.tails >= 0))
        place = np.zeros(self._vertex_count, np.int64)
        place[self.tails[border]] = index_range(len(border))
        order, starts = trace_cycles(place[self.tails[following(border)]])
        return np.split(self.tails[border[order]], starts[1:]) if len(border) else []

    def flip(self, half_edge: int) -> None:
        """Replace the edge by the other diagonal of its two faces."""
        a, b, c, d = self._diamond(half_edge)
        if d < 0 or c == d or d in self.neighbours(c):
            raise InputError(f"The edge {a}-{b} is on the boundary, or its other diagonal exists")
        self._replace(self._faces_at(half_edge), [(a, d, c), (d, b, c)])

    def split(self, half_edge: int) -> int:
        """Put a vertex in the middle of the edge, and return it."""
        (a, b, c, d), new = self._diamond(half_edge), self._vertex_count
        if new == len(self._points):
            self._points = np.concatenate([self._points, self._points])
            self._leaving = np.pad(self._leaving, (0, new), constant_values=-1)
        self._points[new], self._vertex_count = (self._points[a] + self._points[b]) / 2, new + 1
        across = [(b, new, d), (new, a, d)] if d >= 0 else []
        self._replace(self._faces_at(half_edge), [(a, new, c), (new, b, c), *across])
        return new

    def collapse(self, half_edge: int) -> int:
        """Merge the edge's ends at its middle, and return the one that remains."""
        a, b, c, d = self._diamond(half_edge)
        tips = [tip for tip in (c, d) if tip >= 0]
        pinches = set(self.neighbours(a)) & set(self.neighbours(b)) != set(tips)
        bridges = d >= 0 and self.is_on_boundary(a) and self.is_on_boundary(b)
        if pinches or bridges or any(self._would_fold(tip, a, b) for tip in tips):
            raise InputError(f"Collapsing the edge {a}-{b} would leave no manifold")
        faces = sorted({leaving // 3 for end in (a, b) for leaving in self.leaving(end)})
        rows = [self.tails[3 * face : 3 * face + 3].tolist() for face in faces]
        kept = [tuple(a if v == b else v for v in row) for row in rows if not {a, b} <= set(row)]
        self._points[a], self._leaving[b] = (self._points[a] + self._points[b]) / 2, -1
        self._replace(faces, kept)
        return a

    def _would_fold(self, tip: int, a: int, b: int) -> bool:
        """The last face of a sheet would vanish, or a tetrahedron would go flat."""
        if len(self.leaving(tip)) == 1:
            return len(self.leaving(a)) == len(self.leaving(b)) == 1
        sizes = {len(self.neighbours(vertex)) for vertex in (tip, a, b)}
        return sizes <= {2, 3} and not any(map(self.is_on_boundary, (tip, a, b)))

    def _diamond(self, half_edge: int) -> tuple[int, int, int, int]:
        """The vertices a, b, c and d of the picture above; d is -1 on the boundary."""
        if not 0 <= half_edge < len(self.tails) or self.tails[half_edge] < 0:
            raise InputError(f"There is no half-edge {half_edge}")
        twin = self.twins[half_edge]
        a, b, c = self.tails[[half_edge, following(half_edge), preceding(half_edge)]].tolist()
        return a, b, c, int(self.tails[preceding(twin)]) if twin >= 0 else -1

    def _faces_at(self, half_edge: int) -> list[int]:
        return [int(own) // 3 for own in (half_edge, self.twins[half_edge]) if own >= 0]

    def _replace(self, faces: list[int], triangles: Sequence[Sequence[int]]) -> None:
        """Swap some faces for others, and stitch those to each other and to the faces around."""
        old = [3 * face + side for face in faces for side in range(3)]
        around = [int(twin) for twin in self.twins[old] if twin >= 0 and twin not in old]
        self._leaving[self.tails[old]] = -1
        self.tails[old], self.twins[old + around] = -1, -1
        self._free_faces += faces
        if len(self._free_faces) < len(triangles):
            count = len(self.tails) // 3
            self._free_faces += range(count, 2 * count + 2)
            self.tails, self.twins = (
                np.pad(a, (0, 3 * count + 6), constant_values=-1) for a in (self.tails, self.twins)
            )
        for triangle in triangles:
            first = 3 * self._free_faces.pop()
            self.tails[first : first + 3] = triangle
            around += range(first, first + 3)
        by_ends = {(self.tails[own], self.tails[following(own)]): own for own in around}
        for (tail, head), own in by_ends.items():
            self.twins[own] = by_ends.get((head, tail), -1)
            self._leaving[tail], self._leaving[head] = own, following(own)
