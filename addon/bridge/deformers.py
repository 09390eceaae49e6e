"""Curve objects that an Armature, a Lattice or another deforming modifier bends.

Unless a modifier has Apply on Spline, Blender deforms the drawn line and not the control points.
So those are fitted to that line again.
"""

from __future__ import annotations

from dataclasses import replace

import bpy
import numpy as np

from ...core.arrays import Floats, Indices, as_indices, run_starts
from ...core.curves.bezier import BezierCurve
from ...core.curves.refitting import refitted
from ...core.curves.smoothing import Polygon
from ...core.errors import InputError
from .arrays import points_of, positions, read_indices
from .objects import curve_of, original

_DEFORMING = {"ARMATURE", "CAST", "CURVE", "LATTICE", "MESH_CACHE", "SHRINKWRAP", "SIMPLE_DEFORM"}
_DEFORMING |= {"SMOOTH", "WARP", "WAVE"}
_ALWAYS_ON_SPLINE = {"HOOK", "MESH_DEFORM", "SOFT_BODY"}
_VECTOR = 2


def line_deformers(obj: bpy.types.Object, is_render: bool) -> list[bpy.types.Modifier]:
    """Those that move the drawn line alone, since none from them on is applied on the spline."""
    shown = _shown(obj, is_render) if obj.type == "CURVE" else []
    if any(own.type == "NODES" for own in shown):  # What they give is read as it comes.
        return []
    found: list[bpy.types.Modifier] = []
    for own in shown:
        is_on_spline = own.type in _ALWAYS_ON_SPLINE or own.use_apply_on_spline
        if (
            is_on_spline
            and own.type in _DEFORMING | _ALWAYS_ON_SPLINE
            and not blocker_of(own, obj, is_render)
        ):
            found.clear()
        elif own.type in _DEFORMING:
            found.append(own)
    return found


def blocker_of(
    modifier: bpy.types.Modifier, obj: bpy.types.Object, is_render: bool
) -> bpy.types.Modifier | None:
    """One before it that makes a mesh, after which Apply on Spline does nothing."""
    shown = _shown(obj, is_render)
    before = shown[: shown.index(modifier)]
    return next((own for own in before if own.type not in _DEFORMING | _ALWAYS_ON_SPLINE), None)


def _shown(obj: bpy.types.Object, is_render: bool) -> list[bpy.types.Modifier]:
    return [own for own in obj.modifiers if (own.show_render if is_render else own.show_viewport)]


def can_follow(obj: bpy.types.Object, is_render: bool) -> bool:
    """Whether its evaluated mesh begins with its splines' lines, and no copy of them is bent."""
    curve, kinds = curve_of(original(obj)), [own.type for own in _shown(obj, is_render)]
    is_filled = curve.dimensions == "2D" and str(curve.fill_mode) != "NONE"
    has_bevel = curve.bevel_object if curve.bevel_mode == "OBJECT" else curve.bevel_depth
    last = max(number for number, kind in enumerate(kinds) if kind in _DEFORMING)
    return (
        not (has_bevel or curve.extrude or curve.offset)
        and not any(
            own.type == "NURBS" or (is_filled and own.use_cyclic_u) for own in curve.splines
        )
        and set(kinds[:last]) <= _DEFORMING | _ALWAYS_ON_SPLINE
        and set(kinds[last:]) <= _DEFORMING | {"MIRROR", "ARRAY"}
    )


def deformed(polygons: list[Polygon], obj: bpy.types.Object, is_render: bool) -> list[Polygon]:
    """The polygons of an evaluated object's splines, moved to where it shows them."""
    curve = curve_of(original(obj))
    override = curve.render_resolution_u * is_render
    steps = [_steps(own, override) for own in curve.splines if len(points_of(own))]
    try:
        line = positions(obj.to_mesh()).astype(float)
    finally:
        obj.to_mesh_clear()
    counts = as_indices([own.sum() for own in steps])
    if len(line) < counts.sum():
        raise InputError(f"'{obj.name}' needs Apply on Spline on its deforming modifiers")
    return [
        _moved(polygon, line[start : start + count], own)
        for polygon, start, count, own in zip(
            polygons, run_starts(counts), counts, steps, strict=True
        )
    ]


def _steps(spline: bpy.types.Spline, override: int) -> Indices:
    """How many points of the line each control point begins."""
    if spline.type != "BEZIER":
        return np.ones(len(spline.points), np.int64)
    left, right = (
        read_indices(spline.bezier_points, f"handle_{s}_type") for s in ("left", "right")
    )
    is_single = (right == _VECTOR) & (np.roll(left, -1) == _VECTOR)
    is_single[-1] |= not spline.use_cyclic_u or len(left) == 1
    return 1 + as_indices(~is_single) * ((override or spline.resolution_u) - 1)


def _moved(polygon: Polygon, line: Floats, steps: Indices) -> Polygon:
    points = np.column_stack([line[run_starts(steps)], polygon.points[:, 3:]])
    drawn = refitted(polygon.drawn, line, steps) if isinstance(polygon.drawn, BezierCurve) else None
    return replace(polygon, points=points, drawn=drawn)
