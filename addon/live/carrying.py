"""The anchor of a result that moves as any object does, and only once when its sources move too.

A result shows its sources through `matrix @ inverse(anchor)`. So moving the result alone leaves the
anchor where it is, while moving it with its sources must carry the anchor along. Under a parent
that they share, all is reckoned in that parent's space, which then needs no watching.

An edit is judged by comparing the matrices with those that were last seen. Playback must not depend
on which frames were seen, so there the keys and constraints decide, once for all frames.
"""

from __future__ import annotations

import json
from dataclasses import dataclass, replace
from typing import cast

import bpy
import numpy as np
from mathutils import Matrix

from ...core.arrays import Floats
from ...core.geometry import is_invertible, transformed
from ..bridge.arrays import Items, evaluated_matrix, points_of, world_matrix
from ..bridge.objects import geometry_of, named
from .companions import animated_in, travel_together
from .recipe import Recipe, recipe_of, upstream
from .tool import has_keyed_transform

# Single precision's error after a product or two, as a share of the largest number in a matrix.
_ROUNDING = 5e-7


@dataclass(frozen=True, kw_only=True)
class _Seen:
    """As it is stored on a recipe, by these names."""

    time: float
    parent: str  # Which one is shared: see `_shared_space`.
    is_keyed_by_tool: bool
    space: Floats  # The shared parent's. The next three are in it.
    matrix: Floats
    sources: Floats
    anchor: Floats
    offset: Floats  # From `matrix` to `anchor`. Kept too, so that long playback adds up no error.
    frame: Floats  # From `anchor` to the frame that only moves with the sources have changed.
    probes: Floats  # A few points of the data, in its own space.

    @classmethod
    def stored_on(cls, recipe: Recipe) -> _Seen | None:
        if not recipe.carrying:
            return None
        stored = json.loads(recipe.carrying)
        return cls(
            **stored | {k: np.array(v, float) for k, v in stored.items() if isinstance(v, list)}
        )

    def store_on(self, recipe: Recipe) -> None:
        text = json.dumps(vars(self), default=np.ndarray.tolist)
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

    def moved_alone(self, matrix: Floats) -> _Seen:
        return replace(self, matrix=matrix, offset=np.linalg.solve(matrix, self.anchor))

    def moved_with_sources(self, matrix: Floats) -> _Seen:
        return replace(self, matrix=matrix, anchor=matrix @ self.offset)

    def with_origin(self, matrix: Floats) -> _Seen:
        """The same to look at."""
        change = np.linalg.solve(self.matrix, matrix)
        return replace(
            self, anchor=self.anchor @ change, frame=np.linalg.solve(change, self.frame)
        ).moved_alone(matrix)


def own_matrix(obj: bpy.types.Object, depsgraph: bpy.types.Depsgraph) -> Floats:
    """Of the space that its tool builds in: its parent's, if the tool keys its transform."""
    if not has_keyed_transform(obj):
        return evaluated_matrix(obj, depsgraph)
    if not obj.parent:
        return np.eye(4)
    return _frame_of(obj.parent, _bone_of(obj), depsgraph) @ np.array(obj.matrix_parent_inverse)


def keep_up(obj: bpy.types.Object, depsgraph: bpy.types.Depsgraph) -> None:
    """Bring the anchor of a result in line with how it has been moved."""
    recipe, is_keyed = recipe_of(obj), has_keyed_transform(obj)
    if recipe.stay_on_sources or not (recipe.moves_once or is_keyed or recipe.carrying):
        return
    sources, seen = upstream(obj) if recipe.moves_once else [], _Seen.stored_on(recipe)
    parent, space = _shared_space([obj, *sources], depsgraph)
    world = np.array(
        [own_matrix(obj, depsgraph), *(evaluated_matrix(s, depsgraph) for s in sources)]
    )
    # One that is disabled, or scaled flat on its way through zero, is judged when it comes back.
    if (
        not is_invertible(space)
        or not is_invertible(world[0])
        or (seen and not obj.evaluated_get(depsgraph).is_evaluated)
    ):
        return
    matrices, probes = np.linalg.inv(space) @ world, _probes(obj)
    matrix, placed, time = (
        matrices[0],
        matrices[1:],
        cast(bpy.types.Scene, depsgraph.scene_eval).frame_float,
    )
    if seen is None:
        anchor = np.reshape(recipe.anchor[:], (4, 4))
        anchor = anchor if is_invertible(anchor) and not is_keyed else world[0]
        _Seen(
            time=time,
            parent=parent,
            is_keyed_by_tool=is_keyed,
            space=space,
            matrix=matrix,
            sources=placed,
            anchor=np.linalg.solve(space, anchor),
            offset=np.linalg.solve(world[0], anchor),
            frame=np.linalg.inv(anchor),
            probes=probes,
        ).store_on(recipe)
        return
    seen = seen.under(parent, space)
    if is_keyed != seen.is_keyed_by_tool:
        seen = replace(seen.with_origin(matrix), sources=placed)
    elif time != seen.time and (movers := animated_in(_below(obj, parent)[is_keyed:])):
        others = animated_in(own for source in sources for own, _ in _lineage(source))
        move = seen.moved_with_sources if travel_together(movers, others) else seen.moved_alone
        seen = replace(move(matrix), sources=placed)
    else:
        seen = _edited(seen, matrix, placed, probes, noise=_ROUNDING * float(np.abs(world).max()))
    replace(seen, time=time, is_keyed_by_tool=is_keyed, probes=probes).store_on(recipe)


def _edited(seen: _Seen, matrix: Floats, sources: Floats, probes: Floats, noise: float) -> _Seen:
    are_comparable = sources.shape == seen.sources.shape and len(sources) > 0
    if np.abs(matrix - seen.matrix).max() <= noise * bool(seen.parent):
        # Steps that are lost in a parent's rounding are left to add up until they can be judged.
        is_still = are_comparable and np.abs(sources - seen.sources).max() <= 3 * noise
        return seen if is_still else replace(seen, sources=sources)
    if _has_new_origin(seen, np.linalg.solve(seen.matrix, matrix), probes):
        return replace(seen.with_origin(matrix), sources=sources)
    if are_comparable:
        expected = matrix @ np.linalg.inv(seen.matrix) @ seen.sources
        misses = np.abs(sources - expected).max(axis=(1, 2))
        travels = np.abs(expected - seen.sources).max(axis=(1, 2))
        # A source came along if it is where the move takes it, and nearer there than to its start.
        if (misses < np.minimum(32 * noise + 1e-3 * travels, travels / 2)).any():
            return replace(seen.moved_with_sources(matrix), sources=sources)
    return replace(seen.moved_alone(matrix), sources=sources)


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


def carried_frame(recipe: Recipe) -> Floats:
    """Where the world's axes have been taken by moving the result with its sources."""
    seen = _Seen.stored_on(recipe) if recipe.is_carried else None
    return seen.space @ seen.anchor @ seen.frame if seen else np.eye(4)


def _shared_space(
    objects: list[bpy.types.Object], depsgraph: bpy.types.Depsgraph
) -> tuple[str, Floats]:
    """The nearest object or bone that all of them are, or hang from, and its matrix.

    It goes by its place in the first one's lineage, which renaming does not change.
    """
    first, *others = map(_lineage, objects)
    for place, (parent, bone) in enumerate(first) if others else ():
        if all((parent, bone) in other for other in others):
            return str(place), _frame_of(parent, bone, depsgraph)
    return "", np.eye(4)


def _below(obj: bpy.types.Object, shared: str) -> list[bpy.types.Object]:
    """It and its parents, up to the shared one."""
    return [own for own, _ in _lineage(obj)[: int(shared) if shared else None]]


def _lineage(obj: bpy.types.Object) -> list[tuple[bpy.types.Object, str]]:
    found = [(obj, "")]
    while obj.parent:
        found += dict.fromkeys([(obj.parent, _bone_of(obj)), (obj.parent, "")])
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


def _probes(obj: bpy.types.Object) -> Floats:
    data = geometry_of(obj)
    if isinstance(data, bpy.types.Mesh):
        points: Items | None = data.vertices
    else:
        points = points_of(data.splines[0]) if data.splines else None
    if not points:
        return np.zeros((1, 3))
    return np.array([points[len(points) * third // 3].co[:3] for third in range(3)], float)
