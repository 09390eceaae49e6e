"""Aligning scans, and the distances of large clouds, beside Open3D. Times include the trees."""

import argparse
import subprocess
import sys
import time
from functools import partial

import numpy as np
from bench_distance import Mesh, load, peak_megabytes, torus
from scipy.spatial.transform import Rotation
from timing import ms, race, row, table, versus

from split_tweak.core import align, point_distances

SCANNED = "bunny", "fandisk", "nefertiti", "hand"


def diagonal(mesh: Mesh) -> float:
    return float(np.linalg.norm(np.ptp(mesh[0], axis=0)))


def spread(mesh: Mesh, count: int, random, off: float = 0.0):
    """Even by area, and `off` the surface along its normals."""
    corners = mesh[0][mesh[1]]
    normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    areas = np.linalg.norm(normals, axis=1)
    faces = random.choice(len(areas), count, p=areas / areas.sum())
    points = np.einsum("nk,nkd->nd", random.dirichlet((1, 1, 1), count), corners[faces])
    return points + normals[faces] * (off / areas[faces, None])


def scan(mesh: Mesh, seed: int):
    """With noise and strays; every other one is cut in half."""
    random = np.random.default_rng(seed)
    points = spread(mesh, 40_000, random)
    heights = points @ random.normal(size=3)
    points = points[heights > np.median(heights)] if seed % 2 else points
    strays = random.uniform(mesh[0].min(axis=0), mesh[0].max(axis=0), (len(points) // 50, 3))
    return np.vstack([points + random.normal(size=points.shape) * 5e-4 * diagonal(mesh), strays])


def aligned_by_open3d(points, mesh: Mesh):
    """FPFH features, RANSAC and point-to-plane ICP, with sizes that were set by hand."""
    import open3d as o3d

    fitting, cell = o3d.pipelines.registration, diagonal(mesh) / 60
    near = o3d.geometry.KDTreeSearchParamHybrid
    clouds = [
        o3d.geometry.PointCloud(o3d.utility.Vector3dVector(own))
        for own in (points, spread(mesh, 40_000, np.random.default_rng(0)))
    ]
    thin = [own.voxel_down_sample(cell) for own in clouds]
    for own in (*thin, clouds[1]):
        own.estimate_normals(near(2 * cell, 30))
    features = [fitting.compute_fpfh_feature(own, near(5 * cell, 100)) for own in thin]
    checks = [
        fitting.CorrespondenceCheckerBasedOnEdgeLength(0.9),
        fitting.CorrespondenceCheckerBasedOnDistance(1.5 * cell),
    ]
    rough = fitting.registration_ransac_based_on_feature_matching(
        *thin, *features, True, 1.5 * cell, checkers=checks
    )
    method = fitting.TransformationEstimationPointToPlane()
    return fitting.registration_icp(*clouds, cell, rough.transformation, method).transformation


def aligning(meshes: dict[str, Mesh]) -> None:
    table("Aligning ten scans each", "Mesh", "Ours", "Open3D", "Ratio", "Ours landed", "Open3D's")
    methods = (lambda points, mesh: align((points, None), mesh).matrix), aligned_by_open3d
    for name, mesh in meshes.items():
        times, landed = [0.0, 0.0], [0, 0]
        for seed in range(10):
            true = scan(mesh, seed)
            lost = Rotation.random(random_state=seed).apply(true) + diagonal(mesh)
            for number, method in enumerate(methods):
                start = time.perf_counter()
                matrix = method(lost, mesh)
                times[number] += (time.perf_counter() - start) / 10
                misses = np.linalg.norm(lost @ matrix[:3, :3].T + matrix[:3, 3] - true, axis=1)
                landed[number] += misses.max() < 1e-3 * diagonal(mesh)
        versus(name, *times, *landed)


def distances_by_open3d(points, mesh: Mesh) -> None:
    import open3d as o3d

    scene = o3d.t.geometry.RaycastingScene()
    scene.add_triangles(mesh[0].astype(np.float32), mesh[1].astype(np.uint32))
    scene.compute_distance(points.astype(np.float32))


def clouds(mesh: Mesh) -> None:
    table("500,000 points against a mesh", "Off its surface", "Ours", "Open3D", "Ratio")
    for share in (0, 0.02):
        points = spread(mesh, 500_000, np.random.default_rng(0), share * diagonal(mesh))
        rivals = (
            partial(method, points, mesh) for method in (point_distances, distances_by_open3d)
        )
        versus(f"{share:.0%} of the diagonal", *race(*rivals))


def ten_million() -> None:
    """All that Measure does, in both directions."""
    from split_tweak.core.distance.comparison import Terms, comparison_steps
    from split_tweak.core.distance.space import shapes_in_one_space
    from split_tweak.core.progress import Budget

    mesh, random, points = torus(1_000_000), np.random.default_rng(0), np.empty((10_000_000, 3))
    for part in points.reshape(10, -1, 3):
        part[:] = spread(mesh, len(part), random, 1e-3)
    steps = comparison_steps(shapes_in_one_space((points, None), mesh), Terms(), Budget())
    moments = [time.perf_counter(), *(time.perf_counter() for _ in steps)]
    print(
        f"{moments[-1] - moments[0]:.0f} s;{ms(np.diff(moments).max())};{peak_megabytes():,.0f} MB"
    )


def run(options: argparse.Namespace) -> None:
    meshes = {name: a for name, (a, _) in load(options.pairs)[0].items()}
    if set(SCANNED) <= set(meshes):
        aligning({name: meshes[name] for name in SCANNED})
    clouds(meshes.get("igea") or torus(250_000))
    table("Ten million points against a million triangles", "Time", "Longest pause", "Peak memory")
    row(*subprocess.check_output([sys.executable, __file__], text=True).strip().split(";"))


if __name__ == "__main__":
    ten_million()
