"""The anchor of a result that moves as any object does, and only once when its sources move too.

A result shows its sources through `matrix @ inverse(anchor)`. So moving the result alone leaves the
anchor where it is, while moving it with its sources must carry the anchor along. Under a parent
that they share, all is reckoned in that parent's space, which then needs no watching. Any other
move is told by comparing the matrices with those that were last seen.
"""

from __future__ import annotations

import json
from dataclasses import dataclass, replace

import bpy
import numpy as np
from mathutils import Matrix

from ...core.arrays import Floats
from ...core.geometry import is_invertible, transformed
from ..bridge.arrays import Items, evaluated_matrix, points_of, world_matrix
from ..bridge.objects import geometry_of, named
from .recipe import Recipe, recipe_of, upstream

# As a share of the largest number in the matrices, which Blender holds in single precision.
_ALIKE = 2e-6
# For a recipe whose tool has had an anchor of its own.
_SUSPENDED = "suspended"


@dataclass(frozen=True)
class _Seen:
    """All but `space` are in the shared parent's space."""

    parent: str
    space: Floats
    matrix: Floats
    sources: Floats
    anchor: Floats
    offset: Floats  # From `matrix` to `anchor`. Kept too, so that long playback adds up no error.
    frame: Floats  # From `anchor` to the frame that only moves with the sources have changed.
    probes: Floats  # A few points of the data, in its own space.

    @classmethod
    def stored_on(cls, recipe: Recipe) -> _Seen | None:
        if recipe.carrying in ("", _SUSPENDED):
            return None
        parent, *arrays = json.loads(recipe.carrying)
        return cls(parent, *(np.array(array, float) for array in arrays))

    def store_on(self, recipe: Recipe) -> None:
        parent, *arrays = vars(self).values()
        text = json.dumps([parent, *(array.tolist() for array in arrays)])
        if text != recipe.carrying:
            recipe.carrying = text
            recipe.anchor = (self.space @ self.anchor).ravel().tolist()

    def under(self, parent: str, space: Floats) -> _Seen:
        if parent == self.parent:
            return replace(self, space=space)
        change = np.linalg.inv(space) @ self.space
        matrix, sources, anchor = (change @ m for m in (self.matrix, self.sources, self.anchor))
        return replace(
            self, parent=parent, space=space, matrix=matrix, sources=sources, anchor=anchor
        )


def keep_up(obj: bpy.types.Object, depsgraph: bpy.types.Depsgraph) -> None:
    """Bring the anchor of a result in line with how it has been moved."""
    recipe = recipe_of(obj)
    if not recipe.is_carried:
        if recipe.carrying == _SUSPENDED:
            recipe.anchor_here()
        return
    sources = upstream(obj)
    parent, space = _shared_space([obj, *sources], depsgraph)
    world = np.array([evaluated_matrix(own, depsgraph) for own in (obj, *sources)])
    if not is_invertible(space) or not is_invertible(world[0]):
        return  # Scaled flat, perhaps on the way through zero: it is judged when it comes back.
    matrices, probes = np.linalg.inv(space) @ world, _probes(obj)
    matrix, placed = matrices[0], matrices[1:]
    if (seen := _Seen.stored_on(recipe)) is None:
        anchor = world[0] if recipe.carrying else np.reshape(recipe.anchor[:], (4, 4))
        if not is_invertible(anchor):
            anchor = world[0]
        frame, anchor = np.linalg.inv(anchor), np.linalg.inv(space) @ anchor
        offset = np.linalg.solve(matrix, anchor)
        _Seen(parent, space, matrix, placed, anchor, offset, frame, probes).store_on(recipe)
        return
    seen = seen.under(parent, space)
    if _is_alike(matrix, seen.matrix, np.abs(world).max() if parent else 0.0):
        # The old matrices stay until there is a move to judge them by, but for sources that moved.
        moved = replace(seen, sources=placed, probes=probes)
    else:
        moved = replace(
            _moved(seen, matrix, placed, probes), matrix=matrix, sources=placed, probes=probes
        )
    moved.store_on(recipe)


def _moved(seen: _Seen, matrix: Floats, sources: Floats, probes: Floats) -> _Seen:
    own_change = np.linalg.solve(seen.matrix, matrix)
    if _has_new_origin(seen, own_change, probes):
        anchor, frame = seen.anchor @ own_change, np.linalg.solve(own_change, seen.frame)
        return replace(seen, anchor=anchor, offset=np.linalg.solve(matrix, anchor), frame=frame)
    if sources.shape == seen.sources.shape and len(sources):
        move = matrix @ np.linalg.inv(seen.matrix)
        expected = move @ seen.sources
        # The source that is nearest to where the move would take it, against standing still.
        misses = np.abs(sources - expected).max(axis=(1, 2))
        travels = np.abs(expected - seen.sources).max(axis=(1, 2))
        noise = 8 * _ALIKE * np.abs(expected).max()
        if (misses < np.minimum(noise + 1e-3 * travels, travels / 2)).any():
            return replace(seen, anchor=matrix @ seen.offset)
    return replace(seen, offset=np.linalg.solve(matrix, seen.anchor))


def _has_new_origin(seen: _Seen, own_change: Floats, probes: Floats) -> bool:
    """Set Origin and Apply Transform move the object, and its data the other way."""
    if probes.shape != seen.probes.shape or np.array_equal(probes, seen.probes):
        return False
    size = np.abs(own_change).max() + np.abs(seen.probes).max()
    return np.allclose(transformed(probes, own_change), seen.probes, 0, 1e-4 * size)


def note_data(obj: bpy.types.Object) -> None:
    """After a rebuild, whose change to the data is no sign of a new origin."""
    if seen := _Seen.stored_on(recipe_of(obj)):
        replace(seen, probes=_probes(obj)).store_on(recipe_of(obj))


def suspend(recipe: Recipe) -> None:
    """When the result is next carried, it starts from wherever it is then."""
    if recipe.carrying != _SUSPENDED:
        recipe.carrying = _SUSPENDED


def carried_frame(recipe: Recipe) -> Floats:
    """Where the world's axes have been taken by moving the result with its sources."""
    seen = _Seen.stored_on(recipe) if recipe.is_carried else None
    return seen.space @ seen.anchor @ seen.frame if seen else np.eye(4)


def parent_space(obj: bpy.types.Object, depsgraph: bpy.types.Depsgraph) -> Floats:
    """The space of a result's location, as far as it moves its sources too."""
    recipe = recipe_of(obj)
    if not obj.parent or not (
        recipe.stay_on_sources or _shared_space([obj, *upstream(obj)], depsgraph)[0]
    ):
        return np.eye(4)
    return _frame_of(obj.parent, _bone_of(obj), depsgraph) @ np.array(obj.matrix_parent_inverse)


def _shared_space(
    objects: list[bpy.types.Object], depsgraph: bpy.types.Depsgraph
) -> tuple[str, Floats]:
    """The name and matrix of the nearest object or bone that all of them are, or hang from."""
    first, *others = map(_lineage, objects)
    for parent, bone in first if others else ():
        if all((parent, bone) in other for other in others):
            return f"{parent.name_full}/{bone}", _frame_of(parent, bone, depsgraph)
    return "", np.eye(4)


def _lineage(obj: bpy.types.Object) -> list[tuple[bpy.types.Object, str]]:
    found = [(obj, "")]
    while obj.parent:
        found += [(obj.parent, _bone_of(obj)), (obj.parent, "")]
        obj = obj.parent
    return found


def _bone_of(child: bpy.types.Object) -> str:
    return child.parent_bone if child.parent_type == "BONE" else ""


def _frame_of(parent: bpy.types.Object, bone: str, depsgraph: bpy.types.Depsgraph) -> Floats:
    evaluated = parent.evaluated_get(depsgraph)
    posed = named(evaluated.pose.bones, bone) if evaluated.pose and bone else None
    if posed is None:
        return world_matrix(evaluated)
    tail = posed.matrix @ Matrix.Translation((0, posed.length, 0))
    return world_matrix(evaluated) @ np.array(tail, float)


def _is_alike(a: Floats, b: Floats, reach: float) -> bool:
    """`reach` is the size of the numbers that they were worked out from."""
    return bool(np.abs(a - b).max() <= _ALIKE * reach)


def _probes(obj: bpy.types.Object) -> Floats:
    data = geometry_of(obj)
    if isinstance(data, bpy.types.Mesh):
        points: Items | None = data.vertices
    else:
        points = points_of(data.splines[0]) if data.splines else None
    if not points:
        return np.zeros((1, 3))
    return np.array([points[len(points) * third // 3].co[:3] for third in range(3)], float)
