"""Digests of Blender data, by which changes made by hand are noticed."""

import threading
from functools import lru_cache

import bpy
import numpy as np

from ...core.arrays import Floats
from .arrays import is_readable, points_of, positions, read, read_attribute
from .digest import digest
from .meshes import UV_MAP
from .objects import Geometry, mesh_of, named


def geometry_digest(data: Geometry) -> str:
    """Covers what every rebuild overwrites."""
    if isinstance(data, bpy.types.Mesh):
        return mesh_digest(data, positions(data), _uvs_of(data))
    return digest([_spline_values(spline) for spline in data.splines])


def _uvs_of(mesh: bpy.types.Mesh) -> Floats | None:
    layer = named(mesh.attributes, UV_MAP)
    if not isinstance(layer, bpy.types.Float2Attribute):
        return read_attribute(mesh, UV_MAP) if layer else None
    uvs = uv_scratch(len(layer.data), threading.get_ident())
    layer.data.foreach_get("vector", uvs.ravel())
    return uvs


@lru_cache(maxsize=1)
def uv_scratch(corners: int, thread: int) -> Floats:
    """For UVs that are needed only briefly. Fresh memory costs more than filling it does."""
    return np.empty((corners, 2), np.float32)


def mesh_digest(mesh: bpy.types.Mesh, vertices: Floats, uvs: Floats | None) -> str:
    """For a writer, which has the float32 arrays at hand and need not read them back."""
    return digest(vertices, (len(mesh.edges), len(mesh.polygons), len(mesh.loops)), uvs)


def everything_digest(obj: bpy.types.Object) -> str:
    """Of a mesh object: all that would go with its mesh."""
    mesh = mesh_of(obj)
    names = sorted(name for name in mesh.attributes.keys() if name[0] != ".")  # noqa: SIM118
    layers = [(name, is_readable(mesh, name) and read_attribute(mesh, name)) for name in names]
    return digest(layers, len(mesh.loops), mesh.materials[:], obj.vertex_groups.keys())


def is_near(own: Floats, other: Floats) -> bool:
    """As near as single precision comes after a transform or two."""
    return own.shape == other.shape and np.allclose(own, other, 0, 1e-5 * np.abs(other).max())


def extras(mesh: Geometry) -> list[str]:
    """The data that moving the vertices keeps, but that new faces would lose."""
    if not isinstance(mesh, bpy.types.Mesh):
        return []
    kept = ("position", "material_index", "sharp_face", UV_MAP)
    names = [name for name in mesh.attributes.keys() if name[0] != "." and name not in kept]  # noqa: SIM118
    return sorted(names)


def spline_places(spline: bpy.types.Spline) -> Floats:
    """Its points; of a Bézier spline the knots, then the left handles, then the right."""
    if spline.type != "BEZIER":
        return read(spline.points, "co", 4)[:, :3]
    fields = ("co", "handle_left", "handle_right")
    return np.concatenate([read(spline.bezier_points, field, 3) for field in fields])


def _spline_values(spline: bpy.types.Spline) -> list[object]:
    items = points_of(spline)
    extras = [read(items, field) for field in ("radius", "tilt")]
    return [spline.type, spline.use_cyclic_u, spline_places(spline), *extras]
