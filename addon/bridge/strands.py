"""Objects with very many splines, read and written as whole arrays."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Literal, cast

import bpy
import numpy as np

from ...core.arrays import Floats, Indices, as_indices
from ...core.curves.strands import MANY, Strands
from ...core.geometry import mean_scale
from . import marks
from .arrays import (
    curve_offsets,
    of_all_splines,
    positions,
    read_attribute,
    read_flags,
    world_matrix,
)
from .digest import digest
from .fingerprints import bulk_digest, geometry_digest
from .generated import gives_only_curves
from .objects import curve_of, original
from .splines import CurveOutput
from .written import written_on

_KINDS: list[Literal["CATMULL_ROM", "POLY", "BEZIER"]] = ["CATMULL_ROM", "POLY", "BEZIER"]


def read_strands(shown: bpy.types.Object, depsgraph: bpy.types.Depsgraph) -> Strands | None:
    """In world space. None unless it has many splines, of one kind and none a dot or a NURBS."""
    found = None
    if shown.type == "CURVES" and gives_only_curves(shown):
        found = _of_curves(cast(bpy.types.Curves, shown.data), f"'{shown.name}'")
    elif shown.type == "CURVE" and not (shown.modifiers or curve_of(original(shown)).shape_keys):
        edited = original(shown) if curve_of(original(shown)).is_editmode else shown
        found = _of_splines(curve_of(edited), f"'{shown.name}'")
    return found and found.transformed(world_matrix(shown.evaluated_get(depsgraph)))


def _of_curves(data: bpy.types.Curves, name: str) -> Strands | None:
    if len(data.curves) < MANY:
        return None
    xyz, counts = positions(data), np.diff(curve_offsets(data))
    kinds = np.unique(read_attribute(data, "curve_type", 0 * counts))
    if counts.min() < 2 or len(kinds) > 1 or kinds[0] >= len(_KINDS):
        return None
    kind, ones = _KINDS[kinds[0]], np.ones(len(xyz))
    extras = read_attribute(data, "radius", ones), read_attribute(data, "tilt", 0 * ones)
    sides = ("left", "right") if kind == "BEZIER" else ()
    handles = [read_attribute(data, f"handle_{side}", xyz) for side in sides]
    closed = read_attribute(data, "cyclic", 0 * counts) > 0
    marked = read_attribute(data, marks.ATTRIBUTE, 0 * ones)
    return _strands(
        Strands(np.column_stack([xyz, *extras]), counts, closed, name, drawn=kind), marked, handles
    )


def _of_splines(curve: bpy.types.Curve, name: str) -> Strands | None:
    if len(curve.splines) < MANY:
        return None
    kinds = {spline.type for spline in curve.splines}
    if kinds not in ({"POLY"}, {"BEZIER"}):
        return None
    is_bezier = kinds == {"BEZIER"}
    fields = {"co": 3 if is_bezier else 4, "radius": 1, "tilt": 1, "weight_softbody": 1}
    fields |= {"handle_left": 3, "handle_right": 3} if is_bezier else {}
    counts, (places, radii, tilts, weights, *handles) = of_all_splines(curve, fields)
    if counts.min() < 2:
        return None
    points, closed = (
        np.hstack([places[:, :3], radii, tilts]),
        read_flags(curve.splines, "use_cyclic_u"),
    )
    plain = Strands(
        points.astype(float), counts, closed, name, drawn="BEZIER" if is_bezier else "POLY"
    )
    return _strands(plain, marks.from_weights(weights[:, 0]), handles)


def _strands(plain: Strands, marked: Indices, handles: list[Floats]) -> Strands:
    return replace(
        plain,
        sharp=np.flatnonzero(marked == marks.SHARP),
        through=np.flatnonzero(marked == marks.THROUGH),
        handles=np.array(handles, float) if handles else None,
    )


@dataclass(frozen=True)
class StrandsOutput(CurveOutput):
    """While their counts stay, the splines that are there are only given new points."""

    splines: Strands

    def transformed(self, matrix: Floats) -> StrandsOutput:
        thickness = self.thickness * mean_scale(matrix)
        return replace(self, splines=self.splines.transformed(matrix), thickness=thickness)

    @property
    def topology(self) -> str:
        return digest(self.splines.counts, self.splines.closed)

    def write(self, result: bpy.types.Object, same_topology: bool) -> str:
        curve, strands = curve_of(result), self.splines
        is_styled = digest(self.style, self.materials) == written_on(curve).style
        if not (same_topology and is_styled) or self.style.flat_fill or curve.dimensions == "2D":
            super().write(result, same_topology)
            return geometry_digest(curve, in_bulk=True)
        places = strands.points[:, :4].astype(np.float32)
        radii, tilts = np.maximum(places[:, 3], 0), strands.points[:, 4].astype(np.float32)
        places[:, 3] = 1
        if self.style.values and abs(self.thickness - 1) > 1e-5:
            radii = (radii * self.thickness).astype(np.float32)
        flat, stops = places.ravel(), (strands.starts + strands.counts).tolist()
        # Blender offers no way to reach the points of all splines at once.
        for spline, start, stop in zip(curve.splines, strands.starts.tolist(), stops, strict=True):
            put = spline.points.foreach_set
            put("co", flat[4 * start : 4 * stop])
            put("radius", radii[start:stop])
            put("tilt", tilts[start:stop])
        curve.update_tag()
        return bulk_digest(as_indices(strands.counts), strands.closed, [places, radii, tilts])
