"""The curves that an object's Geometry Nodes, Mirror, Array and deforming modifiers make."""

from __future__ import annotations

from typing import Protocol, cast

import bpy
import numpy as np

from ...core.arrays import Floats, index_range
from ...core.checks import refuse_oversize
from ...core.curves.joining import end_to_end
from ...core.curves.smoothing import Polygon
from ...core.errors import InputError
from ...core.geometry import lengths
from .arrays import read_attribute, world_matrix
from .deformers import can_follow, deformed, line_deformers
from .objects import curve_of, mesh_of, original
from .polygons import local_polygons, numbered, of_curves, of_mesh

_HAS_GEOMETRY_SETS = bpy.app.version >= (4, 5)


class _GeometrySet(Protocol):
    """The stubs lack it."""

    mesh: bpy.types.Mesh | None
    curves: bpy.types.Curves | None

    def instances_pointcloud(self) -> bpy.types.PointCloud | None: ...
    def instance_references(self) -> list[_GeometrySet | bpy.types.ID | None]: ...


class _Evaluated(Protocol):
    def evaluated_geometry(self) -> _GeometrySet: ...


def generated_polygons(
    obj: bpy.types.Object, depsgraph: bpy.types.Depsgraph
) -> list[Polygon] | None:
    """Of an evaluated object, in its own space. None if no such modifier makes a difference."""
    is_render, name = depsgraph.mode == "RENDER", f"'{obj.name}'"
    shown = [own for own in obj.modifiers if (own.show_render if is_render else own.show_viewport)]
    if any(isinstance(own, bpy.types.NodesModifier) and own.node_group for own in shown):
        found = _of_nodes(obj, depsgraph, name)
        return numbered(found, name) if found else None
    repeats = [
        own for own in shown if isinstance(own, bpy.types.MirrorModifier | bpy.types.ArrayModifier)
    ]
    is_bent = bool(line_deformers(obj, is_render)) and can_follow(obj, is_render)
    if obj.type not in ("CURVE", "FONT") or not (repeats or is_bent):
        return None
    polygons = local_polygons(obj, depsgraph)
    polygons = deformed(polygons, obj, is_render) if is_bent else polygons
    for modifier in repeats if polygons else ():
        if isinstance(modifier, bpy.types.MirrorModifier):
            if any(np.logical_and(modifier.use_axis[:], modifier.use_bisect_axis[:])):
                return numbered(_of_wires(obj, name, f"Bisect on '{modifier.name}'"), name)
            polygons = _mirrored(polygons, modifier, obj)
        elif modifier.fit_type == "FIT_CURVE":
            return numbered(_of_wires(obj, name, f"Fit Curve on '{modifier.name}'"), name)
        else:
            polygons = _arrayed(polygons, modifier, obj)
    return numbered(polygons, name)


def gives_only_curves(obj: bpy.types.Object) -> bool:
    """Whether the data of a Curves object is all that its modifiers make."""
    if not (_HAS_GEOMETRY_SETS and obj.is_evaluated and obj.modifiers):
        return True
    geometry = cast(_Evaluated, obj).evaluated_geometry()
    return not geometry.mesh and not geometry.instances_pointcloud()


def _of_nodes(obj: bpy.types.Object, depsgraph: bpy.types.Depsgraph, name: str) -> list[Polygon]:
    """Empty where they make a solid of a curve, whose own splines then count, as under a bevel."""
    if obj.type not in ("CURVE", "FONT", "MESH", "CURVES"):
        return []
    if _HAS_GEOMETRY_SETS:
        return _of_geometry(
            cast(_Evaluated, obj).evaluated_geometry(), name, with_borders=obj.type == "MESH"
        )
    kinds = [
        own.object.type
        for own in depsgraph.object_instances
        if own.object and own.parent and original(own.parent) == original(obj)
    ]
    if "CURVE" in kinds or (obj.type == "MESH" and not mesh_of(obj).vertices):
        raise InputError(
            f"This Blender cannot read the curves that Geometry Nodes make on {name}: "
            "use 4.5, or end with a Curve to Mesh node"
        )
    return _of_wires(obj, name) if obj.type in ("CURVE", "FONT") else []


def _of_geometry(geometry: _GeometrySet, name: str, with_borders: bool) -> list[Polygon]:
    found = list(of_curves(geometry.curves, name)) if geometry.curves else []
    mesh = geometry.mesh
    if mesh and mesh.edges and (with_borders or not mesh.polygons):
        found = of_mesh(mesh, name) + found
    if cloud := geometry.instances_pointcloud():
        references = [
            None
            if isinstance(own, bpy.types.ID)
            else _of_geometry(own, name, with_borders)
            if own
            else []
            for own in geometry.instance_references()
        ]
        matrices = read_attribute(cloud, "instance_transform").reshape(-1, 4, 4).swapaxes(1, 2)
        for number, matrix in zip(read_attribute(cloud, ".reference_index"), matrices, strict=True):
            if (polygons := references[number]) is None:
                raise InputError(
                    f"Geometry Nodes on {name} put out instances of objects: "
                    "end with a Realize Instances node"
                )
            found += [polygon.transformed(matrix.astype(float)) for polygon in polygons]
    return found


def _of_wires(obj: bpy.types.Object, name: str, needed_for: str = "") -> list[Polygon]:
    """A curve as the mesh that Blender makes of it, unless that has faces."""
    mesh = obj.to_mesh()
    try:
        is_flat = curve_of(obj).dimensions == "2D" and not (
            curve_of(obj).extrude or curve_of(obj).bevel_depth
        )
        if mesh and mesh.edges and (not mesh.polygons or (needed_for and is_flat)):
            return of_mesh(mesh, name)
    finally:
        obj.to_mesh_clear()
    if needed_for:
        raise InputError(
            f"{name} cannot be read with {needed_for} while it has a bevel or no points"
        )
    return []


def _mirrored(
    polygons: list[Polygon], modifier: bpy.types.MirrorModifier, obj: bpy.types.Object
) -> list[Polygon]:
    frame = _matrix_to(obj, modifier.mirror_object)
    for axis in np.flatnonzero(modifier.use_axis[:]):
        mirror = (
            frame @ np.diag(np.where(index_range(4) == axis, -1.0, 1.0)) @ np.linalg.pinv(frame)
        )
        images = [polygon.transformed(mirror) for polygon in polygons]
        reach = modifier.merge_threshold if modifier.use_mirror_merge else -1.0
        polygons = [
            own
            for polygon, image in zip(polygons, images, strict=True)
            for own in (
                [polygon]
                if lengths(polygon.points - image.points).max() <= reach
                else end_to_end([polygon, image], reach)
            )
        ]
    return polygons


def _arrayed(
    polygons: list[Polygon], modifier: bpy.types.ArrayModifier, obj: bpy.types.Object
) -> list[Polygon]:
    points = np.concatenate([polygon.as_drawn(4).points[:, :3] for polygon in polygons])
    step = np.eye(4)
    if modifier.use_constant_offset:
        step[:3, 3] += modifier.constant_offset_displace[:]
    if modifier.use_relative_offset:
        step[:3, 3] += np.ptp(points, axis=0) * modifier.relative_offset_displace[:]
    if modifier.use_object_offset:
        step = step @ _matrix_to(obj, modifier.offset_object)
    count, stride = modifier.count, float(lengths(step[:3, 3]))
    if modifier.fit_type == "FIT_LENGTH":
        count = int((modifier.fit_length + 1e-6) / stride + 1) if stride > 1e-6 else 1
    refuse_oversize(count * len(points), f"lower the count of '{modifier.name}' on '{obj.name}'")
    steps = [np.linalg.matrix_power(step, number) for number in range(count)]
    reach = modifier.merge_threshold if modifier.use_merge_vertices else -1.0
    return [
        own
        for polygon in polygons
        for own in end_to_end([polygon.transformed(m) for m in steps], reach)
    ]


def _matrix_to(obj: bpy.types.Object, other: bpy.types.Object | None) -> Floats:
    return np.linalg.pinv(world_matrix(obj)) @ world_matrix(other) if other else np.eye(4)
