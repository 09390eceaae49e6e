"""Digests of Blender data, by which changes made by hand are noticed."""

import bpy
import numpy as np

from ...core.arrays import Floats, Indices, Mask
from .arrays import (
    is_readable,
    of_all_splines,
    points_of,
    positions,
    read,
    read_attribute,
    read_flags,
)
from .digest import digest
from .meshes import UV_MAP
from .objects import Geometry, mesh_of
from .written import written_on

_BULK = "bulk "


def has_geometry(data: Geometry, stored: str) -> bool:
    return geometry_digest(data, in_bulk=stored.startswith(_BULK)) == stored


def bulk_digest(counts: Indices, closed: Mask, columns: list[Floats]) -> str:
    """Of very many poly splines, from the float32 places, radii and tilts of all."""
    return _BULK + digest(counts, closed, [own.ravel() for own in columns])


def geometry_digest(data: Geometry, in_bulk: bool = False) -> str:
    """Covers what every rebuild overwrites."""
    if isinstance(data, bpy.types.Mesh):
        uvs = read_attribute(data, UV_MAP) if UV_MAP in data.attributes else None
        return mesh_digest(element_counts(data), positions(data), uvs)
    if in_bulk and {spline.type for spline in data.splines} == {"POLY"}:
        counts, columns = of_all_splines(data, {"co": 4, "radius": 1, "tilt": 1})
        return bulk_digest(counts, read_flags(data.splines, "use_cyclic_u"), columns)
    return digest([_spline_values(spline) for spline in data.splines])


def element_counts(mesh: bpy.types.Mesh) -> tuple[int, int, int]:
    return len(mesh.edges), len(mesh.polygons), len(mesh.loops)


def mesh_digest(counts: tuple[int, int, int], vertices: Floats, uvs: Floats | None) -> str:
    """For a writer, which has the float32 arrays at hand and need not read them back."""
    return digest(vertices, counts, uvs)


def uv_digest(uvs: Floats) -> str:
    """Apply Transform leaves them as they were, though a rebuild would now space them otherwise."""
    return digest(uvs.astype(np.float32, copy=False))


def has_written_uvs(mesh: bpy.types.Mesh) -> bool:
    return (
        UV_MAP in mesh.attributes
        and uv_digest(read_attribute(mesh, UV_MAP)) == written_on(mesh).uvs
    )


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
