"""Six poses of 100,000 vertices over 250 frames, beside one shape key a frame."""

import argparse
import tempfile
import time
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from timing import blender, row, table, versus

from split_tweak.addon.bridge.keyframes import ensured, replace_keys
from split_tweak.core import refine

POSES, FRAMES = 6, 250


def add_poses(bpy: Any) -> Any:
    """Selected, as rippled sheets. Returns (pose, vertex, 3)."""
    bpy.ops.mesh.primitive_grid_add(x_subdivisions=316, y_subdivisions=316)
    first, places = bpy.context.object, []
    for number in range(POSES):
        pose = first.copy() if number else first
        pose.data = pose.data.copy() if number else pose.data
        points = np.empty((len(pose.data.vertices), 3), np.float32)
        pose.data.vertices.foreach_get("co", points.ravel())
        points[:, 2] = np.sin(3 * points[:, 0] + number) * np.cos((number + 1) * points[:, 1]) / 4
        pose.data.vertices.foreach_set("co", points.ravel())
        if number:
            bpy.context.scene.collection.objects.link(pose)
        pose.select_set(True)
        places.append(points)
    bpy.context.view_layer.update()
    return np.array(places)


def by_pose(bpy: Any, places: Any) -> Any:
    bpy.ops.split_tweak.animate_poses(frame_start=1, frame_end=FRAMES)
    return bpy.context.object


def by_frame(bpy: Any, places: Any, field: str) -> Any:
    """`points` is the fastest way that Blender has to write a key, and `data` the usual one."""
    obj = bpy.data.objects.new("By Frame", bpy.context.object.data.copy())
    bpy.context.scene.collection.objects.link(obj)
    obj.shape_key_add(from_mix=False)
    weights = refine(np.eye(POSES), 8, snap=True).astype(np.float32)
    for frame in range(1, FRAMES + 1):
        key = obj.shape_key_add(from_mix=False)
        at = (frame - 1) * (len(weights) - 1) // (FRAMES - 1)
        getattr(key, field).foreach_set("co", weights[at] @ places.reshape(POSES, -1))
        fcurve = ensured(key.id_data, key.path_from_id("value"), 0)
        replace_keys(fcurve, frame + np.arange(-1, 2), np.array([0, 1, 0]))
    return obj


def static(bpy: Any, places: Any) -> Any:
    return bpy.context.object


def measure(method: Any) -> tuple[float, int]:
    """The time to build and evaluate it, and the size of a file with its mesh alone."""
    with blender() as bpy, tempfile.TemporaryDirectory() as scratch:
        places = add_poses(bpy)
        start = time.perf_counter()
        obj = method(bpy, places)
        bpy.context.view_layer.update()
        seconds, path = time.perf_counter() - start, Path(scratch, "result.blend")
        bpy.data.libraries.write(str(path), {obj.data})
        return seconds, path.stat().st_size


def run(options: argparse.Namespace) -> None:
    table("Six poses, 100,000 vertices, 250 frames", "Figure", "Ours", "One key a frame", "Ratio")
    methods = by_pose, partial(by_frame, field="points"), partial(by_frame, field="data"), static
    rounds = [[measure(method) for method in methods] for _ in range(3)]
    ours, fastest, usual, (_, mesh) = (min(own) for own in zip(*rounds, strict=True))
    versus("Time, against `key.points`", ours[0], fastest[0])
    versus("Time, against `key.data`", ours[0], usual[0])
    for label, base in (("File size", 0), ("File size, less the mesh itself", mesh)):
        own, theirs = (ours[1] - base) / 1e6, (fastest[1] - base) / 1e6
        row(label, f"{own:.0f} MB", f"{theirs:.0f} MB", f"{own / theirs:.2g}")
