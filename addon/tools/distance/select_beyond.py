"""Select Beyond: the faces that are too far from the reference, ready to be mended."""

from __future__ import annotations

from typing import TYPE_CHECKING

import bpy

from ...bridge import props
from ...bridge.context import Context
from ...bridge.objects import mesh_of, select_only
from ...bridge.units import counted, length_text
from ...kit.feature import Button, Feature
from ...kit.long_action import LongAction
from .pairs import lacks_pair, measured_and_reference
from .stored import DISTANCES

if TYPE_CHECKING:
    from ....core.arrays import Indices
    from ....core.progress import Steps


class SPLIT_TWEAK_OT_select_beyond(LongAction, bpy.types.Operator):
    """Select the faces that have any point further from the reference than the limit"""

    bl_idname, bl_label = "split_tweak.select_beyond", "Select Beyond"
    needs_object_mode = False
    limit: float = props.length(
        "Limit", "The greatest distance that passes", 0.01, min=0, step=0.1, precision=5
    )
    edit: bool = props.switch("Edit", "Go on in Edit Mode", hidden=True)

    @classmethod
    def obstacle(cls, context: Context) -> str | None:
        return lacks_pair(context)

    def prefill(self, context: Context) -> None:
        self.edit = self.edit or not self.is_given("edit")

    def steps(self, context: Context) -> Steps[None]:
        import numpy as np

        from ....core.distance.beyond import faces_beyond
        from ....core.distance.space import shapes_in_one_space
        from ....core.progress import in_turn
        from ...bridge.solids import read_solids
        from .parts import select_elements, traced

        if not self.is_given("limit"):
            self.limit = DISTANCES.of(context.scene).limit
        objects, reference = measured_and_reference(context)
        (target,) = read_solids([reference], context.evaluated_depsgraph_get())
        solids = [traced(obj, context) for obj in objects]
        pairs = [shapes_in_one_space(solid, target) for solid, _ in solids]
        found = yield from in_turn([faces_beyond(pair, self.limit) for pair in pairs])
        hints = {}
        for obj in (obj for obj, own in zip(objects, found, strict=True) if not own.any()):
            hints[obj] = yield from self._other_cause(obj, reference, context)

        has_faces = any(len(mesh_of(obj).polygons) for obj in objects)
        context.scene.tool_settings.mesh_select_mode = not has_faces, False, has_faces
        limit = length_text(self.limit, context.scene)
        chosen: dict[bpy.types.Mesh, Indices] = {}  # Linked duplicates share one selection.
        for obj, (_, origins), is_beyond in zip(objects, solids, found, strict=True):
            numbers, mesh = np.unique(origins[is_beyond & (origins >= 0)]), mesh_of(obj)
            chosen[mesh] = np.union1d(chosen.get(mesh, numbers), numbers)
            select_elements(obj, chosen[mesh])
            count = counted(len(numbers), "face" if len(mesh.polygons) else "point")
            self.inform(f"'{obj.name}' has {count} beyond {limit} of '{reference.name}'")
            if (is_beyond & (origins < 0)).any():
                self.warn(f"So are faces that the modifiers of '{obj.name}' add")
            if not is_beyond.any() and (hint := hints[obj]):
                self.warn(hint)
        stored = DISTANCES.of(context.scene)
        stored.mended, stored.original = objects[0], reference
        if self.edit and context.mode == "OBJECT":
            select_only(context, *objects)
            bpy.ops.object.mode_set(mode="EDIT")
            reference.select_set(len(objects) > 1)  # So that it stays the reference.

    def _other_cause(
        self, obj: bpy.types.Object, reference: bpy.types.Object, context: Context
    ) -> Steps[str]:
        """Why Measure may fail, though no face is beyond the limit."""
        from ....core.distance.hausdorff import deviation_steps
        from ....core.distance.space import shapes_in_one_space
        from ....core.progress import Budget, stage
        from ...bridge.solids import read_solids

        a, b, space = shapes_in_one_space(
            *read_solids([obj, reference], context.evaluated_depsgraph_get())
        )
        steps = deviation_steps(
            [(a, b), (b, a)], space, space.diagonal / 1000, self.limit, Budget()
        )
        found = yield from stage(steps, 1.0, 1.0)
        if found.within_limit:
            return ""
        loose, missing = (own.lower for own in found.each)
        gap = length_text(max(loose, missing), context.scene, 3)
        if loose > missing:
            return f"No face is beyond, but a loose point or edge of '{obj.name}' is {gap} away"
        return f"No face is beyond, but '{obj.name}' misses a part of '{reference.name}' by {gap}"


FEATURE = Feature(
    classes=(SPLIT_TWEAK_OT_select_beyond,),
    buttons=(Button(SPLIT_TWEAK_OT_select_beyond, "FACESEL"),),
)
