"""Trying a modifier on a stand-in, to see what the nodes make of the sources."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import NamedTuple

import bpy
import numpy as np

from ....core.arrays import Floats, index_range
from ....core.curves.smoothing import Polygon
from ....core.distance.points import nearest_faces, point_distances
from ....core.errors import InputError
from ....core.geometry import box_diagonal, lengths, row_dots
from ...bridge.arrays import positions, read, read_indices
from ...bridge.context import Context
from ...bridge.fingerprints import spline_places
from ...bridge.objects import curve_of, discard, mesh_of
from ...bridge.units import length_text
from ...nodes.library import add_modifier
from .native import Native


@contextmanager
def _tried(native: Native, place: bpy.types.Object, context: Context) -> Iterator[bpy.types.Mesh]:
    obj = bpy.data.objects.new("Trial", native.own_mesh())
    try:
        obj.parent = place  # A matrix of its own could not have the shear that a parent gives.
        context.scene.collection.objects.link(obj)
        add_modifier(obj, native.group, native.inputs)
        yield mesh_of(obj.evaluated_get(context.evaluated_depsgraph_get()))
    finally:
        discard(obj)


def _slack(points: Floats) -> float:
    """For single precision, and for corners that are only just corners."""
    return 1e-4 * box_diagonal(points) + 2e-6 * float(np.abs(points).max())


class Seen(NamedTuple):
    """A polygon is the nodes' curve `number`, from its point `start`, forward if `way` is 1."""

    number: int
    start: int
    way: int


def as_the_nodes_see(
    polygons: list[Polygon], place: bpy.types.Object, sources: dict[str, object], context: Context
) -> list[Seen]:
    unrefined = sources | {"Levels": 0, "Shape": "Through Uneven Points", "As Edges": True}
    with _tried(Native("Smooth Curve", unrefined), place, context) as mesh:
        points, edges = positions(mesh).astype(float), read_indices(mesh.edges, "vertices", 2)
    goes_on = np.zeros(len(points), bool)
    goes_on[edges[np.abs(edges[:, 0] - edges[:, 1]) == 1].min(axis=1)] = True
    curves = dict(enumerate(np.split(points, np.flatnonzero(~goes_on) + 1)[:-1]))
    found = []
    for polygon in polygons:
        seen = next(_matches(polygon, curves, _slack(points) if len(points) else 0), None)
        if not seen:
            raise InputError(
                f"The nodes do not get the control points of {polygon.name}: "
                "apply its modifiers, or put them on the result"
            )
        found.append(seen)
        del curves[seen.number]
    if curves:
        raise InputError("The nodes find more curves in its sources than it uses")
    return found


def _matches(polygon: Polygon, curves: dict[int, Floats], slack: float) -> Iterator[Seen]:
    own = polygon.points[:, :3]
    for number, curve in curves.items():
        starts = np.flatnonzero((lengths(curve - own[0]) <= slack) & (len(curve) == len(own)))
        for start, way in ((int(start), way) for start in starts for way in (1, -1)):
            if (
                lengths(curve[(start + way * index_range(len(own))) % len(own)] - own).max()
                <= slack
            ):
                yield Seen(number, start if polygon.closed else 0, way)


def check_same_shape(obj: bpy.types.Object, native: Native, context: Context) -> Native:
    """Returns it with its faces turned as the object's are."""
    is_curve = obj.type == "CURVE"
    lines = {"As Edges": True, "Tube Radius": 0} if is_curve else {}
    with _tried(replace(native, inputs=native.inputs | lines), obj, context) as mesh:
        theirs = positions(mesh).astype(float)
        centres, normals = (read(mesh.polygons, own, 3) for own in ("center", "normal"))
    if is_curve:
        ours = np.concatenate([spline_places(spline) for spline in curve_of(obj).splines])
        _check_near(ours, theirs, context)
        return native
    faces = mesh_of(obj).polygons
    _check_near(positions(mesh_of(obj)), theirs, context)
    if not native.has_triangles:
        _check_near(read(faces, "center", 3), centres, context)
    nearest = nearest_faces(read(faces, "center", 3), (centres, None))
    if row_dots(read(faces, "normal", 3), normals[nearest]).sum() >= 0:
        return native
    return replace(
        native, inputs=native.inputs | {"Flip Normals": not native.inputs["Flip Normals"]}
    )


def _check_near(ours: Floats, theirs: Floats, context: Context) -> None:
    if not len(theirs):
        raise InputError("The nodes find nothing in its sources")
    apart = max(point_distances(a, (b, None)).max() for a, b in ((ours, theirs), (theirs, ours)))
    if apart > _slack(ours):
        raise InputError(
            f"The nodes would give a shape that is {length_text(apart, context.scene, 3)} away. "
            "An uneven scale of its own, or a NURBS with corners, can do that"
        )
