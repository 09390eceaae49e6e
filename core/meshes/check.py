"""Is a polygon mesh a manifold? And if not, where not."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Indices, Mask, StoredIndices, index_range, running_total
from ..errors import InputError
from ..graphs import components
from ..grouping import compacted, representatives, welded
from ..packing import edge_keys


@dataclass(frozen=True)
class Findings:
    fins: Indices  # (n, 2): edges with more than two faces.
    pinched: Indices  # Vertices where separate fans of faces touch.
    borders: Indices  # (n, 2): edges with one face.
    boundary_loops: int
    flipped: Indices  # Faces that wind against most of their part, or all of a one-sided part.
    part_of_faces: Indices
    parts: int
    genus: int | None  # Over all parts; None unless the mesh is a two-sided manifold.

    @property
    def is_manifold(self) -> bool:
        return not len(self.fins) and not len(self.pinched)

    @property
    def faults(self) -> str:
        counts = (
            (
                len(self.fins),
                "fin (an edge with over two faces)",
                "fins (edges with over two faces)",
            ),
            (len(self.pinched), "pinched vertex", "pinched vertices"),
            (len(self.flipped), "flipped face", "flipped faces"),
        )
        return ", ".join(f"{n:,} {one if n == 1 else many}" for n, one, many in counts if n)

    def require_manifold(self, name: str) -> None:
        if self.faults:
            raise InputError(f"{name} is not a consistently wound manifold: it has {self.faults}")


def examine(corners: StoredIndices, sizes: StoredIndices) -> Findings:
    """Of the faces' vertex numbers, face after face, and how many each face has."""
    tails, count = corners.astype(np.int64), len(corners)
    faces, ends = index_range(len(sizes)).repeat(sizes), running_total(sizes)
    following = index_range(count) + 1
    following[ends - 1] = ends - sizes
    heads = tails.take(following)
    edge = representatives(edge_keys(tails, heads))
    uses = np.bincount(edge, minlength=count)
    own = np.flatnonzero(edge != index_range(count))
    other = edge.take(own)
    agree = tails.take(own) != tails.take(other)

    # Corners at one vertex are in one fan if a chain of shared edges joins them.
    at_tail, at_head = np.where(agree, (following[other], other), (other, following[other]))
    fan = components(count, np.append(own, following[own]), np.append(at_tail, at_head))
    fans_at = np.bincount(tails[fan == index_range(count)])
    border = np.flatnonzero(uses == 1)
    rim = components(count, fan[border], fan[following[border]])
    loops = len(np.unique(rim[fan[border]]))
    _, part_of_faces = compacted(components(len(sizes), faces[own], faces[other]))
    parts = int(part_of_faces.max(initial=-1)) + 1

    pairs = uses.take(other) == 2
    flipped, is_two_sided = _flipped(
        len(sizes), faces[own[pairs]], faces[other[pairs]], agree[pairs]
    )
    fins, pinched = np.flatnonzero(uses > 2), np.flatnonzero(fans_at > 1)
    euler = np.count_nonzero(fans_at) - np.count_nonzero(uses) + len(sizes)
    genus = (
        (2 * parts - euler - loops) // 2 if is_two_sided and not len(fins) + len(pinched) else None
    )
    as_edges = np.column_stack([tails, heads])
    return Findings(
        as_edges[fins], pinched, as_edges[border], loops, flipped, part_of_faces, parts, genus
    )


def faults_of(vertices: Floats, triangles: StoredIndices) -> str:
    """As `Findings.faults`, with vertices at one position taken as one."""
    joined = welded(np.ascontiguousarray(vertices.T))[triangles]
    joined = joined[(joined != joined[:, [1, 2, 0]]).all(axis=1)]
    return (
        examine(joined.ravel(), np.full(len(joined), 3, np.int64)).faults
        if len(joined)
        else "no faces"
    )


def _flipped(count: int, first: Indices, second: Indices, agree: Mask) -> tuple[Indices, bool]:
    """Give every face a front and a back, and join the sides that meet. A sheet has two sides."""
    if agree.all():
        return index_range(0), True
    partner = 2 * second + ~agree
    side = components(
        2 * count, np.append(2 * first, 2 * first + 1), np.append(partner, partner ^ 1)
    )
    front, back = side[0::2], side[1::2]
    votes = np.bincount(front, minlength=2 * count)
    outvoted = (votes[front] < votes[back]) | ((votes[front] == votes[back]) & (front >= back))
    return np.flatnonzero(outvoted), not (front == back).any()
