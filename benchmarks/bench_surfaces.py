"""A loft of a million quads beside the Subdivision Surface modifier; networks; idle results."""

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


def add_network(bpy: Any, count: int, tool: str, with_guides: bool = True, **settings: int) -> Any:
    """Over `count` by `count` Bézier curves on a wave. Returns what moves a point of one."""
    curve = bpy.data.curves.new("Curves", "CURVE")
    curve.dimensions = "3D"
    x, y = np.meshgrid(*[np.linspace(0, 4, count)] * 2)
    points = np.stack([x, y, np.sin(x) * np.cos(y)], axis=-1)
    for row in [*points, *(points.swapaxes(0, 1) if with_guides else ())]:
        spline = curve.splines.new("BEZIER")
        spline.bezier_points.add(count - 1)
        for knot, place in zip(spline.bezier_points, row, strict=True):
            knot.co, knot.handle_left_type, knot.handle_right_type = place, "AUTO", "AUTO"
    bpy.ops.object.select_all(action="DESELECT")
    add(bpy, curve).select_set(True)
    getattr(bpy.ops.split_tweak, tool)(**settings)
    result, moved = bpy.context.object, curve.splines[count // 2].bezier_points[count // 2]
    assert len(result.data.polygons) >= 10_000

    def edit() -> None:
        moved.co[2] += 1e-5
        bpy.context.view_layer.update()
        assert not result.split_tweak.problem

    return edit


def networks() -> None:
    table("Moving a point of a network", "Case", "Ours", "Peer", "Ratio")
    with blender() as bpy:
        exact = add_network(bpy, 10, "loft", False, segments=315, segments_across=315)
        by_levels = add_network(bpy, 11, "loft", False, levels=5)
        network = add_network(bpy, 10, "network", segments=35)
        versus("10 by 10 curves, 99,225 quads; a loft of as many", *race(network, exact))
        versus("The same; a loft of 102,400 by levels, which is faster", *race(network, by_levels))
        few, more, most = (add_network(bpy, n, "network", segments=12) for n in (10, 29, 90))
        versus("784 cells of 144 quads; 81 such cells", *race(more, few))
        versus("7,921 such cells; 784", *race(most, more))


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

    networks()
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
