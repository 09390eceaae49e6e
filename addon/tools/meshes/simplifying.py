"""The search for the fewest triangles that Decimate reaches within a tolerance."""

from dataclasses import dataclass

import bpy

from ....core.distance.hausdorff import TIE, hausdorff_steps, within_steps
from ....core.distance.space import shapes_in_one_space
from ....core.geometry import box_diagonal
from ....core.meshes.simplify import fewest_passing
from ....core.progress import Budget, Steps, stage
from ...bridge.context import Context, current
from ...bridge.objects import discard, mesh_of
from ...bridge.units import bound_text
from ...bridge.written import forget_written
from .decimate import Decimator, decimator

_DEFAULT_TOLERANCE = 1e-3  # Of the diagonal.


@dataclass(frozen=True)
class Simplified:
    object: bpy.types.Object  # In no scene yet.
    before: int
    after: int
    error: float

    def summary(self, scene: bpy.types.Scene | None = None) -> str:
        counts = f"{self.before:,} triangles became {self.after:,}"
        return f"{self.object.name}: {counts}, within {bound_text(self.error, scene)}"


def simplify_steps(
    sources: list[bpy.types.Object], context: Context, tolerance: float, lods: int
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
        mesh = mesh_of(trials.at(count))
        if not len(mesh.polygons):
            return False
        shapes = shapes_in_one_space(trials.solid(mesh), trials.original)
        return bool((yield from within_steps(*shapes, limit, Budget())))

    count = yield from stage(fewest_passing(start, passes), 0.0, 0.95)
    if count == trials.count:
        return count, 0.0
    shapes = shapes_in_one_space(trials.solid(mesh_of(trials.at(count))), trials.original)
    found = yield from stage(hausdorff_steps(*shapes, None, limit, Budget()), 0.95, 1.0)
    return count, found.upper


def _as_object(
    trials: Decimator, count: int, error: float, name: str, source: bpy.types.Object
) -> Simplified:
    evaluated, depsgraph = trials.at(count), current().evaluated_depsgraph_get()
    mesh = bpy.data.meshes.new_from_object(
        evaluated, preserve_all_data_layers=True, depsgraph=depsgraph
    )
    forget_written(mesh)
    for slot, own in enumerate(source.material_slots[: len(mesh.materials)]):
        mesh.materials[slot] = own.material
    obj = bpy.data.objects.new(name, mesh)
    mesh.name, obj.parent = name, source.parent
    obj.matrix_parent_inverse, obj.matrix_world = source.matrix_parent_inverse, source.matrix_world
    return Simplified(obj, trials.count, len(mesh.loop_triangles), error)
