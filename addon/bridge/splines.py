"""Writing curves into a curve object."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

import bpy
import numpy as np

from ...core.arrays import Floats, as_indices, index_range
from ...core.curves.bezier import BezierCurve
from ...core.curves.smoothing import Polygon
from ...core.geometry import mean_scale, row_dots, unit
from . import marks
from .arrays import Items, points_of, read, write
from .digest import digest
from .fingerprints import geometry_digest, is_near, spline_places
from .objects import curve_of, mesh_of
from .output import Output
from .written import written_on

_ALIGNED = 3
# Of each spline, the user's to set.
_SPLINE_LOOKS = ("use_smooth", "resolution_u", "tilt_interpolation", "radius_interpolation")
_STYLE = (
    "twist_mode",
    "twist_smooth",
    "bevel_mode",
    "bevel_depth",
    "bevel_resolution",
    "bevel_object",
    "bevel_factor_start",
    "bevel_factor_end",
    "use_fill_caps",
    "extrude",
    "offset",
    "taper_object",
    "taper_radius_mode",
)


@dataclass(frozen=True)
class Style:
    """How a source object looks: its bevel, its materials, and which spline has which."""

    values: list[tuple[str, object]]
    materials: list[bpy.types.Material | None]
    slots: list[int]
    flat_fill: Literal["FULL", "BACK", "FRONT", "HALF"] | None  # How a 2D curve is filled.

    @classmethod
    def of(cls, obj: bpy.types.Object) -> "Style":
        if obj.type != "CURVE":
            return cls([], list(mesh_of(obj).materials) if obj.type == "MESH" else [], [], None)
        curve = curve_of(obj)
        return cls(
            [(name, getattr(curve, name)) for name in _STYLE],
            [slot.material for slot in obj.material_slots],
            [spline.material_index for spline in curve.splines],
            curve.fill_mode if curve.dimensions == "2D" else None,
        )

    def material_of(self, spline: int) -> bpy.types.Material | None:
        slot = self.slots[spline] if spline < len(self.slots) else 0
        return self.materials[min(slot, len(self.materials) - 1)] if self.materials else None


@dataclass(frozen=True)
class CurveOutput(Output):
    splines: Sequence[Polygon | BezierCurve]
    style: Style = field(default_factory=lambda: Style([], [], [], None))
    materials: list[bpy.types.Material | None] = field(default_factory=list)  # One a spline.
    # A bevel is in its object's units, so the radius makes up for a source of another scale.
    thickness: float = 1.0

    def transformed(self, matrix: Floats) -> "CurveOutput":
        splines = [spline.transformed(matrix) for spline in self.splines]
        return replace(self, splines=splines, thickness=self.thickness * mean_scale(matrix))

    @property
    def topology(self) -> str:
        return digest([(_places(spline).shape, spline.closed) for spline in self.splines])

    def write(self, result: bpy.types.Object, same_topology: bool) -> str:
        curve = curve_of(result)
        slots = [spline.material_index for spline in curve.splines]
        looks = [[getattr(spline, name) for name in _SPLINE_LOOKS] for spline in curve.splines]
        # The style is copied only when the source's changes, so the user can override it.
        style = digest(self.style, self.materials)
        if style != written_on(curve).style:
            slots = self._copy_style(curve)
            written_on(curve).style = style
        points = np.concatenate([_places(spline) for spline in self.splines])[:, :3]
        is_flat = np.abs(points[:, 2]).max() <= 1e-6 * np.abs(points).max()
        curve.splines.clear()
        fill = self.style.flat_fill if is_flat else None
        if (curve.dimensions == "2D") != bool(fill):
            curve.dimensions = "2D" if fill else "3D"
            curve.fill_mode = fill or "FULL"
        for number, spline in enumerate(self.splines):
            added = (
                add_bezier(curve, spline)
                if isinstance(spline, BezierCurve)
                else add_poly(curve, spline)
            )
            if self.style.values and abs(self.thickness - 1) > 1e-5:
                items = points_of(added)
                write(items, "radius", read(items, "radius") * self.thickness)
            added.material_index = slots[number] if number < len(slots) else 0
            for name, value in zip(
                _SPLINE_LOOKS, looks[number] if number < len(looks) else (), strict=False
            ):
                setattr(added, name, value)
        curve.update_tag()
        return geometry_digest(curve)

    def is_shown_by(self, result: bpy.types.Object) -> bool:
        curve = curve_of(result)
        return len(curve.splines) == len(self.splines) and all(
            is_near(spline_places(shown), _places(own)[:, :3])
            for shown, own in zip(curve.splines, self.splines, strict=True)
        )

    def _copy_style(self, curve: bpy.types.Curve) -> list[int]:
        for name, value in self.style.values:
            setattr(curve, name, value)
        for material in filter(None, self.materials):
            if material not in curve.materials[:]:
                curve.materials.append(material)
        return [curve.materials[:].index(own) if own else 0 for own in self.materials]


def add_poly(curve: bpy.types.Curve, polygon: Polygon) -> bpy.types.Spline:
    spline, count = curve.splines.new("POLY"), len(polygon.points)
    spline.points.add(count - 1)
    write(spline.points, "co", np.column_stack([polygon.points[:, :3], np.ones(count)]))
    if len(polygon.sharp):
        sharp = as_indices(np.isin(index_range(count), polygon.sharp)) * marks.SHARP
        write(spline.points, "weight_softbody", marks.marked_weights(np.zeros(count), sharp))
    _finish(spline, spline.points, polygon.points, polygon.closed)
    return spline


def add_bezier(curve: bpy.types.Curve, bezier: BezierCurve) -> bpy.types.Spline:
    spline = curve.splines.new("BEZIER")
    spline.bezier_points.add(len(bezier.knots) - 1)  # New handles are free, so they stay as set.
    for name, points in (
        ("co", bezier.knots),
        ("handle_left", bezier.left),
        ("handle_right", bezier.right),
    ):
        write(spline.bezier_points, name, points[:, :3])
    # Where the spline is smooth its handles are tied together, so that it stays so when edited.
    is_smooth = (
        row_dots(
            unit((bezier.knots - bezier.left)[:, :3]), unit((bezier.right - bezier.knots)[:, :3])
        )
        > 1 - 1e-10
    )
    for side in ("left", "right"):
        write(
            spline.bezier_points, f"handle_{side}_type", _ALIGNED * as_indices(is_smooth), np.int32
        )
    _finish(spline, spline.bezier_points, bezier.knots, bezier.closed)
    return spline


def _finish(spline: bpy.types.Spline, items: Items, points: Floats, closed: bool) -> None:
    has_extras = points.shape[1] >= 5
    write(items, "radius", np.maximum(points[:, 3], 0) if has_extras else np.ones(len(points)))
    if has_extras:
        write(items, "tilt", points[:, 4])
    spline.use_cyclic_u, spline.use_smooth = closed, True


def _places(spline: Polygon | BezierCurve) -> Floats:
    if isinstance(spline, BezierCurve):
        return np.concatenate([spline.knots, spline.left, spline.right])
    return spline.points
