"""Simplify: as few triangles as can be found, never further than a tolerance from the original."""

from dataclasses import dataclass
from typing import Any

import bpy
from bpy.props import IntProperty

from ...core.distance.hausdorff import TIE, hausdorff_steps, within_steps
from ...core.distance.space import shapes_in_one_space
from ...core.geometry import box_diagonal
from ...core.meshes.simplify import fewest_passing
from ...core.progress import Budget, Steps, stage
from ..bridge.decimate import Decimator, decimator
from ..bridge.mesh_copy import MESH_SOURCES
from ..bridge.objects import discard, link, natural_order, select_only
from ..bridge.units import bound_text
from .feature import Button, Feature
from .operators import LongAction
from .settings import tolerance_property

_DEFAULT_TOLERANCE = 1e-3  # Of the diagonal.


@dataclass(frozen=True)
class Simplified:
    object: Any  # In no scene yet.
    before: int
    after: int
    error: float

    def summary(self, scene: Any = None) -> str:
        counts = f"{self.before:,} triangles became {self.after:,}"
        return f"{self.object.name}: {counts}, within {bound_text(self.error, scene)}"


def simplify_steps(
    sources: list[Any], context: Any, tolerance: float, lods: int
) -> Steps[list[list[Simplified]]]:
    """For each source its levels of detail. Each has twice the last one's tolerance."""
    made: list[Simplified] = []
    jobs = len(sources) * lods
    try:
        for source in sources:
            with decimator(source, context) as trials:
                size = box_diagonal(trials.original.vertices)
                count = trials.count
                for level in range(lods):
                    # Less the tie, a yes from the query is a strict promise.
                    limit = max(
                        (tolerance or _DEFAULT_TOLERANCE * size) * 2**level - 4 * TIE * size, 0
                    )
                    share = len(made) / jobs, (len(made) + 1) / jobs
                    count, error = yield from stage(_search(trials, count, limit), *share)
                    name = (
                        f"{source.name}_LOD{level + 1}" if lods > 1 else f"{source.name} Simplified"
                    )
                    made.append(_as_object(trials, count, error, name, source))
    except BaseException:  # Esc too.
        for simplified in made:
            discard(simplified.object)
        raise
    return [made[start : start + lods] for start in range(0, jobs, lods)]


def _search(trials: Decimator, start: int, limit: float) -> Steps[tuple[int, float]]:
    def passes(count: int) -> Steps[bool]:
        mesh = trials.at(count).data
        if not len(mesh.polygons):
            return False
        shapes = shapes_in_one_space(trials.solid(mesh), trials.original)
        return bool((yield from within_steps(*shapes, limit, Budget())))

    count = yield from stage(fewest_passing(start, passes), 0.0, 0.95)
    if count == trials.count:
        return count, 0.0
    shapes = shapes_in_one_space(trials.solid(trials.at(count).data), trials.original)
    found = yield from stage(hausdorff_steps(*shapes, None, limit, Budget()), 0.95, 1.0)
    return count, found.upper


def _as_object(trials: Decimator, count: int, error: float, name: str, source: Any) -> Simplified:
    evaluated, depsgraph = trials.at(count), bpy.context.evaluated_depsgraph_get()
    mesh = bpy.data.meshes.new_from_object(
        evaluated, preserve_all_data_layers=True, depsgraph=depsgraph
    )
    mesh.property_unset("split_tweak")
    for slot, own in enumerate(source.material_slots[: len(mesh.materials)]):
        mesh.materials[slot] = own.material
    obj = bpy.data.objects.new(name, mesh)
    mesh.name, obj.parent = name, source.parent
    obj.matrix_parent_inverse, obj.matrix_world = source.matrix_parent_inverse, source.matrix_world
    return Simplified(obj, trials.count, len(mesh.loop_triangles), error)


def _meshes(context: Any) -> list[Any]:
    return natural_order(obj for obj in context.selected_objects if obj.type in MESH_SOURCES)


class SPLIT_TWEAK_OT_simplify(LongAction, bpy.types.Operator):
    """Copy the selected meshes with as few triangles as stay within a guaranteed distance"""

    bl_idname, bl_label = "split_tweak.simplify", "Simplify"
    tolerance: tolerance_property(
        "The furthest that either surface may be from the other. 0 is 0.1% of the size"
    )
    lods: IntProperty(
        name="Levels of Detail",
        description="How many copies to make, each with twice the tolerance of the last",
        default=1,
        min=1,
        max=12,
    )

    @classmethod
    def obstacle(cls, context: Any) -> str | None:
        return None if _meshes(context) else "Select a mesh"

    def invoke(self, context: Any, event: Any) -> Any:
        """The search is slow, so ask first, and then start again to run it in slices."""
        if bpy.app.background or self.properties.is_property_set("tolerance", ghost=False):
            return super().invoke(context, event)
        self._is_asking = True
        return context.window_manager.invoke_props_dialog(self)

    def execute(self, context: Any) -> Any:
        if not getattr(self, "_is_asking", False):
            return super().execute(context)
        again: Any = bpy.ops.split_tweak.simplify  # type: ignore[attr-defined]
        again("INVOKE_DEFAULT", True, tolerance=self.tolerance, lods=self.lods)
        return {"CANCELLED"}

    def steps(self, context: Any) -> Steps[None]:
        chains = yield from simplify_steps(_meshes(context), context, self.tolerance, self.lods)
        made = [simplified for chain in chains for simplified in chain]
        for simplified in made:
            link(context, simplified.object)
            self.report({"INFO"}, simplified.summary(context.scene))
        select_only(context, *(simplified.object for simplified in made[::-1]))


FEATURE = Feature(
    classes=(SPLIT_TWEAK_OT_simplify,),
    buttons=(Button("meshes", SPLIT_TWEAK_OT_simplify, "MOD_DECIM"),),
)
