"""Bulk reading and writing. Blender is fast only when the array has exactly its own type."""

from __future__ import annotations

from itertools import accumulate, pairwise
from typing import TYPE_CHECKING, Any, TypeAlias, cast

import bpy
import numpy as np
from numpy.typing import DTypeLike, NDArray

from ...core.arrays import Floats, Indices, Mask, StoredIndices, as_indices
from .objects import named

if TYPE_CHECKING:
    from bpy.stub_internal.rna_enums import AttributeDomainItems, AttributeTypeItems

Items: TypeAlias = "bpy.types.bpy_prop_collection[Any]"
WithAttributes: TypeAlias = (
    "bpy.types.Mesh | bpy.types.Curves | bpy.types.PointCloud | bpy.types.GreasePencilDrawing"
)
# Of an attribute, whose type is known only when it is read.
Values: TypeAlias = NDArray[Any]

_ATTRIBUTE_LAYOUTS: dict[str, tuple[str, int, DTypeLike]] = {
    "FLOAT": ("value", 1, np.float32),
    "INT": ("value", 1, np.int32),
    "INT8": ("value", 1, np.int32),
    "BOOLEAN": ("value", 1, np.bool_),
    "INT32_2D": ("value", 2, np.int32),
    "FLOAT2": ("vector", 2, np.float32),
    "FLOAT_VECTOR": ("vector", 3, np.float32),
    "FLOAT4X4": ("value", 16, np.float32),
    "BYTE_COLOR": ("color", 4, np.float32),
    "FLOAT_COLOR": ("color", 4, np.float32),
}


def read(items: Items, field: str, width: int = 1) -> Floats:
    return _read(items, field, width, np.float32)


def read_indices(items: Items, field: str, width: int = 1) -> Indices:
    return as_indices(_read(items, field, width, np.int32))


def read_flags(items: Items, field: str) -> Mask:
    return _read(items, field, 1, np.bool_)


def _read(items: Items, field: str, width: int, dtype: DTypeLike) -> Values:
    values = np.empty(len(items) * width, dtype)
    items.foreach_get(field, values)
    return values.reshape(-1, width) if width > 1 else values


def write(items: Items, field: str, values: Values, dtype: DTypeLike = np.float32) -> None:
    items.foreach_set(field, np.ascontiguousarray(values, dtype).ravel())


def is_readable(owner: WithAttributes, name: str) -> bool:
    return owner.attributes[name].data_type in _ATTRIBUTE_LAYOUTS


def read_attribute(owner: WithAttributes, name: str, fallback: Values | None = None) -> Values:
    """`fallback` stands in for an attribute that is absent, or is on another domain."""
    if fallback is not None and not (
        name in owner.attributes
        and is_readable(owner, name)
        and len(_items(owner.attributes[name])) == len(fallback)
    ):
        return fallback
    attribute = owner.attributes[name]
    return _read(_items(attribute), *_ATTRIBUTE_LAYOUTS[attribute.data_type])


def write_attribute(
    owner: WithAttributes,
    name: str,
    values: Values,
    kind: AttributeTypeItems = "FLOAT",
    domain: AttributeDomainItems = "POINT",
) -> None:
    """`kind` and `domain` matter only if the attribute is new."""
    attribute = named(owner.attributes, name) or owner.attributes.new(name, kind, domain)
    field, _, dtype = _ATTRIBUTE_LAYOUTS[attribute.data_type]
    write(_items(attribute), field, values, dtype)


def _items(attribute: bpy.types.Attribute) -> Items:
    return cast(bpy.types.FloatAttribute, attribute).data  # Every kind has it, but not their base.


def positions(owner: WithAttributes) -> Floats:
    """Of a mesh, a point cloud, curves or a drawing, which lack the attribute when empty."""
    if "position" not in owner.attributes:
        return np.zeros((0, 3), np.float32)
    return read_attribute(owner, "position")


def triangles_of(mesh: bpy.types.Mesh) -> tuple[StoredIndices, StoredIndices]:
    """Blender's triangulation: the three corners of each triangle, and its face."""
    return triangle_corners(mesh), _read(mesh.loop_triangle_polygons, "value", 1, np.int32)


def triangle_corners(mesh: bpy.types.Mesh) -> StoredIndices:
    return _read(mesh.loop_triangles, "loops", 3, np.int32)


def curve_offsets(owner: bpy.types.Curves | bpy.types.GreasePencilDrawing) -> Indices:
    """Where each curve of a Curves object or a drawing begins, and where the last one ends."""
    offsets = (
        owner.curve_offset_data if isinstance(owner, bpy.types.Curves) else owner.curve_offsets
    )
    return read_indices(offsets, "value")


def world_matrix(obj: bpy.types.Object | bpy.types.DepsgraphObjectInstance) -> Floats:
    return np.array(obj.matrix_world, dtype=np.float64)


def evaluated_matrix(obj: bpy.types.Object, depsgraph: bpy.types.Depsgraph) -> Floats:
    return world_matrix(obj.evaluated_get(depsgraph))


def of_all_splines(curve: bpy.types.Curve, widths: dict[str, int]) -> tuple[Indices, list[Floats]]:
    """The count of each spline's points, and those fields (n, width) of all of them."""
    each = [points_of(spline) for spline in curve.splines]
    stops = [0, *accumulate(map(len, each))]
    columns = [np.empty(stops[-1] * width, np.float32) for width in widths.values()]
    for (field, width), column in zip(widths.items(), columns, strict=True):
        for items, (start, stop) in zip(each, pairwise(stops), strict=True):
            items.foreach_get(field, column[start * width : stop * width])
    return np.diff(as_indices(stops)), [
        own.reshape(-1, width) for own, width in zip(columns, widths.values(), strict=True)
    ]


def points_of(spline: bpy.types.Spline) -> Items:
    return spline.bezier_points if spline.type == "BEZIER" else spline.points
