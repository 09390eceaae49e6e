"""Noticing what a user has done to a result's data by hand."""

from typing import Any

import bpy
import numpy as np

from ...core.arrays import Floats
from .arrays import positions, read, read_attribute
from .digest import digest
from .meshes import UV_MAP


def geometry_digest(data: Any) -> str:
    """Covers what every rebuild overwrites."""
    if isinstance(data, bpy.types.Mesh):
        uvs = read_attribute(data, UV_MAP) if UV_MAP in data.attributes else None
        return mesh_digest(data, positions(data), uvs)
    return digest([_spline_values(spline) for spline in data.splines])


def mesh_digest(mesh: Any, vertices: Floats, uvs: Floats | None) -> str:
    """For a writer, which has the float32 arrays at hand and need not read them back."""
    return digest(vertices, (len(mesh.edges), len(mesh.polygons), len(mesh.loops)), uvs)


def extras(mesh: Any) -> list[str]:
    """The data that moving the vertices keeps, but that new faces would lose."""
    if not isinstance(mesh, bpy.types.Mesh):
        return []
    kept = ("position", "material_index", "sharp_face", UV_MAP)
    names = [name for name in mesh.attributes.keys() if name[0] != "." and name not in kept]  # noqa: SIM118
    return sorted(names)


def _spline_values(spline: Any) -> list[Any]:
    if spline.type == "BEZIER":
        items = spline.bezier_points
        places = [read(items, field, 3) for field in ("co", "handle_left", "handle_right")]
    else:
        items, places = spline.points, [read(spline.points, "co", 4)]
    extras = [read(items, field) for field in ("radius", "tilt")]
    return [spline.type, spline.use_cyclic_u, np.column_stack([*places, *extras])]
