"""How two meshes lie to each other: apart, touching, or one inside the other."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np

from ..progress import Budget, Steps, drain, stage
from .minimum import MinimumDistance, minimum_steps
from .points import signed_distances
from .shape import Shape
from .signs import winding_number
from .space import MeshLike, Space, shapes_in_one_space

Relation: TypeAlias = Literal["apart", "touching", "a_inside_b", "b_inside_a", "unknown"]

# Nearer than this share of the diagonal is touching: about the precision of Blender's coordinates.
_CONTACT = 1e-7
_ENCLOSED = 0.9


@dataclass(frozen=True)
class Clearance(MinimumDistance):
    """`relation` is "touching" also where they cross, and "unknown" if the budget ended.

    A mesh is inside another as soon as one of its separate parts is.
    """

    relation: Relation


def clearance(a: MeshLike, b: MeshLike, *, budget: Budget | None = None) -> Clearance:
    """The minimum distance, and what it means. To enclose, a mesh needs its normals to agree."""
    return drain(clearance_steps(*shapes_in_one_space(a, b), budget or Budget()))


def clearance_steps(a: Shape, b: Shape, space: Space, budget: Budget) -> Steps[Clearance]:
    gap = yield from stage(minimum_steps(a, b, space, budget), 0.0, 0.6)
    relation: Relation | None = None
    if gap.distance <= _CONTACT * space.diagonal:
        relation = "touching"
    elif gap.converged:
        relation = yield from budget.allow(stage(_nesting(a, b), 0.6, 1.0))
    return Clearance(**vars(gap), relation=relation or "unknown")


def _nesting(a: Shape, b: Shape) -> Steps[Relation]:
    if (yield from stage(_has_part_inside(a, b), 0.0, 0.5)):
        return "a_inside_b"
    if (yield from stage(_has_part_inside(b, a), 0.5, 1.0)):
        return "b_inside_a"
    return "apart"


def _has_part_inside(inner: Shape, outer: Shape) -> Steps[bool]:
    """The surfaces do not meet, so each part is wholly in or wholly out, as any vertex of it is."""
    low, high = outer.points.min(axis=1)[:, None], outer.points.max(axis=1)[:, None]
    points = inner.points[:, ((low < inner.points) & (inner.points < high)).all(axis=0)]
    if not points.size:
        return False
    if abs(winding_number(points[:, 0], outer)) > _ENCLOSED:
        return True
    # Signs are cheap but need a closed surface, so they only nominate the deepest on either side.
    depths = yield from signed_distances(points, outer)
    nominees = points[:, [np.argmin(depths), np.argmax(depths)]]
    return any(abs(winding_number(point, outer)) > _ENCLOSED for point in nominees.T)
