"""Control polygons from every kind of object that holds curves.

A point has five coordinates: x, y, z, radius and tilt.
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any, cast

import bpy
import numpy as np

from ...core.arrays import Floats, Indices, index_range
from ...core.curves.bezier import BezierCurve, catmull_rom
from ...core.curves.curve import Curve
from ...core.curves.nurbs import NurbsCurve
from ...core.curves.smoothing import Polygon, no_marks
from ...core.errors import InputError
from ...core.paths import edge_chains
from ...core.surfaces.ends import onward_directions
from . import marks
from .arrays import (
    curve_offsets,
    points_of,
    positions,
    read,
    read_attribute,
    read_indices,
    world_matrix,
)
from .objects import curve_of, original

_CATMULL_ROM, _POLY, _BEZIER, _NURBS = range(4)


def read_polygons(
    obj: bpy.types.Object,
    depsgraph: bpy.types.Depsgraph,
    evaluate: bool = True,
    may_be_empty: bool = False,
    local: list[Polygon] | None = None,
) -> list[Polygon]:
    """Every spline, chain of edges or stroke, in world space, after hooks and shape keys.

    With `evaluate` off the object's own data is read, which is current even just after a write.
    `local` ones that the caller has already stand in for its own.
    """
    evaluated = obj.evaluated_get(depsgraph)
    polygons = local or local_polygons(evaluated if evaluate else obj, depsgraph)
    if not polygons and not may_be_empty:
        wanted = "loose or border edges" if obj.type == "MESH" else "points"
        raise InputError(f"'{obj.name}' has no {wanted} to make a curve from")
    matrix = world_matrix(evaluated)
    return [polygon.transformed(matrix) for polygon in polygons]


def local_polygons(obj: bpy.types.Object, depsgraph: bpy.types.Depsgraph) -> list[Polygon]:
    name = f"'{obj.name}'"
    found: Iterable[Polygon]
    if obj.type in ("CURVE", "FONT"):
        found = _of_curve_object(obj, name, depsgraph)
    elif obj.type == "CURVES":
        found = of_curves(cast(bpy.types.Curves, obj.data), name)
    elif obj.type == "MESH":
        found = _of_mesh_object(obj, name)
    elif obj.type == "GREASEPENCIL":
        found = _of_grease_pencil(cast("bpy.types.GreasePencilv3", obj.data), name)
    elif str(obj.type) == "GPENCIL":
        found = _of_legacy_grease_pencil(obj.data, name)
    else:
        raise InputError(f"{name} is not a curve, a mesh or a Grease Pencil drawing")
    return numbered(list(found), name)


def numbered(polygons: list[Polygon], name: str) -> list[Polygon]:
    if len(polygons) == 1:
        return [replace(polygons[0], name=name)]
    return [replace(p, name=f"Spline {n} of {name}") for n, p in enumerate(polygons, start=1)]


def _polygon(
    points: Floats, closed: bool, name: str, marked: Indices, drawn: Curve | None = None
) -> Polygon:
    sharp, through = (np.flatnonzero(marked == mark) for mark in (marks.SHARP, marks.THROUGH))
    return Polygon(points, bool(closed), name, sharp, through, drawn if len(points) > 1 else None)


def _points(xyz: Floats, radius: Floats | float = 1.0, tilt: Floats | float = 0.0) -> Floats:
    points = np.empty((len(xyz), 5))
    points[:, :3], points[:, 3], points[:, 4] = xyz, radius, tilt
    return points


def _nurbs(
    points: Floats, weights: Floats, order: int, closed: bool, endpoint: bool, bezier: bool
) -> NurbsCurve | None:
    curve = NurbsCurve(points, weights, max(2, min(order, len(points))), closed, endpoint, bezier)
    return curve if len(points) > 1 and curve.spans else None


def _of_curve_object(
    obj: bpy.types.Object, name: str, depsgraph: bpy.types.Depsgraph
) -> list[Polygon]:
    # Only `to_curve` applies hooks and shape keys, but in Edit Mode it is out of date.
    is_text = obj.type == "FONT"
    if curve_of(original(obj)).is_editmode and not is_text:
        obj = original(obj)
    elif is_text or (obj.is_evaluated and (obj.modifiers or curve_of(original(obj)).shape_keys)):
        try:
            return list(_of_splines(obj.to_curve(depsgraph, apply_modifiers=not is_text), name))
        finally:
            obj.to_curve_clear()
    return list(_of_splines(curve_of(obj), name))


def _of_splines(curve: bpy.types.Curve, name: str) -> Iterator[Polygon]:
    for spline in curve.splines:
        is_bezier, closed = spline.type == "BEZIER", spline.use_cyclic_u
        items = points_of(spline)
        if not len(items):
            continue
        places = read(items, "co", 3 if is_bezier else 4)
        points = _points(places[:, :3], read(items, "radius"), read(items, "tilt"))
        drawn: Curve | None = None
        if is_bezier:
            handles = read(items, "handle_left", 3), read(items, "handle_right", 3)
            drawn = BezierCurve.of_handles(points, *handles, closed)
        elif spline.type == "NURBS":
            knots = spline.use_endpoint_u, spline.use_bezier_u
            drawn = _nurbs(points, places[:, 3].astype(float), spline.order_u, closed, *knots)
        marked = marks.from_weights(read(items, "weight_softbody"))
        yield _polygon(points, closed, name, marked, drawn)


def of_curves(
    data: "bpy.types.Curves | bpy.types.GreasePencilDrawing",
    name: str,
    usual_kind: int = _CATMULL_ROM,
) -> Iterator[Polygon]:
    """The newer Curves type, which Grease Pencil drawings share from Blender 4.3."""
    xyz = positions(data)
    offsets = curve_offsets(data) if len(xyz) else np.zeros(1, np.int64)
    a_point, a_curve = np.ones(len(xyz)), np.ones(len(offsets) - 1, np.int64)
    radii, tilts = (
        read_attribute(data, "radius", a_point),
        read_attribute(data, "tilt", 0 * a_point),
    )
    points, marked = _points(xyz, radii, tilts), read_attribute(data, marks.ATTRIBUTE, 0 * a_point)
    left, right = (read_attribute(data, f"handle_{side}", xyz) for side in ("left", "right"))
    weights = read_attribute(data, "nurbs_weight", a_point).astype(float)
    fields = (("curve_type", usual_kind), ("cyclic", 0), ("nurbs_order", 4), ("knots_mode", 0))
    columns = [read_attribute(data, field, usual * a_curve).tolist() for field, usual in fields]
    for start, stop, kind, cyclic, order, knots in zip(
        offsets, offsets[1:], *columns, strict=False
    ):
        own, closed = slice(start, stop), bool(cyclic)
        drawn: Curve | None = None
        if kind == _BEZIER:
            drawn = BezierCurve.of_handles(points[own], left[own], right[own], closed)
        elif kind == _NURBS:
            drawn = _nurbs(
                points[own], weights[own], order, closed, knots in (1, 3), knots in (2, 3)
            )
        elif kind == _CATMULL_ROM:
            drawn = catmull_rom(points[own], closed, no_marks(), np.ones(stop - start))
        yield _polygon(points[own], closed, name, marked[own], drawn)


def _of_mesh_object(obj: bpy.types.Object, name: str) -> list[Polygon]:
    try:
        return of_mesh(obj.to_mesh(), name)
    finally:
        obj.to_mesh_clear()


def of_mesh(mesh: bpy.types.Mesh, name: str, moved_by: Floats | float = 0.0) -> list[Polygon]:
    """Loose edges and the borders of faces; or, in a mesh without edges, each vertex."""
    points, edges = _points(positions(mesh) + moved_by), read_indices(mesh.edges, "vertices", 2)
    uses = np.bincount(read_indices(mesh.loops, "edge_index"), minlength=len(edges))
    marked = read_attribute(mesh, marks.ATTRIBUTE, np.zeros(len(points)))
    lone = (
        [(vertex, False) for vertex in index_range(len(points))[:, None]] if not len(edges) else []
    )
    chains = edge_chains(edges[uses < 2]) + lone
    return [_polygon(points[chain], closed, name, marked[chain]) for chain, closed in chains]


def polygons_beyond(obj: bpy.types.Object, matrix: Floats) -> list[Polygon]:
    """Those of a mesh object, each point moved on in the direction of the faces that end there."""
    mesh = obj.to_mesh()
    try:
        used, edges = (
            read_indices(mesh.loops, "edge_index"),
            read_indices(mesh.edges, "vertices", 2),
        )
        is_border = np.bincount(used, minlength=len(edges))[used] == 1
        centres = read(mesh.polygons, "center", 3).repeat(
            read_indices(mesh.polygons, "loop_total"), axis=0
        )
        onward = onward_directions(
            positions(mesh).astype(float), edges[used[is_border]], centres[is_border]
        )
        return [polygon.transformed(matrix) for polygon in of_mesh(mesh, obj.name, onward)]
    finally:
        obj.to_mesh_clear()


def _of_grease_pencil(data: "bpy.types.GreasePencilv3", name: str) -> Iterator[Polygon]:
    """The current strokes of the visible layers.

    No pressure is kept, so their radius is a share of the widest point's.
    """
    strokes = []
    for layer in data.layers:
        frame = layer.current_frame()
        if not layer.hide and frame and frame.drawing:
            matrix = np.array(layer.matrix_local, dtype=float)
            own = of_curves(frame.drawing, name, _POLY)
            strokes += [replace(stroke.transformed(matrix), layer=layer.name) for stroke in own]
    widest = max((stroke.points[:, 3].max() for stroke in strokes), default=0) or 1
    for stroke in strokes:
        yield replace(stroke, points=stroke.points / (1, 1, 1, widest, 1))


def _of_legacy_grease_pencil(data: Any, name: str) -> Iterator[Polygon]:
    """Blender 4.2's, which the stubs do not describe. The radius is the pen's pressure."""
    for layer in data.layers:
        for stroke in layer.active_frame.strokes if layer.active_frame and not layer.hide else ():
            if stroke.points:
                points = _points(read(stroke.points, "co", 3), read(stroke.points, "pressure"))
                yield Polygon(points, stroke.use_cyclic, name, layer=layer.info)
