"""Writing meshes from arrays."""

import bpy
import numpy as np

from ...core.arrays import Floats, StoredIndices, run_starts
from ...core.meshes.connectivity import Connectivity
from ...core.packing import edge_keys
from .arrays import read_attribute, write, write_attribute

UV_MAP = "UVMap"


def write_mesh(
    mesh: bpy.types.Mesh,
    vertices: Floats,
    faces: Connectivity,
    loose_edges: StoredIndices | None = None,
) -> None:
    """Replaces the geometry. The mesh keeps its name, its materials and its users."""
    mesh.clear_geometry()
    mesh.vertices.add(len(vertices))
    write_attribute(mesh, "position", vertices, "FLOAT_VECTOR")
    edges, corner_edges = faces.edges or (loose_edges, None)
    if edges is not None and len(edges):
        mesh.edges.add(len(edges))
        write_attribute(mesh, ".edge_verts", edges, "INT32_2D", "EDGE")
    if len(faces.sizes):
        mesh.loops.add(len(faces.corners))
        mesh.polygons.add(len(faces.sizes))
        write_attribute(mesh, ".corner_vert", faces.corners, "INT", "CORNER")
        write(mesh.polygons, "loop_start", run_starts(faces.sizes), np.int32)
        if corner_edges is not None:
            write_attribute(mesh, ".corner_edge", corner_edges, "INT", "CORNER")
    mesh.update(calc_edges=bool(len(faces.sizes)) and corner_edges is None)
    if len(faces.sharp_edges):
        _mark_sharp(mesh, faces.sharp_edges)


def write_elements(mesh: bpy.types.Mesh, vertices: Floats, triangles: StoredIndices) -> None:
    """From the triangles of a measurement, in which a repeated corner makes an edge or a point."""
    ordered = np.sort(triangles, axis=1)
    distinct = 1 + np.count_nonzero(np.diff(ordered, axis=1), axis=1)
    faces = triangles[distinct == 3]
    connectivity = Connectivity(faces.ravel(), np.full(len(faces), 3, np.int64))
    write_mesh(mesh, vertices, connectivity, ordered[distinct == 2][:, [0, 2]])


def move_vertices(mesh: bpy.types.Mesh, vertices: Floats) -> None:
    write_attribute(mesh, "position", vertices)
    # Up to Blender 4.5 only a write through `vertices` refreshes the normals and the bounding box.
    mesh.vertices[0].co = vertices[0]
    mesh.update_tag()


def write_uvs(mesh: bpy.types.Mesh, uvs: Floats) -> None:
    write_attribute(mesh, UV_MAP, uvs, "FLOAT2", "CORNER")


def _mark_sharp(mesh: bpy.types.Mesh, sharp: StoredIndices) -> None:
    edges = read_attribute(mesh, ".edge_verts")
    on_crease = np.zeros(len(mesh.vertices), bool)
    on_crease[sharp] = True
    is_sharp = on_crease[edges[:, 0]] & on_crease[edges[:, 1]]
    found, wanted = (edge_keys(*pairs.T) for pairs in (edges[is_sharp], sharp))
    is_sharp[is_sharp] = np.isin(found, wanted)
    write_attribute(mesh, "sharp_edge", is_sharp, "BOOLEAN", "EDGE")
