"""Everything that is reported about two meshes, from one pair of trees."""

from dataclasses import dataclass

from ..progress import Budget, Steps, stage
from .clearance import Clearance, clearance_steps
from .hausdorff import HausdorffDistance, hausdorff_steps
from .points import SampledDeviation, sampled_deviation_steps
from .space import MeshLike, shapes_in_one_space


@dataclass(frozen=True)
class Comparison:
    hausdorff: HausdorffDistance
    clearance: Clearance
    # None once the budget has ended.
    sampled_a_to_b: SampledDeviation | None
    sampled_b_to_a: SampledDeviation | None


def comparison_steps(
    a: MeshLike, b: MeshLike, tolerance: float | None, limit: float | None, budget: Budget
) -> Steps[Comparison]:
    shape_a, shape_b, space = pair = shapes_in_one_space(a, b)
    found = yield from stage(hausdorff_steps(*pair, tolerance, limit, budget), 0.0, 0.7)
    gap = yield from stage(clearance_steps(*pair, budget), 0.7, 0.9)
    there = sampled_deviation_steps(shape_a, shape_b, space.unit)
    back = sampled_deviation_steps(shape_b, shape_a, space.unit)
    return Comparison(
        found,
        gap,
        (yield from budget.allow(stage(there, 0.9, 0.95))),
        (yield from budget.allow(stage(back, 0.95, 1.0))),
    )
