"""Following the faces of a mesh through its modifiers, to measure or to select some of them."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import cast

import bmesh
import bpy
import numpy as np

from ....core.arrays import Indices, Mask, as_indices, index_range
from ....core.errors import InputError
from ...bridge.arrays import (
    Items,
    read_attribute,
    read_flags,
    read_indices,
    triangles_of,
    world_matrix,
    write,
    write_attribute,
)
from ...bridge.context import Context
from ...bridge.objects import discard, mesh_of
from ...bridge.solids import Solid, joined, mesh_solid
from ...live.recipe import drop_recipe

_ORIGIN = "split_tweak_origin"


def traced(obj: bpy.types.Object, context: Context) -> tuple[Solid, Indices]:
    """Its faces as evaluated, and where each triangle came from, or -1. Of a cloud, its points."""
    with _stand_in(obj, context) as copy:
        has_faces = bool(len(mesh_of(copy).polygons))
        numbers = 1 + index_range(len(_elements(mesh_of(copy))))
        write_attribute(mesh_of(copy), _ORIGIN, numbers, "INT", "FACE" if has_faces else "POINT")
        mesh = mesh_of(copy.evaluated_get(context.evaluated_depsgraph_get()))
        if _ORIGIN not in mesh.attributes or has_faces != bool(len(mesh.polygons)):
            raise InputError(
                f"The modifiers of '{obj.name}' make faces that cannot be traced to its own: "
                "turn them off, or apply them"
            )
        (vertices, triangles), origins = (
            mesh_solid(mesh),
            as_indices(read_attribute(mesh, _ORIGIN)) - 1,
        )
        if has_faces:
            origins = origins[triangles_of(mesh)[1]]
            triangles = triangles[: len(origins)]
        else:
            triangles = index_range(len(vertices)).repeat(3).reshape(-1, 3)
        return joined([(Solid(vertices, triangles), world_matrix(obj))], f"'{obj.name}'"), origins


def chosen_part(obj: bpy.types.Object, group: str | None, context: Context) -> Solid:
    """Its selection; or else a vertex group, which is the active one if the name is empty."""
    if group is None:
        solid, origins = traced(obj, context)
        is_chosen = np.append(read_flags(_elements(mesh_of(obj)), "select"), False)[origins]
        if not is_chosen.any():
            raise InputError(f"'{obj.name}' has no face selected")
        return solid._replace(triangles=solid.triangles[is_chosen])
    with _stand_in(obj, context) as copy:
        if not (found := copy.vertex_groups.get(group) if group else copy.vertex_groups.active):
            raise InputError(f"'{obj.name}' has no vertex group" + (f" '{group}'" if group else ""))
        mask = cast(bpy.types.MaskModifier, copy.modifiers.new("Part", "MASK"))
        mask.vertex_group, mask.threshold = found.name, 0.499
        solid = mesh_solid(mesh_of(copy.evaluated_get(context.evaluated_depsgraph_get())))
        return joined([(solid, world_matrix(obj))], f"The group '{found.name}' of '{obj.name}'")


def select_elements(obj: bpy.types.Object, numbers: Indices) -> None:
    """Those faces and no others; of a cloud, those points. Hidden ones are shown."""
    mesh = mesh_of(obj)
    if obj.mode == "EDIT":
        editing = bmesh.from_edit_mesh(mesh)
        editing.select_mode = {"VERT"}
        for vertex in [own for own in editing.verts if own.select]:
            vertex.select_set(False)
        editing.select_flush(False)
        editing.select_mode = {"FACE" if len(editing.faces) else "VERT"}
        elements = editing.faces if len(editing.faces) else editing.verts
        elements.ensure_lookup_table()
        for number in numbers.tolist():
            elements[number].hide_set(False)
            elements[number].select_set(True)
        bmesh.update_edit_mesh(mesh, loop_triangles=False, destructive=False)
        return
    kinds: list[Items] = [mesh.vertices, mesh.edges, mesh.polygons]
    flags = [np.zeros(len(own), bool) for own in kinds]
    flags[2 if len(mesh.polygons) else 0][numbers] = True
    if len(mesh.polygons):
        corners: Mask = flags[2].repeat(read_indices(mesh.polygons, "loop_total"))
        flags[0][read_attribute(mesh, ".corner_vert")[corners]] = True
        flags[1][read_attribute(mesh, ".corner_edge")[corners]] = True
    for items, own in zip(kinds, flags, strict=True):
        write(items, "hide", read_flags(items, "hide") & ~own, bool)
        write(items, "select", own, bool)
    mesh.update()


def _elements(mesh: bpy.types.Mesh) -> bpy.types.MeshPolygons | bpy.types.MeshVertices:
    return mesh.polygons if len(mesh.polygons) else mesh.vertices


@contextmanager
def _stand_in(obj: bpy.types.Object, context: Context) -> Iterator[bpy.types.Object]:
    if obj.type != "MESH":
        raise InputError(f"'{obj.name}' is no mesh, and so has no faces to choose from")
    if obj.mode == "EDIT":
        obj.update_from_editmode()
    copy = obj.copy()
    try:
        copy.data, copy.hide_viewport = mesh_of(obj).copy(), False
        for modifier in copy.modifiers if obj.mode == "EDIT" else ():
            modifier.show_viewport &= modifier.show_in_editmode
        drop_recipe(copy)
        context.scene.collection.objects.link(copy)
        yield copy
    finally:
        discard(copy)
