"""Simplify beside a search for the lowest ratio at which Blender's Decimate keeps the bound."""

import argparse
import math
import time

import numpy as np
from timing import blender, ms, row, table

from split_tweak.core import hausdorff_distance

SHARE = 0.004  # Of the diagonal.


def decimated(bpy, obj, original, limit: float) -> int:
    """By halving, and then in steps of 2.5% until 16 in a row fail, as the error is not steady."""
    from split_tweak.addon.bridge.solids import mesh_solid

    modifier, count = obj.modifiers.new("Decimate", "DECIMATE"), len(original[1])
    modifier.use_collapse_triangulate = True

    def passes(target: int) -> bool:
        modifier.ratio = target / count
        solid = mesh_solid(obj.evaluated_get(bpy.context.evaluated_depsgraph_get()).data)
        return hausdorff_distance(solid, original, limit=limit).upper <= limit

    good, bad = count, 1
    while good - bad > 1 and bad < 0.975 * good:
        middle = max(round(math.sqrt(good * bad)), bad + 1)
        good, bad = (middle, bad) if passes(middle) else (good, middle)
    target, misses = good, 0
    while misses < 16 and (target := int(0.975 * target)) > 1:
        good, misses = (target, 0) if passes(target) else (good, misses + 1)
    return good


def run(options: argparse.Namespace) -> None:
    if not options.pairs:
        print("\nSimplify is left out: it needs spot, fandisk and bunny in --pairs.")
        return
    table(
        f"Simplify to {SHARE:.1%} of the diagonal",
        "Mesh",
        "Triangles",
        "Decimate's",
        "Ratio",
        "Time",
        "Decimate's",
        "Ratio",
    )
    shares = []
    for name in ("spot", "fandisk", "bunny"):
        pair = np.load(options.pairs / f"{name}.npz")
        original = pair["a_vertices"], pair["a_triangles"]
        limit = SHARE * float(np.linalg.norm(np.ptp(original[0], axis=0)))
        with blender() as bpy:
            obj = bpy.data.objects.new(name, bpy.data.meshes.new(name))
            obj.data.from_pydata(original[0].tolist(), [], original[1].tolist())
            bpy.context.collection.objects.link(obj)
            obj.select_set(True)
            start = time.perf_counter()
            bpy.ops.split_tweak.simplify(tolerance=limit)
            middle, ours = time.perf_counter(), len(bpy.context.object.data.polygons)
            theirs = decimated(bpy, obj, original, limit)
            times = middle - start, time.perf_counter() - middle
        shares.append(ours / theirs)
        row(
            name,
            f"{ours:,}",
            f"{theirs:,}",
            f"{shares[-1]:.2f}",
            *map(ms, times),
            f"{times[0] / times[1]:.2f}",
        )
    row("Geometric mean", "", "", f"{math.prod(shares) ** (1 / 3):.2f}", "", "", "")
