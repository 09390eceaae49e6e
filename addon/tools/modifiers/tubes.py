"""A curve's round bevel as the tubes of Smooth Curve. Blender bevels before any modifier runs."""

import bpy

from ....core.errors import InputError
from ...bridge.objects import curve_of


def tube_inputs(obj: bpy.types.Object) -> dict[str, object]:
    """Empty if it has no thickness. Raises InputError if it has another kind."""
    curve = curve_of(obj)
    is_round = curve.bevel_mode != "OBJECT" and curve.bevel_depth > 0
    is_closed = any(spline.use_cyclic_u for spline in curve.splines)
    others = {
        "Extrude": curve.extrude,
        "Offset": curve.offset,
        "a bevel object": curve.bevel_mode == "OBJECT" and curve.bevel_object,
        "a bevel profile": is_round and curve.bevel_mode == "PROFILE",
        "a taper object": is_round and curve.taper_object,
        "a bevel's Start and End": is_round
        and (curve.bevel_factor_start, curve.bevel_factor_end) != (0, 1),
        "a Fill Mode": curve.fill_mode != "FULL"
        if is_round and curve.dimensions == "3D"
        else curve.dimensions == "2D" and is_closed and str(curve.fill_mode) != "NONE",
        "several materials": is_round and len({s.material_index for s in curve.splines}) > 1,
    }
    if used := [label for label, is_used in others.items() if is_used]:
        raise InputError(f"'{obj.name}' has {' and '.join(used)}, which the nodes cannot keep")
    if not is_round:
        return {}
    slots, slot = obj.material_slots, curve.splines[0].material_index if curve.splines else 0
    return {
        "Tube Radius": curve.bevel_depth,
        "Sides": 4 + 2 * curve.bevel_resolution,
        "Caps": curve.use_fill_caps,
        "Material": slots[min(slot, len(slots) - 1)].material if slots else None,
    }


def take_bevel_off(obj: bpy.types.Object) -> None:
    if curve_of(obj).users > 1:
        obj.data = curve_of(obj).copy()
    curve_of(obj).bevel_depth = 0
