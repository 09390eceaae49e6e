"""Hausdorff, minimum and point distances. Every time includes building the trees."""

import argparse
import json
import subprocess
import sys
import time
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from timing import ms, race, row, table, versus

from split_tweak.core import hausdorff_distance, minimum_distance, point_distances

Mesh = tuple[Any, Any]
Pairs = dict[str, tuple[Mesh, Mesh]]


def torus(triangles: int, thickness: float = 0.4) -> Mesh:
    """A bumpy one, of about that many triangles."""
    rows = round((triangles / 4) ** 0.5)
    u, v = np.meshgrid(np.arange(2 * rows) * np.pi / rows, np.arange(rows) * 2 * np.pi / rows)
    tube = thickness + 0.03 * np.sin(7 * u) * np.sin(5 * v) + 0.002 * np.sin(61 * u + 23 * v)
    ring = 1 + tube * np.cos(v)
    a = np.arange(u.size, dtype=np.int32).reshape(u.shape)
    b, c, d = np.roll(a, -1, 1), np.roll(a, (-1, -1), (0, 1)), np.roll(a, -1, 0)
    points = np.stack([ring * np.cos(u), ring * np.sin(u), tube * np.sin(v)], axis=-1)
    return points.reshape(-1, 3), np.stack([a, b, c, a, c, d], axis=-1).reshape(-1, 3)


def load(folder: Path | None) -> tuple[Pairs, Pairs, dict[str, Any]]:
    """The ordinary pairs, the coincident ones, and any reference intervals."""
    if folder is None:
        sizes = (5_000, 50_000, 250_000)
        ordinary = {f"torus {size:,}": (torus(size), torus(size // 10)) for size in sizes}
        return ordinary, {"torus itself": (torus(50_000), torus(50_000))}, {}
    listing = folder.parent / "reference.json"
    reference = json.loads(listing.read_bytes()) if listing.exists() else {}
    groups: tuple[Pairs, Pairs] = {}, {}
    for path in sorted(folder.glob("*.npz")):
        data = np.load(path)
        a, b = (
            (data[f"{m}_vertices"].astype(float), data[f"{m}_triangles"].astype(np.int32))
            for m in "ab"
        )
        groups[reference.get(path.stem, {}).get("kind") == "coincident"][path.stem] = a, b
    return *groups, reference


def agreement(found: Any, reference: dict[str, Any] | None) -> str:
    if reference is None:
        return "converged" if found.converged else "NOT CONVERGED"
    slack = 1e-13 * found.diagonal
    ways = [(getattr(found, way), reference[way]) for way in ("a_to_b", "b_to_a")]
    agrees = all(
        own.lower - slack <= high and low <= own.upper + slack for own, (low, high) in ways
    )
    return "agrees" if agrees and found.converged else "DISAGREES"


def cascading(a: Mesh, b: Mesh, tolerance: float) -> None:
    from cascading_upper_bounds import pompeiu_hausdorff

    pompeiu_hausdorff(*a, *b, tolerance, 1e6, False)
    pompeiu_hausdorff(*b, *a, tolerance, 1e6, False)


def with_fcl(a: Mesh, b: Mesh) -> None:
    import fcl

    objects = []
    for vertices, triangles in (a, b):
        model = fcl.BVHModel()
        model.beginModel(len(vertices), len(triangles))
        model.addSubModel(vertices, triangles)
        model.endModel()
        objects.append(fcl.CollisionObject(model, fcl.Transform()))
    fcl.distance(*objects, fcl.DistanceRequest(), fcl.DistanceResult())


def with_bvhtree(points: list[Any], vertices: list[Any], triangles: list[Any]) -> list[float]:
    import bpy  # noqa: F401
    from mathutils.bvhtree import BVHTree

    tree = BVHTree.FromPolygons(vertices, triangles, all_triangles=True)
    return [tree.find_nearest(point)[3] for point in points]


def hausdorff(ordinary: Pairs, coincident: Pairs, reference: dict[str, Any]) -> None:
    table(
        "Hausdorff distance",
        "Pair",
        "Ours",
        "cascading-upper-bounds",
        "Ratio",
        "Triangles",
        "Result",
    )
    ratios, slowest = [], 0.0
    for name, (a, b) in ordinary.items():
        found = hausdorff_distance(a, b)
        ours, theirs = race(
            partial(hausdorff_distance, a, b), partial(cascading, a, b, found.tolerance)
        )
        versus(
            name,
            ours,
            theirs,
            f"{len(a[1]):,} and {len(b[1]):,}",
            agreement(found, reference.get(name)),
        )
        ratios.append(ours / theirs)
        slowest = max(slowest, theirs)
    print(f"\nGeometric mean of the ratios: {np.exp(np.log(ratios).mean()):.2f}")

    table(
        "Coincident pairs, worst of six rotations",
        "Pair",
        "Ours",
        "Peer's slowest above",
        "Ratio",
        "Result",
    )
    for name, pair in coincident.items():
        times, results = [], set()
        for seed in range(6):
            turn = (
                np.linalg.qr(np.random.default_rng(seed).normal(size=(3, 3)))[0]
                if seed
                else np.eye(3)
            )
            start = time.perf_counter()
            found = hausdorff_distance(*((vertices @ turn, faces) for vertices, faces in pair))
            times.append(time.perf_counter() - start)
            results.add(agreement(found, reference.get(name)))
        versus(name, max(times), slowest, ", ".join(results))


def minimum(ordinary: Pairs) -> None:
    table("Minimum distance", "Pair", "Ours", "python-fcl", "Ratio", "Ratio when moved apart")
    for name, (a, b) in {**ordinary, "nested shells": (torus(50_000), torus(40_000, 0.35))}.items():
        apart = b[0] + np.ptp(a[0], axis=0) * (1.1, 0.2, 0.1), b[1]
        rivals = [
            partial(method, a, other)
            for other in (b, apart)
            for method in (minimum_distance, with_fcl)
        ]
        ours, theirs, ours_apart, theirs_apart = race(*rivals, seconds=1)
        versus(name, ours, theirs, f"{ours_apart / theirs_apart:.2g}")


def heat(ordinary: Pairs) -> None:
    table(
        "Distances from A's vertices to B",
        "Pair",
        "Ours",
        "mathutils.bvhtree",
        "Ratio",
        "Ratio when signed",
    )
    for name, ((points, _), b) in ordinary.items():
        ours, signed, theirs = race(
            partial(point_distances, points, b),
            partial(point_distances, points, b, signed=True),
            partial(with_bvhtree, points.tolist(), b[0].tolist(), b[1].tolist()),
            seconds=1,
        )
        versus(name, ours, theirs, f"{signed / theirs:.2g}")


def peak_megabytes() -> float:
    if sys.platform == "linux":  # There `ru_maxrss` starts at the parent's peak.
        return int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]) / 2**10
    if sys.platform == "win32":
        return float("nan")
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20


def scaling() -> None:
    table("Growth of the Hausdorff distance", "Triangles in each", "Time", "Peak memory")
    for size in (10_000, 100_000, 1_000_000):  # Each in a process of its own, for its peak.
        output = subprocess.check_output([sys.executable, __file__, str(size)], text=True)
        row(f"{size:,}", *output.strip().split(";"))


def run(options: argparse.Namespace) -> None:
    scaling()
    ordinary, coincident, reference = load(options.pairs)
    hausdorff(ordinary, coincident, reference)
    minimum(ordinary)
    heat(ordinary)


if __name__ == "__main__":
    meshes = torus(int(sys.argv[1])), torus(int(sys.argv[1]) * 21 // 20)
    (seconds,) = race(partial(hausdorff_distance, *meshes))
    print(f"{ms(seconds)};{peak_megabytes():,.0f} MB")
