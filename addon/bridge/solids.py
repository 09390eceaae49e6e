"""Objects as triangles in world space, evaluated and with their instances, for measuring."""

from collections import defaultdict
from typing import NamedTuple, cast

import bpy
import numpy as np

from ...core.arrays import Floats, Mask, StoredIndices
from ...core.checks import finite_points
from ...core.errors import InputError
from ...core.geometry import chain, is_mirroring, transformed
from .arrays import positions, read_attribute, triangle_corners, world_matrix
from .objects import WITH_GEOMETRY, mesh_of, original
from .polygons import local_polygons

_CURVE_LIKE = {"CURVE", "SURFACE", "FONT", "META"}
_STROKES = {"CURVES", "GPENCIL", "GREASEPENCIL"}
MAX_TRIANGLES = 20_000_000


class Solid(NamedTuple):
    """A triangle that repeats a corner is a loose edge or a loose point."""

    vertices: Floats
    triangles: StoredIndices

    @property
    def is_face(self) -> Mask:
        a, b, c = self.triangles.T
        return (a != b) & (b != c) & (c != a)


def read_solids(objects: list[bpy.types.Object], depsgraph: bpy.types.Depsgraph) -> list[Solid]:
    found = read_parts(objects, depsgraph)
    return [joined(parts, f"'{obj.name}'") for obj, parts in zip(objects, found, strict=True)]


def read_parts(
    objects: list[bpy.types.Object], depsgraph: bpy.types.Depsgraph
) -> list[list[tuple[Solid, Floats]]]:
    """For each object, its own geometry and its instances', each with its matrix."""
    wanted = {obj.session_uid for obj in objects}
    shapes: dict[int, Solid] = {}
    seen = defaultdict(list)
    for instance in depsgraph.object_instances:
        shown = cast(bpy.types.Object, instance.object)
        owner = original(instance.parent or shown).session_uid
        if owner in wanted and shown.type in WITH_GEOMETRY:
            key = (mesh_of(shown) if shown.type == "MESH" else original(shown)).as_pointer()
            key = hash((key, shown.type))
            if key not in shapes:
                shapes[key] = local_solid(shown, depsgraph)
            origin = original(shown).session_uid
            seen[owner].append((origin, shown.type, shapes[key], world_matrix(instance)))

    found = []
    for obj in objects:
        entries = seen[obj.session_uid]
        # A bevelled curve or a text comes twice: as itself, and as the mesh that it makes.
        meshed = {origin for origin, kind, _, _ in entries if kind in ("MESH", "CURVES")}
        parts = [
            (solid, matrix)
            for origin, kind, solid, matrix in entries
            if not (kind in _CURVE_LIKE and origin in meshed)
        ]
        if not parts and obj.type in WITH_GEOMETRY:  # Hidden, and so not among the instances.
            evaluated = obj.evaluated_get(depsgraph)
            parts = [(local_solid(evaluated, depsgraph), world_matrix(evaluated))]
        found.append(parts)
    return found


def joined(parts: list[tuple[Solid, Floats]], name: str) -> Solid:
    count = sum(len(solid.triangles) for solid, _ in parts)
    if not count:
        raise InputError(f"{name} is empty: it has no faces, edges or points")
    if count > MAX_TRIANGLES:
        raise InputError(f"{name} has {count:,} triangles, and the limit is {MAX_TRIANGLES:,}")
    vertices, triangles, first = [], [], 0
    for solid, matrix in parts:
        with np.errstate(invalid="ignore"):
            vertices.append(transformed(solid.vertices, matrix))
            mirrored = is_mirroring(matrix)
        triangles.append(first + (solid.triangles[:, ::-1] if mirrored else solid.triangles))
        first += len(solid.vertices)
    return Solid(finite_points(np.concatenate(vertices), name), np.concatenate(triangles))


def local_solid(obj: bpy.types.Object, depsgraph: bpy.types.Depsgraph) -> Solid:
    if obj.type == "POINTCLOUD":
        points = positions(cast(bpy.types.PointCloud, obj.data))
        return Solid(points, np.arange(len(points), dtype=np.int32).repeat(3).reshape(-1, 3))
    if obj.type in _STROKES:
        return _of_strokes(obj, depsgraph)
    try:
        mesh = obj.to_mesh()
        return mesh_solid(mesh) if mesh else Solid(np.zeros((0, 3)), np.zeros((0, 3), np.int32))
    finally:
        obj.to_mesh_clear()


def mesh_solid(mesh: bpy.types.Mesh) -> Solid:
    vertices = positions(mesh)
    if not len(mesh.edges):
        return Solid(vertices, np.arange(len(vertices), dtype=np.int32).repeat(3).reshape(-1, 3))
    edges = read_attribute(mesh, ".edge_verts")
    is_loose, is_lone = np.ones(len(edges), bool), np.ones(len(vertices), bool)
    is_lone[edges] = False
    triangles = [np.flatnonzero(is_lone).repeat(3).reshape(-1, 3)]
    if len(mesh.loops):
        is_loose[read_attribute(mesh, ".corner_edge")] = False
        corner_vertices = read_attribute(mesh, ".corner_vert")
        triangles.insert(0, corner_vertices[triangle_corners(mesh)])
    return Solid(
        vertices, np.concatenate([*triangles, edges[is_loose][:, [0, 1, 1]]], dtype=np.int32)
    )


def _of_strokes(obj: bpy.types.Object, depsgraph: bpy.types.Depsgraph) -> Solid:
    vertices, segments, first = [np.zeros((0, 3))], [np.zeros((0, 2), np.int64)], 0
    for polygon in local_polygons(obj, depsgraph):
        points = polygon.drawn.sample(4) if polygon.drawn else polygon.points
        vertices.append(points[:, :3])
        segments.append(first + chain(len(points), polygon.closed))
        first += len(points)
    return Solid(np.concatenate(vertices), np.concatenate(segments)[:, [0, 1, 1]])
