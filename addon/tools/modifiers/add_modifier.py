"""Add Modifier: one of the shipped node groups, set up for the selection."""

from __future__ import annotations

from typing import cast

import bpy

from ....core.errors import InputError
from ...bridge import props
from ...bridge.context import Context
from ...bridge.objects import curve_of, discard, mesh_of, named, select_only
from ...bridge.references import blocks_used_by
from ...kit.feature import Feature
from ...kit.generate import add_result
from ...kit.operators import Action
from ...kit.selection import Takes
from ...nodes.library import COLOURS, add_modifier, modifier_with, set_inputs
from ..distance.pairs import lacks_pair, measured_and_reference
from ..distance.stored import DISTANCES
from ..surfaces.loft import Loft
from ..surfaces.loft_settings import LoftSettings

_TAKES = Takes("Select a curve or a mesh", frozenset({"CURVE", "CURVES", "MESH"}))


class SPLIT_TWEAK_OT_add_modifier(Action, bpy.types.Operator):
    """Add a Geometry Nodes modifier, which needs no add-on and has motion blur"""

    bl_idname, bl_label = "split_tweak.add_modifier", "Add Modifier"
    kind: str = props.choice(
        "Kind",
        "Which modifier",
        (
            ("SMOOTH_CURVE", "Smooth Curve", "On each selected curve, hair or chain of edges"),
            ("LOFT", "Loft", "Across the splines of one object, or as a new one across several"),
            ("DEVIATION", "Deviation", "A heat map from the active object, sampled at vertices"),
        ),
        hidden=True,
    )
    no_overshoot: bool = props.switch(
        "No Overshoot", "For a loft across several drawn curves. On from the interface", hidden=True
    )
    needs_object_mode = False

    def prefill(self, context: Context) -> None:
        splines = (
            own for obj in _chosen(context) if obj.type == "CURVE" for own in curve_of(obj).splines
        )
        self.no_overshoot |= not self.is_given("no_overshoot") and any(
            own.type != "POLY" for own in splines
        )

    @classmethod
    def obstacle(cls, context: Context) -> str | None:
        return None if _chosen(context) else _TAKES.hint

    def run(self, context: Context) -> None:
        objects = _chosen(context)
        if self.kind == "DEVIATION":
            self._add_deviation(objects, context)
        elif self.kind == "LOFT" and len(objects) > 1:
            _add_loft_across(objects, "NO_OVERSHOOT" if self.no_overshoot else "SAME", context)
        else:
            self._add_to_curves(objects, context)

    def _add_to_curves(self, objects: list[bpy.types.Object], context: Context) -> None:
        from .tubes import take_bevel_off, tube_inputs

        is_loft = self.kind == "LOFT"
        _check_editable(objects)
        tubes = [tube_inputs(obj) if obj.type == "CURVE" else {} for obj in objects]
        for obj, tube in zip(objects, tubes, strict=True):
            if is_loft and tube:
                raise InputError(f"'{obj.name}' has a bevel, which hides its points from the nodes")
            _check_lines(obj.evaluated_get(context.evaluated_depsgraph_get()))
        for obj, tube in zip(objects, tubes, strict=True):
            looks = {"Material": obj.active_material} if is_loft else tube
            add_modifier(obj, "Loft" if is_loft else "Smooth Curve", looks)
            if tube:
                take_bevel_off(obj)
                self.inform(f"The bevel of '{obj.name}' is now the modifier's Tube Radius")
            if obj.type == "CURVE" and _has_marks(obj):
                self.warn(f"The marks of '{obj.name}' do not reach the nodes: use Corner Angle")

    def _add_deviation(self, objects: list[bpy.types.Object], context: Context) -> None:
        from ...bridge.colours import show_in_viewports

        reference = None
        if not lacks_pair(context):
            objects, reference = measured_and_reference(context)
        if others := [obj for obj in objects if obj.type != "MESH"]:
            raise InputError(f"'{others[0].name}' is not a mesh, so it cannot show a heat map")
        _check_editable(objects)
        if reference:
            _check_reference(reference, objects, context)
        inputs = {"Reference": reference, "Limit": DISTANCES.of(context.scene).limit}
        for obj in objects:
            if earlier := modifier_with(obj, "Deviation"):
                set_inputs(earlier, inputs)
            else:
                add_modifier(obj, "Deviation", inputs)
            # Solid shading shows only an attribute that the mesh itself has made active.
            colours = mesh_of(obj).color_attributes
            if not named(colours, COLOURS):
                colours.new(COLOURS, "FLOAT_COLOR", "POINT")
            colours.active_color_name = COLOURS
        show_in_viewports()
        if context.mode == "OBJECT":
            select_only(context, *objects)
        if reference:
            self.inform(
                "It is sampled at vertices, and can miss a peak: Measure gives the guarantee"
            )
        else:
            self.inform("Choose the Reference in the modifier. It is sampled at vertices only")


def _chosen(context: Context) -> list[bpy.types.Object]:
    active = context.object
    return _TAKES.chosen(context) or ([active] if active and active.type in _TAKES.types else [])


def _check_editable(objects: list[bpy.types.Object]) -> None:
    for obj in objects:
        if not obj.is_editable or not cast(bpy.types.ID, obj.data).is_editable:
            raise InputError(f"'{obj.name}' is linked from another file")


def _check_reference(
    reference: bpy.types.Object, objects: list[bpy.types.Object], context: Context
) -> None:
    from ...bridge.solids import read_solids

    if reference.type not in {"MESH", "POINTCLOUD"}:
        (solid,) = read_solids([reference], context.evaluated_depsgraph_get())
        if not solid.is_face.any():
            raise InputError(
                f"'{reference.name}' has no faces: convert it to a mesh, or use Heat Map"
            )
    own = modifier_with(reference, "Deviation")
    if own and (other := next((obj for obj in objects if obj in blocks_used_by(own)), None)):
        raise InputError(
            f"'{reference.name}' already shows its deviation from '{other.name}', "
            "and two cannot follow each other: remove that modifier first"
        )


def _check_lines(obj: bpy.types.Object) -> None:
    """An empty mesh is welcome, to take its curves from other objects."""
    from ...bridge.polygons import of_mesh

    is_plain_mesh = obj.type == "MESH" and obj.mode == "OBJECT"
    if is_plain_mesh and len(mesh_of(obj).polygons) and not of_mesh(mesh_of(obj), obj.name):
        raise InputError(f"'{obj.name}' has no loose or border edges to make a curve from")


def _has_marks(obj: bpy.types.Object) -> bool:
    from ...bridge.arrays import points_of, read
    from ...bridge.marks import from_weights

    weights = (read(points_of(spline), "weight_softbody") for spline in curve_of(obj).splines)
    return any(from_weights(own).any() for own in weights)


def _add_loft_across(sections: list[bpy.types.Object], across: str, context: Context) -> None:
    """By way of a live loft, which works out their order, directions and seams."""
    from .converting import make_native

    if context.mode != "OBJECT":
        raise InputError("Switch to Object Mode to loft several objects")
    active = context.object
    result = add_result(context, Loft(), sections, LoftSettings(rule_across=across))
    try:
        make_native(result, context, "The modifier cannot loft these, though Loft can")
    except BaseException:
        discard(result.object)
        select_only(context, *sorted(sections, key=lambda obj: obj == active))
        raise


def _draw(layout: bpy.types.UILayout, context: Context) -> None:
    layout.column(align=True).operator_enum(SPLIT_TWEAK_OT_add_modifier.bl_idname, "kind")


FEATURE = Feature(classes=(SPLIT_TWEAK_OT_add_modifier,), panel_body=_draw)
