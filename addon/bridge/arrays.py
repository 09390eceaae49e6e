"""Bulk reading and writing. Blender is fast only when the array has exactly its own type."""

from typing import Any, TypeAlias

import bpy
import numpy as np
from numpy.typing import DTypeLike, NDArray

from ...core.arrays import Floats, Indices, Mask, StoredIndices, as_indices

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
    "BYTE_COLOR": ("color", 4, np.float32),
    "FLOAT_COLOR": ("color", 4, np.float32),
}


def read(items: Any, field: str, width: int = 1) -> Floats:
    return _read(items, field, width, np.float32)


def read_indices(items: Any, field: str, width: int = 1) -> Indices:
    return as_indices(_read(items, field, width, np.int32))


def read_flags(items: Any, field: str) -> Mask:
    return _read(items, field, 1, np.bool_)


def _read(items: Any, field: str, width: int, dtype: DTypeLike) -> Values:
    values = np.empty(len(items) * width, dtype)
    items.foreach_get(field, values)
    return values.reshape(-1, width) if width > 1 else values


def write(items: Any, field: str, values: Values, dtype: DTypeLike = np.float32) -> None:
    items.foreach_set(field, np.ascontiguousarray(values, dtype).ravel())


def is_readable(owner: Any, name: str) -> bool:
    return owner.attributes[name].data_type in _ATTRIBUTE_LAYOUTS


def read_attribute(owner: Any, name: str, fallback: Values | None = None) -> Values:
    """`fallback` stands in for an attribute that is absent, or is on another domain."""
    attribute = owner.attributes.get(name)
    if fallback is not None and not (
        attribute
        and attribute.data_type in _ATTRIBUTE_LAYOUTS
        and len(attribute.data) == len(fallback)
    ):
        return fallback
    return _read(attribute.data, *_ATTRIBUTE_LAYOUTS[attribute.data_type])


def write_attribute(
    owner: Any, name: str, values: Values, kind: str = "FLOAT", domain: str = "POINT"
) -> None:
    """`kind` and `domain` matter only if the attribute is new."""
    attribute = owner.attributes.get(name) or owner.attributes.new(name, kind, domain)
    field, _, dtype = _ATTRIBUTE_LAYOUTS[attribute.data_type]
    write(attribute.data, field, values, dtype)


def positions(owner: Any) -> Floats:
    """Of a mesh, a point cloud, curves or a drawing, which lack the attribute when empty."""
    if "position" not in owner.attributes:
        return np.zeros((0, 3), np.float32)
    return read_attribute(owner, "position")


def triangles_of(mesh: Any) -> tuple[StoredIndices, StoredIndices]:
    """Blender's triangulation: the three corners of each triangle, and its face."""
    return triangle_corners(mesh), _read(mesh.loop_triangle_polygons, "value", 1, np.int32)


def triangle_corners(mesh: Any) -> StoredIndices:
    return _read(mesh.loop_triangles, "loops", 3, np.int32)


def curve_offsets(owner: Any) -> Indices:
    """Where each curve of a Curves object or a drawing begins, and where the last one ends."""
    offsets = owner.curve_offsets if hasattr(owner, "curve_offsets") else owner.curve_offset_data
    return read_indices(offsets, "value")


def world_matrix(obj: bpy.types.Object) -> Floats:
    return np.array(obj.matrix_world, dtype=np.float64)
