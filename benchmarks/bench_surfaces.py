"""A live loft of a million quads beside the Subdivision Surface modifier, and idle results."""

import argparse
import time
from typing import Any

import numpy as np
from timing import blender, race, table, versus

SECTIONS = POINTS = 16
LEVELS = 6


def cage() -> Any:
    """(section, point, xyz): a torus."""
    v, u = np.meshgrid(*[np.arange(n) * 2 * np.pi / n for n in (POINTS, SECTIONS)])
    return np.stack([(3 + np.cos(v)) * np.cos(u), (3 + np.cos(v)) * np.sin(u), np.sin(v)], axis=-1)


def add(bpy: Any, data: Any) -> Any:
    obj = bpy.data.objects.new(data.name, data)
    bpy.context.scene.collection.objects.link(obj)
    return obj


def add_sections(bpy: Any, rows: Any) -> Any:
    curve = bpy.data.curves.new("Sections", "CURVE")
    curve.dimensions = "3D"
    for row in rows:
        spline = curve.splines.new("POLY")
        spline.points.add(len(row) - 1)
        spline.points.foreach_set("co", np.column_stack([row, np.ones(len(row))]).ravel())
        spline.use_cyclic_u = True
    return add(bpy, curve)


def add_cage(bpy: Any, with_uvs: bool) -> Any:
    a = np.arange(SECTIONS * POINTS).reshape(SECTIONS, POINTS)
    quads = np.stack([a, np.roll(a, -1, 0), np.roll(a, (-1, -1), (0, 1)), np.roll(a, -1, 1)], -1)
    mesh = bpy.data.meshes.new("Cage")
    mesh.from_pydata(cage().reshape(-1, 3).tolist(), [], quads.reshape(-1, 4).tolist())
    if with_uvs:
        mesh.uv_layers.new()
    return add(bpy, mesh)


def evaluate(bpy: Any, obj: Any) -> None:
    """Blender puts the modifier off until someone looks at its faces."""
    assert len(obj.evaluated_get(bpy.context.evaluated_depsgraph_get()).data.polygons) == 2**20


def first_builds(bpy: Any) -> tuple[float, float]:
    update, ours, theirs = bpy.context.view_layer.update, [], []
    for _ in range(4):
        bpy.data.batch_remove([*bpy.data.objects, *bpy.data.meshes])
        sections, subdivided = add_sections(bpy, cage()), add_cage(bpy, with_uvs=True)
        sections.select_set(True)
        update()
        start = time.perf_counter()
        subdivided.modifiers.new("Subdivision", "SUBSURF").levels = LEVELS
        evaluate(bpy, subdivided)
        middle = time.perf_counter()
        bpy.ops.split_tweak.loft(closed=True, levels=LEVELS)
        evaluate(bpy, bpy.context.object)
        ours.append(time.perf_counter() - middle)
        theirs.append(middle - start)
    return min(ours), min(theirs)


def nudge(bpy: Any, point: Any) -> None:
    point.co[2] += 0.001
    bpy.context.view_layer.update()


def run(options: argparse.Namespace) -> None:
    table("A loft of a million quads", "Case", "Ours", "Subdivision Surface", "Ratio")
    with blender() as bpy:
        versus("First build; the modifier with UVs", *first_builds(bpy))
        subdivided = add_cage(bpy, with_uvs=False)
        subdivided.modifiers.new("Subdivision", "SUBSURF").levels = LEVELS
        loft = bpy.data.objects["Loft"]
        point = loft.split_tweak.sources[0].object.data.splines[0].points[0]
        times = race(
            lambda: (nudge(bpy, point), evaluate(bpy, loft)),
            lambda: (nudge(bpy, subdivided.data.vertices[0]), evaluate(bpy, subdivided)),
        )
        assert not loft.split_tweak.problem
        versus("Moving a point; the modifier without UVs", *times)

    table("An unrelated edit", "Case", "Live", "Without the add-on", "Ratio")
    with blender() as bpy:
        source = add_sections(bpy, cage()[:2])
        source.select_set(True)
        bpy.ops.split_tweak.loft(levels=1)
        for _ in range(999):
            copy = bpy.context.object.copy()
            copy.data = copy.data.copy()
            bpy.context.scene.collection.objects.link(copy)
        point = add_cage(bpy, with_uvs=False).data.vertices[0]
        handlers = bpy.app.handlers.depsgraph_update_post
        (live,), ours = race(lambda: nudge(bpy, point)), handlers[:]
        handlers.clear()
        versus("Beside 1,000 results", live, *race(lambda: nudge(bpy, point)))
        handlers.extend(ours)
