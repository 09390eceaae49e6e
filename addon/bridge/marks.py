"""Marks on control points, stored on the points so that they follow them through every edit.

Meshes, Curves and Grease Pencil get an integer attribute. Curve objects have no attributes, so
there the mark is added to the point's soft-body weight, which is otherwise between 0 and 1.
"""

from typing import cast

import bmesh
import bpy
import numpy as np

from ...core.arrays import Floats, Indices, as_indices
from ...core.errors import InputError
from .arrays import (
    curve_offsets,
    points_of,
    positions,
    read,
    read_attribute,
    read_flags,
    write,
    write_attribute,
)
from .objects import curve_of, mesh_of, named

NONE, SHARP, THROUGH = 0, 1, 2
ATTRIBUTE = "split_tweak_mark"
# Chosen so that a point subdivided between two differently marked ones has no mark.
_WEIGHT_OFFSETS = np.array([0.0, 40.0, 70.0])


def from_weights(weights: Floats) -> Indices:
    is_sharp, is_through = (np.abs(weights - offset - 0.5) < 0.6 for offset in _WEIGHT_OFFSETS[1:])
    return SHARP * as_indices(is_sharp) + THROUGH * as_indices(is_through)


def mark_selected(obj: bpy.types.Object, mark: int) -> int:
    """Marks the selected points of an object in Edit Mode, and counts them."""
    if obj.type == "CURVE":
        count = sum(_mark_spline(spline, mark) for spline in curve_of(obj).splines)
    elif obj.type == "MESH":
        count = _mark_mesh(mesh_of(obj), mark)
    elif obj.type == "CURVES":
        count = _mark_attribute(cast(bpy.types.Curves, obj.data), mark)
    elif obj.type == "GREASEPENCIL":
        layers = cast("bpy.types.GreasePencilv3", obj.data).layers
        frames = [layer.current_frame() for layer in layers if not layer.hide]
        drawings = [frame.drawing for frame in frames if frame and frame.drawing]
        count = sum(_mark_attribute(drawing, mark) for drawing in drawings)
    else:
        raise InputError(f"'{obj.name}' cannot hold marks: convert it to a curve")
    cast(bpy.types.ID, obj.data).update_tag()
    return count


def selected_in_spline(spline: bpy.types.Spline) -> Indices:
    if spline.type == "BEZIER":
        return np.flatnonzero(read_flags(spline.bezier_points, "select_control_point"))
    return np.flatnonzero(read_flags(spline.points, "select"))


def marked_weights(weights: Floats, marks: Indices | int) -> Floats:
    plain = weights - _WEIGHT_OFFSETS[from_weights(weights)]
    return np.where(marks, np.clip(plain, 0, 1) + _WEIGHT_OFFSETS[marks], plain)


def _mark_spline(spline: bpy.types.Spline, mark: int) -> int:
    points = points_of(spline)
    chosen, weights = selected_in_spline(spline), read(points, "weight_softbody")
    weights[chosen] = marked_weights(weights[chosen], mark)
    write(points, "weight_softbody", weights)
    return len(chosen)


def _mark_mesh(mesh: bpy.types.Mesh, mark: int) -> int:
    editing = bmesh.from_edit_mesh(mesh)
    layer = editing.verts.layers.int.get(ATTRIBUTE) or editing.verts.layers.int.new(ATTRIBUTE)
    chosen = [vertex for vertex in editing.verts if vertex.select]
    for vertex in chosen:
        vertex[layer] = mark
    bmesh.update_edit_mesh(mesh)
    return len(chosen)


def _mark_attribute(owner: "bpy.types.Curves | bpy.types.GreasePencilDrawing", mark: int) -> int:
    count = len(positions(owner))
    selection = named(owner.attributes, ".selection")  # Absent while everything is selected.
    chosen = read_attribute(owner, ".selection") > 0 if selection else np.ones(count, bool)
    if selection and selection.domain == "CURVE":
        chosen = chosen.repeat(np.diff(curve_offsets(owner)))
    if chosen.any():
        marks = read_attribute(owner, ATTRIBUTE, np.zeros(count, np.int32))
        write_attribute(owner, ATTRIBUTE, np.where(chosen, mark, marks), "INT")
    return np.count_nonzero(chosen)
