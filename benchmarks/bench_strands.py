"""Moving one point of very many splines."""

import argparse
from functools import partial
from typing import Any

import numpy as np
from bench_surfaces import add, add_sections
from timing import blender, race, table, versus

from split_tweak.core import refine


def add_hair(bpy: Any, strands: Any) -> Any:
    data = bpy.data.hair_curves.new("Hair")
    data.add_curves([strands.shape[1]] * len(strands))
    data.attributes["position"].data.foreach_set("vector", strands.ravel())
    return add(bpy, data)


def grown(count: int, points: int) -> Any:
    random = np.random.default_rng(0)
    steps = random.normal((0, 0, 0.2), 0.04, (count, points, 3))
    return random.uniform(-9, 9, (count, 1, 3)) + steps.cumsum(axis=1)


def used(bpy: Any, tool: str, *objects: Any, **settings: Any) -> Any:
    """Returns an edit of the last object."""
    bpy.ops.object.select_all(action="DESELECT")
    for obj in objects:
        obj.select_set(True)
    bpy.context.view_layer.objects.active = objects[-1]
    getattr(bpy.ops.split_tweak, tool)(**settings)

    def edit() -> None:
        objects[-1].data.attributes["position"].data[3].vector.x += 0.001
        objects[-1].data.update_tag()
        bpy.context.view_layer.update()
        bpy.context.evaluated_depsgraph_get()  # The result is evaluated in a second pass.

    return edit


def run(_: argparse.Namespace) -> None:
    with blender() as bpy:
        strands = grown(10_000, 8)
        live = used(bpy, "smooth_curve", add_hair(bpy, strands))
        native = used(bpy, "add_modifier", add_hair(bpy, strands), kind="SMOOTH_CURVE")
        *ours, peer = race(live, native, lambda: [refine(own, 3) for own in strands], seconds=6)
        table("10,000 hairs of 8 points", "Smooth Curve", "Ours", "refine on each", "Ratio")
        for label, own in zip(("Live", "Modifier"), ours, strict=True):
            versus(label, own, peer)

        table("A sweep of 1,000 paths of 8 points", "Faces", "Ours", "One path", "Ratio")
        for levels in (1, 3):
            bpy.data.batch_remove([*bpy.data.objects])
            square = add_sections(
                bpy, np.array([[(1, 1, 0), (-1, 1, 0), (-1, -1, 0), (1, -1, 0)]]) / 50
            )
            sweep = partial(used, bpy, "sweep", square, levels=levels)
            edits = [sweep(add_hair(bpy, grown(*size))) for size in ((1000, 8), (1, 7001))]
            versus(f"{len(bpy.context.object.data.polygons):,}", *race(*edits))
