"""What shapes a network beside its curves: the result's own mirrors, and its target."""

import json
from typing import NamedTuple

import bpy
import numpy as np

from ....core.arrays import Floats, index_range
from ....core.errors import InputError
from ....core.geometry import transformed
from ....core.surfaces.network.frame import Frame
from ....core.surfaces.network.mirrors import Mirror
from ....core.surfaces.network.target import Target
from ...bridge.arrays import evaluated_matrix
from ...bridge.digest import digest
from ...bridge.objects import is_deleted
from ...bridge.solids import Solid, read_solids
from ...live.recipe import Recipe, recipe_of
from .network_data import MIRRORED

# Of the drawing's size: within the first a border is on a mirror, and past the second has left it.
_NEAR, _TORN_OFF = 0.004, 0.25

_last_target: dict[str, Target] = {}


class Surroundings(NamedTuple):
    planes: list[tuple[str, Floats]]  # Each axis, and (a, b, c, d) in the result's own space.
    target: Solid | None

    @classmethod
    def of(cls, obj: bpy.types.Object, depsgraph: bpy.types.Depsgraph) -> "Surroundings":
        planes = []
        for modifier in obj.modifiers:
            is_used = modifier.show_viewport or modifier.show_render
            if isinstance(modifier, bpy.types.MirrorModifier) and is_used:
                rows = np.eye(4)
                if other := modifier.mirror_object:
                    rows = np.linalg.pinv(evaluated_matrix(other, depsgraph)) @ evaluated_matrix(
                        obj, depsgraph
                    )
                planes += [
                    ("XYZ"[axis], rows[axis]) for axis in range(3) if modifier.use_axis[axis]
                ]
        target = recipe_of(obj).target
        if target and is_deleted(target):
            raise InputError(f"The target '{target.name}' was deleted, or is in no collection")
        return cls(planes, read_solids([target], depsgraph)[0] if target else None)

    def mirrors(self, recipe: Recipe, frame: Frame, space: Floats) -> dict[str, Mirror]:
        """A border that lay on one when that was added stays on it. No frame changes this."""
        structure, found = frame.layout.structure, {}
        stored = json.loads(MIRRORED.of(recipe) or "{}")
        scale = frame.sizes.sum() / sum(edge.length for edge in structure.edges)
        reach = max(scale * structure.tolerance, _NEAR * frame.wires.size)
        for name, plane in self.planes:
            *normal, offset = plane @ np.linalg.inv(space)
            size = float(np.linalg.norm(normal)) or 1.0
            mirror = Mirror(np.array(normal) / size, -offset / size, np.zeros(0, bool))
            heights = frame.heights_above(mirror.normal, mirror.offset)
            was_on = np.isin(index_range(len(heights)), stored.get(name, []))
            is_on = heights <= np.where(was_on, _TORN_OFF * frame.wires.size, reach)
            # A surface that lies in the plane itself has no border there.
            if is_on.any() and np.abs(mirror.heights(frame.points)).max() > 2 * reach:
                found[name] = mirror._replace(edges=is_on)
        edges = {name: np.flatnonzero(own.edges).tolist() for name, own in found.items()}
        kept = {name: stored.get(name, edges.get(name, [])) for name, _ in self.planes}
        MIRRORED.set(recipe, json.dumps(kept) if kept else "")
        return found

    def prepared_target(self, name: str, frame: Floats) -> Target:
        """The last one is kept, as its tree takes longer to build than a network does."""
        assert self.target
        if (key := digest(self.target, frame)) not in _last_target:
            vertices = transformed(self.target.vertices, np.linalg.inv(frame))
            _last_target.clear()
            _last_target[key] = Target((vertices, self.target.triangles), f"The target '{name}'")
        return _last_target[key]
