"""How two meshes lie to each other: apart, touching, or one inside the other."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np

from ..progress import Budget, Steps, drain, stage
from .minimum import MinimumDistance, minimum_steps
from .points import signed_distances
from .shape import Shape, parts_of
from .signs import winding_number
from .space import MeshLike, Space, shapes_in_one_space

Relation: TypeAlias = Literal["apart", "touching", "a_inside_b", "b_inside_a", "unknown"]

# Nearer than this share of the smaller diagonal is touching, as far as single precision can tell.
_CONTACT = 1e-7
_ENCLOSED = 0.9
_WINDING_BUDGET = 5_000_000  # Pairs of a point and a face.


@dataclass(frozen=True)
class Clearance(MinimumDistance):
    """`relation` is "touching" also where they cross, and "unknown" if the budget ended.

    A mesh is inside another as soon as one of its separate parts is. A cloud with points on both
    sides crosses it.
    """

    relation: Relation


def clearance(a: MeshLike, b: MeshLike, *, budget: Budget | None = None) -> Clearance:
    """The minimum distance, and what it means. To enclose, a mesh needs its normals to agree."""
    return drain(clearance_steps(*shapes_in_one_space(a, b), budget or Budget()))


def clearance_steps(a: Shape, b: Shape, space: Space, budget: Budget) -> Steps[Clearance]:
    gap = yield from stage(minimum_steps(a, b, space, budget), 0.0, 0.6)
    relation: Relation | None = None
    if gap.distance <= _CONTACT * min(a.diagonal, b.diagonal) * space.unit:
        relation = "touching"
    elif gap.converged:
        relation = yield from budget.allow(stage(_nesting(a, b), 0.6, 1.0))
    return Clearance(**vars(gap), relation=relation or "unknown")


def _nesting(a: Shape, b: Shape) -> Steps[Relation]:
    sides = yield from stage(_sides_of_parts(a, b), 0.0, 0.5)
    if True in sides:
        return "touching" if a.is_cloud and False in sides else "a_inside_b"
    sides = yield from stage(_sides_of_parts(b, a), 0.5, 1.0)
    if True in sides:
        return "touching" if b.is_cloud and False in sides else "b_inside_a"
    return "apart"


def _sides_of_parts(inner: Shape, outer: Shape) -> Steps[set[bool]]:
    """Has True if a part is inside, and for a cloud False if a point is outside.

    The surfaces do not meet, so each part is wholly in or wholly out, as any vertex of it is.
    """
    if not outer.has_faces:
        return {False}
    low, high = outer.points.min(axis=1)[:, None], outer.points.max(axis=1)[:, None]
    points = inner.points[:, np.unique(parts_of(inner.points, inner.triangles))]
    is_in_box = ((low < points) & (points < high)).all(axis=0)
    points, sides = points[:, is_in_box], set() if is_in_box.all() else {False}
    most = min(max(8, _WINDING_BUDGET // outer.face_count), 2000)
    if points.shape[1] > most:  # Signs are cheap but can mislead, so they only nominate.
        order = (yield from signed_distances(points, outer)).argsort()
        points = points[:, order[np.linspace(0, len(order) - 1, most).astype(np.int64)]]
    for point in points.T:
        sides.add(bool(abs(winding_number(point, outer)) > _ENCLOSED))
        if True in sides and (False in sides or not inner.is_cloud):
            break
        yield 1.0
    return sides
